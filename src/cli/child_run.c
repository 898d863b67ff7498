#include "cli/child_run.h"

#include "cli/files.h"
#include "cli/verdict.h"

#include <errno.h>
#include <limits.h>
#include <math.h>
#include <string.h>
#include <unistd.h>

/* Passes from the child to the parent, and is never recorded. */
#define STATUS_NO_DEVICE "no_device"

_Static_assert(sizeof(record) <= PIPE_BUF, "a record must pass through a pipe in one piece");

/* ---- The child. It sends the record once it has the model, and again with a status. ---- */

typedef struct task {
    const child_run *run;
    FILE *peer_output;
} task;

static void note_result(kt_solver *solver, record *r)
{
    SET_TEXT(r->status, "%s", kt_status_name(kt_get_status(solver)));
    SET_TEXT(r->backend, "%s", kt_get_backend(solver));
    SET_TEXT(r->kkt, "%s", kt_get_kkt(solver));
    r->objective = kt_get_objective(solver);
    (void)kt_get_statistic(solver, "iterations", &r->iterations);
    (void)kt_get_statistic(solver, "seconds", &r->seconds);
    (void)kt_get_statistic(solver, "primal_error", &r->primal_error);
    (void)kt_get_statistic(solver, "dual_error", &r->dual_error);
    (void)kt_get_statistic(solver, "gap_error", &r->gap_error);
    (void)kt_get_statistic(solver, "ray_error", &r->ray_error);
    double relaxed = 0;
    (void)kt_get_statistic(solver, "relaxed_integers", &relaxed);
    if (relaxed > 0) SET_TEXT(r->message, "LP relaxation; integer columns: %.0f", relaxed);
}

static void note_error(const kt_solver *solver, kt_error error, const char *status, record *r)
{
    if (error == KT_ERROR_MEMORY) status = "out_of_memory";
    if (error == KT_ERROR_DEVICE) status = STATUS_NO_DEVICE;
    SET_TEXT(r->status, "%s", status);
    SET_TEXT(r->message, "%s", kt_error_message(solver));
}

static void read_and_solve(kt_solver *solver, const char *path, const channel *parent, record *r)
{
    kt_error error = read_to_solve(solver, path);
    if (error != KT_OK) {
        note_error(solver, error, STATUS_ERROR, r);
        return;
    }
    r->rows = kt_rows(solver);
    r->columns = kt_columns(solver);
    r->nonzeros = (double)kt_nonzeros(solver);
    send_result(parent);
    error = kt_solve(solver);
    if (error == KT_OK)
        note_result(solver, r);
    else
        note_error(solver, error, "solver_error", r);
}

/* The shell gives way to the peer, so that the peer is what is measured and killed. */
static _Noreturn void exec_peer(const child_run *run, FILE *output)
{
    if (dup2(fileno(output), STDOUT_FILENO) >= 0)
        (void)execl("/bin/sh", "sh", "-c", "eval \"exec $0\"", run->peer, run->path, (char *)NULL);
    _exit(EXIT_NO_RESOURCES);
}

static void work(const void *given, void *r, const channel *parent)
{
    const task *t = given;
    if (t->run->peer) exec_peer(t->run, t->peer_output);
    read_and_solve(t->run->solver, t->run->path, parent, r);
}

/* ---- The parent ---- */

static void note_overdue(const child_run *run, record *r)
{
    const char *phase = isnan(r->rows) ? "reading" : "solving";
    SET_TEXT(r->status, "killed");
    SET_TEXT(r->message, "still %s after %g seconds", run->peer ? "running" : phase,
             run->allowed_seconds);
}

/* A GPU that is missing or has faulted is not the model's failure, and would fail the rest too. */
static exit_status require_device(const record *r)
{
    if (strcmp(r->status, STATUS_NO_DEVICE) != 0) return EXIT_DONE;
    (void)input_error("%s", r->message);
    return EXIT_NO_RESOURCES;
}

/* Reads the header and the row that a peer printed, perhaps after a banner or a log. */
static exit_status read_peer_result(FILE *output, table *t, record *r)
{
    (void)lseek(fileno(output), 0, SEEK_SET);
    TRY(open_table(t, fileno(output), "the peer's output", '\t'));
    while (find_column(t, "status") < 0 && next_row(t)) t->header = t->row;
    if (!next_row(t)) return EXIT_DONE;
    SET_TEXT(r->status, "%s", cell(t, "status"));
    TRY(number_cell(t, "objective", &r->objective));
    TRY(number_cell(t, "iterations", &r->iterations));
    return number_cell(t, "seconds", &r->seconds);
}

/* A peer sends nothing through the channel, which only closes when the peer has ended. */
static exit_status fork_and_wait(const child_run *run, FILE *peer_output, table *printed, record *r)
{
    const task t = {run, peer_output};
    process_end end;
    TRY(run_process((process){work, &t, r, sizeof *r, run->allowed_seconds}, &end));
    r->wall_seconds = end.seconds;
    r->peak_memory = end.peak_memory;
    if (end.is_overdue && !*r->status) note_overdue(run, r);
    if (run->peer && !*r->status && !is_interrupted())
        TRY(read_peer_result(peer_output, printed, r));
    if (!*r->status) {
        SET_TEXT(r->status, "crashed");
        SET_TEXT(r->message, "%s", end.cause);
    }
    return require_device(r);
}

exit_status run_child(const child_run *run, record *r)
{
    FILE *peer_output = run->peer ? tmpfile() : NULL;
    if (run->peer && !peer_output) return cannot_start(errno);
    table printed = {0};
    const exit_status status = fork_and_wait(run, peer_output, &printed, r);
    close_table(&printed);
    if (peer_output) (void)fclose(peer_output);
    return status;
}
