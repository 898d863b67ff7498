/* One thread at a time fills a block from the file, and then scans it while another fills the next.
 * The reader's thread does the same whenever its next block is not ready, so no core idles.
 *
 * These are POSIX threads, not OpenMP's: they wait for each other, and none outlives the read. */
#include "io/read_ahead.h"

#include "base/team.h"
#include "base/thread.h"

#include <math.h>
#include <stdlib.h>

/* More helpers would wait for the reader. A file of a few blocks is not worth starting any. */
enum { MOST_HELPERS = 3, BLOCKS_WITHOUT_HELP = 4 };

typedef struct block {
    char *text;
    kt_count length;
    kt_count capacity;
    bool is_ready;

    /* The source's, after it gave this block; but filler counts only the bytes read for it. */
    kt_count filler;
    kt_count line_ends;
    kt_count window_size;
} block;

struct kt_read_ahead {
    kt_source *source; /* the reader's */
    kt_block_scanner scan;
    void *results;
    pthread_t helper[MOST_HELPERS];
    int helpers;

    /* These belong to the thread that is filling. */
    kt_source file; /* a copy of the source, which runs ahead of it */
    kt_context context;
    kt_pool pool;
    kt_error error;

    pthread_mutex_t lock; /* of what follows */
    pthread_cond_t helpers_turn;
    pthread_cond_t readers_turn;
    block block[KT_BLOCKS_AHEAD];
    int slots;       /* block k has slot k % slots */
    kt_count passed; /* the blocks that the reader is done with */
    kt_count given;  /* to the reader */
    kt_count filled;
    bool is_filling;
    bool has_ended; /* no more blocks will be filled */
    const void *shared;
    int sharing_scans; /* that run now */
};

/* ---- Filling and scanning ---- */

static kt_error fill(kt_read_ahead *ahead, block *b)
{
    kt_source *file = &ahead->file;
    kt_text lines;
    file->filler = 0; /* Only the reader knows what is filler. */
    KT_TRY(kt_take_lines(file, &lines));
    b->length = (kt_count)lines.length;
    if (b->length >= b->capacity) {
        b->capacity = kt_grown(b->length);
        KT_RESIZE(&ahead->pool, b->text, b->capacity);
        if (ahead->pool.failed) return KT_OUT_OF_MEMORY(file->context);
    }
    memcpy(b->text, lines.begin, lines.length);
    b->filler = file->filler;
    b->line_ends = file->line_ends;
    b->window_size = file->window_size;
    return KT_OK;
}

static bool can_fill(const kt_read_ahead *ahead)
{
    return !ahead->has_ended && !ahead->is_filling && ahead->filled - ahead->passed < ahead->slots;
}

/* Helpers sleep until half the slots are free, since waking one takes a system call. */
static void wake_helper(kt_read_ahead *ahead)
{
    if (can_fill(ahead) && ahead->filled - ahead->passed <= ahead->slots / 2)
        (void)pthread_cond_signal(&ahead->helpers_turn);
}

/* Both of these are called with the lock, and let go of it while they work. */
static void scan_block(kt_read_ahead *ahead, int slot)
{
    block *b = &ahead->block[slot];
    const void *shared = ahead->shared;
    ahead->sharing_scans += shared != NULL;
    (void)pthread_mutex_unlock(&ahead->lock);
    ahead->scan(ahead->results, slot, (kt_text){b->text, (size_t)b->length}, shared);
    (void)pthread_mutex_lock(&ahead->lock);
    ahead->sharing_scans -= shared != NULL;
    b->is_ready = true;
    (void)pthread_cond_signal(&ahead->readers_turn);
}

static void prepare_block(kt_read_ahead *ahead)
{
    const int slot = (int)(ahead->filled % ahead->slots);
    ahead->block[slot].is_ready = false;
    ahead->is_filling = true;
    (void)pthread_mutex_unlock(&ahead->lock);
    const kt_error error = fill(ahead, &ahead->block[slot]);
    (void)pthread_mutex_lock(&ahead->lock);
    ahead->is_filling = false;
    ahead->error = error;
    ahead->filled += error == KT_OK;
    ahead->has_ended |= error != KT_OK || kt_source_has_ended(&ahead->file);
    wake_helper(ahead);
    (void)pthread_cond_signal(&ahead->readers_turn);
    if (error == KT_OK) scan_block(ahead, slot);
}

static void *help(void *argument)
{
    kt_read_ahead *ahead = argument;
    (void)pthread_mutex_lock(&ahead->lock);
    while (!ahead->has_ended) {
        if (can_fill(ahead))
            prepare_block(ahead);
        else
            (void)pthread_cond_wait(&ahead->helpers_turn, &ahead->lock);
    }
    (void)pthread_mutex_unlock(&ahead->lock);
    return NULL;
}

/* ---- The reader's side ---- */

/* No block is held at this moment, so the number of slots may change. */
static void start_helpers(kt_read_ahead *ahead)
{
    const int threads = ahead->source->context->threads;
    const int wanted = threads > MOST_HELPERS ? MOST_HELPERS : threads - 1;
    while (ahead->helpers < wanted && kt_start_thread(&ahead->helper[ahead->helpers], help, ahead))
        ahead->helpers++;
    if (ahead->helpers < wanted) {
        ahead->error = kt_refuse_threads(&ahead->context, wanted + 1);
        ahead->file.lacks_threads = true;
        ahead->has_ended = true;
    }
    if (ahead->helpers) ahead->slots = KT_BLOCKS_AHEAD;
}

/* The next block's slot, or -1 if there will be none. */
static int await_block(kt_read_ahead *ahead)
{
    ahead->passed = ahead->given;
    if (ahead->passed == BLOCKS_WITHOUT_HELP && !ahead->has_ended) start_helpers(ahead);
    wake_helper(ahead);
    const int slot = (int)(ahead->given % ahead->slots);
    while (ahead->given == ahead->filled || !ahead->block[slot].is_ready) {
        if (ahead->given == ahead->filled && ahead->has_ended) return -1;
        if (can_fill(ahead))
            prepare_block(ahead);
        else
            (void)pthread_cond_wait(&ahead->readers_turn, &ahead->lock);
    }
    ahead->given++;
    return slot;
}

static kt_error pass_on_error(const kt_read_ahead *ahead)
{
    kt_source *source = ahead->source;
    if (ahead->error == KT_OK) return KT_OK;
    source->is_broken = ahead->file.is_broken;
    if (source->is_broken) source->line = ahead->file.line;
    memcpy(source->context->message, ahead->context.message, sizeof ahead->context.message);
    return ahead->error;
}

kt_error kt_next_block(kt_read_ahead *ahead, int *slot)
{
    kt_source *source = ahead->source;
    kt_show_line(source);
    (void)pthread_mutex_lock(&ahead->lock);
    *slot = await_block(ahead);
    (void)pthread_mutex_unlock(&ahead->lock);
    if (*slot < 0) return pass_on_error(ahead);
    const block *b = &ahead->block[*slot];
    source->filler += b->filler;
    source->line_ends = b->line_ends;
    source->window_size = b->window_size;
    return kt_check_filler(source);
}

void kt_share_with_scans(kt_read_ahead *ahead, const void *shared)
{
    (void)pthread_mutex_lock(&ahead->lock);
    if (shared != ahead->shared) {
        ahead->shared = NULL;
        while (ahead->sharing_scans) (void)pthread_cond_wait(&ahead->readers_turn, &ahead->lock);
        ahead->shared = shared;
    }
    (void)pthread_mutex_unlock(&ahead->lock);
}

kt_read_ahead *kt_read_ahead_new(kt_source *source, kt_block_scanner scan, void *results)
{
    kt_read_ahead *ahead = calloc(1, sizeof *ahead);
    if (!ahead) return NULL;
    *ahead = (kt_read_ahead){.source = source,
                             .scan = scan,
                             .results = results,
                             .file = *source,
                             .lock = PTHREAD_MUTEX_INITIALIZER,
                             .helpers_turn = PTHREAD_COND_INITIALIZER,
                             .readers_turn = PTHREAD_COND_INITIALIZER,
                             .slots = 1};
    kt_context_init(&ahead->context);
    ahead->file.context = ahead->file.input.context = &ahead->context;
    ahead->file.heartbeat.due = INFINITY;
    return ahead;
}

void kt_read_ahead_free(kt_read_ahead *ahead)
{
    if (!ahead) return;
    (void)pthread_mutex_lock(&ahead->lock);
    ahead->has_ended = true;
    (void)pthread_cond_broadcast(&ahead->helpers_turn);
    (void)pthread_mutex_unlock(&ahead->lock);
    for (int k = 0; k < ahead->helpers; k++) (void)pthread_join(ahead->helper[k], NULL);

    kt_source *source = ahead->source;
    kt_source *file = &ahead->file;
    file->context = file->input.context = source->context;
    file->heartbeat = source->heartbeat;
    file->line = source->line;
    file->is_broken = source->is_broken;
    *source = *file;

    (void)pthread_cond_destroy(&ahead->helpers_turn);
    (void)pthread_cond_destroy(&ahead->readers_turn);
    (void)pthread_mutex_destroy(&ahead->lock);
    kt_pool_free(&ahead->pool);
    free(ahead);
}
