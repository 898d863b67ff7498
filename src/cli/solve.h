/* kappatau solve, in two steps, so that ranks can agree between them. */
#ifndef KT_CLI_SOLVE_H
#define KT_CLI_SOLVE_H

#include "cli/report/report.h"
#include "cli/request.h"
#include "cli/trace.h"

/* What the solver's callbacks feed. It must last until finish_solve returns. */
typedef struct observers {
    FILE *log;
    trace trace;
    report report;
} observers;

/* Does all that can fail before the solve: checks the outputs, and reads the inputs. */
exit_status prepare_solve(kt_solver *solver, const request *asked, observers *watching);

/* Solves, and writes the solution files. */
exit_status finish_solve(kt_solver *solver, const request *asked, observers *watching);

#endif
