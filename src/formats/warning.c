#include "formats/warning.h"

#include "formats/notice.h"

#include <inttypes.h>
#include <stdio.h>

static const char *const TEXTS[KT_WARNING_KINDS] = {
    [KT_WARN_INTEGERS] = KT_INTEGER_NOTICE,

    [KT_WARN_SENSE_COMMENT] = "*SENSE is only a comment; to maximise, use an OBJSENSE section",
    [KT_WARN_SEVERAL_SETS] =
        "a section has several sets; the lines of all but its first are ignored",
    [KT_WARN_RANGE_ON_N_ROW] = "a range on an N row is ignored",
    [KT_WARN_BOUND_SET_TWICE] = "a bound is set twice; the last value is used",
    [KT_WARN_LOWER_FREED] = "a negative upper bound with no lower bound: the lower is -infinity",
    [KT_WARN_COLUMN_ONLY_IN_BOUNDS] = "BOUNDS names a column that COLUMNS does not; it is added",

    [KT_WARN_CONSTANT_COMMENT] = "the objective's constant is only in a comment, and is left out",
    [KT_WARN_ODD_NAME] = "punctuation is read as part of a name",
    [KT_WARN_UNSPACED_SIGN] =
        "a sign with no spaces, unlike the others, is read as an operator, not in a name",
    [KT_WARN_TERMS_AS_NAME] =
        "in a file by Gurobi only spaces part the terms, so this is read as one new name",
    [KT_WARN_NUMBER_AS_CONSTANT] =
        "a lone number is read as a constant, but Gurobi may mean a variable so named",
    [KT_WARN_VARIABLE_AS_KEYWORD] =
        "a variable is named like a keyword, and is read as one where it starts a line",
    [KT_WARN_KEYWORD_AS_LABEL] = "with a colon, a keyword names a row and starts no section",
    [KT_WARN_UNUSED_VARIABLE] = "a variable is in no row and not in the objective; it is added",
    [KT_WARN_ROW_AFTER_RHS] = "what follows the right-hand side is read as the next row's start",
    [KT_WARN_LOWER_KEPT] =
        "a negative upper bound leaves the lower bound at 0, so the model is infeasible",
    [KT_WARN_NO_END] = "there is no End: the file may be truncated",

    [KT_WARN_SEVERAL_OBJECTIVES] = "there are several objectives; all but the first are ignored",
    [KT_WARN_NO_LINE_END] = "the last line has no end: the file may be truncated",
};

void kt_warn(kt_warnings *warnings, kt_warning kind, kt_count line, kt_text subject)
{
    if (warnings->line[kind]) return;
    warnings->line[kind] = line;
    if (subject.length)
        (void)snprintf(warnings->subject[kind], KT_QUOTE_SIZE, "%.*s", KT_QUOTE(subject));
}

void kt_log_warnings(const kt_warnings *warnings, const kt_source *source)
{
    for (int kind = 0; kind < KT_WARNING_KINDS; kind++) {
        const char *subject = warnings->subject[kind];
        if (!warnings->line[kind]) continue;
        kt_log(source->context, KT_LOG_WARNING, "%s:%" PRId64 ": %s%s%s%s", source->path,
               warnings->line[kind], TEXTS[kind], *subject ? " ('" : "", subject,
               *subject ? "')" : "");
    }
}
