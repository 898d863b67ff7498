/* McCalpin's STREAM triad, a = b + s c, on arrays far larger than a cache. Prints the best rate of
 * ten, in bytes a second, counting 24 bytes an element. */
#include <omp.h>
#include <stdio.h>
#include <stdlib.h>

enum { LENGTH = 40000000, ROUNDS = 10 };

int main(void)
{
    double *a = malloc(sizeof *a * 3 * LENGTH);
    if (!a) return 1;
    double *b = a + LENGTH;
    double *c = b + LENGTH;
#pragma omp parallel for
    for (int k = 0; k < LENGTH; k++) a[k] = b[k] = c[k] = k;
    double best = 0;
    for (int round = 1; round <= ROUNDS; round++) {
        const double began = omp_get_wtime();
#pragma omp parallel for simd
        for (int k = 0; k < LENGTH; k++) a[k] = b[k] + round * c[k];
        const double rate = 3.0 * sizeof *a * LENGTH / (omp_get_wtime() - began);
        best = rate > best ? rate : best;
    }
    printf("%.0f\n", best);
    const int is_wrong = a[1] != 1 + ROUNDS;
    free(a);
    return is_wrong;
}
