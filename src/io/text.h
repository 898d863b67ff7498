/* Words and numbers, read and written alike in every locale. */
#ifndef KT_IO_TEXT_H
#define KT_IO_TEXT_H

#include "base/names.h"

/* The arguments for "%.*s": a word from a file, cut so that it cannot crowd out a message. */
enum { KT_QUOTE_SIZE = 256 };
#define KT_QUOTE(text)                                                                             \
    (int)((text).length < KT_QUOTE_SIZE ? (text).length : KT_QUOTE_SIZE - 1), (text).begin

/* White space within a line. The last of these ends a file from DOS. The macro takes a vector of
 * characters too. */
#define KT_IS_SPACE(c)                                                                             \
    (((c) == ' ') | ((c) == '\t') | ((c) == '\f') | ((c) == '\v') | ((c) == '\x1A'))
static inline bool kt_is_space(char c)
{
    return KT_IS_SPACE(c);
}

static inline bool kt_is_digit(char c)
{
    return c >= '0' && c <= '9';
}

static inline char kt_capital(char c)
{
    return (char)(c >= 'a' && c <= 'z' ? c - 'a' + 'A' : c);
}

static inline kt_text kt_text_after(kt_text text, size_t length)
{
    const kt_text rest = {text.begin + length, text.length - length};
    return rest;
}

static inline kt_text kt_text_between(const char *begin, const char *end)
{
    const kt_text text = {begin, (size_t)(end - begin)};
    return text;
}

/* Takes the first word off *rest; it is empty if there is none. */
static inline kt_text kt_take_word(kt_text *rest)
{
    const char *c = rest->begin;
    const char *const end = c + rest->length;
    while (c < end && kt_is_space(*c)) c++;
    const char *const word = c;
    while (c < end && ((unsigned char)*c > ' ' || !(kt_is_space(*c) || *c == '\n'))) c++;
    *rest = kt_text_between(c, end);
    return kt_text_between(word, c);
}

kt_text kt_trim(kt_text text);

bool kt_text_starts_with(kt_text text, const char *front);

/* These three compare with a keyword, in any letter case. The last two cut it off. */
bool kt_text_is(kt_text text, const char *keyword);
bool kt_cut_prefix(kt_text *text, const char *keyword);
bool kt_cut_suffix(kt_text *text, const char *keyword);

/* "inf" or "infinity", in any letter case. */
bool kt_spells_infinity(kt_text word);

/* Reads a whole word as a decimal number, with E or D before an exponent, or as a signed infinity.
 * Anything else, NaN and hexadecimal included, gives false. */
bool kt_parse_number(kt_text text, double *value);

/* Writes a number with the fewest digits that read back exactly. */
enum { KT_NUMBER_SIZE = 32 };
const char *kt_format_number(double value, char buffer[KT_NUMBER_SIZE]);

/* Rounds it to that many significant digits. */
const char *kt_format_digits(double value, int digits, char buffer[KT_NUMBER_SIZE]);

#endif
