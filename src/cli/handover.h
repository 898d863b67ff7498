/* Starts the command again with other settings, or starts kappatau-mpi in its place. */
#ifndef KT_CLI_HANDOVER_H
#define KT_CLI_HANDOVER_H

#include "cli/cli.h"

/* Takes all the words, with the program's name. Returns EXIT_DONE if this process is to go on. */
exit_status hand_over(char **words);

bool runs_on_ranks(const char *backend);

#endif
