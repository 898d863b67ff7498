#include "presolve/padding.h"

enum { ABSENT = -1 };

/* The union of both problems' variables. The earlier problem's keep their order. */
typedef struct joint {
    const kt_presolved *fresh;
    const kt_presolved *earlier;
    kt_index columns;
    kt_index variables;
    kt_index *model_index;      /* by joint variable */
    kt_index *place;            /* by the model's variable: its joint variable */
    kt_index *fresh_variable;   /* by the model's variable */
    kt_index *earlier_variable; /* by the model's variable */
} joint;

static double size_of(const kt_sparse *off_diagonal)
{
    return (double)kt_sparse_entries(off_diagonal) + off_diagonal->outer;
}

static bool has_same_pattern(const kt_presolved *a, const kt_presolved *b)
{
    const kt_sparse *first = &a->problem.off_diagonal;
    const kt_sparse *second = &b->problem.off_diagonal;
    const size_t variables = (size_t)first->outer;
    return first->outer == second->outer &&
           memcmp(a->model_index, b->model_index, variables * sizeof *a->model_index) == 0 &&
           memcmp(first->start, second->start, (variables + 1) * sizeof *first->start) == 0 &&
           memcmp(first->index, second->index,
                  (size_t)kt_sparse_entries(first) * sizeof *first->index) == 0;
}

/* ---- Variables ---- */

static kt_index *invert(kt_pool *pool, const kt_presolved *presolved)
{
    const kt_index all = presolved->model->columns + presolved->model->rows;
    kt_index *variable = KT_NEW(pool, kt_index, all);
    for (kt_index k = 0; variable && k < all; k++) variable[k] = ABSENT;
    for (kt_index k = 0; variable && k < presolved->problem.variables; k++)
        variable[presolved->model_index[k]] = k;
    return variable;
}

static void list_variables(joint *j, const kt_presolved *source, bool rows)
{
    const kt_problem *problem = &source->problem;
    const kt_index end = rows ? problem->variables : problem->columns;
    for (kt_index k = rows ? problem->columns : 0; k < end; k++) {
        const kt_index model_index = source->model_index[k];
        if (source == j->fresh && j->earlier_variable[model_index] != ABSENT) continue;
        j->place[model_index] = j->variables;
        j->model_index[j->variables++] = model_index;
    }
}

static joint join_variables(kt_pool *pool, const kt_presolved *fresh, const kt_presolved *earlier)
{
    const kt_index all = fresh->model->columns + fresh->model->rows;
    joint j = {.fresh = fresh,
               .earlier = earlier,
               .model_index = KT_NEW(pool, kt_index, all),
               .place = KT_NEW(pool, kt_index, all),
               .fresh_variable = invert(pool, fresh),
               .earlier_variable = invert(pool, earlier)};
    if (!j.model_index || !j.place || !j.fresh_variable || !j.earlier_variable) return j;
    for (int rows = 0; rows < 2; rows++) {
        j.columns = j.variables;
        list_variables(&j, earlier, rows);
        list_variables(&j, fresh, rows);
    }
    return j;
}

/* ---- Entries ---- */

/* Appends to row or column k the source's entries that it lacks. listed_in[other] is k + 1 once k
 * has an entry for `other`. */
static void list_entries(const joint *j, const kt_sparse *joined, kt_index k,
                         const kt_presolved *source, kt_index *listed_in)
{
    const bool is_fresh = source == j->fresh;
    const kt_sparse *off_diagonal = &source->problem.off_diagonal;
    const kt_index variable =
        (is_fresh ? j->fresh_variable : j->earlier_variable)[j->model_index[k]];
    if (variable == ABSENT) return;
    for (kt_count p = off_diagonal->start[variable]; p < off_diagonal->start[variable + 1]; p++) {
        const kt_index other = j->place[source->model_index[off_diagonal->index[p]]];
        if (listed_in[other] == k + 1) continue;
        listed_in[other] = k + 1;
        const kt_count place = joined->start[k + 1]++;
        joined->index[place] = other;
        joined->value[place] = is_fresh ? off_diagonal->value[p] : 0;
    }
}

/* The union of both patterns, unsorted, with the fresh problem's values. */
static kt_sparse join_entries(kt_pool *pool, const joint *j)
{
    const kt_count most = kt_sparse_entries(&j->fresh->problem.off_diagonal) +
                          kt_sparse_entries(&j->earlier->problem.off_diagonal);
    const kt_sparse joined = kt_sparse_new(pool, j->variables, j->variables, most);
    kt_index *listed_in = KT_NEW(pool, kt_index, j->variables);
    for (kt_index k = 0; listed_in && !pool->failed && k < j->variables; k++) {
        joined.start[k + 1] = joined.start[k];
        list_entries(j, &joined, k, j->fresh, listed_in);
        list_entries(j, &joined, k, j->earlier, listed_in);
    }
    return joined;
}

/* ---- The padded problem ---- */

/* Of the first so many joint variables. */
static double *padded_copy(kt_pool *pool, const joint *j, const double *values, kt_index length,
                           double for_column, double for_row)
{
    double *padded = KT_NEW(pool, double, length);
    for (kt_index k = 0; padded && k < length; k++) {
        const kt_index variable = j->fresh_variable[j->model_index[k]];
        const double padding = k < j->columns ? for_column : for_row;
        padded[k] = variable == ABSENT ? padding : values[variable];
    }
    return padded;
}

/* The off-diagonal block is symmetric, so transposing only sorts it. */
static void adopt(kt_presolved *presolved, const joint *j, const kt_sparse *joined)
{
    kt_problem *problem = &presolved->problem;
    kt_pool unpadded = problem->pool;
    kt_pool *pool = &problem->pool;
    *pool = (kt_pool){0};
    problem->columns = j->columns;
    problem->variables = j->variables;
    problem->off_diagonal = kt_sparse_transpose(pool, joined);
    problem->cost = padded_copy(pool, j, problem->cost, j->columns, 0, 0);
    problem->lower = padded_copy(pool, j, problem->lower, j->variables, -INFINITY, 0);
    problem->upper = padded_copy(pool, j, problem->upper, j->variables, INFINITY, 0);
    presolved->unit = padded_copy(pool, j, presolved->unit, j->variables, 1, 1);
    presolved->model_index = KT_COPY(pool, j->model_index, j->variables);
    presolved->crushed = KT_NEW(pool, double, j->variables);
    presolved->postsolved =
        KT_NEW(pool, double, presolved->model->columns + presolved->model->rows);
    kt_pool_free(&unpadded);
}

bool kt_pad_presolved(kt_presolved *presolved, const kt_presolved *earlier)
{
    if (has_same_pattern(presolved, earlier)) return true;
    kt_pool scratch = {0};
    const joint j = join_variables(&scratch, presolved, earlier);
    const kt_sparse joined = join_entries(&scratch, &j);
    const bool pads =
        !scratch.failed && size_of(&joined) <= 2 * size_of(&presolved->problem.off_diagonal);
    const bool fits = pads && size_of(&joined) == size_of(&earlier->problem.off_diagonal);
    if (pads) adopt(presolved, &j, &joined);
    presolved->problem.pool.failed |= scratch.failed;
    kt_pool_free(&scratch);
    return fits;
}
