/* What the parts of the MPS reader share: mps.c finds the sections, mps_line.c cuts a line into
 * fields, mps_matrix.c reads ROWS and COLUMNS, and mps_bounds.c reads RHS, RANGES and BOUNDS. */
#ifndef KT_FORMATS_MPS_READER_H
#define KT_FORMATS_MPS_READER_H

#include "formats/builder.h"
#include "formats/warning.h"

/* A data line has at most five fields, but a comment may follow them. */
enum { KT_MPS_MAX_FIELDS = 6 };

/* Row numbers that stand for N rows. */
enum { KT_MPS_OBJECTIVE = -2, KT_MPS_IGNORED_ROW = -3 };

typedef struct kt_mps_row {
    char type;            /* 'L', 'G' or 'E' */
    kt_index last_column; /* the latest with an entry here */
    double rhs;           /* NaN until given */
    double range;         /* NaN until given */
} kt_mps_row;

typedef struct kt_mps_column {
    bool binary; /* marked as integer, and not yet named in BOUNDS */
    bool has_lower;
    bool has_upper;
    kt_count upper_line;
} kt_mps_column;

typedef struct kt_mps_reader {
    kt_source *source;
    bool fixed; /* whether fields are found by position rather than by white space */

    kt_text field[KT_MPS_MAX_FIELDS];
    int fields;

    kt_pool pool;
    kt_builder builder;
    kt_mps_row *rows;
    kt_count row_capacity;
    kt_mps_column *columns;
    kt_count column_capacity;
    kt_names n_rows;

    kt_count prefetched_line; /* the last line whose names kt_mps_prefetch has seen */

    bool in_integers;
    bool has_cost; /* of the newest column */
    bool has_offset;
    bool has_sense;
    const char *set; /* this section's first, or NULL */

    kt_warnings warnings;
} kt_mps_reader;

static inline void kt_mps_warn(kt_mps_reader *reader, kt_warning kind, kt_text subject)
{
    kt_warn(&reader->warnings, kind, reader->source->line, subject);
}

/* ---- mps_line.c ---- */

/* Each fills the reader's fields. */
void kt_mps_split_words(kt_mps_reader *reader, kt_text line);
kt_error kt_mps_split_columns(kt_mps_reader *reader, kt_text line);

/* Ends the line at a field if it starts with '$' and is not among the names. */
void kt_mps_cut_comment(kt_mps_reader *reader, int field, const kt_names *names);

kt_error kt_mps_finite_number(const kt_mps_reader *reader, int field, double *value);
kt_error kt_mps_bound(const kt_mps_reader *reader, int field, double *value);

/* ---- mps_prefetch.c ---- */

/* Brings into the cache what the next lines of ROWS, COLUMNS or RHS will look up. It has no other
 * effect. */
void kt_mps_prefetch(kt_mps_reader *reader);

/* ---- The sections: each reads the fields of one data line ---- */

kt_error kt_mps_read_row(kt_mps_reader *reader);
kt_error kt_mps_read_entries(kt_mps_reader *reader);
kt_error kt_mps_read_rhs(kt_mps_reader *reader);
kt_error kt_mps_read_ranges(kt_mps_reader *reader);
kt_error kt_mps_read_bound(kt_mps_reader *reader);

/* Applies the rules that depend on the whole BOUNDS section. */
void kt_mps_finish_bounds(kt_mps_reader *reader);

kt_error kt_mps_add_column(kt_mps_reader *reader, kt_text name);

/* Hands each (row, value) pair of the line, from the given field on, to read_pair. The row may be
 * KT_MPS_OBJECTIVE or KT_MPS_IGNORED_ROW; its name is in field and its value in the next. */
typedef kt_error (*kt_mps_pair_reader)(kt_mps_reader *reader, kt_index row, int field);
kt_error kt_mps_read_pairs(kt_mps_reader *reader, int first, kt_mps_pair_reader read_pair);

#endif
