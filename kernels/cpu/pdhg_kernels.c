/* The first-order engine's kernels and sweeps, as CPU loops. */
#include "cpu/loop.h"
#include "pdhg/kernels.h"

KT_PDHG_KERNELS(KT_DEFINE_KERNEL)
KT_PDHG_SWEEPS(KT_DEFINE_SWEEP)
