/* What a ray says of the members: which can go, and with a basis, which are needed. */
#include "analysis/iis.h"

#include "check/check.h"

/* A multiplier is taken for 0 below these shares, in turn: a row's of the heaviest row, and a
 * column's of its own terms. At the last, a column keeps its bounds whatever its multiplier. */
static const struct noise {
    double row;
    double column;
} NOISE_LEVELS[] = {{1e-11, 1e-11}, {1e-14, 1e-11}, {0, 1e-11}, {1e-14, 1e-14},
                    {0, 1e-14},     {0, 0},         {0, -1}};

/* The simplex refines its rays in doubled precision, so a multiplier above this share is not 0. */
static const double CLEAR = 1e-13;

/* A ray without its noise. The other arrays are by variable of the subsystem. */
typedef struct support {
    double *ray;
    uint8_t *sides;
    double *share;
} support;

static uint8_t side_of(double multiplier)
{
    return multiplier > 0 ? KT_SIDES_LOWER : KT_SIDES_UPPER;
}

static void find_rows(const kt_iis_search *search, const double *ray, const double *largest_entry,
                      double noise, support s)
{
    const kt_model *model = &search->subsystem.model;
    double *share = s.share + model->columns;
    double heaviest = 0;
    for (kt_index i = 0; i < model->rows; i++) {
        share[i] = fabs(ray[i]) * (largest_entry[i] > 0 ? largest_entry[i] : 1);
        heaviest = fmax(heaviest, share[i]);
    }
    for (kt_index i = 0; i < model->rows; i++) {
        const kt_index k = model->columns + i;
        const uint8_t members = search->members[search->subsystem.origin[k]];
        if (share[i] > 0) share[i] /= heaviest;
        s.sides[k] = share[i] > noise ? members & side_of(ray[i]) : KT_SIDES_NONE;
        s.ray[i] = s.sides[k] ? ray[i] : 0;
    }
}

static void find_columns(const kt_iis_search *search, double noise, support s)
{
    const kt_model *model = &search->subsystem.model;
    for (kt_index j = 0; j < model->columns; j++) {
        const uint8_t members = search->members[search->subsystem.origin[j]];
        const kt_compensated_sum price = kt_compensated_dot(&model->matrix, j, s.ray);
        const double multiplier = -kt_sum_value(price);
        s.share[j] = members & side_of(multiplier) && multiplier != 0
                         ? fabs(multiplier) / price.magnitude
                         : 0;
        const uint8_t sides = s.share[j] > CLEAR || noise >= 0 ? side_of(multiplier) : members;
        s.sides[j] = price.magnitude > 0 && s.share[j] > noise ? sides : KT_SIDES_NONE;
    }
}

/* Leaves the subsystem with the support's bounds. */
static bool certifies(const kt_iis_search *search, const kt_check *check, support s)
{
    for (kt_index k = 0; k < kt_variable_count(check->model); k++)
        kt_set_sides(&search->subsystem, k, s.sides[k]);
    const kt_solution candidate = {.vector[KT_DUAL_RAY] = s.ray};
    return !kt_check_certificate(check, KT_FARKAS_RAY, &candidate).defect;
}

kt_error kt_shrink_to_ray(kt_iis_search *search, const double *ray, bool *is_certified)
{
    const kt_job *job = search->job;
    const kt_model *model = &search->subsystem.model;
    const kt_index variables = kt_variable_count(model);
    kt_pool pool = {0};
    const kt_check check = kt_check_new(&pool, model, job->options->tolerance, 1);
    const double *largest_entry = kt_sparse_inner_max(&pool, &model->matrix);
    const support s = {KT_NEW(&pool, double, model->rows), KT_NEW(&pool, uint8_t, variables),
                       KT_NEW(&pool, double, variables)};
    const kt_error error = pool.failed ? KT_OUT_OF_MEMORY(job->context) : KT_OK;
    bool holds = false;
    for (int level = 0; level < KT_LENGTH(NOISE_LEVELS) && !holds && !error; level++) {
        find_rows(search, ray, largest_entry, NOISE_LEVELS[level].row, s);
        find_columns(search, NOISE_LEVELS[level].column, s);
        holds = certifies(search, &check, s);
    }
    for (kt_index k = 0; k < variables; k++) {
        const kt_index origin = search->subsystem.origin[k];
        if (holds) search->members[origin] = s.sides[k];
        search->clear[origin] = holds && s.share[k] > CLEAR ? s.sides[k] : KT_SIDES_NONE;
        kt_set_sides(&search->subsystem, k, search->members[origin]);
    }
    kt_pool_free(&pool);
    if (is_certified) *is_certified = holds;
    return error;
}

/* The normals of a basis's nonbasic variables are independent. If the members' normals have only
 * one dependence, then the ray is that one. Without a member whose multiplier is not 0, the others
 * are independent, and so some point meets them all with equality. */
void kt_prove_by_rank(kt_iis_search *search, const uint8_t *column_basis, const uint8_t *row_basis,
                      int spare)
{
    const kt_model *model = &search->subsystem.model;
    const kt_index *origin = search->subsystem.origin;
    kt_count outside = 0;
    for (kt_index k = 0; k < kt_variable_count(model); k++) {
        const uint8_t status = k < model->columns ? column_basis[k] : row_basis[k - model->columns];
        const int count = kt_side_count(search->members[origin[k]]);
        if (count) outside += count - (status != KT_BASIS_BASIC);
    }
    for (kt_index k = 0; outside <= spare && k < kt_variable_count(model); k++)
        search->needed[origin[k]] |= search->clear[origin[k]];
}
