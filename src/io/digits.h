/* Converts most numbers between decimal and binary in integer arithmetic, which is many times
 * faster than the C library's. */
#ifndef KT_IO_DIGITS_H
#define KT_IO_DIGITS_H

#include <stdbool.h>
#include <stdint.h>

/* Writes the first of "%.15g", "%.16g" and "%.17g" that reads back exactly. Returns false instead
 * unless 1e-10 <= |value| < 1e15. */
bool kt_write_moderate_number(double value, char *text);

/* The nearest double to significand * 10^exponent, with ties to even, for a significand above 0 and
 * |exponent| <= KT_MODERATE_POWER. */
enum { KT_MODERATE_POWER = 27 };
double kt_nearest_moderate_number(uint64_t significand, int exponent);

#endif
