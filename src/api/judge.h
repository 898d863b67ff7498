/* The method's judge: takes each claim back to the user's model and checks its proof there. */
#ifndef KT_API_JUDGE_H
#define KT_API_JUDGE_H

#include "ipm/claims.h"
#include "model/proof.h"
#include "presolve/reduction.h"

typedef struct kt_judge_state {
    const kt_reduction *reduction;
    kt_prover prover;
    double tolerance;
    kt_answer *answer; /* receives the vectors and the errors of each claim */
    kt_context *context;
} kt_judge_state;

/* The function for a kt_judge with such a state. */
kt_verdict kt_hear_claim(void *state, kt_claim claim, const double *point, double tau);

#endif
