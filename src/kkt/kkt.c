#include "kkt/kkt.h"

#include <stdio.h>

void kt_log_analysis(const kt_context *context, const kt_kkt_summary *summary)
{
    static const char *const forms[] = {[KT_FORM_ROWS] = "normal equations on the rows",
                                        [KT_FORM_COLUMNS] = "normal equations on the columns",
                                        [KT_FORM_WHOLE] = "the whole KKT matrix"};
    char dense[64] = "";
    if (summary->dense_nodes)
        (void)snprintf(dense, sizeof dense, " (dense %s kept apart: %d)",
                       summary->form == KT_FORM_ROWS ? "columns" : "rows", summary->dense_nodes);
    kt_log(context, KT_LOG_INFO, "Form      %s%s, ordered by %s", forms[summary->form], dense,
           summary->ordering == KT_ORDERING_METIS ? "METIS" : "AMD");
    kt_log(context, KT_LOG_INFO, "Factor    order %d, %.0f entries, %.2e flops", summary->pivots,
           summary->entries, summary->flops);
}
