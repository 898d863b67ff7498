/* The command starts itself again, or its twin that has MPI, where it cannot do the job as it is.
 */
#ifndef KT_CLI_HANDOVER_H
#define KT_CLI_HANDOVER_H

#include "cli/cli.h"

/* Takes all the words, with the program's name. Returns EXIT_DONE if this process is to go on. */
exit_status hand_over(char **words);

#endif
