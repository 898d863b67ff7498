/* When an output, or a direction, is worth offering to the checker. Norms decide only that. */
#ifndef KT_PDHG_TERMINATION_H
#define KT_PDHG_TERMINATION_H

#include "pdhg/state.h"

/* The relative duality gap, in the user's units. */
double kt_pdhg_gap(const kt_pdhg *pdhg, const kt_pdhg_measures *measures);

/* The largest of the errors that the run's goal cares about. */
double kt_pdhg_error(const kt_pdhg *pdhg, const kt_pdhg_measures *measures);

/* Offers a vector, whatever was refused before. */
kt_error kt_offer_vector(kt_pdhg *pdhg, kt_certificate certificate, const double *vector);

/* These follow a measure of the whole problem. */

/* Whether the output is good enough to offer, once feasible duals have been seen. */
bool kt_looks_solved(const kt_pdhg *pdhg);

/* The worst residual at which a half counts as feasible. */
double kt_feasible_residual(const kt_pdhg *pdhg);

kt_error kt_offer_output(kt_pdhg *pdhg);
kt_error kt_offer_rays(kt_pdhg *pdhg);

#endif
