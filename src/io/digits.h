/* Writes most numbers as kt_format_number does, but in integer arithmetic, which is many times
 * faster than the C library's. */
#ifndef KT_IO_DIGITS_H
#define KT_IO_DIGITS_H

#include <stdbool.h>

/* Writes the first of "%.15g", "%.16g" and "%.17g" that reads back exactly. Returns false instead
 * unless 1e-10 <= |value| < 1e15. */
bool kt_write_moderate_number(double value, char *text);

#endif
