// NOLINTNEXTLINE(bugprone-reserved-identifier): for wait4, which gives one child's peak memory
#define _DEFAULT_SOURCE

#include "cli/process.h"

#include <errno.h>
#include <math.h>
#include <poll.h>
#include <signal.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

enum { GLANCE_MILLISECONDS = 50 };

/* ---- The child ---- */

struct channel {
    int file;
    const process *process;
};

void send_result(const channel *parent)
{
    const process *p = parent->process;
    if (write(parent->file, p->result, p->size) != (ssize_t)p->size) _exit(EXIT_NO_RESOURCES);
}

/* The parent acts on Ctrl-C for both, and takes the child with it however it ends. */
static void depend_on(pid_t parent)
{
    leave_interrupts_to_parent();
    (void)prctl(PR_SET_PDEATHSIG, SIGKILL);
    if (getppid() != parent) _exit(EXIT_STOPPED_EARLY);
}

/* ---- The parent ---- */

/* Listens until the child is gone or overdue, or the user interrupts. Tells if it is overdue. */
static bool listen_to_child(int file, const process *p)
{
    for (double heard = seconds_now(); !is_interrupted();) {
        struct pollfd news = {.fd = file, .events = POLLIN};
        if (poll(&news, 1, GLANCE_MILLISECONDS) > 0) {
            if (read(file, p->result, p->size) != (ssize_t)p->size) break;
            heard = seconds_now();
        } else if (seconds_now() - heard > p->allowed_seconds) {
            return true;
        }
    }
    return false;
}

/* A child that is already ending keeps its own cause. */
static void end_child(pid_t child, process_end *end)
{
    (void)kill(child, SIGKILL);
    int status = 0;
    struct rusage usage;
    const bool has_usage = wait4(child, &status, 0, &usage) == child;
    end->peak_memory = has_usage ? 1024 * (double)usage.ru_maxrss : NAN;
    if (WIFEXITED(status))
        SET_TEXT(end->cause, "ended with exit status %d", WEXITSTATUS(status));
    else
        SET_TEXT(end->cause, "ended by signal %d (%s)%s", WTERMSIG(status),
                 strsignal(WTERMSIG(status)),
                 WTERMSIG(status) == SIGKILL ? ", perhaps for lack of memory" : "");
}

exit_status cannot_start(int cause)
{
    (void)input_error("cannot start a process: %s", strerror(cause));
    return EXIT_NO_RESOURCES;
}

exit_status run_process(process p, process_end *end)
{
    *end = (process_end){0};
    int ends[2];
    if (pipe(ends) != 0) return cannot_start(errno);
    (void)signal(SIGCHLD, SIG_DFL); /* If it were ignored, there would be no child to wait for. */
    const double started = seconds_now();
    const pid_t parent = getpid();
    const pid_t child = fork();
    const int cause = errno;
    if (child == 0) {
        const channel to_parent = {ends[1], &p};
        depend_on(parent);
        p.work(p.task, p.result, &to_parent);
        send_result(&to_parent);
        _exit(EXIT_DONE);
    }
    (void)close(ends[1]);
    if (child > 0) end->is_overdue = listen_to_child(ends[0], &p);
    (void)close(ends[0]);
    if (child < 0) return cannot_start(cause);
    end_child(child, end);
    end->seconds = seconds_now() - started;
    return EXIT_DONE;
}
