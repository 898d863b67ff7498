/* How fast the error falls with the work, and so how much more work a run needs. */
#ifndef KT_PDHG_RATE_H
#define KT_PDHG_RATE_H

#include <stdbool.h>

typedef struct kt_rate_sample {
    double work;
    double error; /* the least so far */
} kt_rate_sample;

/* All zeros is a run that has not begun. */
typedef struct kt_rate {
    kt_rate_sample now;
    kt_rate_sample newer; /* taken whenever the work has doubled */
    kt_rate_sample older;
    kt_rate_sample progress; /* when the error last halved */
} kt_rate;

void kt_note_error_at(kt_rate *rate, double work, double error);

/* If the error goes on falling as in the later half or more of the run. It may be infinite. */
double kt_work_to_reach(const kt_rate *rate, double error);

bool kt_has_stagnated(const kt_rate *rate);

#endif
