#include "kkt/kkt.h"

#include "base/memory.h"

#include <stdio.h>

static const double SHIFT_GROWTH = 30;
static const double SHIFT_DECAY = 3;

bool kt_grow_shift(kt_kkt *kkt)
{
    if (kkt->shift >= kkt->greatest_shift) return false;
    kkt->shift = fmin(kkt->shift * SHIFT_GROWTH, kkt->greatest_shift);
    return true;
}

void kt_fade_shift(kt_kkt *kkt)
{
    kkt->shift = fmax(KT_LEAST_SHIFT, kkt->shift / SHIFT_DECAY);
}

void kt_log_analysis(const kt_context *context, const kt_kkt_summary *summary)
{
    static const char *const forms[] = {[KT_FORM_ROWS] = "normal equations on the rows",
                                        [KT_FORM_COLUMNS] = "normal equations on the columns",
                                        [KT_FORM_WHOLE] = "the whole KKT matrix"};
    static const char *const orderings[] = {
        [KT_ORDERING_AMD] = "AMD", [KT_ORDERING_METIS] = "METIS", [KT_ORDERING_CUDSS] = "cuDSS"};
    char bytes[KT_BYTES_TEXT_SIZE];
    char dense[64] = "";
    if (summary->dense_nodes)
        (void)snprintf(dense, sizeof dense, " (dense %s kept apart: %d)",
                       summary->form == KT_FORM_ROWS ? "columns" : "rows", summary->dense_nodes);
    kt_log(context, KT_LOG_INFO, "Form      %s%s, ordered by %s", forms[summary->form], dense,
           orderings[summary->ordering]);
    kt_log(context, KT_LOG_INFO, "Factor    order %d, %.0f entries, %.2e flops%s%s",
           summary->pivots, summary->entries, summary->flops, summary->bytes > 0 ? ", " : "",
           summary->bytes > 0 ? kt_format_bytes(summary->bytes, bytes) : "");
}
