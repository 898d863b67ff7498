#include "cpu/rank_executor.h"

#include "base/progress.h"
#include "cpu/cpu_executor.h"
#include "ranks/remote.h"

#include <stdlib.h>

/* What a subset needs to borrow the whole's matrices, for the columns or for the rows. */
typedef struct borrowed_half {
    kt_index *boundary; /* by its own boundary variable: that of the whole */
    double *input;      /* by the whole's variable of this half, and 0 outside the subset */
} borrowed_half;

typedef struct rank_executor {
    kt_cpu_executor cpu;
    kt_executor_ops ops;
    const kt_executor_ops *cpu_ops;
    kt_petsc *petsc;
    const kt_remote_entries *remote;       /* these three are by half, and are the whole's */
    kt_petsc_matrix *matrix[KT_VARIABLES]; /* whose rows are the boundary variables */
    double *products[KT_VARIABLES];
    bool is_subset;
    borrowed_half borrowed[KT_VARIABLES];
    int repetitions_per_poll;
} rank_executor;

/* ---- Products and sweeps ---- */

/* A variable that another rank reads has a remote entry itself, since the matrix is symmetric. */
static const double *input_for_whole(const rank_executor *self, kt_extent half, const double *in)
{
    const kt_addend *own = &self->cpu.addend[half];
    const borrowed_half *borrowed = &self->borrowed[half];
    for (kt_index b = 0; b < own->count; b++)
        borrowed->input[self->remote[half].variable[borrowed->boundary[b]]] = in[own->variable[b]];
    return borrowed->input;
}

/* Sets the addend of the next sweep over this half. */
static kt_error multiply_remote(const rank_executor *self, kt_extent half, const double *in)
{
    if (self->is_subset) in = input_for_whole(self, half == KT_ROWS ? KT_COLUMNS : KT_ROWS, in);
    double *products = self->products[half];
    KT_TRY(self->petsc->ops->multiply(self->matrix[half], products, in));
    for (kt_index b = 0; self->is_subset && b < self->cpu.addend[half].count; b++)
        products[b] = products[self->borrowed[half].boundary[b]];
    return KT_OK;
}

static kt_error reduce(kt_executor *executor, kt_reductions *reductions)
{
    if (!reductions) return KT_OK;
    kt_communicator *communicator = executor->communicator;
    const kt_reductions *all = kt_gather_all(communicator, reductions, sizeof *reductions);
    *reductions = (kt_reductions){0};
    for (int r = 0; r < communicator->ranks; r++) kt_merge_reductions(reductions, &all[r]);
    return communicator->error;
}

static kt_error launch(kt_executor *executor, const kt_kernel *kernel, const void *args,
                       kt_reductions *reductions)
{
    KT_TRY(((rank_executor *)executor)->cpu_ops->launch(executor, kernel, args, reductions));
    return reduce(executor, reductions);
}

static kt_error multiply(kt_executor *executor, kt_extent extent, double *out, const double *in)
{
    const rank_executor *self = (rank_executor *)executor;
    KT_TRY(kt_agree(executor->communicator, KT_OK));
    const kt_index rows_start = extent == KT_VARIABLES ? self->cpu.problem->columns : 0;
    if (extent != KT_ROWS) KT_TRY(multiply_remote(self, KT_COLUMNS, in + rows_start));
    if (extent != KT_COLUMNS) KT_TRY(multiply_remote(self, KT_ROWS, in));
    return self->cpu_ops->multiply(executor, extent, out, in);
}

static kt_error sweep(kt_executor *executor, kt_sweep one, kt_reductions *reductions)
{
    const rank_executor *self = (rank_executor *)executor;
    KT_TRY(kt_agree(executor->communicator, KT_OK));
    KT_TRY(multiply_remote(self, one.kernel->extent, one.in));
    KT_TRY(self->cpu_ops->sweep(executor, one, reductions));
    return reduce(executor, reductions);
}

static kt_error repeat(kt_executor *executor, const kt_sweep sweeps[KT_REPEATED_SWEEPS],
                       const kt_scalars *scalars, int *count)
{
    const rank_executor *self = (rank_executor *)executor;
    kt_heartbeat heartbeat = kt_heartbeat_new(self->cpu.context);
    for (int done = 0; done < *count; done++) {
        if (done % self->repetitions_per_poll == 0) {
            KT_TRY(kt_agree(executor->communicator, KT_OK));
            if (kt_must_stop(self->cpu.context)) *count = done;
            kt_show_repetitions(&heartbeat, done, *count);
        }
        for (int s = 0; s < KT_REPEATED_SWEEPS && done < *count; s++) {
            KT_TRY(multiply_remote(self, sweeps[s].kernel->extent, sweeps[s].in));
            (void)kt_run_sweep(&self->cpu.sweeps, sweeps[s], &scalars[done]);
        }
    }
    return KT_OK;
}

kt_error kt_add_remote_products(const kt_executor *executor, double *out, const double *in)
{
    const rank_executor *self = (const rank_executor *)executor;
    const kt_index columns = self->cpu.problem->columns;
    KT_TRY(kt_agree(executor->communicator, KT_OK));
    for (kt_extent half = KT_COLUMNS; half <= KT_ROWS; half++) {
        KT_TRY(multiply_remote(self, half, half == KT_COLUMNS ? in + columns : in));
        const kt_addend *own = &self->cpu.addend[half];
        double *of_half = out + kt_extent_start(self->cpu.problem, half);
        for (kt_index b = 0; b < own->count; b++) of_half[own->variable[b]] += own->value[b];
    }
    return KT_OK;
}

void kt_add_remote_magnitudes(const kt_executor *executor, double *sums)
{
    const rank_executor *self = (const rank_executor *)executor;
    for (kt_extent half = KT_COLUMNS; half <= KT_ROWS; half++) {
        const kt_addend *own = &self->cpu.addend[half];
        const kt_sparse *entries = &self->remote[half].entries;
        double *of_half = sums + kt_extent_start(self->cpu.problem, half);
        for (kt_index b = 0; b < own->count; b++)
            of_half[own->variable[b]] += kt_sparse_magnitude(
                entries, self->is_subset ? self->borrowed[half].boundary[b] : b);
    }
}

/* ---- Life ---- */

static void free_executor(kt_executor *executor)
{
    rank_executor *self = (rank_executor *)executor;
    for (kt_extent half = KT_COLUMNS; half <= KT_ROWS && !self->is_subset; half++)
        self->petsc->ops->free_matrix(self->matrix[half]);
    self->cpu_ops->free(executor);
}

static kt_error begin(const kt_problem *problem, kt_petsc *petsc, kt_executor **result)
{
    kt_context *context = petsc->communicator->context;
    rank_executor *self = calloc(1, sizeof *self);
    if (!self) return KT_OUT_OF_MEMORY(context);
    kt_executor *base = *result = &self->cpu.base;
    const kt_error error = kt_init_cpu_executor(&self->cpu, problem, context);
    self->petsc = petsc;
    self->cpu_ops = base->ops;
    self->ops = *base->ops;
    self->ops.multiply = multiply;
    self->ops.launch = launch;
    self->ops.sweep = sweep;
    self->ops.repeat = repeat;
    self->ops.free = free_executor;
    base->ops = &self->ops;
    base->name = "petsc";
    base->communicator = petsc->communicator;
    return error;
}

/* Packs the tiles now, since a rank must not fail between two of PETSc's products. */
static kt_error finish(rank_executor *self)
{
    kt_executor *base = &self->cpu.base;
    if (self->cpu.pool.failed) return KT_OUT_OF_MEMORY(self->cpu.context);
    if (!kt_cpu_tiles(base)) return KT_ERROR_MEMORY;
    double steps = kt_steps_of_sweeps(&self->cpu.sweeps);
    for (kt_extent half = KT_COLUMNS; half <= KT_ROWS; half++) {
        const double entries = (double)kt_sparse_entries(&self->remote[half].entries);
        steps += entries;
        base->sweep_bytes += entries * (sizeof(kt_index) + sizeof(double));
    }
    self->repetitions_per_poll =
        kt_repetitions_per_poll(kt_max_over_ranks(base->communicator, steps));
    return base->communicator->error;
}

kt_error kt_rank_executor_new(const kt_problem *problem, kt_petsc *petsc, kt_executor **result)
{
    KT_TRY(begin(problem, petsc, result));
    rank_executor *self = (rank_executor *)*result;
    self->remote = problem->remote;
    for (kt_extent half = KT_COLUMNS; half <= KT_ROWS; half++) {
        const kt_remote_entries *remote = &problem->remote[half];
        kt_index ghosts = 0;
        KT_TRY(petsc->ops->new_matrix(petsc, &remote->entries,
                                      problem->variables - kt_extent_length(problem, half),
                                      &self->matrix[half], &ghosts));
        self->cpu.base.received_bytes += (double)ghosts * sizeof(double);
        self->products[half] = KT_NEW(&self->cpu.pool, double, remote->entries.outer);
        self->cpu.addend[half] =
            (kt_addend){remote->entries.outer, remote->variable, self->products[half]};
    }
    return finish(self);
}

static void borrow_half(rank_executor *self, const rank_executor *whole, kt_extent half,
                        const kt_index *place)
{
    kt_pool *pool = &self->cpu.pool;
    const kt_addend *all = &whole->cpu.addend[half];
    kt_index *variable = KT_NEW(pool, kt_index, all->count);
    const borrowed_half borrowed = self->borrowed[half] =
        (borrowed_half){KT_NEW(pool, kt_index, all->count),
                        KT_NEW(pool, double, kt_extent_length(whole->cpu.problem, half))};
    place += kt_extent_start(whole->cpu.problem, half);
    kt_index count = 0;
    for (kt_index b = 0; b < all->count && !pool->failed; b++) {
        if (place[all->variable[b]] < 0) continue;
        variable[count] = place[all->variable[b]] - kt_extent_start(self->cpu.problem, half);
        borrowed.boundary[count++] = b;
    }
    self->matrix[half] = whole->matrix[half];
    self->products[half] = whole->products[half];
    self->cpu.addend[half] = (kt_addend){count, variable, self->products[half]};
}

kt_error kt_rank_executor_for_subset(const kt_problem *problem, const kt_executor *whole,
                                     const kt_index *place, kt_executor **result)
{
    const rank_executor *lender = (const rank_executor *)whole;
    KT_TRY(begin(problem, lender->petsc, result));
    rank_executor *self = (rank_executor *)*result;
    self->is_subset = true;
    self->remote = lender->remote;
    for (kt_extent half = KT_COLUMNS; half <= KT_ROWS; half++)
        borrow_half(self, lender, half, place);
    return finish(self);
}
