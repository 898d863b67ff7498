/* The rows, or the columns, as one rank sees them. Each has one owner, and their global numbers run
 * through the ranks in order. A rank numbers its own first, and then its ghosts: those of other
 * ranks that its entries refer to. */
#ifndef KT_RANKS_HALO_H
#define KT_RANKS_HALO_H

#include "base/pool.h"
#include "ranks/communicator.h"

/* The arrays by rank have one more entry, for the end. */
typedef struct kt_halo {
    kt_count *first; /* by rank: the global number of its first item */
    kt_index own;
    kt_index ghosts;
    kt_index *ghost;       /* their global numbers, which increase */
    kt_count *ghost_start; /* by owner */
    kt_index *sent;        /* the own items that are ghosts elsewhere */
    kt_count *sent_start;  /* by the rank that they go to */
} kt_halo;

/* All are collective. The halo's arrays come from the pool. */

/* Begins a halo with no ghosts. */
kt_error kt_number_items(kt_halo *halo, kt_index own, kt_pool *pool, kt_communicator *communicator);

/* Makes ghosts of those global numbers that are not this rank's, and makes all of them local. */
kt_error kt_find_ghosts(kt_halo *halo, kt_index *numbers, kt_count count, kt_pool *pool,
                        kt_communicator *communicator);

/* An item of `size` bytes for each own row or column, and room for one for each ghost. */
typedef struct kt_ghosted {
    const void *own;
    void *ghosts;
    size_t size;
    const kt_index *place; /* unless NULL, where each is in `own`; if negative, it has none */
} kt_ghosted;

/* Copies the owners' items to the ghosts. The communicator keeps any error. */
kt_error kt_update_ghosts(const kt_halo *halo, kt_ghosted items, kt_communicator *communicator);

/* The same for an array that has the ghosts after the own. */
#define KT_UPDATE_GHOSTS(halo, array, communicator)                                                \
    kt_update_ghosts(halo, (kt_ghosted){array, (array) + (halo)->own, sizeof *(array), NULL},      \
                     communicator)

#endif
