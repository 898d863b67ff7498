/* What became of one model of a suite, and the row of CSV that says so. */
#ifndef KT_CLI_RECORD_H
#define KT_CLI_RECORD_H

#include "cli/table.h"

enum { NAME_SIZE = 256, WORD_SIZE = 48, SENTENCE_SIZE = 768 };

/* The column that marks a file as ours. Its cells hold the format's version. */
#define FORMAT_COLUMN "kappatau_bench"

/* It holds no pointer, so it can pass through a pipe. A number that is not known is NaN. */
typedef struct record {
    char name[NAME_SIZE];
    double file_bytes;
    double rows;
    double columns;
    double nonzeros;
    char status[WORD_SIZE];
    double objective;
    char expected_status[WORD_SIZE];
    double expected_objective;
    char verdict[WORD_SIZE];
    double iterations;
    double seconds;
    double wall_seconds;
    double peak_memory; /* in bytes */
    double primal_error;
    double dual_error;
    double gap_error;
    double ray_error;
    char backend[WORD_SIZE];
    char kkt[WORD_SIZE];
    char message[SENTENCE_SIZE];
    char options[SENTENCE_SIZE];
    char version[WORD_SIZE];
    double kappatau_bench;
} record;

record blank_record(void);

/* The columns of a new file. */
table_row record_header(void);

/* Writes a line of CSV: the record, or the header if `r` is NULL. Unknown columns are left empty.
 */
void write_record(FILE *out, const table_row *header, const record *r);

/* Fails unless the header has each column of format 1. Later columns are optional. */
exit_status require_record_columns(const table *t);

/* From the table's current row. */
exit_status read_record(const table *t, record *r);

#endif
