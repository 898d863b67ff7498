/* Judges a model's result against its known answer. */
#ifndef KT_CLI_VERDICT_H
#define KT_CLI_VERDICT_H

#include "cli/record.h"

/* The status of a file that the reader refuses. */
#define STATUS_ERROR "error"

typedef struct expectation {
    char statuses[WORD_SIZE]; /* any will do, as in "optimal|infeasible"; empty if none is known */
    double objective;         /* NaN if none is known */
} expectation;

typedef enum verdict {
    CORRECT,
    UNCHECKED, /* proven, with no known answer */
    WRONG,     /* proven, but not the known answer */
    FAILED,    /* not proven */
    MISSING,   /* there is no such file */
    VERDICTS
} verdict;

bool can_be_expected(const char *statuses);

verdict judge(const record *result, const expectation *expected);

bool is_success(verdict v);

const char *verdict_name(verdict v);

#endif
