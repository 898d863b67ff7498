/* The KKT seam: solves with the quasi-definite matrix
 *
 *     K = [ Dc   A' ]      Dc, Dr >= 0, diagonal
 *         [ A   -Dr ]
 *
 * K itself may be singular. A solver factors it with the regularisation that it is given, and any
 * more that its pivots require; kkt/bordered.c refines against the true K. Vectors have an entry
 * for each variable and live in the memory of the back end's executor. tests/kkt_test.cpp holds the
 * contract. */
#ifndef KT_KKT_KKT_H
#define KT_KKT_KKT_H

#include "base/context.h"
#include "model/problem.h"
#include "vector_formulas.h"

typedef enum kt_form {
    KT_FORM_AUTO,
    KT_FORM_ROWS,    /* Dr + A Dc^-1 A' */
    KT_FORM_COLUMNS, /* Dc + A' Dr^-1 A */
    KT_FORM_AUGMENTED
} kt_form;

typedef enum kt_ordering {
    KT_ORDERING_AUTO,
    KT_ORDERING_AMD,
    KT_ORDERING_METIS,
    KT_ORDERING_CUDSS, /* that library's own; to any other solver it means auto */
    KT_ORDERING_AMF,   /* approximate minimum fill */
    KT_ORDERING_DISSECTION
} kt_ordering;

static inline bool kt_is_our_ordering(kt_ordering ordering)
{
    return ordering != KT_ORDERING_AUTO && ordering != KT_ORDERING_CUDSS;
}

typedef struct kt_kkt_settings {
    kt_form form;
    kt_ordering ordering;
    /* In bytes, or 0 for none. A plan that would exceed either is refused. */
    double memory_limit;
    double machine_memory;
    int other_ranks; /* that will share the factor with this one */
    /* Unless NULL or without a tree, a plan made with these settings, which is taken over. */
    struct kt_plan *plan;
} kt_kkt_settings;

/* What the analysis chose. */
typedef struct kt_kkt_summary {
    kt_form form;
    kt_ordering ordering;
    kt_index pivots;
    kt_index dense_variables; /* that the normal equations do not eliminate */
    double entries;
    double flops;
    double seconds; /* of an iteration on the CPU, on the planner's scale, if we ordered it */
    double bytes;   /* that a factor in host memory takes, with its indices */
} kt_kkt_summary;

/* What a solver knows of its latest factor. */
typedef enum kt_factor_state {
    KT_FACTOR_SOUND,
    KT_FACTOR_DOUBTFUL, /* its library reports a wrong inertia, which only a solve can confirm */
    KT_FACTOR_FAILED    /* there is none, and solutions are NaN */
} kt_factor_state;

enum { KT_KKT_MAX_VECTORS = 2 };

typedef struct kt_kkt kt_kkt;

/* Once kt_must_stop holds, analyse, factor and solve may give KT_OK and nothing usable. */
typedef struct kt_kkt_ops {
    /* Once, first. Allocates all that the other calls need. The problem must outlive the solver. */
    kt_error (*analyse)(kt_kkt *, const kt_problem *problem, kt_kkt_settings settings);

    /* The problem's entries have other values now. The analysis stands. */
    kt_error (*reload)(kt_kkt *);

    /* diagonal is that of K: Dc, then -Dr. The solver repairs pivots that are small or of the wrong
     * sign. */
    kt_error (*factor)(kt_kkt *, const double *diagonal, kt_regularisation regularisation);

    /* Solves for up to KT_KKT_MAX_VECTORS right-hand sides, none of them also a solution. */
    kt_error (*solve)(kt_kkt *, int vectors, const double *const rhs[], double *const solution[]);

    void (*free)(kt_kkt *);
} kt_kkt_ops;

/* The first member of each implementation's own struct. */
struct kt_kkt {
    const kt_kkt_ops *ops;
    const char *name;
    bool needs_definite; /* so it cannot take the augmented system */
    kt_kkt_summary summary;
    kt_factor_state state;
    kt_count factorizations;
    kt_count repaired_pivots; /* in all factorizations so far */
    double shift;             /* each pivot grows by shift * the magnitude of its terms */
    double max_shift;
    kt_pool *values; /* unless NULL, host arrays that each factorization writes anew */
};

#define KT_MIN_SHIFT 1e-15 /* a few roundings; more slows the refinement */

/* A pivot of the wrong sign shows that rounding errors exceeded the shift, and they grow from
 * there. So the matrix is factored again with a larger shift, which decays with each new matrix.
 * Returns false if the shift is at its maximum. */
bool kt_grow_shift(kt_kkt *kkt);
void kt_decay_shift(kt_kkt *kkt);

/* Whether growth and then decay would leave the shift where it is. */
bool kt_has_largest_shift(const kt_kkt *kkt);

#endif
