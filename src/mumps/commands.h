/* The protocol between the ranks. Rank 0 broadcasts a command, every rank executes it, and then
 * they agree on the outcome. No rank can fail alone, so none is left waiting. */
#ifndef KT_MUMPS_COMMANDS_H
#define KT_MUMPS_COMMANDS_H

#include "mpi/mpi_calls.h"
#include "mumps/instance.h"

/* One rank's state. */
typedef struct kt_member {
    kt_shared_factor shared;
    kt_communicator *communicator;
    kt_context *context;
    double memory_limit;
    kt_mumps instance;
    kt_triplets matrix; /* on rank 0 */
    int relaxation;     /* on rank 0: the current ICNTL(14) */
} kt_member;

typedef enum kt_command {
    KT_ANALYSE,
    KT_RESERVE, /* checks the memory; the argument is the relaxation */
    KT_FACTOR,  /* the argument is the relaxation */
    KT_SOLVE,   /* the argument is the number of vectors */
    KT_RELEASE,
    KT_LEAVE
} kt_command;

/* For rank 0: has every rank execute a command. */
kt_error kt_send_command(kt_member *member, kt_command kind, int argument);

/* For the other ranks: executes commands until KT_LEAVE. */
void kt_serve_commands(kt_member *member);

#endif
