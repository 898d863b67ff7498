/* Takes the paths out of a message of the library or of the dynamic loader. */
#ifndef KT_CLI_REDACT_H
#define KT_CLI_REDACT_H

#include <stdio.h>

/* Prints one line, with "[path]" for each. A path may hold spaces, so in doubt this takes too much.
 */
void print_redacted(FILE *stream, const char *line);

#endif
