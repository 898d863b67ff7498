/* --total-time: a time limit on the whole command, of which the solve gets what is left. */
#ifndef KT_CLI_TOTAL_TIME_H
#define KT_CLI_TOTAL_TIME_H

#include "cli/arguments.h"

/* Takes the limit from --time-limit. It is above 0, which elsewhere stands for none. */
exit_status parse_total_time(const arguments *parsed, double *total_time);

/* An estimate for a file with so many lines, compressed as its name says. NULL takes no time. */
double seconds_to_write(const char *path, double lines);

/* Unless total_time is 0, sets the solver's time limit so that the command can end by then, after
 * so many seconds of writing. The log may be NULL. */
kt_error leave_time_to_write(kt_solver *solver, double total_time, double writing, FILE *log);

#endif
