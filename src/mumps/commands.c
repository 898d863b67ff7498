#include "mumps/commands.h"

#include "base/memory.h"

#include <math.h>

/* A command is sent as two ints, neither of them negative. */
enum { KIND, ARGUMENT, COMMAND_LENGTH };

/* ---- Executing a command ---- */

static kt_error reserve(const kt_member *member, int relaxation)
{
    const double need = kt_mumps_predict(&member->instance, relaxation);
    const double allowed = fmin(member->memory_limit, kt_machine_memory());
    if (need <= allowed) return KT_OK;
    char needed[KT_BYTES_TEXT_SIZE];
    char limit[KT_BYTES_TEXT_SIZE];
    return KT_FAIL(member->context, KT_ERROR_MEMORY,
                   "out of memory: rank %d would need about %s for its share of the factor, but "
                   "%s %s",
                   member->communicator->rank, kt_format_bytes(need, needed),
                   allowed == member->memory_limit ? "the memory limit is" : "its machine has",
                   kt_format_bytes(allowed, limit));
}

static kt_error execute(kt_member *member, const int command[COMMAND_LENGTH])
{
    kt_mumps *instance = &member->instance;
    switch ((kt_command)command[KIND]) {
    case KT_ANALYSE: return kt_mumps_analyse(instance, &member->matrix);
    case KT_RESERVE: return reserve(member, command[ARGUMENT]);
    case KT_FACTOR: return kt_mumps_factor(instance, command[ARGUMENT]);
    case KT_SOLVE: return kt_mumps_solve(instance, command[ARGUMENT]);
    default: kt_mumps_release(instance); return KT_OK;
    }
}

/* ---- Sending and receiving ---- */

/* The other ranks give zeros, so the maximum is rank 0's command. */
static kt_error run_command(kt_member *member, int command[COMMAND_LENGTH])
{
    kt_communicator *communicator = member->communicator;
    communicator->ops->maximum(communicator, command, COMMAND_LENGTH);
    return kt_share_error(communicator, execute(member, command));
}

kt_error kt_send_command(kt_member *member, kt_command kind, int argument)
{
    return run_command(member, (int[COMMAND_LENGTH]){[KIND] = (int)kind, [ARGUMENT] = argument});
}

void kt_serve_commands(kt_member *member)
{
    for (bool has_left = false; !has_left;) {
        int command[COMMAND_LENGTH] = {0};
        (void)run_command(member, command); /* Rank 0 decides what follows. */
        has_left = command[KIND] == KT_LEAVE;
    }
}
