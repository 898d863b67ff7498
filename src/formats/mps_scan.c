/* The work on a line that needs nothing of the lines before it, and so is done ahead on any thread:
 * finding its words, and guessing that they are a name and pairs of row and value. The scan refuses
 * nothing. What it leaves unknown the reader works out itself, by the same functions. */
#include "formats/mps_reader.h"

typedef struct lookups {
    int count;
    kt_text name[KT_NAME_BATCH];
    kt_mps_pair *pair[KT_NAME_BATCH];
} lookups;

static void look_up(lookups *batch, const kt_names *row_names)
{
    kt_index row[KT_NAME_BATCH];
    kt_names_find_batch(row_names, batch->name, batch->count, row);
    for (int k = 0; k < batch->count; k++) batch->pair[k]->row = row[k];
    batch->count = 0;
}

static void scan_pairs(const kt_words *words, const kt_names *row_names, kt_mps_pair *pairs)
{
    lookups batch = {0};
    for (kt_index k = 0; k < words->lines; k++) {
        const int count = kt_word_count(words, k);
        for (int field = 1; field + 1 < count && field + 1 < KT_MPS_MAX_FIELDS; field += 2) {
            kt_mps_pair *pair = kt_mps_pair_at(pairs, words, k) + field / 2;
            if (!kt_parse_number(kt_word_at(words, k, field + 1), &pair->value)) pair->value = NAN;
            batch.name[batch.count] = kt_word_at(words, k, field);
            batch.pair[batch.count++] = pair;
            if (batch.count == KT_NAME_BATCH) look_up(&batch, row_names);
        }
    }
    look_up(&batch, row_names);
}

void kt_mps_scan(void *blocks, int slot, kt_text lines, const void *row_names)
{
    kt_mps_block *block = (kt_mps_block *)blocks + slot;
    kt_split_words(&block->words, lines);
    block->has_pairs = row_names && block->words.lines;
    if (!block->has_pairs) return;
    const kt_count needed = block->words.line[block->words.lines].edge / KT_MPS_EDGES_PER_PAIR;
    if (needed >= block->pair_capacity) {
        block->pair_capacity = kt_grown(needed);
        KT_RESIZE(&block->words.pool, block->pairs, block->pair_capacity);
        if (block->words.pool.failed) return;
    }
    /* Copies, since the reader writes next to the originals and would take their cache lines. */
    const kt_words words = block->words;
    const kt_names names = *(const kt_names *)row_names;
    scan_pairs(&words, &names, block->pairs);
}
