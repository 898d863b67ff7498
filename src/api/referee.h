/* The method's judge: takes each claim back to the user's model and checks its proof there. */
#ifndef KT_API_REFEREE_H
#define KT_API_REFEREE_H

#include "ipm/ipm.h"
#include "model/proof.h"
#include "presolve/reduction.h"

typedef struct kt_referee {
    const kt_reduction *reduction;
    kt_prover prover;
    double tolerance;
    kt_answer *answer; /* receives the vectors and the errors of each claim */
} kt_referee;

kt_judge kt_referee_as_judge(kt_referee *referee);

#endif
