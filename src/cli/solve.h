/* kappatau solve, in two steps, so that ranks can agree between them. */
#ifndef KT_CLI_SOLVE_H
#define KT_CLI_SOLVE_H

#include "cli/request.h"
#include "cli/trace.h"

/* Does all that can fail before the solve: checks the outputs, and reads the inputs. */
exit_status prepare_solve(kt_solver *solver, const request *asked, trace *t);

/* Solves, and writes the solution files. */
exit_status finish_solve(kt_solver *solver, const request *asked, trace *t);

#endif
