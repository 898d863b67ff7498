/* kappatau: a solver for large linear programs
 *
 *     minimise or maximise   cost'x + offset
 *     subject to             row_lower <= Ax <= row_upper,   column_lower <= x <= column_upper
 *
 * Create a solver, give it a model with kt_load or kt_read, call kt_solve, and ask for the results.
 *
 * A call that fails returns an error code, leaves the cause in kt_error_message, and leaves the
 * solver usable, with the model and options it had. The library prints only through the log
 * callback. Different solvers may run on different threads at once; one solver is for one thread at
 * a time, kt_interrupt excepted.
 */
#ifndef KAPPATAU_H
#define KAPPATAU_H

#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#if defined(__GNUC__)
#define KT_API __attribute__((visibility("default")))
#else
#define KT_API
#endif

#define KT_VERSION_MAJOR 0
#define KT_VERSION_MINOR 1
#define KT_VERSION_PATCH 0

/* A bound of this magnitude or more is infinite. INFINITY from math.h serves as well. */
#define KT_INFINITY 1e20

typedef int32_t kt_index; /* numbers a row or a column, from 0 */
typedef int64_t kt_count; /* counts nonzeros */

/* Whether a call worked. How a solve ended is a kt_status, not an error. */
typedef enum kt_error {
    KT_OK = 0,
    KT_ERROR_ARGUMENT = 1,    /* a null pointer, a wrong length, an unknown name of a statistic */
    KT_ERROR_OPTION = 2,      /* an unknown option, or a value that it does not take */
    KT_ERROR_MODEL = 3,       /* malformed arrays, or a malformed or unsupported file */
    KT_ERROR_FILE = 4,        /* a file could not be read or written */
    KT_ERROR_UNAVAILABLE = 5, /* there is no model yet, or no such result */
    KT_ERROR_MEMORY = 6,      /* out of memory or threads, over memory_limit, or too large */
    KT_ERROR_DEVICE = 7       /* no plug-in, GPU or MPI to use, or one of them failed */
} kt_error;

typedef enum kt_status {
    KT_UNSOLVED = 0,
    /* Each has a certificate, which is checked on the model as it was given. */
    KT_OPTIMAL = 1,
    KT_INFEASIBLE = 2,
    KT_UNBOUNDED = 3,
    /* Stopped early, with the best point so far. */
    KT_TIME_LIMIT = 4,
    KT_ITERATION_LIMIT = 5,
    KT_INTERRUPTED = 6,
    KT_STALLED = 7,
    /* These are certified too, and come in place of KT_OPTIMAL when the option "mu" is set. */
    KT_CENTRAL = 8,          /* the point of the central path at that mu */
    KT_NO_INTERIOR = 9,      /* there is no path: some inequality is tight at every point */
    KT_NO_DUAL_INTERIOR = 10 /* nor is there here: some slack can grow for ever at no cost */
} kt_status;

/* ---- The solver ---- */

typedef struct kt_solver kt_solver;

/* The version of the library that is running, as "major.minor.patch". */
KT_API const char *kt_version(void);

/* Returns a solver with default options and no model, or NULL if memory is short. */
KT_API kt_solver *kt_create(void);

/* Releases the solver and all it holds. Accepts NULL. */
KT_API void kt_free(kt_solver *solver);

/* The cause of the solver's latest error, with file and line where there is one. */
KT_API const char *kt_error_message(const kt_solver *solver);

/* ---- The model ---- */

typedef enum kt_sense { KT_MINIMIZE = 0, KT_MAXIMIZE = 1 } kt_sense;

typedef enum kt_layout {
    KT_CSC = 0, /* by column: start has columns + 1 entries, and index holds rows */
    KT_CSR = 1  /* by row: start has rows + 1 entries, and index holds columns */
} kt_layout;

/* A model as arrays. A field left at zero or NULL takes the default beside it. */
typedef struct kt_lp {
    kt_index rows;
    kt_index columns;
    kt_sense sense;                  /* minimise */
    kt_layout layout;                /* by column */
    const kt_count *start;           /* a matrix of zeros; otherwise start[0] is 0 */
    const kt_index *index;           /* in any order within a column (row), but none twice */
    const double *value;             /* finite */
    const double *cost;              /* 0 */
    double offset;                   /* 0 */
    const double *column_lower;      /* 0 */
    const double *column_upper;      /* no bound */
    const double *row_lower;         /* no bound */
    const double *row_upper;         /* no bound */
    const char *const *column_names; /* none; files that we write then say C0, C1, ... */
    const char *const *row_names;    /* none; likewise R0, R1, ... */
} kt_lp;

/* Checks the arrays and copies them, replacing the solver's model and discarding its results. */
KT_API kt_error kt_load(kt_solver *solver, const kt_lp *lp);

/* Likewise from a file or a pipe: MPS, fixed or free, CPLEX LP, or AMPL's .nl; plain, gzip, bzip2,
 * xz or zstd. All are known by their content. Standard input is "/dev/stdin". Integer columns stay
 * marked, for kt_write_model, but a solve takes them as continuous. A basis in an .nl file becomes
 * the start. */
KT_API kt_error kt_read(kt_solver *solver, const char *path);

/* The model's size; 0 when there is none. */
KT_API kt_index kt_rows(const kt_solver *solver);
KT_API kt_index kt_columns(const kt_solver *solver);
KT_API kt_count kt_nonzeros(const kt_solver *solver);

/* A name, or NULL if there is none. It is valid until the model is replaced, or until the next call
 * to add, delete or rename rows or columns. */
KT_API const char *kt_row_name(const kt_solver *solver, kt_index row);
KT_API const char *kt_column_name(const kt_solver *solver, kt_index column);

/* The row or the column that has this name; -1 if there is none. */
KT_API kt_index kt_find_row(const kt_solver *solver, const char *name);
KT_API kt_index kt_find_column(const kt_solver *solver, const char *name);

/* Points lp at the solver's own arrays: by column, sorted, with no zeros and no names. They are
 * valid until the model is replaced, its entries are changed, or rows or columns are added or
 * deleted. */
KT_API kt_error kt_get_model(kt_solver *solver, kt_lp *lp);

/* Fills an entry for each column: 1 if the model's file marks it as integer, else 0. */
KT_API kt_error kt_get_integrality(kt_solver *solver, int *columns);

/* ---- Starts, changes and re-solves ----
 * A start holds for every later solve, until it or the model is replaced. A bad one costs time, but
 * every status still needs its certificate. */

/* Copies a guess at KT_PRIMAL and KT_ROW_DUAL. A NaN is an entry that is not known, and NULL is a
 * whole array of them. It replaces any start basis. With nothing known, solves start cold. */
KT_API kt_error kt_set_start(kt_solver *solver, const double *primal, const double *row_dual);

/* Likewise from a solution file in any format, matched by name. It may lack any part,
 * and a name that the model does not have is passed over with a warning. */
KT_API kt_error kt_read_start(kt_solver *solver, const char *path);

/* Each changes count columns, rows or entries, or after an error none. NULL for the columns or rows
 * means 0, 1, ... count - 1, and NULL for lower or upper leaves those bounds. Of two changes to one
 * number, the later stands.
 *
 * A change discards the results. If they held a point and its duals, those become the start, unless
 * one has been set since, or the solve was stopped before its first iteration. */
KT_API kt_error kt_change_costs(kt_solver *solver, kt_index count, const kt_index *columns,
                                const double *cost);
KT_API kt_error kt_change_column_bounds(kt_solver *solver, kt_index count, const kt_index *columns,
                                        const double *lower, const double *upper);
KT_API kt_error kt_change_row_bounds(kt_solver *solver, kt_index count, const kt_index *rows,
                                     const double *lower, const double *upper);

/* This one needs all its arrays. An entry may be new, and a value of 0 removes one. */
KT_API kt_error kt_change_entries(kt_solver *solver, kt_count count, const kt_index *rows,
                                  const kt_index *columns, const double *value);

/* These are changes too, of the objective's sense and of its constant. */
KT_API kt_error kt_change_sense(kt_solver *solver, kt_sense sense);
KT_API kt_error kt_change_offset(kt_solver *solver, double offset);

/* Each renames count rows or columns, listed in any order but none twice, or with NULL the first
 * count. Afterwards all names must differ. Where there were none, the others get those that files
 * would give them. The results stay. A call takes time in proportion to all the names. */
KT_API kt_error kt_rename_rows(kt_solver *solver, kt_index count, const kt_index *rows,
                               const char *const *names);
KT_API kt_error kt_rename_columns(kt_solver *solver, kt_index count, const kt_index *columns,
                                  const char *const *names);

/* Each appends count rows or columns, and discards the results as a change does. The arrays and
 * their defaults are those of a kt_lp, with the new rows' entries by row, and the new columns' by
 * column. Where only the old or only the new ones have names, the others get those that files
 * would give them, with a number at the end if that name is taken.
 *
 * Adding and deleting take time in proportion to the change. The next call that needs the whole
 * model, such as kt_solve, kt_get_model or kt_change_entries, applies them all in one pass. */
KT_API kt_error kt_add_rows(kt_solver *solver, kt_index count, const double *lower,
                            const double *upper, const kt_count *start, const kt_index *index,
                            const double *value, const char *const *names);
KT_API kt_error kt_add_columns(kt_solver *solver, kt_index count, const double *cost,
                               const double *lower, const double *upper, const kt_count *start,
                               const kt_index *index, const double *value,
                               const char *const *names);

/* Each deletes count rows or columns, listed in any order but none twice, or with NULL the first
 * count. Those after them move up. */
KT_API kt_error kt_delete_rows(kt_solver *solver, kt_index count, const kt_index *rows);
KT_API kt_error kt_delete_columns(kt_solver *solver, kt_index count, const kt_index *columns);

/* After a solve, a solver keeps its ordering, its factor's memory and its device buffers for the
 * next. This frees them, as replacing the model does; the results and the start stay. */
KT_API void kt_release_workspace(kt_solver *solver);

/* ---- Options ---- */

/* Sets any option from text, as in ("time_limit", "60"). In a name, '-' may stand for '_'. */
KT_API kt_error kt_set_option(kt_solver *solver, const char *name, const char *value);

/* Sets an option whose value is a number. */
KT_API kt_error kt_set_option_number(kt_solver *solver, const char *name, double value);

typedef struct kt_option_info {
    const char *name;
    const char *values; /* a placeholder such as "SECONDS", or the choices, as "auto|cpu" */
    const char *default_value;
    const char *help;
} kt_option_info;

/* Describes option 0, 1, ...; NULL after the last. */
KT_API const kt_option_info *kt_option_at(int position);

/* ---- Watching and stopping a solve ---- */

typedef enum kt_log_level { KT_LOG_INFO = 0, KT_LOG_WARNING = 1 } kt_log_level;

/* Receives one line, with no line end. */
typedef void (*kt_log_callback)(void *user_data, kt_log_level level, const char *line);

/* The state of an iterate. Later versions may add fields at the end. For pdhg and simplex, tau is
 * 1, and the other numbers from mu on are 0. */
typedef struct kt_progress {
    int iteration;
    double seconds;
    double primal_objective;
    double dual_objective;
    double primal_residual; /* relative, in the scaled model */
    double dual_residual;
    double mu;            /* the mean complementarity product */
    double tau;           /* stays positive if there is an optimum */
    double kappa;         /* stays positive if there is none */
    double step;          /* the length of the step that led here */
    double sigma;         /* that step's centring parameter; both are 0 at a start */
    double centrality;    /* ||products - mu||_2 / mu */
    double least_product; /* min(products) / mu */
    double pairs;         /* how many products there are, with that of tau and kappa if any */
    const char *method;   /* the method that is running */
} kt_progress;

/* Called at the start and after each iteration; for pdhg at each check; and for the simplex as each
 * phase begins, and at each factorization. Anything but 0 ends the solve as KT_INTERRUPTED. */
typedef int (*kt_progress_callback)(void *user_data, const kt_progress *progress);

/* Callbacks run on the thread that called the library, and must not load, read, solve or free.
 * NULL turns one off, which is the default. */
KT_API void kt_set_log_callback(kt_solver *solver, kt_log_callback callback, void *user_data);
KT_API void kt_set_progress_callback(kt_solver *solver, kt_progress_callback callback,
                                     void *user_data);

/* For a progress callback: copies the iterate that it is told of, postsolved to the model's columns
 * and within their bounds. It need not meet the rows. The length must be the number of columns.
 * Asking does not change the solve. Gives KT_ERROR_UNAVAILABLE outside such a callback, on the back
 * end petsc, and for an auxiliary LP of kt_find_iis or of the option "mu". */
KT_API kt_error kt_get_iterate(kt_solver *solver, double *primal, kt_index length);

/* Keeps lines below this level from the log callback, which saves the work of making them. The
 * default is KT_LOG_INFO. */
KT_API void kt_set_log_level(kt_solver *solver, kt_log_level level);

/* Ends the running solve, or else the next one, as KT_INTERRUPTED. Safe in a signal handler and
 * from another thread. */
KT_API void kt_interrupt(kt_solver *solver);

/* ---- Solving, and the results ---- */

/* Returns KT_OK whenever the solve ends with a status, certified or not. After an error there are
 * no results. */
KT_API kt_error kt_solve(kt_solver *solver);

KT_API kt_status kt_get_status(const kt_solver *solver);

/* The word that solution files use: "optimal", "time_limit", ... */
KT_API const char *kt_status_name(kt_status status);

/* 0 for KT_UNSOLVED and for a solve that stopped early, else 1. */
KT_API int kt_status_is_certified(kt_status status);

/* The objective at KT_PRIMAL, offset included; NaN when there is no such point. */
KT_API double kt_get_objective(const kt_solver *solver);

typedef enum kt_vector {
    /* When optimal, central, unbounded (a feasible point) or stopped early. */
    KT_PRIMAL = 0,       /* by column: x */
    KT_ROW_ACTIVITY = 1, /* by row: Ax */
    /* When optimal, central or stopped early. */
    KT_ROW_DUAL = 2,     /* by row: the objective's slope in that row's bound */
    KT_REDUCED_COST = 3, /* by column: cost - A'row_dual, within the dual error */
    /* When infeasible, by row: a Farkas ray y, positive on a lower bound. Its products with the
     * row bounds, and those of -A'y with the column bounds, sum to 1. Crossed bounds need no ray.
     * With no interior the sum is 0, so each bound with a multiplier is always tight. */
    KT_DUAL_RAY = 4,
    /* When unbounded, by column: a feasible direction that improves the objective by 1. With no
     * dual interior: one that moves away from a bound and costs nothing. */
    KT_PRIMAL_RAY = 5
} kt_vector;

/* Copies a result into values, whose length must be the number of rows or of columns. */
KT_API kt_error kt_get_vector(kt_solver *solver, kt_vector which, double *values, kt_index length);

/* A row's or a column's class in the optimal partition. */
typedef enum kt_tightness {
    KT_PARTITION_UNDECIDED = 0,
    KT_PARTITION_SLACK = 1, /* off its bounds in some optimum */
    KT_PARTITION_LOWER = 2, /* at its lower bound in every optimum */
    KT_PARTITION_UPPER = 3, /* at its upper bound in every optimum */
    KT_PARTITION_FIXED = 4, /* its bounds are equal */
    /* These are aliases of the five above. */
    KT_UNDECIDED = 0,
    KT_SLACK = 1,
    KT_AT_LOWER = 2,
    KT_AT_UPPER = 3,
    KT_FIXED = 4
} kt_partition_class;

/* When optimal, with the option "partition": fills an entry for each column and for each row.
 * Either array may be NULL. */
KT_API kt_error kt_get_partition(kt_solver *solver, kt_partition_class *columns,
                                 kt_partition_class *rows);

/* A figure of the latest solve, by name:
 *   iterations, seconds, threads, ranks
 *   attempts   (how many runs the solve made; iterations and seconds cover them all)
 *   resumed_iterations   (of the earlier solves whose checkpoint this one went on from)
 *   primal_error, dual_error, gap_error, ray_error   (NaN where the status has no such error)
 *   factor_entries, factor_flops, factorizations, factor_gflops
 *   analyses   (orderings and symbolic factors made; 0 if the last solve's were kept)
 *   mu   (NaN unless central), undecided   (NaN without a partition)
 *   relaxed_integers   (how many columns that a file marks as integer were solved as continuous)
 *   fractional_integers   (those that cannot be rounded within 1e-6; NaN if there is no point)
 *   repaired_pivots, refinement_steps, corrector_steps
 *   simplex_iterations   (which count among the iterations too), crossover_pushes
 *   presolved_rows, presolved_columns, presolved_nonzeros
 *   presolve_seconds, analysis_seconds, assembly_seconds, factor_seconds, substitution_seconds,
 *   vector_seconds, check_seconds, crossover_seconds, simplex_seconds
 *   factor_memory, peak_memory   (bytes; the peak is that of the whole process)
 *   iteration_bytes   (that an iteration of pdhg moves, on the whole problem; 0 if none ran)
 *   sent_bytes   (that all ranks together send in such an iteration, on the back end petsc)
 *   predicted_iteration_seconds   (an estimate, for the method and the device that ran last) */
KT_API kt_error kt_get_statistic(kt_solver *solver, const char *name, double *value);

/* What finished the latest solve, or NULL if there are no results. The back end is "cpu", "cuda",
 * "cuda-emulated", "mumps" or "petsc", and its KKT solver is "ldl", "cusolver", "cudss" or "mumps",
 * or "none" for pdhg and simplex. The method is a value of the option "method", but not "auto". */
KT_API const char *kt_get_backend(const kt_solver *solver);
KT_API const char *kt_get_kkt(const kt_solver *solver);
KT_API const char *kt_get_method(const kt_solver *solver);

/* The name of the recovery step that gave the results. NULL if the solve needed none, or if there
 * are no results. */
KT_API const char *kt_get_recovered_by(const kt_solver *solver);

/* ---- Many small models ---- */

/* Calls kt_solve on each of count solvers, and puts what it returns in errors. So many threads take
 * them in turn, where 0 and the cap are as for the option "threads". Each solve has one thread,
 * whatever its own option says, and on the CPU gives the same bits as alone. Returns the first of
 * the errors, or KT_OK; no error keeps another solver from its solve.
 *
 * A NULL, a second mention of a solver, and a solver with an MPI communicator each get
 * KT_ERROR_ARGUMENT. If the threads cannot be started, all the others get KT_ERROR_MEMORY.
 *
 * Callbacks run on the thread that has their solver, so those of different solvers run at once. A
 * time limit counts from the start of its own solve. kt_interrupt ends one solve, running or
 * waiting; to end the batch, interrupt each. Solves on a GPU share it, and must choose it by the
 * option "device", since the threads do not have the caller's current one. */
KT_API kt_error kt_solve_batch(kt_solver *const *solvers, int count, int threads, kt_error *errors);

/* ---- Writing files, and checking solutions ----
 * A file appears whole, or an older one stays as it was. Where a format cannot hold a name or a
 * ranged row as it is, a warning in the log says what was written instead. */

typedef enum kt_format {
    KT_FORMAT_AUTO = 0, /* by the path's suffix, as kt_format_of_path tells it */
    /* Of models. */
    KT_FORMAT_MPS = 1, /* .mps */
    KT_FORMAT_LP = 2,  /* .lp */
    /* Of solutions. */
    KT_FORMAT_JSON = 3,   /* .json */
    KT_FORMAT_CSV = 4,    /* .csv */
    KT_FORMAT_HIGHS = 5,  /* .sol: values and duals, but no ray */
    KT_FORMAT_GUROBI = 6, /* the columns' values alone */
    /* Of bases. */
    KT_FORMAT_MPS_BASIS = 7,   /* .bas */
    KT_FORMAT_HIGHS_BASIS = 8, /* .basis */
    /* Of solutions again. */
    KT_FORMAT_AMPL = 9 /* the .sol file that answers an .nl file */
} kt_format;

/* Looks past a suffix of compression. KT_FORMAT_AUTO if the suffix is not known. */
KT_API kt_format kt_format_of_path(const char *path);

/* Both compress if the path ends in .gz, .bz2, .xz or .zst. */
KT_API kt_error kt_write_model(kt_solver *solver, const char *path, kt_format format);
KT_API kt_error kt_write_solution(kt_solver *solver, const char *path, kt_format format);

/* Writes the results as plain JSON, whatever the path. */
KT_API kt_error kt_write_json(kt_solver *solver, const char *path);

/* Tells whether a file could be written at path, so that a mistake shows before a long solve. */
KT_API kt_error kt_check_writable(kt_solver *solver, const char *path);

typedef struct kt_verification {
    int holds;        /* 1 if the file certifies the status that it states */
    kt_status status; /* that status; KT_UNSOLVED if it states only a feasible point */
    double objective; /* these are worked out afresh, and are NaN if the file has no such part */
    double primal_error;
    double dual_error;
    double gap_error;
    double ray_error;
} kt_verification;

/* Checks a solution file, in any format, against the solver's model, and logs the
 * worst rows and columns. A tolerance of 0 means 1e-6. A solution that fails is no error; one
 * that is malformed, or is for another model, is. The solver's own results stay as they were. */
KT_API kt_error kt_verify(kt_solver *solver, const char *path, double tolerance,
                          kt_verification *result);

/* ---- Bases ----
 * An optimum has a basis if the simplex finished the solve, as it does with the option "crossover"
 * on. The methods auto and simplex start the next solve from that basis, after any changes. */

/* A row's side is that of its activity. */
typedef enum kt_basis_status {
    KT_BASIS_LOWER = 0, /* nonbasic at its lower bound */
    KT_BASIS_BASIC = 1,
    KT_BASIS_UPPER = 2, /* nonbasic at its upper bound */
    KT_BASIS_FREE = 3   /* nonbasic at 0, with no bound */
} kt_basis_status;

/* 1 if the results are an optimal basis and its vertex, else 0. */
KT_API int kt_has_basis(const kt_solver *solver);

/* Fills an entry for each column and for each row. Either array may be NULL. */
KT_API kt_error kt_get_basis(kt_solver *solver, kt_basis_status *columns, kt_basis_status *rows);

/* Copies a basis, which replaces the start. The counts must be the model's. One that is singular,
 * has too many or too few basic entries, or rests on an infinite bound is repaired by the solve,
 * with a warning. */
KT_API kt_error kt_set_basis(kt_solver *solver, const kt_basis_status *columns,
                             kt_index column_count, const kt_basis_status *rows,
                             kt_index row_count);

/* Likewise from a file in either format, known by its content, and matched by name. */
KT_API kt_error kt_read_basis(kt_solver *solver, const char *path);

/* Writes the basis of the results, and compresses as kt_write_model does. */
KT_API kt_error kt_write_basis(kt_solver *solver, const char *path, kt_format format);

/* For count columns or rows, or with NULL the first count: the range in which that cost, or the
 * bound that the row rests on, keeps the basis optimal. For a basic row it is that of the nearer
 * bound. A missing end is an infinity. Each range costs one solve with the basis. */
KT_API kt_error kt_get_cost_ranges(kt_solver *solver, kt_index count, const kt_index *columns,
                                   double *low, double *high);
KT_API kt_error kt_get_rhs_ranges(kt_solver *solver, kt_index count, const kt_index *rows,
                                  double *low, double *high);

/* ---- Why a model is infeasible ----
 * An irreducible infeasible subsystem (IIS) is a set of bounds, of rows and of columns, that no
 * point meets, though some point meets all but any one of them. A model may have many. */

/* Which bounds of a row or a column are members of a subsystem. */
typedef enum kt_sides {
    KT_SIDES_NONE = 0,
    KT_SIDES_LOWER = 1,
    KT_SIDES_UPPER = 2,
    KT_SIDES_BOTH = 3
} kt_sides;

typedef enum kt_iis_outcome {
    /* There are no members. */
    KT_IIS_UNKNOWN = 0,  /* the search stopped before it knew whether the model is feasible */
    KT_IIS_FEASIBLE = 1, /* the model has a certified feasible point */
    /* The members are certified infeasible. */
    KT_IIS_UNPROVED = 2,   /* some of them may be needless */
    KT_IIS_IRREDUCIBLE = 3 /* each of them is needed */
} kt_iis_outcome;

typedef struct kt_iis_result {
    kt_iis_outcome outcome;
    kt_status stop;    /* if unknown or unproved: a limit, an interrupt or KT_STALLED */
    kt_count members;  /* each is one bound */
    kt_count unproved; /* members that are not shown to be needed */
    kt_count solves;
    double seconds;
} kt_iis_result;

/* Finds an IIS, logs it, and fills an entry for each column and for each row; either array may be
 * NULL. It starts from the latest solve's Farkas ray if there is one. The option "time_limit" and
 * kt_interrupt end the whole search, with what is left so far. It runs on the calling MPI rank
 * alone. The solver's model, start and results stay as they were. */
KT_API kt_error kt_find_iis(kt_solver *solver, kt_sides *columns, kt_sides *rows,
                            kt_iis_result *result);

/* As kt_write_model, but with only these bounds, their rows, the columns that those have, and no
 * costs. The arrays are as kt_find_iis fills them, and NULL has no members. */
KT_API kt_error kt_write_subsystem(kt_solver *solver, const kt_sides *columns, const kt_sides *rows,
                                   const char *path, kt_format format);

/* ---- NVIDIA GPUs ----
 * The options "backend", "kkt", "device" and "gpus" say where a solve runs. No call changes the
 * thread's current device for longer than it lasts, and each waits for its own work. Buffers
 * outlive a solve, until kt_release_workspace. */

/* Counts the GPUs, and tells whether cuDSS can be used; either pointer may be NULL. Logs the
 * plug-in, its libraries and each device. Gives KT_ERROR_UNAVAILABLE if there is no plug-in, driver
 * or GPU, and KT_ERROR_DEVICE if one of them is there but does not work. */
KT_API kt_error kt_probe_cuda(kt_solver *solver, int *devices, int *has_cudss);

/* Returns at once, and starts CUDA on another thread if the options may give a GPU a model of about
 * so many nonzeros. Call it before a long kt_read, unless the process will fork. */
KT_API void kt_start_cuda(kt_solver *solver, kt_count nonzeros);

/* Puts the solver's device work on a cudaStream_t of the chosen device, after what is already
 * there. It must live for as long as it is set. NULL, the default, gives each call a stream of its
 * own, which follows the legacy default stream. */
KT_API void kt_set_cuda_stream(kt_solver *solver, void *stream);

/* kt_load from arrays on the chosen device, or managed ones. The struct and its names are in host
 * memory. The model is copied to the host, where it is checked, scaled and ordered. */
KT_API kt_error kt_load_from_device(kt_solver *solver, const kt_lp *lp);

/* kt_get_vector into such an array, whichever back end found the solution. */
KT_API kt_error kt_get_vector_to_device(kt_solver *solver, kt_vector which, double *values,
                                        kt_index length);

/* These four serve programs and bindings that do not link CUDA themselves. The first two copy
 * between the host and an array on any GPU, or a managed one. A stream that has been set must
 * belong to that GPU. A copy of 0 bytes does nothing. */
KT_API kt_error kt_copy_from_device(kt_solver *solver, void *to, const void *from, kt_count bytes);
KT_API kt_error kt_copy_to_device(kt_solver *solver, void *to, const void *from, kt_count bytes);

/* Makes an array on the chosen device, or gives NULL for 0 bytes. It outlives the solver. */
KT_API kt_error kt_allocate_on_device(kt_solver *solver, kt_count bytes, void **array);

/* Frees such an array, whichever solver made it. Accepts NULL. */
KT_API kt_error kt_free_on_device(kt_solver *solver, void *array);

/* ---- MPI clusters ----
 * Once a solver has a communicator, every rank must call kt_solve. Only that and kt_load_block wait
 * for the others, and an error in either is every rank's. Rank 0's options hold for all, but each
 * rank has its own limits and threads, and only rank 0 logs. MPI is called on the calling thread.
 *
 * Without blocks, rank 0 solves its own model. The others need none, and get only the error, the
 * status and the objective. With "backend" auto or mumps they share the factor, with petsc they
 * share the problem, and with cpu or cuda they wait. While they share, a time or memory limit or an
 * interrupt on any rank acts on all, once rank 0 next needs that rank. */

/* Takes the communicator's Fortran handle, as MPI_Comm_c2f gives it; that of MPI_COMM_NULL ends the
 * sharing. It must live for as long as it is set. Gives KT_ERROR_DEVICE if there is no plug-in or
 * MPI is not running. If that happens on one rank, none may solve. */
KT_API kt_error kt_set_mpi_communicator(kt_solver *solver, int communicator);

/* Gives the ranks a model that none of them holds whole. Each rank's block has its own rows, in the
 * layout KT_CSR, and its own columns' costs and bounds; either may be none. An index is global:
 * columns are numbered through the ranks in order, and so are rows. The sense and the offset must
 * be the same on all.
 *
 * kt_solve then runs pdhg on the back end petsc, with no presolve. Sizes, vectors, starts and
 * changes of costs and bounds are of the rank's own rows and columns, counted from 0. Calls that
 * need the whole model, such as those that write files, give KT_ERROR_UNAVAILABLE. */
KT_API kt_error kt_load_block(kt_solver *solver, const kt_lp *block);

/* ---- Aliases ----
 * These older names keep working. So do the statistic "proof_seconds", for "check_seconds", and the
 * value "whole" of the option "form", for "augmented". */

/* The same type as kt_partition_class. */
typedef kt_partition_class kt_tightness;

/* The same as kt_change_column_bounds and kt_change_row_bounds. */
KT_API kt_error kt_change_column_limits(kt_solver *solver, kt_index count, const kt_index *columns,
                                        const double *lower, const double *upper);
KT_API kt_error kt_change_row_limits(kt_solver *solver, kt_index count, const kt_index *rows,
                                     const double *lower, const double *upper);

/* The same as kt_status_is_certified. */
KT_API int kt_status_is_proven(kt_status status);

#ifdef __cplusplus
}
#endif

#endif
