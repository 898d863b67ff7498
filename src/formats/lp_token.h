/* The words of an LP file, one at a time. */
#ifndef KT_FORMATS_LP_TOKEN_H
#define KT_FORMATS_LP_TOKEN_H

#include "formats/warning.h"

typedef enum kt_lp_section {
    KT_LP_MINIMIZE,
    KT_LP_MAXIMIZE,
    KT_LP_CONSTRAINTS,
    KT_LP_BOUNDS,
    KT_LP_GENERALS,
    KT_LP_BINARIES,
    KT_LP_REFUSED, /* unless it is empty */
    KT_LP_END
} kt_lp_section;

typedef struct kt_lp_keyword {
    const char *words; /* in capitals */
    kt_lp_section section;
    const char *refusal; /* what the section would add to a linear program */
} kt_lp_keyword;

typedef enum kt_lp_kind {
    KT_LP_NUMBER,     /* never negative, and perhaps infinite */
    KT_LP_SIGN,       /* the value is 1 or -1 */
    KT_LP_COMPARISON, /* the value is -1 for <=, 0 for = and 1 for >= */
    KT_LP_NAME,
    KT_LP_LABEL, /* a name and its colon */
    KT_LP_KEYWORD,
    KT_LP_END_OF_FILE
} kt_lp_kind;

/* The latest token. The source's line is the token's, and the text lasts until the next. */
typedef struct kt_lp_token {
    kt_source *source;
    kt_warnings *warnings;
    const kt_names *variables; /* those met so far */
    kt_lp_kind kind;
    kt_text text;
    double value;
    const kt_lp_keyword *keyword;
    bool starts_line;
    kt_count previous_line; /* of the token before; 0 for the first */
    kt_count line;

    /* What the file so far shows of its writer. */
    bool is_by_gurobi;     /* so only white space parts a name from an operator */
    bool spaces_its_signs; /* as in "a - b" */
    bool indents_headers;
    bool headers_end_in_colon;
    bool has_constraints_header;
} kt_lp_token;

/* Reads the next token. Refuses what is not linear programming, and names it where it can. */
kt_error kt_lp_advance(kt_lp_token *token);

/* Whether a character may stand anywhere in a name, for any reader of the format. */
bool kt_lp_allows(unsigned code);

/* The one variable that other readers would first find in a name such as "2x" or "x+y"; else empty.
 */
kt_text kt_lp_first_term(kt_text name);

/* Whether a name would be taken for a keyword or a number. */
bool kt_lp_is_reserved(kt_text name);

#endif
