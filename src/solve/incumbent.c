#include "solve/incumbent.h"

#include "model/sizes.h"

static const kt_vector POINT_VECTORS[] = {KT_PRIMAL, KT_ROW_DUAL, KT_REDUCED_COST};

/* The simplex has one thread. Below this many nonzeros, starting a team for a hot re-solve's check
 * takes as long as it saves, and far longer where other processes have the cores. */
enum { FEW_NONZEROS = 200000 };

static int threads_for_check(const kt_job *job)
{
    const bool is_small_and_hot =
        job->basis && kt_sparse_entries(&job->model->matrix) < FEW_NONZEROS;
    return is_small_and_hot ? 1 : job->context->threads;
}

/* A ray takes the place of the candidate's x or y. */
static void place_candidate(kt_solution *candidate, double *const vector[KT_VECTOR_KINDS])
{
    candidate->vector[KT_PRIMAL] = candidate->vector[KT_PRIMAL_RAY] = vector[KT_PRIMAL];
    candidate->vector[KT_ROW_DUAL] = candidate->vector[KT_DUAL_RAY] = vector[KT_ROW_DUAL];
    candidate->vector[KT_REDUCED_COST] = vector[KT_REDUCED_COST];
}

/* Until the solution holds a point, candidates are made in its vectors. So a job that keeps only
 * one point never writes to the spare ones, and they take no memory. */
kt_incumbent kt_incumbent_new(kt_pool *pool, const kt_job *job, kt_solution *solution)
{
    const kt_model *model = job->model;
    solution->crossed_bounds = kt_on_any_rank(kt_holders_of(model), kt_has_crossed_bounds(model));
    solution->mu = job->options->step.mu;
    kt_incumbent self = {
        .job = job,
        .solution = solution,
        .status = solution->crossed_bounds ? KT_INFEASIBLE : KT_UNSOLVED,
        .candidate.mu = solution->mu,
        .check = kt_unmeasured_check(pool, model, job->options->tolerance, threads_for_check(job)),
        .rounding = kt_ray_rounding_new(pool, model)};
    for (int k = 0; k < KT_LENGTH(POINT_VECTORS); k++)
        self.spare[POINT_VECTORS[k]] =
            KT_NEW(pool, double, kt_vector_length(model, POINT_VECTORS[k]));
    place_candidate(&self.candidate, solution->vector);
    return self;
}

/* The check's scales take no memory until there is a candidate. */
static void measure_once(kt_incumbent *self)
{
    if (!self->is_measured) kt_measure_model(&self->check);
    self->is_measured = true;
}

static void keep_vector(const kt_incumbent *self, kt_vector which)
{
    if (self->solution->vector[which] == self->candidate.vector[which]) return;
    memcpy(self->solution->vector[which], self->candidate.vector[which],
           (size_t)kt_vector_length(self->job->model, which) * sizeof(double));
}

/* Postsolve borrows the check's work space, if that is large enough. */
static kt_presolved with_shared_work_space(const kt_incumbent *self)
{
    const kt_model *model = self->job->model;
    kt_presolved presolved = *self->presolved;
    if ((size_t)model->rows * sizeof *self->check.activity >=
        (size_t)(model->columns + model->rows) * sizeof(double))
        presolved.postsolved = (double *)self->check.activity;
    return presolved;
}

/* Postsolves one of a candidate's vectors. For a ray, see kt_postsolve_primal_ray. */
static void take_vector(const kt_incumbent *self, kt_candidate offered, kt_vector which,
                        double noise)
{
    const kt_model *model = self->job->model;
    double *vector = self->candidate.vector[which];
    if (!self->presolved) {
        const double *own = offered.point + (kt_vector_is_by_row(which) ? model->columns : 0);
        const kt_index length = kt_vector_length(model, which);
        const double least = noise > 0 ? noise * kt_largest_finite(own, length) : 0;
        for (kt_index k = 0; k < length; k++) vector[k] = fabs(own[k]) < least ? 0 : own[k];
        for (kt_index j = 0; which == KT_PRIMAL && j < length; j++)
            vector[j] =
                kt_clamp(own[j], (kt_interval){model->column.lower[j], model->column.upper[j]});
        return;
    }
    const kt_presolved presolved = with_shared_work_space(self);
    switch (which) {
    case KT_PRIMAL: kt_postsolve_primal(&presolved, offered.point, offered.tau, vector); break;
    case KT_ROW_DUAL: kt_postsolve_dual(&presolved, offered.point, offered.tau, vector); break;
    case KT_DUAL_RAY: kt_postsolve_dual_ray(&presolved, offered.point, noise, vector); break;
    default: kt_postsolve_primal_ray(&presolved, offered.point, noise, vector);
    }
}

/* ---- Points ---- */

static kt_check_result check_point(kt_incumbent *self, kt_candidate offered)
{
    measure_once(self);
    take_vector(self, offered, KT_PRIMAL, 0);
    if (offered.certificate != KT_FEASIBLE_POINT) {
        take_vector(self, offered, KT_ROW_DUAL, 0);
        kt_set_reduced_costs(&self->check, offered.certificate, &self->candidate);
    }
    return kt_check_certificate(&self->check, offered.certificate, &self->candidate);
}

/* After its check. */
static void keep_point(kt_incumbent *self, kt_check_result result)
{
    kt_solution *solution = self->solution;
    for (int k = 0; k < KT_LENGTH(POINT_VECTORS); k++) keep_vector(self, POINT_VECTORS[k]);
    place_candidate(&self->candidate, self->spare);
    for (kt_index i = 0; i < self->job->model->rows; i++)
        solution->vector[KT_ROW_ACTIVITY][i] = kt_sum_value(self->check.activity[i]);
    solution->objective = result.objective;
    result.errors.ray = solution->errors.ray;
    solution->errors = result.errors;
    self->has_point = true;
    self->best = result;
}

static bool accepts_point(kt_incumbent *self, kt_candidate offered)
{
    const kt_check_result result = check_point(self, offered);
    if (result.defect) return false;
    if (offered.certificate == KT_FEASIBLE_POINT) {
        self->has_feasible_point = true;
        self->needs_feasible_point = false;
        if (self->status == KT_UNBOUNDED) keep_point(self, result);
        return true;
    }
    keep_point(self, result);
    self->status = offered.certificate == KT_OPTIMAL_PAIR ? KT_OPTIMAL : KT_CENTRAL;
    self->solution->recovered_by = self->step;
    self->needs_feasible_point =
        self->status == KT_OPTIMAL && result.is_feasible_by_rounding && self->presolved;
    for (kt_index k = 0; offered.partition && k < self->presolved->problem.variables; k++)
        self->solution->partition[self->presolved->model_index[k]] =
            (kt_partition_class)offered.partition[k];
    return true;
}

/* ---- Rays ---- */

static bool accepts_ray(kt_incumbent *self, kt_candidate offered, double noise)
{
    const kt_vector which = kt_first_vector(offered.certificate);
    const bool is_farkas = which == KT_DUAL_RAY;
    double *ray = self->candidate.vector[which];
    measure_once(self);
    take_vector(self, offered, which, noise);
    if (!kt_normalise_ray(&self->check, offered.certificate, ray)) return false;
    if (is_farkas && kt_is_huge(self->check.largest_bound) && !self->job->model->block)
        kt_round_ray(&self->rounding, ray);
    const kt_check_result result =
        kt_check_certificate(&self->check, offered.certificate, &self->candidate);
    if (result.defect) return false;
    keep_vector(self, which);
    self->solution->errors.ray = result.errors.ray;
    self->status = is_farkas ? KT_INFEASIBLE : KT_UNBOUNDED;
    self->solution->recovered_by = self->step;
    self->needs_feasible_point = !is_farkas;
    return true;
}

/* ---- The calls ---- */

bool kt_accepts(void *incumbent, kt_candidate candidate)
{
    kt_incumbent *self = incumbent;
    const kt_phase interrupted = kt_enter_phase(self->job->context, KT_PHASE_CHECK);
    const bool is_point = kt_first_vector(candidate.certificate) == KT_PRIMAL;
    bool accepts = is_point && accepts_point(self, candidate);
    if (!is_point && !self->presolved) accepts = accepts_ray(self, candidate, 0);
    for (int k = 0; !is_point && !accepts && k < KT_LENGTH(KT_NOISE_LEVELS); k++)
        accepts = accepts_ray(self, candidate, KT_NOISE_LEVELS[k]);
    kt_enter_phase(self->job->context, interrupted);
    return accepts;
}

static kt_certificate certificate_sought(const kt_incumbent *self)
{
    return self->job->goal == KT_GOAL_CENTRAL_POINT ? KT_CENTRAL_POINT : KT_OPTIMAL_PAIR;
}

void kt_keep_if_better(kt_incumbent *incumbent, kt_candidate point)
{
    if (kt_is_certified(incumbent) || incumbent->status == KT_OPTIMAL) return;
    kt_enter_phase(incumbent->job->context, KT_PHASE_CHECK);
    point.certificate = certificate_sought(incumbent);
    const kt_check_result result = check_point(incumbent, point);
    /* By its relative errors alone, a point whose terms cancel would displace a true one. */
    if (!incumbent->has_point || result.worst <= incumbent->best.worst)
        keep_point(incumbent, result);
}

/* This is the point nearest 0 within the bounds, with duals of 0. */
static void keep_origin(kt_incumbent *self)
{
    const kt_model *model = self->job->model;
    kt_solution *candidate = &self->candidate;
    measure_once(self);
    for (kt_index j = 0; j < model->columns; j++)
        candidate->vector[KT_PRIMAL][j] =
            fmin(fmax(0, model->column.lower[j]), model->column.upper[j]);
    memset(candidate->vector[KT_ROW_DUAL], 0, (size_t)model->rows * sizeof(double));
    kt_set_reduced_costs(&self->check, certificate_sought(self), candidate);
    keep_point(self, kt_check_certificate(&self->check, certificate_sought(self), candidate));
}

void kt_conclude(kt_incumbent *incumbent, kt_status stop)
{
    if (kt_is_certified(incumbent)) {
        kt_solution_conclude(incumbent->solution, incumbent->status);
        return;
    }
    if (!incumbent->has_point) keep_origin(incumbent);
    incumbent->solution->recovered_by = NULL;
    kt_solution_conclude(incumbent->solution, stop);
}
