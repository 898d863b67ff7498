/* A suite's CSV file. Rows are only ever added, each whole and on disk before the next solve. */
#ifndef KT_CLI_LEDGER_H
#define KT_CLI_LEDGER_H

#include "cli/suite.h"

typedef struct ledger {
    const char *path;
    int file;
    table earlier; /* what the file held; its header orders the new rows too */
} ledger;

/* Opens or makes the file, and locks it. Its results go to the suite's members, unless `afresh`
 * discards them; they must have been made with these options. Whatever this returns, close_ledger
 * is due. */
exit_status open_ledger(ledger *l, const char *path, bool afresh, const char *options, suite *s);
void close_ledger(ledger *l);

exit_status append_record(ledger *l, const record *r);

#endif
