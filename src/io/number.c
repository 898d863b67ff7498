/* Numbers as text, correctly rounded and alike in every locale. */
#include "io/text.h"

#include "io/digits.h"

#include <float.h>
#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

/* More digits than MAX_DIGITS cannot change a double, beyond telling that they are not all zero.
 * Any INTEGER_DIGITS digits fit in 64 bits. */
enum { MAX_DIGITS = 780, INTEGER_DIGITS = 19, EXACT_POWER = 22 };

/* The number whole.fraction * 10^exponent. */
typedef struct decimal {
    kt_text whole;
    kt_text fraction;
    kt_count exponent;
    uint64_t significand; /* all the digits as one integer, modulo 2^64 */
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

/* Also appends the digits to *integer. */
static kt_text take_digits(kt_text *rest, uint64_t *integer)
{
    kt_text digits = {rest->begin, 0};
    for (; digits.length < rest->length && kt_is_digit(rest->begin[digits.length]); digits.length++)
        *integer = 10 * *integer + (uint64_t)(rest->begin[digits.length] - '0');
    *rest = kt_text_after(*rest, digits.length);
    return digits;
}

/* The exponent saturates far beyond the range of a double. */
static bool take_exponent(kt_text *rest, kt_count *exponent)
{
    const int sign = take_sign(rest);
    const size_t length = rest->length;
    for (; rest->length && kt_is_digit(*rest->begin); *rest = kt_text_after(*rest, 1))
        if (*exponent < INT64_MAX / 100) *exponent = 10 * *exponent + (*rest->begin - '0');
    *exponent *= sign;
    return rest->length < length;
}

/* Copies the digits from the first that is not zero, up to MAX_DIGITS, and counts them all. */
static kt_count significant_digits(const decimal *number, char digits[MAX_DIGITS])
{
    const kt_text parts[] = {number->whole, number->fraction};
    kt_count count = 0;
    for (int part = 0; part < 2; part++) {
        for (size_t i = 0; i < parts[part].length; i++) {
            const char digit = parts[part].begin[i];
            if (count < MAX_DIGITS)
                digits[count] = digit;
            else if (digit != '0')
                digits[MAX_DIGITS - 1] = '1';
            count += count > 0 || digit != '0';
        }
    }
    return count;
}

/* The nearest double to the digits, taken as an integer, times 10^exponent. It is kept out of line
 * so that short numbers do not pay for its frame. */
__attribute__((noinline)) static double nearest_to_any(decimal number, kt_count exponent)
{
    char digits[MAX_DIGITS + KT_NUMBER_SIZE];
    const kt_count count = significant_digits(&number, digits);
    if (count == 0) return 0;
    if (count <= INTEGER_DIGITS && imaxabs(exponent) <= KT_MODERATE_POWER)
        return kt_nearest_moderate_number(number.significand, (int)exponent);
    /* With no decimal point in the text, strtod does not depend on the locale. */
    const kt_count kept = count < MAX_DIGITS ? count : MAX_DIGITS;
    (void)snprintf(digits + kept, KT_NUMBER_SIZE, "e%" PRId64, exponent + count - kept);
    return strtod(digits, NULL);
}

static double nearest_double(decimal number)
{
    static const double powers[EXACT_POWER + 1] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                                   1e8,  1e9,  1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
                                                   1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};
    const kt_count exponent = number.exponent - (kt_count)number.fraction.length;
    if (number.whole.length + number.fraction.length > INTEGER_DIGITS ||
        imaxabs(exponent) > EXACT_POWER)
        return nearest_to_any(number, exponent);
    if (number.significand >> DBL_MANT_DIG)
        return kt_nearest_moderate_number(number.significand, (int)exponent);
    /* Both factors are exact, so the one rounding is the right one. */
    const double integer = (double)(int64_t)number.significand;
    return exponent <= 0 ? integer / powers[-exponent] : integer * powers[exponent];
}

bool kt_spells_infinity(kt_text word)
{
    return kt_text_is(word, "INF") || kt_text_is(word, "INFINITY");
}

bool kt_parse_number(kt_text text, double *value)
{
    const double sign = take_sign(&text);
    if (text.length && *text.begin > '9' && kt_spells_infinity(text)) {
        *value = sign * INFINITY;
        return true;
    }
    decimal number = {0};
    number.whole = take_digits(&text, &number.significand);
    if (take(&text, '.')) number.fraction = take_digits(&text, &number.significand);
    if (number.whole.length + number.fraction.length == 0) return false;
    if ((take(&text, 'E') || take(&text, 'D')) && !take_exponent(&text, &number.exponent))
        return false;
    if (text.length > 0) return false;
    *value = sign * nearest_double(number);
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
    for (int digits = DBL_DIG;; digits++) {
        double read_back = 0;
        kt_format_digits(value, digits, buffer);
        if (digits == DBL_DECIMAL_DIG) return buffer;
        if (kt_parse_number(kt_text_of(buffer), &read_back) && read_back == value) return buffer;
    }
}
