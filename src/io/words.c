/* A loop over characters would mispredict a branch at most ends of words. Here 64 characters become
 * the bits of a mask, and a loop visits only the set bits. */
#include "io/words.h"

#include "base/parallel.h"

enum { STRIDE = 64, LANES = 16, UNROLLED = 8 };

typedef char characters __attribute__((vector_size(LANES)));

/* Bit k tells whether a comparison held in lane k. */
KT_INLINE uint64_t mask_of(characters holds)
{
#ifdef __SSE2__
    return (uint64_t)__builtin_ia32_pmovmskb128(holds);
#else
    const characters bits =
        holds & (characters){1, 2, 4, 8, 16, 32, 64, (char)128, 1, 2, 4, 8, 16, 32, 64, (char)128};
    uint64_t half[2];
    memcpy(half, &bits, sizeof half);
    const uint64_t adds_bytes = 0x0101010101010101U; /* into the product's top byte */
    return half[0] * adds_bytes >> 56 | half[1] * adds_bytes >> 56 << 8;
#endif
}

typedef struct masks {
    uint64_t line_ends;
    uint64_t in_words;
} masks;

KT_INLINE masks classify(const char text[STRIDE])
{
    uint64_t line_ends = 0;
    uint64_t spaces = 0;
    for (int k = 0; k < STRIDE; k += LANES) {
        characters c;
        memcpy(&c, text + k, sizeof c);
        line_ends |= mask_of((characters)(c == '\n')) << k;
        spaces |= mask_of((characters)KT_IS_SPACE(c)) << k;
    }
    return (masks){line_ends, ~(line_ends | spaces)};
}

/* The last stride is filled with spaces, after a line end if the text lacks one. */
static masks classify_last(kt_text text, size_t offset)
{
    char padded[STRIDE];
    memset(padded, ' ', sizeof padded);
    memcpy(padded, text.begin + offset, text.length - offset);
    if (text.begin[text.length - 1] != '\n') padded[text.length - offset] = '\n';
    return classify(padded);
}

/* Lists the offsets of the set bits. To spare branches, it writes fewer than UNROLLED more. */
KT_INLINE void list_bits(uint64_t bits, uint32_t offset, uint32_t *list)
{
    for (; bits; list += UNROLLED)
        for (int k = 0; k < UNROLLED; k++, bits &= bits - 1)
            list[k] = offset + __builtin_ctzll(bits | (uint64_t)1 << (STRIDE - 1));
}

KT_HOT static kt_index find_edges(kt_text text, kt_line_start *line, uint32_t *edge)
{
    kt_index lines = 0;
    uint32_t edges = 0;
    uint64_t follows_word = 0;
    line[0] = (kt_line_start){0};
    for (uint32_t offset = 0; offset <= text.length; offset += STRIDE) {
        const masks stride = offset + STRIDE <= text.length ? classify(text.begin + offset)
                                                            : classify_last(text, offset);
        const uint64_t changes = stride.in_words ^ (stride.in_words << 1 | follows_word);
        follows_word = stride.in_words >> (STRIDE - 1);
        for (uint64_t left = stride.line_ends; left; left &= left - 1) {
            const uint64_t up_to_here = left ^ (left - 1);
            line[++lines] = (kt_line_start){offset + __builtin_ctzll(left) + 1,
                                            edges + __builtin_popcountll(changes & up_to_here)};
        }
        list_bits(changes, offset, edge + edges);
        edges += __builtin_popcountll(changes);
    }
    return lines;
}

void kt_split_words(kt_words *words, kt_text text)
{
    words->text = text.begin;
    words->lines = 0;
    if ((kt_count)text.length > words->capacity) {
        words->capacity = kt_grown((kt_count)text.length);
        KT_RESIZE(&words->pool, words->line, words->capacity + 1);
        KT_RESIZE(&words->pool, words->edge, words->capacity + UNROLLED);
    }
    if (text.length && !words->pool.failed)
        words->lines = find_edges(text, words->line, words->edge);
}
