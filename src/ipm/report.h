/* What the method tells the log and the progress callback. */
#ifndef KT_IPM_REPORT_H
#define KT_IPM_REPORT_H

#include "base/context.h"
#include "ipm/embedding.h"

void kt_log_progress_heading(const kt_context *context);
void kt_log_progress(const kt_context *context, const kt_progress *progress);

/* Describes a measured iterate, with its objectives in the user's units. */
kt_progress kt_progress_of(const kt_embedding *embedding, const kt_problem *problem);

#endif
