/* Numbers as text, correctly rounded and alike in every locale. */
#include "io/text.h"

#include "io/digits.h"

#include <float.h>
#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

/* More digits than this cannot change a double, beyond telling that they are not all zero. */
enum { MAX_DIGITS = 780, EXACT_DIGITS = 15, EXACT_POWER = 22 };

/* The number digits * 10^exponent. */
typedef struct decimal {
    char digits[MAX_DIGITS + KT_NUMBER_SIZE];
    int count;
    kt_count exponent;
} decimal;

/* The take functions consume the front of *rest. */
static bool take(kt_text *rest, char wanted)
{
    if (rest->length == 0 || kt_capital(*rest->begin) != wanted) return false;
    *rest = kt_text_after(*rest, 1);
    return true;
}

static int take_sign(kt_text *rest)
{
    if (take(rest, '-')) return -1;
    (void)take(rest, '+');
    return 1;
}

static kt_text take_digits(kt_text *rest)
{
    kt_text digits = {rest->begin, 0};
    while (digits.length < rest->length && kt_is_digit(rest->begin[digits.length])) digits.length++;
    *rest = kt_text_after(*rest, digits.length);
    return digits;
}

static void append_digits(decimal *number, kt_text digits)
{
    for (size_t i = 0; i < digits.length; i++) {
        const char digit = digits.begin[i];
        if (number->count == MAX_DIGITS) {
            number->exponent++;
            if (digit != '0') number->digits[MAX_DIGITS - 1] = '1';
        } else if (number->count > 0 || digit != '0') {
            number->digits[number->count++] = digit;
        }
    }
}

/* Saturates above every integer that has EXACT_DIGITS digits. */
static kt_count integer_of(kt_text digits)
{
    kt_count value = 0;
    for (size_t i = 0; i < digits.length && value < INT64_MAX / 100; i++)
        value = 10 * value + (digits.begin[i] - '0');
    return value;
}

static double nearest_double(decimal *number)
{
    static const double powers[EXACT_POWER + 1] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                                   1e8,  1e9,  1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
                                                   1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};
    if (number->count == 0) return 0;
    const kt_count exponent = number->exponent;
    if (number->count <= EXACT_DIGITS && imaxabs(exponent) <= EXACT_POWER) {
        /* Both factors are exact, so the one rounding is the right one. */
        const double whole = (double)integer_of((kt_text){number->digits, (size_t)number->count});
        return exponent < 0 ? whole / powers[-exponent] : whole * powers[exponent];
    }
    /* With no decimal point in the text, strtod does not depend on the locale. */
    (void)snprintf(number->digits + number->count, KT_NUMBER_SIZE, "e%" PRId64, exponent);
    return strtod(number->digits, NULL);
}

bool kt_spells_infinity(kt_text word)
{
    return kt_text_is(word, "INF") || kt_text_is(word, "INFINITY");
}

bool kt_parse_number(kt_text text, double *value)
{
    const double sign = take_sign(&text);
    if (kt_spells_infinity(text)) {
        *value = sign * INFINITY;
        return true;
    }
    const kt_text whole = take_digits(&text);
    const kt_text fraction = take(&text, '.') ? take_digits(&text) : (kt_text){0};
    if (whole.length + fraction.length == 0) return false;

    decimal number; /* not zeroed: that would take longer than the rest */
    number.count = 0;
    number.exponent = -(kt_count)fraction.length;
    append_digits(&number, whole);
    append_digits(&number, fraction);
    if (take(&text, 'E') || take(&text, 'D')) {
        const int exponent_sign = take_sign(&text);
        const kt_text digits = take_digits(&text);
        if (digits.length == 0) return false;
        number.exponent += exponent_sign * integer_of(digits);
    }
    if (text.length > 0) return false;
    *value = sign * nearest_double(&number);
    return true;
}

const char *kt_format_digits(double value, int digits, char buffer[KT_NUMBER_SIZE])
{
    (void)snprintf(buffer, KT_NUMBER_SIZE, "%.*g", digits, value);
    /* Whatever the locale wrote after the first digits is its decimal point, of any length. */
    char *point = buffer + strspn(buffer, "-0123456789");
    if (isfinite(value) && *point && *point != 'e') {
        const char *fraction = point + strcspn(point, "0123456789");
        *point = '.';
        memmove(point + 1, fraction, strlen(fraction) + 1);
    }
    return buffer;
}

const char *kt_format_number(double value, char buffer[KT_NUMBER_SIZE])
{
    if (value == 0) return memcpy(buffer, "0", sizeof "0");
    if (kt_write_moderate_number(value, buffer)) return buffer;
    for (int digits = EXACT_DIGITS;; digits++) {
        double read_back = 0;
        kt_format_digits(value, digits, buffer);
        if (digits == DBL_DECIMAL_DIG) return buffer;
        if (kt_parse_number(kt_text_of(buffer), &read_back) && read_back == value) return buffer;
    }
}
