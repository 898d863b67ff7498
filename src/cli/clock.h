/* The command's clock, which never steps back. */
#ifndef KT_CLI_CLOCK_H
#define KT_CLI_CLOCK_H

void start_clock(void);

/* Since start_clock. Safe in a signal handler. */
double seconds_now(void);

#endif
