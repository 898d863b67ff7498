#include "ranks/halo.h"

#include <string.h>

kt_error kt_number_items(kt_halo *halo, kt_index own, kt_pool *pool, kt_communicator *communicator)
{
    const int ranks = communicator->ranks;
    *halo = (kt_halo){.own = own,
                      .first = KT_NEW(pool, kt_count, ranks + 1),
                      .ghost_start = KT_NEW(pool, kt_count, ranks + 1),
                      .sent_start = KT_NEW(pool, kt_count, ranks + 1)};
    if (pool->failed) return KT_OUT_OF_MEMORY(communicator->context);
    const kt_index *counts = kt_gather_all(communicator, &own, sizeof own);
    for (int r = 0; r < ranks; r++) halo->first[r + 1] = halo->first[r] + counts[r];
    return communicator->error;
}

/* ---- Finding the ghosts ---- */

/* A bit for each global number. Only the pages that are written take memory. */
enum { WORD_BITS = 32 };
typedef struct word {
    uint32_t bits;
    kt_index ghosts_before;
} word;

static bool is_own(const kt_halo *halo, int rank, kt_index number)
{
    return number >= halo->first[rank] && number < halo->first[rank + 1];
}

static void list_ghosts(kt_halo *halo, word *words, kt_count word_count, int ranks)
{
    kt_index listed = 0;
    for (kt_count w = 0; w < word_count; w++) {
        if (words[w].bits) words[w].ghosts_before = listed;
        for (uint32_t rest = words[w].bits; rest; rest &= rest - 1)
            halo->ghost[listed++] = (kt_index)(w * WORD_BITS + __builtin_ctz(rest));
    }
    for (kt_index r = 0, g = 0; r < ranks; r++) {
        while (g < listed && halo->ghost[g] < halo->first[r + 1]) g++;
        halo->ghost_start[r + 1] = g;
    }
}

static void renumber(kt_halo *halo, kt_index *numbers, kt_count count, kt_pool *pool,
                     const kt_communicator *communicator)
{
    const int rank = communicator->rank;
    const kt_count word_count = halo->first[communicator->ranks] / WORD_BITS + 1;
    word *words = KT_NEW(pool, word, word_count);
    for (kt_count p = 0; words && p < count; p++) {
        if (is_own(halo, rank, numbers[p])) continue;
        word *w = &words[numbers[p] / WORD_BITS];
        halo->ghosts += !(w->bits >> numbers[p] % WORD_BITS & 1);
        w->bits |= 1U << numbers[p] % WORD_BITS;
    }
    halo->ghost = KT_NEW(pool, kt_index, halo->ghosts);
    if (pool->failed) return;
    list_ghosts(halo, words, word_count, communicator->ranks);
    for (kt_count p = 0; p < count; p++) {
        if (is_own(halo, rank, numbers[p])) {
            numbers[p] -= (kt_index)halo->first[rank];
            continue;
        }
        const word w = words[numbers[p] / WORD_BITS];
        const uint32_t lower_bits = w.bits & ((1U << numbers[p] % WORD_BITS) - 1);
        numbers[p] = halo->own + w.ghosts_before + __builtin_popcount(lower_bits);
    }
    kt_pool_release(pool, words);
}

/* Tells each owner how many ghosts this rank has of it. */
static kt_error count_sent(const kt_halo *halo, kt_pool *pool, kt_communicator *communicator)
{
    const int ranks = communicator->ranks;
    kt_count *wanted = KT_NEW(pool, kt_count, ranks);
    if (!wanted) return KT_OUT_OF_MEMORY(communicator->context);
    kt_count *one_each = communicator->starts;
    for (int r = 0; r <= ranks; r++) one_each[r] = r;
    for (int r = 0; r < ranks; r++) wanted[r] = halo->ghost_start[r + 1] - halo->ghost_start[r];
    KT_TRY(kt_exchange_items(communicator, (kt_messages){wanted, one_each, halo->sent_start + 1,
                                                         one_each, sizeof *wanted}));
    for (int r = 0; r < ranks; r++) halo->sent_start[r + 1] += halo->sent_start[r];
    kt_pool_release(pool, wanted);
    return KT_OK;
}

kt_error kt_find_ghosts(kt_halo *halo, kt_index *numbers, kt_count count, kt_pool *pool,
                        kt_communicator *communicator)
{
    renumber(halo, numbers, count, pool, communicator);
    if (pool->failed) return KT_OUT_OF_MEMORY(communicator->context);
    KT_TRY(count_sent(halo, pool, communicator));
    const kt_count sent = halo->sent_start[communicator->ranks];
    halo->sent = KT_NEW(pool, kt_index, sent);
    if (pool->failed) return KT_OUT_OF_MEMORY(communicator->context);
    KT_TRY(kt_exchange_items(communicator, (kt_messages){halo->ghost, halo->ghost_start, halo->sent,
                                                         halo->sent_start, sizeof *halo->sent}));
    for (kt_count s = 0; s < sent; s++) halo->sent[s] -= (kt_index)halo->first[communicator->rank];
    return KT_OK;
}

/* ---- Updating them ---- */

kt_error kt_update_ghosts(const kt_halo *halo, kt_ghosted items, kt_communicator *communicator)
{
    const kt_count sent = halo->sent_start[communicator->ranks];
    kt_pool scratch = {0};
    char *packed = kt_pool_array(&scratch, sent, items.size);
    if (!packed) return kt_agree(communicator, KT_OUT_OF_MEMORY(communicator->context));
    for (kt_count s = 0; s < sent; s++) {
        const kt_index place = items.place ? items.place[halo->sent[s]] : halo->sent[s];
        if (place >= 0)
            memcpy(packed + s * items.size, (const char *)items.own + place * items.size,
                   items.size);
    }
    const kt_error error =
        kt_exchange_items(communicator, (kt_messages){packed, halo->sent_start, items.ghosts,
                                                      halo->ghost_start, items.size});
    kt_pool_free(&scratch);
    return error;
}
