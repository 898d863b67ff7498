/* Reads a source in blocks of whole lines, ahead of its reader and on other threads. Each block is
 * also scanned there, by a function of the reader's. The reader gets the blocks in order, and a
 * fault of the file only after the blocks before it, so threads change nothing that it sees. */
#ifndef KT_IO_READ_AHEAD_H
#define KT_IO_READ_AHEAD_H

#include "io/source.h"

/* The most blocks that are held at once. */
enum { KT_BLOCKS_AHEAD = 16 };

/* Runs on any thread. No other block has this slot, which is below KT_BLOCKS_AHEAD, until the
 * reader has passed this one. `shared` is what the reader last shared, or NULL. */
typedef void (*kt_block_scanner)(void *results, int slot, kt_text lines, const void *shared);

typedef struct kt_read_ahead kt_read_ahead;

/* Until it is freed, the source serves only to count lines and filler, and to refuse the file.
 * Returns NULL if memory is short. */
kt_read_ahead *kt_read_ahead_new(kt_source *source, kt_block_scanner scan, void *results);

/* Ends the threads. The source has then ended, or can be rewound. */
void kt_read_ahead_free(kt_read_ahead *ahead);

/* Passes the current block, and gives the slot of the next, or -1 at the end of the file. */
kt_error kt_next_block(kt_read_ahead *ahead, int *slot);

/* Lets later scans read this, which must not change while they may. On return, no scan reads what
 * was shared before. */
void kt_share_with_scans(kt_read_ahead *ahead, const void *shared);

#endif
