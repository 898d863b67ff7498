/* Starting the next program with all the cores that this one was given. */
#ifndef KT_CLI_AFFINITY_H
#define KT_CLI_AFFINITY_H

/* As execv, so it returns only after a failure. */
void execute_unbound(const char *program, char **words);

#endif
