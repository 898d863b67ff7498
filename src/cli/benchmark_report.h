/* The benchmark's report, in Markdown. It is meant to be shared, so it holds nothing private. */
#ifndef KT_CLI_BENCHMARK_REPORT_H
#define KT_CLI_BENCHMARK_REPORT_H

#include "cli/benchmark.h"

const char *agreement_name(agreement a);

/* How the runs ended, and whether they were emulated. */
void print_conclusion(FILE *out, const benchmark *b);

/* The file appears whole, or an older one stays. */
exit_status write_report(const benchmark *b);

#endif
