/* Characters. A name is a string of bytes: UTF-8 where it is well formed, and else Latin-1. */
#ifndef KT_BASE_UNICODE_H
#define KT_BASE_UNICODE_H

#include <stdbool.h>

enum { KT_CHARACTER_SIZE = 4 };

static inline bool kt_is_surrogate(unsigned code)
{
    return code >= 0xD800 && code < 0xE000;
}

/* The character that a pair of UTF-16 units stands for, or 0 if they are no pair. */
static inline unsigned kt_join_surrogates(unsigned high, unsigned low)
{
    if ((high & 0xFC00) != 0xD800 || (low & 0xFC00) != 0xDC00) return 0;
    return 0x10000 + ((high & 0x3FF) << 10 | (low & 0x3FF));
}

/* Takes one character off the front of a terminated string. */
static inline unsigned kt_take_character(const char **string)
{
    static const unsigned smallest[KT_CHARACTER_SIZE + 1] = {0, 0, 0x80, 0x800, 0x10000};
    const unsigned char *c = (const unsigned char *)(*string)++;
    if (*c < 0xC2 || *c > 0xF4) return *c;
    const int length = 2 + (int)(*c >= 0xE0) + (int)(*c >= 0xF0);
    unsigned code = *c & (0x7FU >> length);
    for (int k = 1; k < length; k++) {
        if ((c[k] & 0xC0) != 0x80) return *c;
        code = code << 6 | (c[k] & 0x3FU);
    }
    if (code < smallest[length] || code > 0x10FFFF || kt_is_surrogate(code)) return *c;
    *string += length - 1;
    return code;
}

/* Writes a character as UTF-8, and returns the place after it. */
static inline char *kt_put_character(char *place, unsigned code)
{
    const int more = (int)(code >= 0x80) + (int)(code >= 0x800) + (int)(code >= 0x10000);
    *place++ = (char)(more ? 0xFF80U >> more | code >> 6 * more : code);
    for (int k = more - 1; k >= 0; k--) *place++ = (char)(0x80 | (code >> 6 * k & 0x3F));
    return place;
}

/* Whether a character steers a terminal, breaks a line, or turns the direction of the text. */
static inline bool kt_is_control(unsigned code)
{
    return code < ' ' || (code >= 0x7F && code < 0xA0) || (code >= 0x2028 && code <= 0x202E) ||
           (code >= 0x2066 && code <= 0x2069);
}

/* Whether it shows as a gap or as nothing, as those do that come with text from a web page. */
static inline bool kt_is_blank(unsigned code)
{
    return code == ' ' || code == 0xA0 || (code >= 0x2000 && code <= 0x200B) || code == 0x202F ||
           code == 0x205F || code == 0x3000 || code == 0xFEFF;
}

/* Copies as much of a string as fits, as UTF-8 with '?' for each control. */
static inline void kt_copy_printable(char *copy, int size, const char *string)
{
    const char *const last = copy + size - KT_CHARACTER_SIZE;
    while (*string && copy < last) {
        const unsigned code = kt_take_character(&string);
        copy = kt_put_character(copy, kt_is_control(code) ? '?' : code);
    }
    *copy = '\0';
}

#endif
