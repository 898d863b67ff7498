#include "cli/signals.h"

#include "base/thread.h"
#include "cli/clock.h"

#include <math.h>
#include <sched.h>
#include <stdatomic.h>
#include <string.h>
#include <sys/time.h>
#include <unistd.h>

/* What a scheduler, a closed terminal or a limit on CPU time sends. */
static const int JOB_SIGNALS[] = {SIGTERM, SIGHUP, SIGUSR1, SIGXCPU};

/* A second Ctrl-C must come this much later, since tools such as `timeout` send theirs twice. */
static const double PAUSE_SECONDS = 2;

static _Atomic(kt_solver *) running;
static atomic_int interrupters; /* the handlers that may be using the solver */
static atomic_bool is_reading;
static atomic_bool has_signal;
static _Atomic(double) first_ctrl_c;

static void handle(int signal_number, void (*handler)(int))
{
    struct sigaction action = {.sa_handler = handler, .sa_flags = SA_RESTART};
    (void)sigemptyset(&action.sa_mask);
    (void)sigaction(signal_number, &action, NULL);
}

static bool is_ignored(int signal_number)
{
    struct sigaction action;
    return sigaction(signal_number, NULL, &action) == 0 && action.sa_handler == SIG_IGN;
}

static void handle_unless_ignored(int signal_number, void (*handler)(int))
{
    if (!is_ignored(signal_number)) handle(signal_number, handler);
}

static void handle_job_signals(void (*handler)(int))
{
    for (size_t k = 0; k < sizeof JOB_SIGNALS / sizeof *JOB_SIGNALS; k++)
        handle_unless_ignored(JOB_SIGNALS[k], handler);
}

/* ---- The handlers ---- */

static void quit_if_reading(const char *message)
{
    if (!is_reading) return;
    (void)!write(STDERR_FILENO, message, strlen(message));
    _exit(EXIT_STOPPED_EARLY);
}

/* However often it comes, it never ends a program that has a point to write. */
static void stop(int signal_number)
{
    (void)signal_number;
    quit_if_reading("kappatau: stopped by a signal while reading; nothing is written\n");
    has_signal = true;
    interrupters++;
    kt_interrupt(running);
    interrupters--;
}

static void stop_or_quit(int signal_number)
{
    const double now = seconds_now();
    if (first_ctrl_c == 0) first_ctrl_c = now;
    stop(signal_number);
    if (now - first_ctrl_c < PAUSE_SECONDS) return;
    (void)signal(signal_number, SIG_DFL);
    (void)raise(signal_number);
}

static void time_out(int signal_number)
{
    (void)signal_number;
    quit_if_reading("kappatau: stopped at the time limit while reading; nothing is written\n");
}

/* ---- For solve and iis ---- */

static sigset_t only_sigterm(void)
{
    sigset_t set;
    (void)sigemptyset(&set);
    (void)sigaddset(&set, SIGTERM);
    return set;
}

static void *await_sigterm(void *unused)
{
    const sigset_t set = only_sigterm();
    for (int signal_number = 0; sigwait(&set, &signal_number) == 0;) stop(signal_number);
    return unused;
}

/* METIS sets a handler of its own for SIGTERM, which jumps out of whatever it interrupts, and
 * crashes any thread but its own. So all threads block that signal, and one takes it by sigwait. If
 * that one cannot be started, the handler must do. */
static void keep_sigterm_from_metis(void)
{
    enum { STACK_BYTES = 256 << 10 };
    pthread_attr_t attributes;
    (void)pthread_attr_init(&attributes);
    (void)pthread_attr_setstacksize(&attributes, STACK_BYTES);
    (void)pthread_attr_setdetachstate(&attributes, PTHREAD_CREATE_DETACHED);
    const sigset_t set = only_sigterm();
    pthread_t listener;
    if (is_ignored(SIGTERM) || kt_start_thread_with(&listener, &attributes, await_sigterm, NULL))
        (void)pthread_sigmask(SIG_BLOCK, &set, NULL);
    (void)pthread_attr_destroy(&attributes);
}

void catch_stop_signals(void)
{
    is_reading = true;
    handle_job_signals(stop);
    keep_sigterm_from_metis();
}

void limit_reading(double seconds)
{
    if (seconds == 0) return;
    const double left = fmin(fmax(seconds - seconds_now(), 1e-3), 1e8);
    const struct timeval wait = {(time_t)left, (suseconds_t)(1e6 * fmod(left, 1))};
    handle(SIGALRM, time_out);
    (void)setitimer(ITIMER_REAL, &(struct itimerval){.it_value = wait}, NULL);
}

/* The handlers are set again, since MPI may have set its own. SIGINT is caught even if it was
 * ignored, as it is in every job that a script puts in the background. */
void end_reading(kt_solver *solver)
{
    running = solver;
    is_reading = false;
    handle_job_signals(stop);
    handle(SIGINT, stop_or_quit);
}

void forget_solver(void)
{
    is_reading = false;
    running = NULL;
    while (interrupters > 0) (void)sched_yield();
}

/* ---- For bench and doctor ---- */

void catch_interrupts(void)
{
    handle_job_signals(stop);
    handle(SIGINT, stop);
}

bool is_interrupted(void)
{
    return has_signal;
}

/* SIGXCPU comes to the child alone, when its model has used up the time that a process may have. */
void leave_interrupts_to_parent(void)
{
    handle(SIGINT, SIG_IGN);
    handle(SIGHUP, SIG_IGN);
    handle(SIGUSR1, SIG_IGN);
    handle_unless_ignored(SIGTERM, SIG_DFL);
    handle_unless_ignored(SIGXCPU, SIG_DFL);
}
