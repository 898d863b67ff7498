#include "solve/sifting_set.h"

#include "presolve/hash.h"

/* A round adds so many columns for each row. The first has a sample too, which makes it nearly
 * feasible and its multipliers a fair guess. */
enum { BEST_PER_ROW = 8, SAMPLE_PER_ROW = 20 };

/* So small a share of the columns costs less to work on than to price. */
static const double SMALL_SHARE = 0.01;

/* A member is idle if x / mean x < IDLE * z / mean z. */
static const double IDLE = 0.01;

/* ---- Choosing the members ---- */

static void insert(kt_priced_column *list, kt_priced_column entering)
{
    int place = BEST_PER_ROW - 1;
    for (; place > 0 && list[place - 1].reduced_cost > entering.reduced_cost; place--)
        list[place] = list[place - 1];
    list[place] = entering;
}

/* Columns with a small positive reduced cost come in too, since they are the next to improve. A
 * member with a negative one is at its upper bound, and must not take their place. */
static void add_best_of_each_row(const kt_sifting_set *set)
{
    const kt_model *model = set->model;
    const kt_sparse *a = &model->matrix;
    const kt_count listed = (kt_count)BEST_PER_ROW * model->rows;
    for (kt_count k = 0; k < listed; k++) set->best[k] = (kt_priced_column){INFINITY, -1};
    for (kt_index j = 0; j < model->columns && kt_poll(set->poller, kt_sparse_length(a, j)); j++) {
        const kt_priced_column own = {set->reduced_cost[j], j};
        if (set->is_member[j] && own.reduced_cost < 0) continue;
        for (kt_count p = a->start[j]; p < a->start[j + 1]; p++) {
            kt_priced_column *list = set->best + (kt_count)BEST_PER_ROW * a->index[p];
            if (own.reduced_cost < list[BEST_PER_ROW - 1].reduced_cost && kt_may_rest(model, j))
                insert(list, own);
        }
    }
    for (kt_count k = 0; k < listed; k++)
        if (set->best[k].column >= 0) set->is_member[set->best[k].column] = true;
}

kt_sifting_set kt_sifting_set_new(kt_pool *pool, const kt_model *model, kt_poller *poller)
{
    const kt_sifting_set set = {
        model,
        poller,
        KT_NEW(pool, bool, model->columns),
        KT_NEW(pool, double, model->columns),
        kt_sparse_inner_max(pool, &model->matrix),
        KT_NEW(pool, kt_priced_column, (kt_count)BEST_PER_ROW * model->rows)};
    if (pool->failed) return set;
    const double share = fmax((double)SAMPLE_PER_ROW * model->rows / model->columns, SMALL_SHARE);
    const kt_slice columns = kt_slice_of(0, model->columns, 0);
    KT_FOR_POLLED (j, columns, poller) {
        set.reduced_cost[j] = model->sense * model->cost[j];
        set.is_member[j] = !kt_may_rest(model, j) || (uint32_t)kt_mixed(j) < share * UINT32_MAX;
    }
    add_best_of_each_row(&set);
    return set;
}

kt_index kt_price_columns(const kt_sifting_set *set, const double *y, double tolerance)
{
    const kt_model *model = set->model;
    const kt_sparse *a = &model->matrix;
    const kt_slice columns = kt_sparse_slice(a, 0, model->columns);
    kt_index improving = 0;
    KT_FOR_POLLED (j, columns, set->poller, reduction(+ : improving)) {
        double z = model->cost[j];
        double magnitude = fabs(z);
        for (kt_count p = a->start[j]; p < a->start[j + 1]; p++) {
            z -= a->value[p] * y[a->index[p]];
            magnitude += fabs(a->value[p] * y[a->index[p]]);
        }
        z *= model->sense;
        set->reduced_cost[j] = z < 0 && z >= -tolerance * magnitude ? 0 : z;
        improving += set->reduced_cost[j] < 0 && !set->is_member[j];
    }
    return improving;
}

kt_index kt_count_at_upper_bounds(const kt_sifting_set *set, const double *x)
{
    const kt_model *model = set->model;
    kt_index count = 0;
    for (kt_index j = 0; j < model->columns && kt_poll(set->poller, 0); j++)
        count += set->is_member[j] && x[j] > model->column.upper[j] / 2 && kt_may_rest(model, j);
    return count;
}

void kt_drop_idle_columns(const kt_sifting_set *set, const double *x)
{
    const kt_model *model = set->model;
    double x_sum = 0;
    double z_sum = 0;
    for (kt_index j = 0; j < model->columns && kt_poll(set->poller, 0); j++) {
        if (!set->is_member[j] || !kt_may_rest(model, j)) continue;
        x_sum += x[j];
        z_sum += fmax(set->reduced_cost[j], 0);
    }
    for (kt_index j = 0; j < model->columns && kt_poll(set->poller, 0); j++)
        if (set->is_member[j] && kt_may_rest(model, j))
            set->is_member[j] = x[j] * z_sum >= IDLE * set->reduced_cost[j] * x_sum;
}

void kt_add_priced_columns(const kt_sifting_set *set, kt_index improving)
{
    const kt_model *model = set->model;
    add_best_of_each_row(set);
    if (improving > fmax((double)BEST_PER_ROW * model->rows, SMALL_SHARE * model->columns)) return;
    for (kt_index j = 0; j < model->columns && kt_poll(set->poller, 0); j++)
        set->is_member[j] |= set->reduced_cost[j] < 0;
}

/* ---- The restricted model ---- */

static void append_column(kt_model *to, double cost, double lower, double upper, kt_count length)
{
    const kt_index j = to->columns++;
    to->cost[j] = cost;
    to->column.lower[j] = lower;
    to->column.upper[j] = upper;
    to->matrix.start[j + 1] = to->matrix.start[j] + length;
    to->matrix.outer = to->columns;
}

static void append_member(kt_model *to, const kt_model *model, kt_index j)
{
    const kt_sparse *a = &model->matrix;
    const kt_count first = to->matrix.start[to->columns];
    const kt_index length = kt_sparse_length(a, j);
    memcpy(to->matrix.index + first, a->index + a->start[j], (size_t)length * sizeof *a->index);
    memcpy(to->matrix.value + first, a->value + a->start[j], (size_t)length * sizeof *a->value);
    append_column(to, model->cost[j], model->column.lower[j], model->column.upper[j], length);
}

static void append_elastic(kt_model *to, kt_index row, double entry, double penalty)
{
    to->matrix.index[to->matrix.start[to->columns]] = row;
    to->matrix.value[to->matrix.start[to->columns]] = entry;
    append_column(to, to->sense * penalty, 0, INFINITY, 1);
}

kt_model kt_restricted_model(const kt_sifting_set *set, double penalty)
{
    const kt_model *model = set->model;
    kt_index columns = 2 * model->rows;
    kt_count entries = columns;
    for (kt_index j = 0; j < model->columns && kt_poll(set->poller, 0); j++) {
        if (!set->is_member[j]) continue;
        columns++;
        entries += kt_sparse_length(&model->matrix, j);
    }
    kt_model part = {
        .rows = model->rows, .sense = model->sense, .offset = model->offset, .row = model->row};
    part.matrix = kt_sparse_new(&part.pool, columns, model->rows, entries);
    part.cost = KT_NEW(&part.pool, double, columns);
    part.column.lower = KT_NEW(&part.pool, double, columns);
    part.column.upper = KT_NEW(&part.pool, double, columns);
    if (part.pool.failed) return part;
    for (kt_index j = 0; j < model->columns && kt_poll(set->poller, 0); j++)
        if (set->is_member[j]) append_member(&part, model, j);
    for (kt_index i = 0; i < model->rows; i++) {
        if (set->row_size[i] == 0) continue;
        if (isfinite(model->row.lower[i])) append_elastic(&part, i, set->row_size[i], penalty);
        if (isfinite(model->row.upper[i])) append_elastic(&part, i, -set->row_size[i], penalty);
    }
    return part;
}

void kt_spread_members(const kt_sifting_set *set, const double *restricted, double *x)
{
    for (kt_index j = 0; j < set->model->columns; j++) x[j] = set->is_member[j] ? *restricted++ : 0;
}
