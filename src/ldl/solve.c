/* The triangular solves. They are bound by memory, so two vectors share one pass over L.
 * `vectors` is a constant at each call, so the loops over it unroll. */
#include "ldl/ldl.h"

#include "base/parallel.h"

enum { BAND = 4 }; /* columns taken together; a narrower panel works on x directly */

KT_INLINE const double *column_of(const kt_panel *panel, kt_index c)
{
    return panel->values + (kt_count)c * panel->height;
}

KT_INLINE double *entry_of(double *x, const kt_panel *panel, kt_index row, const int vectors)
{
    return x + (kt_count)panel->rows[row] * vectors;
}

/* ---- Narrow panels ---- */

KT_INLINE void forward_narrow(const kt_panel *panel, double *x, const int vectors)
{
    for (kt_index c = 0; c < panel->width; c++) {
        const double *l = column_of(panel, c);
        double known[KT_LDL_MAX_VECTORS];
        for (int v = 0; v < vectors; v++) known[v] = entry_of(x, panel, c, vectors)[v];
        for (kt_index i = c + 1; i < panel->height; i++) {
            double *entry = entry_of(x, panel, i, vectors);
            const double factor = l[i];
            for (int v = 0; v < vectors; v++) entry[v] -= factor * known[v];
        }
    }
}

KT_INLINE void backward_narrow(const kt_panel *panel, double *x, const int vectors)
{
    for (kt_index c = panel->width - 1; c >= 0; c--) {
        const double *l = column_of(panel, c);
        double sum[KT_LDL_MAX_VECTORS] = {0};
        /* From the bottom, so that the entries solved last are needed last. */
        for (kt_index i = panel->height - 1; i > c; i--)
            for (int v = 0; v < vectors; v++) sum[v] += l[i] * entry_of(x, panel, i, vectors)[v];
        for (int v = 0; v < vectors; v++) entry_of(x, panel, c, vectors)[v] -= sum[v];
    }
}

/* ---- Wide panels: y is a dense copy of one vector's entries in the panel's rows ---- */

KT_INLINE void forward_band(const kt_panel *panel, kt_index begin, kt_index end, double *y)
{
    const kt_index singly_until = end - begin == BAND ? end : panel->height;
    for (kt_index c = begin; c < end; c++) {
        const double *l = column_of(panel, c);
        const double known = y[c];
#pragma omp simd
        for (kt_index i = c + 1; i < singly_until; i++) y[i] -= l[i] * known;
    }
    if (singly_until == panel->height) return;
    const double *l = column_of(panel, begin);
    const kt_count h = panel->height;
    const double known[BAND] = {y[begin], y[begin + 1], y[begin + 2], y[begin + 3]};
#pragma omp simd
    for (kt_count i = end; i < h; i++)
        y[i] -= l[i] * known[0] + l[i + h] * known[1] + l[i + 2 * h] * known[2] +
                l[i + 3 * h] * known[3];
}

KT_INLINE void backward_band(const kt_panel *panel, kt_index begin, kt_index end, double *y)
{
    const kt_index singly_until = end - begin == BAND ? end : panel->height;
    if (singly_until < panel->height) {
        const double *l = column_of(panel, begin);
        const kt_count h = panel->height;
        double sum0 = 0;
        double sum1 = 0;
        double sum2 = 0;
        double sum3 = 0;
#pragma omp simd reduction(+ : sum0, sum1, sum2, sum3)
        for (kt_count i = end; i < h; i++) {
            sum0 += l[i] * y[i];
            sum1 += l[i + h] * y[i];
            sum2 += l[i + 2 * h] * y[i];
            sum3 += l[i + 3 * h] * y[i];
        }
        const double sums[BAND] = {sum0, sum1, sum2, sum3};
        for (int c = 0; c < BAND; c++) y[begin + c] -= sums[c];
    }
    for (kt_index c = end - 1; c >= begin; c--) {
        const double *l = column_of(panel, c);
        double sum = 0;
        for (kt_index i = c + 1; i < singly_until; i++) sum += l[i] * y[i];
        y[c] -= sum;
    }
}

KT_INLINE void gather(const kt_panel *panel, double *x, double *dense, const int vectors)
{
    for (kt_index i = 0; i < panel->height; i++)
        for (int v = 0; v < vectors; v++)
            dense[(kt_count)v * panel->height + i] = entry_of(x, panel, i, vectors)[v];
}

KT_INLINE void scatter(const kt_panel *panel, kt_index rows, double *x, const double *dense,
                       const int vectors)
{
    for (kt_index i = 0; i < rows; i++)
        for (int v = 0; v < vectors; v++)
            entry_of(x, panel, i, vectors)[v] = dense[(kt_count)v * panel->height + i];
}

/* The columns left over make the last band, where the rows below are fewest. */
KT_INLINE kt_index band_end(const kt_panel *panel, kt_index begin)
{
    return begin + BAND < panel->width ? begin + BAND : panel->width;
}

KT_INLINE void forward_wide(const kt_panel *panel, double *x, double *dense, const int vectors)
{
    gather(panel, x, dense, vectors);
    for (kt_index c = 0; c < panel->width; c += BAND)
        for (int v = 0; v < vectors; v++)
            forward_band(panel, c, band_end(panel, c), dense + (kt_count)v * panel->height);
    scatter(panel, panel->height, x, dense, vectors);
}

KT_INLINE void backward_wide(const kt_panel *panel, double *x, double *dense, const int vectors)
{
    gather(panel, x, dense, vectors);
    for (kt_index c = (panel->width - 1) / BAND * BAND; c >= 0; c -= BAND)
        for (int v = 0; v < vectors; v++)
            backward_band(panel, c, band_end(panel, c), dense + (kt_count)v * panel->height);
    scatter(panel, panel->width, x, dense, vectors);
}

/* ---- The whole factor ---- */

KT_INLINE void solve(const kt_ldl *ldl, double *x, const int vectors)
{
    for (kt_index p = 0; p < ldl->panel_count; p++) {
        const kt_panel *panel = &ldl->panels[p];
        if (panel->width < BAND)
            forward_narrow(panel, x, vectors);
        else
            forward_wide(panel, x, ldl->solve_scratch, vectors);
    }
    for (kt_count k = 0; k < ldl->size; k++)
        for (int v = 0; v < vectors; v++) x[k * vectors + v] /= ldl->pivots[k];
    for (kt_index p = ldl->panel_count - 1; p >= 0; p--) {
        const kt_panel *panel = &ldl->panels[p];
        if (panel->width < BAND)
            backward_narrow(panel, x, vectors);
        else
            backward_wide(panel, x, ldl->solve_scratch, vectors);
    }
}

KT_HOT static void solve_one(const kt_ldl *ldl, double *x)
{
    solve(ldl, x, 1);
}

KT_HOT static void solve_two(const kt_ldl *ldl, double *x)
{
    solve(ldl, x, 2);
}

void kt_ldl_solve(const kt_ldl *ldl, double *x, int vectors)
{
    (vectors == 1 ? solve_one : solve_two)(ldl, x);
}
