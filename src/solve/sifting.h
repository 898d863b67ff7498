/* Sifting (Bixby, Gregory, Lustig, Marsten and Shanno, 1992), for a model with far more columns
 * than rows. Each round solves the model on a working set of columns, as an auxiliary job, and
 * prices the others. It only ever offers an optimum, so any other model goes on to the usual solve.
 */
#ifndef KT_SOLVE_SIFTING_H
#define KT_SOLVE_SIFTING_H

#include "solve/incumbent.h"

bool kt_suits_sifting(const kt_job *job);

/* Returns whether the incumbent has accepted an optimum. `point` is work space for the model's x
 * and y. After a stop, the incumbent has the last round's point. A lack of memory only ends the
 * sifting. Of the run it takes the saver, which it calls between rounds, and the saved state. */
bool kt_sift(const kt_job *job, kt_incumbent *incumbent, const kt_run *run, double *point);

#endif
