/* What kappatau and kappatau-mpi do before they open a file. */
#ifndef KT_CLI_STARTUP_H
#define KT_CLI_STARTUP_H

#include "cli/cli.h"

exit_status start_command(void);

#endif
