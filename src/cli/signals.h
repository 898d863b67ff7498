/* The signals that stop a command early: SIGINT, SIGTERM, SIGHUP, SIGUSR1 and SIGXCPU. All but
 * SIGINT stay ignored if the command was started so, as by nohup. */
#ifndef KT_CLI_SIGNALS_H
#define KT_CLI_SIGNALS_H

#include "cli/cli.h"

/* ---- For solve and iis, in this order ---- */

/* From now on they end the program, which has nothing to write yet. It must come before any thread
 * is started, and only once. */
void catch_stop_signals(void);

/* So does this time on the command's clock, unless it is 0. */
void limit_reading(double seconds);

/* From now on they interrupt the solver, and the program goes on to write. */
void end_reading(kt_solver *solver);

/* Before that solver is freed. */
void forget_solver(void);

/* ---- For bench and doctor, which solve in child processes ---- */

/* From now on they are only noted. */
void catch_interrupts(void);
bool is_interrupted(void);

/* In such a child. */
void leave_interrupts_to_parent(void);

#endif
