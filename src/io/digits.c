#include "io/digits.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

/* The number significand * 2^exponent, or significand * 10^exponent. */
typedef struct number {
    uint64_t significand;
    int exponent;
} number;

static uint64_t power_of(uint64_t base, int exponent)
{
    uint64_t power = 1;
    for (; exponent; exponent /= 2, base *= base)
        if (exponent % 2) power *= base;
    return power;
}

/* The nearest multiple of 10^-places, with ties to even. binary * 10^places = exact / 2^shift,
 * where the next double is 5^places away, and the one before a power of two half as far. */
static number rounded(number binary, int places, bool *reads_back)
{
    const uint64_t spacing = power_of(5, places);
    const __uint128_t exact = (__uint128_t)binary.significand * spacing;
    const int shift = -binary.exponent - places;
    const __uint128_t one = (__uint128_t)1 << shift;
    const uint64_t whole = (uint64_t)(exact >> shift);
    const __uint128_t rest = exact & (one - 1);
    const bool goes_up = 2 * rest + whole % 2 > one;
    const bool is_power_of_two = binary.significand == (uint64_t)1 << (DBL_MANT_DIG - 1);
    *reads_back = (goes_up ? 2 * (one - rest) : (is_power_of_two ? 4 : 2) * rest) < spacing;
    return (number){whole + goes_up, -places};
}

/* The decimal places that leave DBL_DIG significant digits. */
static int fewest_places(number binary)
{
    static const double log10_of_2 = 0.30102999566398120;
    const int places = DBL_DIG - 1 - (int)floor((binary.exponent + DBL_MANT_DIG - 1) * log10_of_2);
    const __uint128_t exact = (__uint128_t)binary.significand * power_of(5, places);
    return places - (exact >> (-binary.exponent - places) >= power_of(10, DBL_DIG));
}

static void write_decimal(number decimal, char *text)
{
    for (; decimal.significand % 10 == 0; decimal.exponent++) decimal.significand /= 10;
    char backwards[DBL_DECIMAL_DIG + 1];
    int count = 0;
    for (uint64_t rest = decimal.significand; rest; rest /= 10)
        backwards[count++] = (char)('0' + rest % 10);
    const int leading = decimal.exponent + count - 1; /* the power of ten of the first digit */
    const bool is_scientific = leading < -4;
    const int last = is_scientific ? 1 - count : decimal.exponent;
    for (int power = leading > 0 ? leading : 0; power >= 0 || power >= last; power--) {
        if (power == -1) *text++ = '.';
        *text++ = (char)(power >= last && power - last < count ? backwards[power - last] : '0');
    }
    if (is_scientific) {
        *text++ = 'e';
        *text++ = '-';
        *text++ = (char)('0' + -leading / 10);
        *text++ = (char)('0' + -leading % 10);
    }
    *text = '\0';
}

/* In this range 5^places fits in 64 bits, and every shift is positive. */
bool kt_write_moderate_number(double value, char *text)
{
    if (!(fabs(value) >= 1e-10 && fabs(value) < 1e15)) return false;
    int exponent = 0;
    const double fraction = frexp(fabs(value), &exponent);
    const number binary = {(uint64_t)ldexp(fraction, DBL_MANT_DIG), exponent - DBL_MANT_DIG};
    if (value < 0) *text++ = '-';
    number decimal = {0};
    bool reads_back = false;
    for (int places = fewest_places(binary); !reads_back; places++)
        decimal = rounded(binary, places, &reads_back);
    write_decimal(decimal, text);
    return true;
}

/* 10^k = 5^k * 2^k, where 5^k fits in 64 bits. A product is exact in 128 bits. A quotient gets at
 * least 63 bits, the last of which is set if a remainder is left, so it rounds as the exact one. */
double kt_nearest_moderate_number(uint64_t significand, int exponent)
{
    const uint64_t fives = power_of(5, abs(exponent));
    if (exponent >= 0) return ldexp((double)((__uint128_t)significand * fives), exponent);
    const int shift = __builtin_clzll(significand) + 63 - __builtin_clzll(fives);
    const __uint128_t dividend = (__uint128_t)significand << shift;
    const uint64_t quotient = (uint64_t)(dividend / fives);
    const bool is_inexact = (__uint128_t)quotient * fives != dividend;
    return ldexp((double)(quotient | is_inexact), exponent - shift);
}
