/* The methods that the option "method" names. */
#ifndef KT_IPM_METHODS_H
#define KT_IPM_METHODS_H

#include "ipm/step.h"

/* In the order of the option's choices. */
typedef enum kt_method_choice {
    KT_METHOD_HSD,
    KT_METHOD_HSD_PLAIN,
    KT_METHOD_PRIMAL_DUAL,
    KT_METHOD_LONG_STEP,
    KT_METHOD_SHORT_STEP,
    KT_METHOD_CENTRING /* which the option "mu" chooses */
} kt_method_choice;

typedef struct kt_method {
    const char *name;
    kt_step_rule *step;
    bool pins_tau;

    /* Only for a method with a theorem: see step.h. */
    double (*rate)(const kt_step_settings *settings, double pairs);
    kt_error (*check)(const kt_step_settings *settings, double pairs, kt_context *context);
} kt_method;

const kt_method *kt_method_of(kt_method_choice choice);

/* For a method with a theorem: the iterations that take mu to this share of its start. */
double kt_iteration_bound(const kt_method *method, const kt_step_settings *settings, double pairs,
                          double share);

#endif
