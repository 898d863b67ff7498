/* An MPIAIJ matrix with an empty diagonal block, on the caller's values. */
#include "base/pages.h"
#include "petsc/calls.h"

/* What PETSc itself allocates is at most so many bytes for each row and each ghost. */
enum { BYTES_PER_ROW = 48, BYTES_PER_GHOST = 96 };

struct kt_petsc_matrix {
    kt_pool pool; /* which holds this struct too */
    kt_context *context;
    Mat matrix;
    Vec in;
    Vec out;
    PetscInt *no_entries; /* the starts of the diagonal block */
    PetscInt *start;
    PetscInt *index;
};

static PetscErrorCode sort_rows(const kt_petsc_matrix *self, const kt_sparse *rows)
{
    for (kt_index k = 0; k < rows->outer; k++) {
        const PetscInt length = kt_sparse_length(rows, k);
        PetscInt *index = self->index + rows->start[k];
        PetscBool is_sorted = PETSC_FALSE;
        PetscCall(PetscSortedInt(length, index, &is_sorted));
        if (!is_sorted)
            PetscCall(PetscSortIntWithScalarArray(length, index, rows->value + rows->start[k]));
    }
    return 0;
}

/* PETSc's ranks do not tell each other of an error, so one that ran out of memory in its collective
 * set-up would leave the others waiting. Here that shows while they can still agree. */
static kt_error reserve_for_petsc(const kt_sparse *rows, double all_inputs, kt_context *context)
{
    const double ghosts = fmin((double)kt_sparse_entries(rows), all_inputs);
    kt_pool trial = {0};
    const bool fits = KT_NEW(
        &trial, char, (kt_count)(1.0 * BYTES_PER_ROW * rows->outer + BYTES_PER_GHOST * ghosts));
    kt_pool_free(&trial);
    return fits ? KT_OK : KT_OUT_OF_MEMORY(context);
}

static kt_error prepare(kt_petsc_matrix **result, const kt_sparse *rows, double all_inputs,
                        kt_context *context)
{
    const kt_count entries = kt_sparse_entries(rows);
    if (entries > PETSC_MAX_INT)
        return KT_FAIL(context, KT_ERROR_MEMORY,
                       "the block has more remote entries than PETSc can index; use more ranks");
    kt_petsc_matrix made = {.context = context};
    made.no_entries = KT_NEW(&made.pool, PetscInt, (kt_count)rows->outer + 1);
    made.start = KT_NEW(&made.pool, PetscInt, (kt_count)rows->outer + 1);
    made.index = KT_NEW(&made.pool, PetscInt, entries);
    kt_petsc_matrix *self = KT_NEW(&made.pool, kt_petsc_matrix, 1);
    if (made.pool.failed) {
        kt_pool_free(&made.pool);
        return KT_OUT_OF_MEMORY(context);
    }
    *self = made;
    *result = self;
    for (kt_index k = 0; k <= rows->outer; k++) self->start[k] = (PetscInt)rows->start[k];
    for (kt_count p = 0; p < entries; p++) self->index[p] = rows->index[p];
    kt_zero_pages(rows->index, (size_t)entries * sizeof *rows->index);
    kt_catch_petsc_errors(context);
    KT_TRY(kt_end_catching(sort_rows(self, rows)));
    return reserve_for_petsc(rows, all_inputs, context);
}

static PetscErrorCode create(kt_petsc_matrix *self, MPI_Comm comm, const kt_sparse *rows,
                             kt_index own_inputs, PetscInt *ghosts)
{
    PetscCall(MatCreateMPIAIJWithSplitArrays(
        comm, rows->outer, own_inputs, PETSC_DETERMINE, PETSC_DETERMINE, self->no_entries,
        self->no_entries, rows->value, self->start, self->index, rows->value, &self->matrix));
    PetscCall(VecCreateMPIWithArray(comm, 1, own_inputs, PETSC_DETERMINE, NULL, &self->in));
    PetscCall(VecCreateMPIWithArray(comm, 1, rows->outer, PETSC_DETERMINE, NULL, &self->out));
    return MatGetGhosts(self->matrix, ghosts, &(const PetscInt *){NULL});
}

kt_error kt_new_petsc_matrix(kt_petsc *petsc, const kt_sparse *rows, kt_index own_inputs,
                             kt_petsc_matrix **result, kt_index *ghosts)
{
    kt_communicator *communicator = petsc->communicator;
    kt_context *context = communicator->context;
    const double all_inputs = kt_sum_over_ranks(communicator, own_inputs);
    KT_TRY(kt_agree(communicator, prepare(result, rows, all_inputs, context)));
    PetscInt count = 0;
    kt_catch_petsc_errors(context);
    const PetscErrorCode code = create(*result, kt_comm_of(communicator), rows, own_inputs, &count);
    *ghosts = (kt_index)count;
    return kt_agree(communicator, kt_end_catching(code));
}

static PetscErrorCode multiply(const kt_petsc_matrix *self, double *out, const double *in)
{
    PetscCall(VecPlaceArray(self->in, in));
    PetscCall(VecPlaceArray(self->out, out));
    PetscCall(MatMult(self->matrix, self->in, self->out));
    PetscCall(VecResetArray(self->in));
    return VecResetArray(self->out);
}

kt_error kt_multiply_petsc_matrix(kt_petsc_matrix *matrix, double *out, const double *in)
{
    kt_catch_petsc_errors(matrix->context);
    return kt_end_catching(multiply(matrix, out, in));
}

void kt_free_petsc_matrix(kt_petsc_matrix *matrix)
{
    if (!matrix) return;
    kt_context unheard; /* so that the cause of an earlier error stays */
    kt_catch_petsc_errors(&unheard);
    (void)VecDestroy(&matrix->in);
    (void)VecDestroy(&matrix->out);
    (void)kt_end_catching(MatDestroy(&matrix->matrix));
    kt_pool pool = matrix->pool;
    kt_pool_free(&pool);
}
