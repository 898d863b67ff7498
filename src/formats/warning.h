/* A reader's warnings. Each kind is logged once, and only if the whole file is read. */
#ifndef KT_FORMATS_WARNING_H
#define KT_FORMATS_WARNING_H

#include "io/source.h"
#include "io/text.h"

typedef enum kt_warning {
    KT_WARN_INTEGERS,

    KT_WARN_SENSE_COMMENT,
    KT_WARN_SEVERAL_SETS,
    KT_WARN_RANGE_ON_N_ROW,
    KT_WARN_BOUND_SET_TWICE,
    KT_WARN_LOWER_FREED,
    KT_WARN_COLUMN_ONLY_IN_BOUNDS,

    KT_WARN_CONSTANT_COMMENT,
    KT_WARN_ODD_NAME,
    KT_WARN_UNSPACED_SIGN,
    KT_WARN_TERMS_AS_NAME,
    KT_WARN_NUMBER_AS_CONSTANT,
    KT_WARN_VARIABLE_AS_KEYWORD,
    KT_WARN_KEYWORD_AS_LABEL,
    KT_WARN_UNUSED_VARIABLE,
    KT_WARN_ROW_AFTER_RHS,
    KT_WARN_LOWER_KEPT,
    KT_WARN_NO_END,

    KT_WARN_SEVERAL_OBJECTIVES,
    KT_WARN_NO_LINE_END,

    KT_WARNING_KINDS
} kt_warning;

/* The first warning of each kind. A zeroed struct holds none. */
typedef struct kt_warnings {
    kt_count line[KT_WARNING_KINDS];
    char subject[KT_WARNING_KINDS][KT_QUOTE_SIZE];
} kt_warnings;

/* The subject is the name that the warning is about, or empty. */
void kt_warn(kt_warnings *warnings, kt_warning kind, kt_count line, kt_text subject);

void kt_log_warnings(const kt_warnings *warnings, const kt_source *source);

#endif
