/* The log's lines, and the progress callback. */
#ifndef KT_PDHG_REPORT_H
#define KT_PDHG_REPORT_H

#include "pdhg/state.h"

void kt_log_pdhg_heading(const kt_pdhg *pdhg);

/* After the whole problem was measured. The log gets only a few of these, unless it `must`. */
void kt_report_output(kt_pdhg *pdhg, bool must);

#endif
