/* The executor seam: where an engine's vectors live, and what runs its kernels on them.
 *
 * An executor is made for one problem, and knows no engine. Its arrays may be on a device, so host
 * code only hands their addresses back to it, or to the KKT solver of the same back end. The rows'
 * part of a vector by variable starts at `vector + columns`, and serves as a vector by row.
 *
 * Calls take effect in order; only download and collect need wait for them. Host memory that a call
 * is given, arguments included, is the caller's again as soon as the call returns. Reductions are
 * the exception. */
#ifndef KT_KERNELS_EXECUTOR_H
#define KT_KERNELS_EXECUTOR_H

#include "element.h"

#include <stddef.h>

/* An engine lists its kernels as X(name, extent), as ipm/kernels.h does. Expanding the list over
 * KT_DEFINE_KERNEL, from cpu/loop.h, gives one of these for each. The CUDA plug-in expands the same
 * list in cuda/engine_kernels.cu, and finds a kernel by its name. */
typedef struct kt_kernel {
    const char *name;
    kt_extent extent;
    kt_reductions (*cpu_loop)(const void *args, int kind, kt_index begin, kt_index end);
} kt_kernel;

#define KT_DECLARE_KERNEL(name, extent) extern const kt_kernel kt_##name##_kernel;

/* Likewise for sweeps, over KT_DEFINE_SWEEP. The extent is KT_COLUMNS or KT_ROWS. The loop's
 * products are those of the variables from begin on. */
typedef struct kt_sweep_kernel {
    const char *name;
    kt_extent extent;
    size_t args_size;
    kt_reductions (*cpu_loop)(const void *args, const kt_scalars *scalars, const double *products,
                              int kind, kt_index begin, kt_index end);
} kt_sweep_kernel;

#define KT_DECLARE_SWEEP(name, extent) extern const kt_sweep_kernel kt_##name##_kernel;

typedef struct kt_sweep {
    const kt_sweep_kernel *kernel;
    const double *in; /* by row for a sweep over the columns, and the reverse; never written */
    const void *args;
} kt_sweep;

/* A kt_sweep that lasts as long as the enclosing block, its arguments given as initialisers. */
#define KT_SWEEP(name, in, ...)                                                                    \
    ((kt_sweep){&kt_##name##_kernel, in, &(const kt_##name##_args){__VA_ARGS__}})

enum { KT_REPEATED_SWEEPS = 2, KT_MAX_REPETITIONS = 256 };

typedef struct kt_executor kt_executor;

typedef struct kt_executor_ops {
    /* A zeroed vector, which lives until it is released or the executor is freed. On failure
     * returns NULL and sets allocation_error, so that a caller can check once after many. */
    double *(*allocate)(kt_executor *, kt_extent extent);
    kt_error (*release)(kt_executor *, double *vector);

    kt_error (*upload)(kt_executor *, kt_extent extent, double *to, const double *host);
    kt_error (*download)(kt_executor *, kt_extent extent, double *host, const double *from);
    kt_error (*copy)(kt_executor *, kt_extent extent, double *to, const double *from);
    /* On the CPU, a large vector then takes no memory until it is written. */
    kt_error (*clear)(kt_executor *, kt_extent extent, double *vector);

    /* By the extent of out: A'in for KT_COLUMNS, A in for KT_ROWS, [0 A'; A 0] in for both. */
    kt_error (*multiply)(kt_executor *, kt_extent extent, double *out, const double *in);

    /* Reductions have a fixed order, so that a run repeats bit for bit. They may be NULL. If not,
     * they arrive by the next collect or download, so that several kernels can share one wait. */
    kt_error (*launch)(kt_executor *, const kt_kernel *kernel, const void *args,
                       kt_reductions *reductions);
    kt_error (*sweep)(kt_executor *, kt_sweep sweep, kt_reductions *reductions);
    kt_error (*collect)(kt_executor *);

    /* Runs the sweeps in turn *count times, at most KT_MAX_REPETITIONS, with scalars[i] in
     * repetition i. Their reductions are dropped. A device does it all with no word from the host.
     * Once kt_must_stop holds, an executor may end after fewer, and then lowers *count. */
    kt_error (*repeat)(kt_executor *, const kt_sweep sweeps[KT_REPEATED_SWEEPS],
                       const kt_scalars *scalars, int *count);

    /* Between two runs an executor rests, and the thread is as its caller had it. wake must come
     * next, even before free, and tells whether a new executor would be made in the same place. */
    kt_error (*rest)(kt_executor *);
    bool (*wake)(kt_executor *);

    /* The problem has the same pattern with other bounds, and perhaps other entries. */
    kt_error (*reload)(kt_executor *, bool has_new_entries);

    void (*free)(kt_executor *);
} kt_executor_ops;

/* The first member of each implementation's own struct. */
struct kt_executor {
    const kt_executor_ops *ops;
    const char *name; /* of the back end */
    kt_error allocation_error;
    bool is_on_host;    /* its vectors are in host memory */
    kt_pool *vectors;   /* the pool that holds those, or NULL */
    double sweep_bytes; /* of the matrix, that a sweep each way reads; known after the first */

    /* Unless NULL, the problem is one rank's block, and reductions are over all the ranks. */
    struct kt_communicator *communicator;
    double received_bytes; /* from other ranks, in a sweep each way */
};

/* Starts a kernel, its arguments given as initialisers. */
#define KT_LAUNCH(executor, name, reductions, ...)                                                 \
    (executor)->ops->launch(executor, &kt_##name##_kernel, &(const kt_##name##_args){__VA_ARGS__}, \
                            reductions)

/* The same, and waits for its reductions and all earlier ones. */
#define KT_REDUCE(executor, name, reductions, ...)                                                 \
    kt_collect_after(executor, KT_LAUNCH(executor, name, reductions, __VA_ARGS__))

static inline kt_error kt_collect_after(kt_executor *executor, kt_error launched)
{
    return launched == KT_OK ? executor->ops->collect(executor) : launched;
}

static inline double *kt_new_vector(kt_executor *executor, kt_extent extent)
{
    return executor->ops->allocate(executor, extent);
}

/* These two copy into room only where they must, so that on a CPU its pages are never touched. */

/* Gives host entries as a vector, to be read only. */
static inline kt_error kt_mirror_on_executor(kt_executor *executor, kt_extent extent, double *room,
                                             const double *host, const double **vector)
{
    *vector = executor->is_on_host ? host : room;
    return executor->is_on_host ? KT_OK : executor->ops->upload(executor, extent, room, host);
}

/* Gives a vector's entries in host memory, until the vector next changes. */
static inline kt_error kt_mirror_on_host(kt_executor *executor, kt_extent extent, double *room,
                                         const double *vector, const double **host)
{
    *host = executor->is_on_host ? vector : room;
    return executor->is_on_host ? KT_OK : executor->ops->download(executor, extent, room, vector);
}

#endif
