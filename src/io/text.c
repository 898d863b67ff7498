/* Words. number.c has the numbers. */
#include "io/text.h"

kt_text kt_trim(kt_text text)
{
    while (text.length && kt_is_space(text.begin[0])) text = kt_text_after(text, 1);
    while (text.length && kt_is_space(text.begin[text.length - 1])) text.length--;
    return text;
}

bool kt_text_starts_with(kt_text text, const char *front)
{
    const size_t length = strlen(front);
    return text.length >= length && memcmp(text.begin, front, length) == 0;
}

bool kt_text_is(kt_text text, const char *keyword)
{
    for (size_t i = 0; i < text.length; i++)
        if (!keyword[i] || kt_capital(text.begin[i]) != kt_capital(keyword[i])) return false;
    return keyword[text.length] == '\0';
}

bool kt_cut_prefix(kt_text *text, const char *keyword)
{
    const size_t length = strlen(keyword);
    if (text->length < length || !kt_text_is((kt_text){text->begin, length}, keyword)) return false;
    *text = kt_text_after(*text, length);
    return true;
}

bool kt_cut_suffix(kt_text *text, const char *keyword)
{
    const size_t length = strlen(keyword);
    if (text->length < length || !kt_text_is(kt_text_after(*text, text->length - length), keyword))
        return false;
    text->length -= length;
    return true;
}
