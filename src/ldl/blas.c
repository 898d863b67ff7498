#include "ldl/blas.h"

#include "base/pool.h"

#include <omp.h>
#include <stddef.h>
#include <sys/resource.h>

/* The Fortran interface, which every BLAS has. The last two are the lengths of the strings. */
void dgemm_(const char *transpose_a, const char *transpose_b, const int *m, const int *n,
            const int *k, const double *alpha, const double *a, const int *lda, const double *b,
            const int *ldb, const double *beta, double *c, const int *ldc, size_t, size_t);

/* Null unless the BLAS is OpenBLAS. */
__attribute__((weak)) int openblas_get_parallel(void);
__attribute__((weak)) int openblas_get_num_threads(void);
__attribute__((weak)) void openblas_set_num_threads(int threads);

enum { OPENBLAS_WITH_OWN_THREADS = 1, OPENBLAS_BUFFER_BYTES = 136 << 20 };

void kt_subtract_product(kt_block c, double keep, kt_block a, kt_block b)
{
    const double minus_one = -1;
    dgemm_("N", "T", &c.rows, &c.columns, &a.columns, &minus_one, a.values, &a.stride, b.values,
           &b.stride, &keep, c.values, &c.stride, 1, 1);
}

bool kt_blas_has_room(int threads)
{
    if (!openblas_get_parallel) return true;
    struct rlimit limit;
    if (getrlimit(RLIMIT_AS, &limit) == 0 && limit.rlim_cur == RLIM_INFINITY) return true;
    kt_pool probe = {0};
    const bool has_room = KT_NEW(&probe, char, (kt_count)OPENBLAS_BUFFER_BYTES *threads) != NULL;
    kt_pool_free(&probe);
    return has_room;
}

/* Only OpenBLAS's pthread build needs this: it cannot see that it is inside a parallel region. */
int kt_blas_hold_threads(void)
{
    if (!openblas_get_parallel || openblas_get_parallel() != OPENBLAS_WITH_OWN_THREADS) return 1;
    const int held = openblas_get_num_threads();
    if (held > 1) openblas_set_num_threads(1);
    return held;
}

void kt_blas_release_threads(int held)
{
    if (held > 1) openblas_set_num_threads(held);
}

/* A team of one does not count as a parallel region. The setting ends with the region. */
void kt_blas_stay_on_this_thread(void)
{
    omp_set_num_threads(1);
}
