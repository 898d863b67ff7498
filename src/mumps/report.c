#include "mumps/report.h"

#include "base/memory.h"

#include <math.h>
#include <stdio.h>

enum { FACTOR, WITH_WORK_SPACE, PEAK, FIGURES };
enum { MAX_LINES = 8, LABEL_SIZE = 32 };

static void log_line(const kt_context *context, const char *label, const double bytes[FIGURES])
{
    char text[FIGURES][KT_BYTES_TEXT_SIZE];
    for (int k = 0; k < FIGURES; k++) (void)kt_format_bytes(bytes[k], text[k]);
    KT_SAY(context, "%-9s factor %s, with its work space %s; peak memory %s", label, text[FACTOR],
           text[WITH_WORK_SPACE], text[PEAK]);
}

void kt_report_memory(const kt_member *member)
{
    kt_communicator *communicator = member->communicator;
    const kt_usage usage = member->instance.usage;
    const double own[FIGURES] = {usage.factor, usage.with_work_space, kt_peak_memory()};
    const double *all = kt_gather_all(communicator, own, sizeof own);
    double most[FIGURES] = {0};
    for (int rank = 0; rank < communicator->ranks; rank++)
        for (int k = 0; k < FIGURES; k++) most[k] = fmax(most[k], all[rank * FIGURES + k]);
    if (most[FACTOR] == 0 || communicator->rank > 0) return;
    for (int rank = 0; rank < communicator->ranks && rank < MAX_LINES; rank++) {
        char label[LABEL_SIZE];
        (void)snprintf(label, sizeof label, "Rank %d", rank);
        log_line(member->context, label, all + (size_t)rank * FIGURES);
    }
    if (communicator->ranks > MAX_LINES) log_line(member->context, "At most", most);
}
