#include "cuda/normal_layout.h"

#include "base/parallel.h"

kt_normal_layout kt_normal_layout_new(kt_pool *pool, const kt_problem *problem, const kt_plan *plan,
                                      bool is_permuted, const kt_context *context)
{
    const kt_extent side = plan->summary.form == KT_FORM_ROWS ? KT_ROWS : KT_COLUMNS;
    const kt_index first = kt_extent_start(problem, side);
    const kt_index pivots = kt_extent_length(problem, side);
    kt_normal_layout layout = {
        .problem = problem,
        .context = context,
        .sign = side == KT_ROWS ? -1 : 1,
        .pivots = pivots,
        .size = pivots,
        .variable = KT_NEW(pool, kt_index, plan->split.kept + plan->split.dense_border),
        .position = KT_NEW(pool, kt_index, problem->variables)};
    for (kt_index k = 0; k < problem->variables && !pool->failed; k++) {
        const kt_index vertex = plan->split.vertex[k];
        kt_index position = KT_ELIMINATED;
        if (k >= first && k < first + pivots)
            position = is_permuted ? plan->tree.position[vertex] : k - first;
        else if (vertex != KT_ELIMINATED)
            position = layout.size++;
        layout.position[k] = position;
        if (position != KT_ELIMINATED) layout.variable[position] = k;
    }
    return layout;
}

/* ---- Matrices that are made of K's rows ---- */

/* With no arrays, it only counts. */
typedef struct row_writer {
    kt_index *index;
    double *value;
    kt_index length;
} row_writer;

static inline void append(row_writer *row, kt_index index, double value)
{
    if (row->index) {
        row->index[row->length] = index;
        row->value[row->length] = value;
    }
    row->length++;
}

typedef struct row_source {
    const kt_normal_layout *layout;
    kt_index (*write)(const struct row_source *, kt_index position, row_writer row);
    kt_index first; /* position */
    const kt_index *turn;
} row_source;

enum { ROWS_PER_TASK = 64 };

static inline int threads_for(const kt_normal_layout *layout)
{
    const double steps = (double)kt_sparse_entries(&layout->problem->off_diagonal);
    return kt_threads_for(layout->context->threads, steps);
}

static kt_sparse build_rows(kt_pool *pool, const row_source *source, kt_index rows,
                            kt_index columns)
{
    kt_sparse matrix = {rows, columns, .start = KT_NEW(pool, kt_count, (kt_count)rows + 1)};
    if (pool->failed) return matrix;
    kt_count *start = matrix.start;
#pragma omp parallel for schedule(guided, ROWS_PER_TASK) num_threads(threads_for(source->layout))
    for (kt_index i = 0; i < rows; i++)
        start[i + 1] = source->write(source, source->first + i, (row_writer){0});
    kt_sizes_to_starts(start, rows);
    matrix.index = KT_NEW(pool, kt_index, start[rows]);
    matrix.value = KT_NEW(pool, double, start[rows]);
    if (pool->failed) return matrix;
#pragma omp parallel for schedule(guided, ROWS_PER_TASK) num_threads(threads_for(source->layout))
    for (kt_index i = 0; i < rows; i++)
        source->write(source, source->first + i,
                      (row_writer){matrix.index + start[i], matrix.value + start[i], 0});
    return matrix;
}

/* A column comes before its neighbours, and a row after them. */
static kt_index write_gather_row(const row_source *source, kt_index position, row_writer row)
{
    const kt_normal_layout *layout = source->layout;
    const kt_sparse *a = &layout->problem->off_diagonal;
    const kt_index k = layout->variable[position];
    const bool eliminates = layout->size < layout->problem->variables;
    if (layout->sign > 0) append(&row, k, layout->sign);
    for (kt_count p = a->start[k]; eliminates && p < a->start[k + 1]; p++)
        if (layout->position[a->index[p]] == KT_ELIMINATED) append(&row, a->index[p], a->value[p]);
    if (layout->sign < 0) append(&row, k, layout->sign);
    return row.length;
}

kt_sparse kt_gather_matrix(kt_pool *pool, const kt_normal_layout *layout)
{
    const row_source source = {layout, .write = write_gather_row};
    return build_rows(pool, &source, layout->pivots, layout->problem->variables);
}

static kt_index write_border_row(const row_source *source, kt_index position, row_writer row)
{
    const kt_normal_layout *layout = source->layout;
    const kt_sparse *a = &layout->problem->off_diagonal;
    const kt_index k = layout->variable[position];
    if (!row.index) return kt_sparse_length(a, k) + 1;
    for (kt_count p = a->start[k]; p < a->start[k + 1]; p++)
        append(&row, layout->position[a->index[p]], a->value[p]);
    append(&row, position, 1);
    return row.length;
}

kt_sparse kt_border_rows(kt_pool *pool, const kt_normal_layout *layout)
{
    const row_source source = {layout, write_border_row, .first = layout->pivots};
    return build_rows(pool, &source, layout->size - layout->pivots, layout->size);
}

static kt_index write_squares_row(const row_source *source, kt_index position, row_writer row)
{
    const kt_normal_layout *layout = source->layout;
    const kt_sparse *a = &layout->problem->off_diagonal;
    const kt_index k = layout->variable[position];
    for (kt_count p = a->start[k]; p < a->start[k + 1]; p++) {
        const kt_index other = layout->position[a->index[p]];
        if (other != KT_ELIMINATED && source->turn[other] < source->turn[position])
            append(&row, other, a->value[p] * a->value[p]);
    }
    return row.length;
}

kt_sparse kt_earlier_squares(kt_pool *pool, const kt_normal_layout *layout, const kt_index *turn)
{
    const row_source source = {layout, write_squares_row, .turn = turn};
    return build_rows(pool, &source, layout->size, layout->size);
}
