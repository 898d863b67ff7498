/* What the parts of the LP reader share: lp.c finds the sections, lp_token.c cuts the text into
 * tokens, lp_terms.c takes the pieces of statements, lp_rows.c reads the objective and the
 * constraints, and lp_bounds.c the rest. */
#ifndef KT_FORMATS_LP_READER_H
#define KT_FORMATS_LP_READER_H

#include "formats/builder.h"
#include "formats/lp_token.h"

/* Starts the name of a row that has no label, until all the labels are known. */
#define KT_LP_UNLABELLED ':'

typedef struct kt_lp_column {
    kt_count entries_until; /* one past its latest entry */
    kt_count first_line;
    kt_count upper_line;
    bool has_lower;
    bool is_binary;
} kt_lp_column;

typedef struct kt_lp_reader {
    kt_source *source;
    kt_lp_token token;
    kt_warnings warnings;
    kt_builder builder;
    kt_lp_column *columns;
    kt_count column_capacity;
    kt_lp_section section;
    kt_names headers; /* the keywords so far, as they were spelt */
    bool has_objective;
    bool has_unlabelled_rows;
} kt_lp_reader;

static inline bool kt_lp_at(const kt_lp_reader *reader, kt_lp_kind kind)
{
    return reader->token.kind == kind;
}

static inline bool kt_lp_section_goes_on(const kt_lp_reader *reader)
{
    return !kt_lp_at(reader, KT_LP_KEYWORD) && !kt_lp_at(reader, KT_LP_END_OF_FILE);
}

/* ---- lp_terms.c. A take function moves past what it takes. ---- */

/* Refuses the token, saying what should stand in its place. */
kt_error kt_lp_expected(kt_lp_reader *reader, const char *wanted);

/* Returns the source at the line of the token before, for a fault that shows only after that. */
kt_source *kt_lp_step_back(kt_lp_reader *reader);

kt_error kt_lp_take_comparison(kt_lp_reader *reader, double *comparison);

/* The product of a run of signs, which may be empty. */
kt_error kt_lp_take_signs(kt_lp_reader *reader, double *sign);

/* A signed number, as a bound. */
kt_error kt_lp_take_bound(kt_lp_reader *reader, double *bound);

/* A variable, which is added if it is new. */
kt_error kt_lp_take_column(kt_lp_reader *reader, kt_index *column);

/* Sets the lower bound of k, its upper or both, as "k comparison value" says. */
void kt_lp_set_bound(kt_bounds bounds, kt_index k, double comparison, double value);

/* As kt_builder_check_bounds, but blames the line of the token before. */
kt_error kt_lp_check_bounds(kt_lp_reader *reader, bool of_row, kt_index k);

/* Refuses the token, a comparison, unless it points the same way as the first of its range. */
kt_error kt_lp_check_range(const kt_lp_reader *reader, double first_comparison);

/* ---- The sections: each reads one statement ---- */

kt_error kt_lp_read_objective(kt_lp_reader *reader);
kt_error kt_lp_read_row(kt_lp_reader *reader);
kt_error kt_lp_read_bound(kt_lp_reader *reader);
kt_error kt_lp_read_integer(kt_lp_reader *reader, bool is_binary);

/* Applies the rules that depend on the whole file. */
void kt_lp_finish_bounds(kt_lp_reader *reader);

#endif
