/* The library of release 0.1.0, as a program in C99 or C++11 sees it. A name or a type that has
 * changed fails to compile. A value, an offset or a symbol that has changed, which would break a
 * program that is compiled already, fails the run. */
#include <kappatau.h>

#include <dlfcn.h>
#include <stddef.h>
#include <stdio.h>
#include <string.h>

#define LENGTH(array) (sizeof(array) / sizeof *(array))
#define HOLDS(condition) expect(condition, #condition)

/* The constants count up from 0, and the enum has the size of an int. */
#define ENUM(type, ...)                                                                            \
    do {                                                                                           \
        const enum type tagged[] = {__VA_ARGS__};                                                  \
        const type *constants = tagged;                                                            \
        for (size_t k = 0; k < LENGTH(tagged); k++) expect((size_t)constants[k] == k, #type);      \
        HOLDS(sizeof(type) == sizeof(int));                                                        \
    } while (0)

#define FIELD(owner, type, name, offset)                                                           \
    do {                                                                                           \
        struct owner whole;                                                                        \
        type *field = &whole.name;                                                                 \
        expect((char *)field - (char *)&whole == (offset) || sizeof(void *) != 8,                  \
               #owner "." #name);                                                                  \
    } while (0)

/* A macro or an inline function would serve old source code, but not old binaries. */
#define FUNCTION(result, name, parameters)                                                         \
    do {                                                                                           \
        result(*function) parameters = name;                                                       \
        expect(function &&dlsym(library, #name), #name);                                           \
    } while (0)

static int failures;

static void expect(int holds, const char *what)
{
    if (!holds) printf("differs from the release: %s\n", what);
    failures += !holds;
}

static void check_constants(void)
{
    ENUM(kt_error, KT_OK, KT_ERROR_ARGUMENT, KT_ERROR_OPTION, KT_ERROR_MODEL, KT_ERROR_FILE,
         KT_ERROR_UNAVAILABLE, KT_ERROR_MEMORY, KT_ERROR_DEVICE);
    ENUM(kt_status, KT_UNSOLVED, KT_OPTIMAL, KT_INFEASIBLE, KT_UNBOUNDED, KT_TIME_LIMIT,
         KT_ITERATION_LIMIT, KT_INTERRUPTED, KT_STALLED, KT_CENTRAL, KT_NO_INTERIOR,
         KT_NO_DUAL_INTERIOR);
    ENUM(kt_sense, KT_MINIMIZE, KT_MAXIMIZE);
    ENUM(kt_layout, KT_CSC, KT_CSR);
    ENUM(kt_log_level, KT_LOG_INFO, KT_LOG_WARNING);
    ENUM(kt_vector, KT_PRIMAL, KT_ROW_ACTIVITY, KT_ROW_DUAL, KT_REDUCED_COST, KT_DUAL_RAY,
         KT_PRIMAL_RAY);
    ENUM(kt_tightness, KT_UNDECIDED, KT_SLACK, KT_AT_LOWER, KT_AT_UPPER, KT_FIXED);
    ENUM(kt_format, KT_FORMAT_AUTO, KT_FORMAT_MPS, KT_FORMAT_LP, KT_FORMAT_JSON, KT_FORMAT_CSV,
         KT_FORMAT_HIGHS, KT_FORMAT_GUROBI);
    HOLDS(KT_INFINITY == 1e20);
    HOLDS(KT_VERSION_MAJOR * 10000 + KT_VERSION_MINOR * 100 + KT_VERSION_PATCH >= 100);
#if !defined(KAPPATAU_H) || !defined(KT_API)
#error "a macro of the release is missing"
#endif
}

/* The offsets are those of a 64-bit machine. A struct that the caller allocates cannot grow. */
static void check_structs(void)
{
    FIELD(kt_lp, kt_index, rows, 0);
    FIELD(kt_lp, kt_index, columns, 4);
    FIELD(kt_lp, kt_sense, sense, 8);
    FIELD(kt_lp, kt_layout, layout, 12);
    FIELD(kt_lp, const kt_count *, start, 16);
    FIELD(kt_lp, const kt_index *, index, 24);
    FIELD(kt_lp, const double *, value, 32);
    FIELD(kt_lp, const double *, cost, 40);
    FIELD(kt_lp, double, offset, 48);
    FIELD(kt_lp, const double *, column_lower, 56);
    FIELD(kt_lp, const double *, column_upper, 64);
    FIELD(kt_lp, const double *, row_lower, 72);
    FIELD(kt_lp, const double *, row_upper, 80);
    FIELD(kt_lp, const char *const *, column_names, 88);
    FIELD(kt_lp, const char *const *, row_names, 96);
    HOLDS(sizeof(kt_lp) == 104 || sizeof(void *) != 8);

    FIELD(kt_option_info, const char *, name, 0);
    FIELD(kt_option_info, const char *, values, 8);
    FIELD(kt_option_info, const char *, default_value, 16);
    FIELD(kt_option_info, const char *, help, 24);

    FIELD(kt_progress, int, iteration, 0);
    FIELD(kt_progress, double, seconds, 8);
    FIELD(kt_progress, double, primal_objective, 16);
    FIELD(kt_progress, double, dual_objective, 24);
    FIELD(kt_progress, double, primal_residual, 32);
    FIELD(kt_progress, double, dual_residual, 40);
    FIELD(kt_progress, double, mu, 48);
    FIELD(kt_progress, double, tau, 56);
    FIELD(kt_progress, double, kappa, 64);
    FIELD(kt_progress, double, step, 72);
    FIELD(kt_progress, double, sigma, 80);
    FIELD(kt_progress, double, centrality, 88);
    FIELD(kt_progress, double, least_product, 96);
    FIELD(kt_progress, double, pairs, 104);
    FIELD(kt_progress, const char *, method, 112);

    FIELD(kt_verification, int, holds, 0);
    FIELD(kt_verification, kt_status, status, 4);
    FIELD(kt_verification, double, objective, 8);
    FIELD(kt_verification, double, primal_error, 16);
    FIELD(kt_verification, double, dual_error, 24);
    FIELD(kt_verification, double, gap_error, 32);
    FIELD(kt_verification, double, ray_error, 40);
    HOLDS(sizeof(kt_verification) == 48 || sizeof(void *) != 8);
}

/* The types of the callbacks and of the integers are spelled out, so that they are held too. */
static void check_functions_before_the_solve(void *library)
{
    FUNCTION(const char *, kt_version, (void));
    FUNCTION(kt_solver *, kt_create, (void));
    FUNCTION(void, kt_free, (kt_solver *));
    FUNCTION(const char *, kt_error_message, (const kt_solver *));
    FUNCTION(kt_error, kt_load, (kt_solver *, const kt_lp *));
    FUNCTION(kt_error, kt_read, (kt_solver *, const char *));
    FUNCTION(int32_t, kt_rows, (const kt_solver *));
    FUNCTION(int32_t, kt_columns, (const kt_solver *));
    FUNCTION(int64_t, kt_nonzeros, (const kt_solver *));
    FUNCTION(const char *, kt_row_name, (const kt_solver *, int32_t));
    FUNCTION(const char *, kt_column_name, (const kt_solver *, int32_t));
    FUNCTION(int32_t, kt_find_row, (const kt_solver *, const char *));
    FUNCTION(int32_t, kt_find_column, (const kt_solver *, const char *));
    FUNCTION(kt_error, kt_get_model, (kt_solver *, kt_lp *));
    FUNCTION(kt_error, kt_set_start, (kt_solver *, const double *, const double *));
    FUNCTION(kt_error, kt_read_start, (kt_solver *, const char *));
    FUNCTION(kt_error, kt_change_costs, (kt_solver *, int32_t, const int32_t *, const double *));
    FUNCTION(kt_error, kt_change_column_limits,
             (kt_solver *, int32_t, const int32_t *, const double *, const double *));
    FUNCTION(kt_error, kt_change_row_limits,
             (kt_solver *, int32_t, const int32_t *, const double *, const double *));
    FUNCTION(kt_error, kt_change_entries,
             (kt_solver *, int64_t, const int32_t *, const int32_t *, const double *));
    FUNCTION(void, kt_release_workspace, (kt_solver *));
    FUNCTION(kt_error, kt_set_option, (kt_solver *, const char *, const char *));
    FUNCTION(kt_error, kt_set_option_number, (kt_solver *, const char *, double));
    FUNCTION(const kt_option_info *, kt_option_at, (int));
    FUNCTION(void, kt_set_log_callback,
             (kt_solver *, void (*)(void *, kt_log_level, const char *), void *));
    FUNCTION(void, kt_set_progress_callback,
             (kt_solver *, int (*)(void *, const kt_progress *), void *));
    FUNCTION(void, kt_interrupt, (kt_solver *));
}

static void check_functions_from_the_solve_on(void *library)
{
    FUNCTION(kt_error, kt_solve, (kt_solver *));
    FUNCTION(kt_status, kt_get_status, (const kt_solver *));
    FUNCTION(const char *, kt_status_name, (kt_status));
    FUNCTION(int, kt_status_is_proven, (kt_status));
    FUNCTION(double, kt_get_objective, (const kt_solver *));
    FUNCTION(kt_error, kt_get_vector, (kt_solver *, kt_vector, double *, int32_t));
    FUNCTION(kt_error, kt_get_partition, (kt_solver *, kt_tightness *, kt_tightness *));
    FUNCTION(kt_error, kt_get_statistic, (kt_solver *, const char *, double *));
    FUNCTION(const char *, kt_get_backend, (const kt_solver *));
    FUNCTION(const char *, kt_get_kkt, (const kt_solver *));
    FUNCTION(const char *, kt_get_method, (const kt_solver *));
    FUNCTION(kt_format, kt_format_of_path, (const char *));
    FUNCTION(kt_error, kt_write_model, (kt_solver *, const char *, kt_format));
    FUNCTION(kt_error, kt_write_solution, (kt_solver *, const char *, kt_format));
    FUNCTION(kt_error, kt_write_json, (kt_solver *, const char *));
    FUNCTION(kt_error, kt_check_writable, (kt_solver *, const char *));
    FUNCTION(kt_error, kt_verify, (kt_solver *, const char *, double, kt_verification *));
    FUNCTION(kt_error, kt_probe_cuda, (kt_solver *, int *, int *));
    FUNCTION(void, kt_set_cuda_stream, (kt_solver *, void *));
    FUNCTION(kt_error, kt_load_from_device, (kt_solver *, const kt_lp *));
    FUNCTION(kt_error, kt_get_vector_to_device, (kt_solver *, kt_vector, double *, int32_t));
    FUNCTION(kt_error, kt_set_mpi_communicator, (kt_solver *, int));
}

/* Each has its default, and then its choices or the ends of its range. */
static const struct {
    const char *name;
    const char *default_value;
    const char *values[6];
} OPTIONS[] = {{"tolerance", "1e-8", {"1e-14", "1e-2"}},
               {"time_limit", "inf", {"0", "60"}},
               {"iteration_limit", "-1", {"0", "1e9"}},
               {"memory_limit", "inf", {"100", "8GB", "512MiB"}},
               {"threads", "0", {"1", "1024"}},
               {"backend", "auto", {"auto", "cpu", "cuda", "mumps"}},
               {"presolve", "on", {"off", "on"}},
               {"method", "auto", {"hsd", "hsd-plain", "primal-dual", "long-step", "short-step"}},
               {"mu", "0", {"0.1", "1e20"}},
               {"partition", "off", {"off", "on"}},
               {"correctors", "-1", {"0", "20"}},
               {"sigma_exponent", "3", {"1", "10"}},
               {"step_factor", "0", {"1e-9", "0.999"}},
               {"sigma_min", "0.01", {"1e-9", "0.999"}},
               {"sigma_max", "0.5", {"1e-9", "0.999"}},
               {"gamma", "0.001", {"1e-9", "0.999"}},
               {"theta", "0.4", {"1e-9", "0.999"}},
               {"delta", "0.4", {"1e-9", "0.999"}},
               {"form", "auto", {"auto", "rows", "columns", "whole"}},
               {"ordering", "auto", {"auto", "amd", "metis", "cudss"}},
               {"kkt", "auto", {"auto", "cusolver", "cudss"}},
               {"device", "-1", {"0", "1023"}},
               {"gpus", "1", {"16"}}};

static const char *default_of(const char *name)
{
    for (int k = 0; kt_option_at(k); k++)
        if (strcmp(kt_option_at(k)->name, name) == 0) return kt_option_at(k)->default_value;
    return "";
}

static void check_options(kt_solver *solver)
{
    for (size_t k = 0; k < LENGTH(OPTIONS); k++) {
        const char *name = OPTIONS[k].name;
        expect(strcmp(default_of(name), OPTIONS[k].default_value) == 0, name);
        for (const char *const *value = OPTIONS[k].values; *value; value++)
            expect(kt_set_option(solver, name, *value) == KT_OK, name);
        expect(kt_set_option(solver, name, OPTIONS[k].default_value) == KT_OK, name);
    }
}

static const char *const STATUSES[] = {
    "unsolved",    "optimal", "infeasible", "unbounded",   "time_limit",      "iteration_limit",
    "interrupted", "stalled", "central",    "no_interior", "no_dual_interior"};

static const char *const STATISTICS[] = {"iterations",
                                         "seconds",
                                         "threads",
                                         "ranks",
                                         "primal_error",
                                         "dual_error",
                                         "gap_error",
                                         "ray_error",
                                         "mu",
                                         "undecided",
                                         "analyses",
                                         "factor_entries",
                                         "factor_flops",
                                         "repaired_pivots",
                                         "refinement_steps",
                                         "corrector_steps",
                                         "factorizations",
                                         "factor_gflops",
                                         "factor_memory",
                                         "peak_memory",
                                         "presolved_rows",
                                         "presolved_columns",
                                         "presolved_nonzeros",
                                         "presolve_seconds",
                                         "analysis_seconds",
                                         "assembly_seconds",
                                         "factor_seconds",
                                         "substitution_seconds",
                                         "vector_seconds",
                                         "proof_seconds"};

/* Minimises x - y with 1 <= x <= 5 and 0 <= y <= 5, and a row y <= 2. */
static void check_results(kt_solver *solver)
{
    const kt_count start[] = {0, 0, 1};
    const kt_index index[] = {0};
    const double one[] = {1};
    const double two[] = {2};
    const double fives[] = {5, 5};
    const double cost[] = {1, -1};
    const kt_lp lp = {1, 2,    KT_MINIMIZE, KT_CSC, start, index, one, cost,
                      0, NULL, fives,       NULL,   NULL,  NULL,  NULL};
    const kt_log_callback no_log = NULL;
    const kt_progress_callback no_progress = NULL;
    kt_set_log_callback(solver, no_log, NULL);
    kt_set_progress_callback(solver, no_progress, NULL);
    HOLDS(kt_load(solver, &lp) == KT_OK);
    HOLDS(kt_change_column_limits(solver, 1, index, one, NULL) == KT_OK);
    HOLDS(kt_change_row_limits(solver, 1, index, NULL, two) == KT_OK);
    HOLDS(kt_set_option(solver, "partition", "on") == KT_OK);
    HOLDS(kt_solve(solver) == KT_OK);
    HOLDS(kt_get_objective(solver) > -1.001 && kt_get_objective(solver) < -0.999);

    kt_tightness columns[2] = {KT_UNDECIDED, KT_UNDECIDED};
    kt_tightness row = KT_UNDECIDED;
    HOLDS(kt_get_partition(solver, columns, &row) == KT_OK);
    HOLDS(columns[0] == KT_AT_LOWER && columns[1] == KT_SLACK && row == KT_AT_UPPER);

    double value = 0;
    for (size_t k = 0; k < LENGTH(STATISTICS); k++)
        expect(kt_get_statistic(solver, STATISTICS[k], &value) == KT_OK, STATISTICS[k]);
    for (size_t k = 0; k < LENGTH(STATUSES); k++) {
        const kt_status status = (kt_status)k;
        const int is_proven = (k >= KT_OPTIMAL && k <= KT_UNBOUNDED) || k >= KT_CENTRAL;
        expect(strcmp(kt_status_name(status), STATUSES[k]) == 0, STATUSES[k]);
        expect(kt_status_is_proven(status) == is_proven, STATUSES[k]);
    }
}

int main(void)
{
    /* A program that was linked to the release asks for this file. */
    void *library = dlopen("libkappatau.so.0", RTLD_NOW | RTLD_NOLOAD);
    HOLDS(library != NULL);
    check_functions_before_the_solve(library);
    check_functions_from_the_solve_on(library);
    check_constants();
    check_structs();
    struct kt_solver *solver = kt_create();
    check_options(solver);
    check_results(solver);
    kt_free(solver);
    return failures != 0;
}
