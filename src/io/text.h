/* Words and numbers, read and written alike in every locale. */
#ifndef KT_IO_TEXT_H
#define KT_IO_TEXT_H

#include "model/names.h"

/* The arguments for "%.*s": a word from a file, cut so that it cannot crowd out a message. */
#define KT_QUOTE(text) (int)((text).length < 255 ? (text).length : 255), (text).begin

/* Compares with a keyword in capitals, in any letter case. */
bool kt_text_is(kt_text text, const char *keyword);

/* Reads a whole word as a decimal number, with E or D before an exponent, or as a signed "inf" or
 * "infinity". Anything else, NaN and hexadecimal included, gives false. */
bool kt_parse_number(kt_text text, double *value);

/* Writes a number so that it reads back exactly. */
enum { KT_NUMBER_SIZE = 32 };
const char *kt_format_number(double value, char buffer[KT_NUMBER_SIZE]);

#endif
