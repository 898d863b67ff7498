/* A multifrontal solver holds the updates of all a pivot's children at once. With thousands of
 * blocks joined by a few rows, those take many times the room of the factor. A stored zero between
 * two children makes one the child of the other, so that their updates are added up as they come.
 */
#ifndef KT_KKT_CHAINS_H
#define KT_KKT_CHAINS_H

#include "ldl/tree.h"

/* By pivot: the later sibling that it should be tied to, or KT_NO_PIVOT. The children of one pivot
 * that have large updates then form at most so many chains. Check pool->failed. */
kt_index *kt_chain_siblings(kt_pool *pool, const kt_tree *tree, int chains);

#endif
