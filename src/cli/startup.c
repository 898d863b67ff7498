#include "cli/startup.h"

#include "cli/clock.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <string.h>
#include <unistd.h>

/* The next file to be opened would take a closed stream's number, and so get the log. The stand-in
 * for an output refuses writes as the closed one did, even if it is opened anew as /dev/stdout. */
static exit_status fill_if_closed(int stream)
{
    if (fcntl(stream, F_GETFD) >= 0) return EXIT_DONE;
    if (stream != STDIN_FILENO && open("/dev/full", O_RDONLY) == stream) return EXIT_DONE;
    if (open("/dev/null", O_RDONLY) == stream) return EXIT_DONE;
    notice("descriptor %d is closed, and /dev/null cannot stand in: %s", stream, strerror(errno));
    return EXIT_NO_RESOURCES;
}

exit_status start_command(void)
{
    start_clock();
    (void)signal(SIGXFSZ, SIG_IGN); /* so that a limit on file size is an error like a full disk */
    for (int stream = STDIN_FILENO; stream <= STDERR_FILENO; stream++) TRY(fill_if_closed(stream));
    return EXIT_DONE;
}
