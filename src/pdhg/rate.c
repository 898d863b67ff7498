#include "pdhg/rate.h"

#include <math.h>

/* PDHG may cross long plateaus. A run has stagnated only if its error has not halved in this much
 * work, nor in this many times the work before. */
static const double LEAST_PATIENCE = 1e6;
static const double PATIENCE = 4;

void kt_note_error_at(kt_rate *rate, double work, double error)
{
    if (rate->now.work == 0) rate->now = rate->progress = (kt_rate_sample){work, error};
    rate->now = (kt_rate_sample){work, fmin(rate->now.error, error)};
    if (error < rate->progress.error / 2) rate->progress = rate->now;
    if (work < 2 * rate->newer.work) return;
    rate->older = rate->newer.work > 0 ? rate->newer : rate->now;
    rate->newer = rate->now;
}

double kt_work_to_reach(const kt_rate *rate, double error)
{
    if (rate->now.error <= error) return 0;
    const double fall = log(rate->older.error / rate->now.error);
    if (!(fall > 0)) return INFINITY;
    return (rate->now.work - rate->older.work) * log(rate->now.error / error) / fall;
}

bool kt_has_stagnated(const kt_rate *rate)
{
    return rate->now.work - rate->progress.work >
           fmax(LEAST_PATIENCE, PATIENCE * rate->progress.work);
}
