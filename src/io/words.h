/* A text cut into lines and words, all at once: the same words that kt_take_word gives. */
#ifndef KT_IO_WORDS_H
#define KT_IO_WORDS_H

#include "io/text.h"

typedef struct kt_line_start {
    uint32_t offset; /* in the text */
    uint32_t edge;   /* of the line's first word */
} kt_line_start;

/* A zeroed struct is ready for use, and may be used again for another text. */
typedef struct kt_words {
    kt_pool pool;
    const char *text;
    kt_index lines;      /* blank ones included */
    kt_line_start *line; /* for each line, and for one more */
    uint32_t *edge;      /* the offsets at which words begin and end, in turn */
    kt_count capacity;   /* in bytes of text */
} kt_words;

/* The text must be shorter than 2 GiB. Sets pool.failed if memory is short. */
void kt_split_words(kt_words *words, kt_text text);

/* Line k, without its end. */
static inline kt_text kt_line_at(const kt_words *words, kt_index k)
{
    return kt_text_between(words->text + words->line[k].offset,
                           words->text + words->line[k + 1].offset - 1);
}

static inline int kt_word_count(const kt_words *words, kt_index k)
{
    return (int)((words->line[k + 1].edge - words->line[k].edge) / 2);
}

static inline kt_text kt_word_at(const kt_words *words, kt_index k, int word)
{
    const uint32_t *edge = words->edge + words->line[k].edge + 2 * (ptrdiff_t)word;
    return kt_text_between(words->text + edge[0], words->text + edge[1]);
}

#endif
