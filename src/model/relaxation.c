#include "model/relaxation.h"

#include <stdio.h>

/* A value is fractional if it is farther than this from every integer. */
static const double INTEGRALITY_TOLERANCE = 1e-6;

kt_relaxation kt_relaxation_at(const kt_model *model, const double *x)
{
    kt_relaxation found = {0, x ? 0 : -1};
    for (kt_index j = 0; model->is_integer && j < model->columns; j++) {
        if (!model->is_integer[j]) continue;
        found.integers++;
        if (x) found.fractional += !(fabs(x[j] - round(x[j])) <= INTEGRALITY_TOLERANCE);
    }
    return found;
}

const char *kt_describe_relaxation(kt_relaxation relaxation, char text[KT_RELAXATION_TEXT_SIZE])
{
    const int length =
        snprintf(text, KT_RELAXATION_TEXT_SIZE, "%d integer %s relaxed", relaxation.integers,
                 relaxation.integers == 1 ? "column was" : "columns were");
    if (relaxation.fractional >= 0)
        (void)snprintf(text + length, KT_RELAXATION_TEXT_SIZE - length, ", and %d %s fractional",
                       relaxation.fractional, relaxation.fractional == 1 ? "is" : "are");
    return text;
}

void kt_log_relaxation(const kt_context *context, kt_relaxation relaxation)
{
    char text[KT_RELAXATION_TEXT_SIZE];
    if (relaxation.integers)
        KT_SAY(context, "Relaxed   %s%s", kt_describe_relaxation(relaxation, text),
               relaxation.fractional > 0 ? ": this is no solution of the integer model" : "");
}
