/* Markup, numbers, and a user's text, which reaches the page only through put_escaped. */
#ifndef KT_CLI_REPORT_HTML_H
#define KT_CLI_REPORT_HTML_H

#include "cli/cli.h"

/* The most characters that are shown of a name beside a picture, of any other, and of a line. */
enum { LABEL_LENGTH = 24, NAME_LENGTH = 100, LINE_LENGTH = 400 };

/* Writes markup as it is. */
void put(FILE *out, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* Writes text for an element or a quoted attribute, as UTF-8 with '?' for each control. Of more
 * than so many characters it leaves out the middle, since names differ at their ends. */
void put_escaped(FILE *out, const char *text, size_t most);

/* The same as an element, so that a script that runs right to left cannot move its neighbours. */
void put_isolated(FILE *out, const char *text, size_t most);

/* A line of the log, with what it quotes isolated. */
void put_log_line(FILE *out, const char *line);

/* The name of a row or a column, or the one that files would give it. */
void put_name(FILE *out, const kt_solver *solver, bool is_row, kt_index k, size_t most);

/* Rounds to so many significant digits. NaN is a dash. */
void put_number(FILE *out, double value, int digits);

/* A whole number that is not negative, as 1,234,567. */
void put_count(FILE *out, double count);

/* Likewise with a noun, which gets an s unless the count is 1. */
void put_counted(FILE *out, double count, const char *noun);

/* A cell of a table, with put_number. */
void put_number_cell(FILE *out, double value, int digits);

void open_section(FILE *out, const char *id, const char *heading);
void close_section(FILE *out);

#endif
