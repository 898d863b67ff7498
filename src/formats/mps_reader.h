/* What the parts of the MPS reader share: mps_scan.c prepares blocks of lines, mps.c finds the
 * sections, mps_line.c has the fields of a line, mps_matrix.c reads ROWS and COLUMNS, and
 * mps_bounds.c reads RHS, RANGES and BOUNDS. */
#ifndef KT_FORMATS_MPS_READER_H
#define KT_FORMATS_MPS_READER_H

#include "formats/builder.h"
#include "formats/warning.h"
#include "io/read_ahead.h"
#include "io/words.h"

/* A data line has at most five fields, but a comment may follow them. */
enum { KT_MPS_MAX_FIELDS = 6 };

/* Row numbers that stand for N rows. */
enum { KT_MPS_OBJECTIVE = -2, KT_MPS_IGNORED_ROW = -3 };

typedef struct kt_mps_row {
    char type;            /* 'L', 'G' or 'E' */
    kt_index last_column; /* the latest with a marked entry here */
    double rhs;           /* NaN until given */
    double range;         /* NaN until given */
} kt_mps_row;

typedef struct kt_mps_column {
    bool binary; /* marked as integer, and not yet named in BOUNDS */
    bool has_lower;
    bool has_upper;
    kt_count upper_line;
} kt_mps_column;

/* What the scan made of fields 1 and 2 of a line, or of 3 and 4. */
typedef struct kt_mps_pair {
    kt_index row; /* KT_NO_NAME if it is not known */
    double value; /* NaN if it is no number */
} kt_mps_pair;

typedef struct kt_mps_block {
    kt_words words;
    bool has_pairs;
    kt_mps_pair *pairs; /* in the pool of the words */
    kt_count pair_capacity;
} kt_mps_block;

typedef struct kt_mps_reader {
    kt_source *source;
    bool fixed;        /* whether fields are found by position rather than by white space */
    bool indexes_late; /* whether a repeated name shows only at the end of its section */

    kt_read_ahead *ahead;
    kt_mps_block blocks[KT_BLOCKS_AHEAD];

    kt_text field[KT_MPS_MAX_FIELDS];
    int fields;
    const kt_mps_pair *pairs; /* of this line, or NULL */
    bool lacks_name;          /* the fixed columns of its column's or set's name are blank */

    kt_pool pool;
    kt_builder builder;
    kt_mps_row *rows;
    kt_count row_capacity;
    kt_mps_column *columns; /* of the first tracked_columns; the rest would be zeroed */
    kt_index tracked_columns;
    kt_count column_capacity;
    kt_names n_rows;
    kt_text objective;     /* its name, once ROWS has declared it */
    kt_index last_bounded; /* the column that BOUNDS named last */

    kt_index highest_row; /* with an entry in the newest column */
    kt_count marked;      /* the entries before this are done with last_column */

    bool has_repeat;
    bool in_integers;
    bool has_cost; /* of the newest column */
    bool has_offset;
    bool has_sense;
    const char *set;   /* this section's first, or NULL */
    bool in_other_set; /* the latest line that named a set named another */

    kt_warnings warnings;
} kt_mps_reader;

static inline void kt_mps_warn(kt_mps_reader *reader, kt_warning kind, kt_text subject)
{
    kt_warn(&reader->warnings, kind, reader->source->line, subject);
}

/* ---- mps_scan.c ---- */

/* A kt_block_scanner that fills one of the blocks. It finds pairs if the row names are shared. */
void kt_mps_scan(void *blocks, int slot, kt_text lines, const void *row_names);

/* The pairs of line k. A pair has two words of its own, so no two lines' places overlap. */
enum { KT_MPS_EDGES_PER_PAIR = 4 };
static inline kt_mps_pair *kt_mps_pair_at(kt_mps_pair *pairs, const kt_words *words, kt_index k)
{
    return pairs + words->line[k].edge / KT_MPS_EDGES_PER_PAIR;
}

/* ---- mps_line.c ---- */

/* Each fills the reader's fields. */
static inline void kt_mps_take_words(kt_mps_reader *reader, const kt_mps_block *block, kt_index k)
{
    const int count = kt_word_count(&block->words, k);
    reader->fields = count < KT_MPS_MAX_FIELDS ? count : KT_MPS_MAX_FIELDS;
    for (int field = 0; field < count && field < KT_MPS_MAX_FIELDS; field++)
        reader->field[field] = kt_word_at(&block->words, k, field);
    reader->pairs = block->has_pairs ? kt_mps_pair_at(block->pairs, &block->words, k) : NULL;
}
kt_error kt_mps_split_columns(kt_mps_reader *reader, kt_text line);

/* Whether the word is among the names, or is an N row's. With no names, it is not. */
bool kt_mps_is_among(const kt_mps_reader *reader, kt_text word, const kt_names *names);

/* Ends the line at a field if it starts with '$' and is not among the names. */
static inline void kt_mps_cut_comment(kt_mps_reader *reader, int field, const kt_names *names)
{
    if (field < reader->fields && reader->field[field].begin[0] == '$' &&
        !kt_mps_is_among(reader, reader->field[field], names))
        reader->fields = field;
}

/* The number in a field if the scan found one, or else NaN. */
static inline double kt_mps_scanned_number(const kt_mps_reader *reader, int field)
{
    return reader->pairs && (field == 2 || field == 4) ? reader->pairs[field / 2 - 1].value : NAN;
}

kt_error kt_mps_finite_number(const kt_mps_reader *reader, int field, double *value);
kt_error kt_mps_bound(const kt_mps_reader *reader, int field, double *value);

/* ---- The sections: each reads the fields of one data line ---- */

kt_error kt_mps_read_row(kt_mps_reader *reader);
kt_error kt_mps_read_entries(kt_mps_reader *reader);
kt_error kt_mps_read_rhs(kt_mps_reader *reader);
kt_error kt_mps_read_ranges(kt_mps_reader *reader);
kt_error kt_mps_read_bound(kt_mps_reader *reader);

/* Applies the rules that depend on the whole BOUNDS section. */
void kt_mps_finish_bounds(kt_mps_reader *reader);

kt_error kt_mps_add_column(kt_mps_reader *reader, kt_text name);

kt_error kt_mps_mark_integer(kt_mps_reader *reader, kt_index j);

/* Extends reader->columns up to column j. */
kt_error kt_mps_track_column(kt_mps_reader *reader, kt_index j);

/* Makes every name of a row or column ready to be found. If one repeats another, this returns
 * KT_ERROR_MODEL with no message, and sets has_repeat. */
kt_error kt_mps_index_names(kt_mps_reader *reader);

/* Hands each (row, value) pair of the line, from the given field on, to read_pair. The row may be
 * KT_MPS_OBJECTIVE or KT_MPS_IGNORED_ROW; its name is in field and its value in the next. */
typedef kt_error (*kt_mps_pair_reader)(kt_mps_reader *reader, kt_index row, int field);
kt_error kt_mps_read_pairs(kt_mps_reader *reader, int first, kt_mps_pair_reader read_pair);

#endif
