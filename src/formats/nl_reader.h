/* What the parts of the .nl reader share: nl_token.c takes letters and numbers from text or binary,
 * nl_header.c reads the ten lines at the top, nl_names.c the .row and .col files, nl.c the
 * segments, nl_expression.c their expressions, and nl_model.c makes a model of it all.
 *
 * No array is sized by the header until the file has shown that many bounds. */
#ifndef KT_FORMATS_NL_READER_H
#define KT_FORMATS_NL_READER_H

#include "formats/nl.h"
#include "formats/warning.h"

/* The column of a constant, and the row of a defined variable's terms. */
enum { KT_NL_CONSTANT = -1, KT_NL_NO_ROW = -1 };

/* Objective k is row `rows + k`. */
typedef struct kt_nl_term {
    kt_index column;
    kt_index row;
    double value;
} kt_nl_term;

typedef struct kt_nl_terms {
    kt_nl_term *term;
    kt_count count;
    kt_count capacity;
} kt_nl_terms;

typedef struct kt_nl_span {
    kt_count begin;
    kt_count end;
} kt_nl_span;

typedef struct kt_nl_reader {
    kt_source *source;
    kt_warnings warnings;

    kt_text line;    /* of text: what is left of it */
    kt_count offset; /* of binary: the bytes so far */
    bool in_binary;
    bool swaps_bytes;
    int integer_size;
    int opcode_size;

    kt_nl_header header;
    kt_index objectives;
    kt_nl_span integer_columns[4];
    kt_count entries_left[2]; /* that the header promises for the rows, and for the objectives */
    bool has_names[2];        /* by of_rows */

    kt_model model; /* its bounds grow as they are read */
    bool has_bounds[2];
    kt_pool pool;
    kt_nl_terms terms;
    kt_nl_terms
        segments;      /* of functions: the column is 1 for a linear part; the value, the place */
    kt_count expanded; /* the terms that uses of defined variables have stood for */
    kt_nl_terms
        statuses;     /* of a basis: the column is the variable, with the rows after the columns */
    kt_names defined; /* the number of each defined variable, as text */
    kt_nl_span *definition;
} kt_nl_reader;

/* ---- nl_token.c ---- */

/* Refuses the file at its current line, or byte. */
#define KT_NL_REFUSE(reader, ...) (kt_nl_blame(reader, __VA_ARGS__), KT_ERROR_MODEL)
void kt_nl_blame(const kt_nl_reader *reader, const char *format, ...) KT_PRINTF(2);

/* In text, goes to the next line. Nothing but a comment may be left on this one. */
kt_error kt_nl_next_line(kt_nl_reader *reader);

/* Likewise, and takes its first character. Only kt_nl_take_segment accepts the end of the file, for
 * which it gives 0. */
kt_error kt_nl_take_letter(kt_nl_reader *reader, char *letter);
kt_error kt_nl_take_segment(kt_nl_reader *reader, char *letter);

/* A whole number that has so many bytes in binary. */
kt_error kt_nl_take_integer(kt_nl_reader *reader, int size, kt_count *value);

/* One from 0 to below the limit. `what` is as "a variable". */
kt_error kt_nl_take_index(kt_nl_reader *reader, kt_count limit, const char *what, kt_index *index);

/* A number that is not NaN; and for the second, not infinite. */
kt_error kt_nl_take_bound(kt_nl_reader *reader, double *value);
kt_error kt_nl_take_number(kt_nl_reader *reader, double *value);

/* The text lasts until the next call. */
kt_error kt_nl_take_name(kt_nl_reader *reader, kt_text *name);

/* ---- The other parts ---- */

kt_error kt_nl_read_header(kt_nl_reader *reader);

/* A fault in these files costs only the names, and a warning. */
kt_error kt_nl_read_names(kt_nl_reader *reader);

kt_error kt_nl_add_term(kt_nl_reader *reader, kt_nl_terms *terms, kt_nl_term term);

/* Appends a term to reader->terms, or for a defined variable the terms that it stands for. */
kt_error kt_nl_add_variable(kt_nl_reader *reader, kt_nl_term term);

/* Appends the terms of an expression, or refuses it if it is not linear. */
kt_error kt_nl_read_expression(kt_nl_reader *reader, kt_index row);

/* Makes the terms from `begin` on the definition of a variable. */
kt_error kt_nl_define(kt_nl_reader *reader, kt_index variable, kt_count begin);

/* Completes reader->model. */
kt_error kt_nl_build_model(kt_nl_reader *reader);

#endif
