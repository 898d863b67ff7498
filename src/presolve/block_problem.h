/* The problem of a model whose blocks lie on ranks. There is no presolve: only fixed columns and
 * free rows go, since an engine takes none. */
#ifndef KT_PRESOLVE_BLOCK_PROBLEM_H
#define KT_PRESOLVE_BLOCK_PROBLEM_H

#include "presolve/presolved.h"

/* Collective. As kt_presolve_model, for this rank's block. Of the changes only KT_DROP_COSTS has an
 * effect. */
kt_error kt_scale_block(kt_presolved *presolved, const kt_model *model, unsigned changes,
                        kt_context *context);

#endif
