#include "io/output.h"

#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { NAME_ATTEMPTS = 100 };

/* The functions on a destination return false and leave the cause in errno. */
typedef struct destination {
    char path[PATH_MAX]; /* with links followed, so that a link is not replaced */
    char temporary[PATH_MAX];
    struct stat old;
    bool exists;
    bool direct;
} destination;

static bool fail_with(int cause)
{
    errno = cause;
    return false;
}

/* As /dev/stdout is when the shell has sent it to a file. Replacing that would lose the log. */
static bool is_standard_output(const struct stat *file)
{
    struct stat output;
    return fstat(STDOUT_FILENO, &output) == 0 && output.st_dev == file->st_dev &&
           output.st_ino == file->st_ino;
}

static bool locate(destination *to, const char *path)
{
    if (!*path) return fail_with(ENOENT);
    if (snprintf(to->path, sizeof to->path, "%s", path) >= PATH_MAX) return fail_with(ENAMETOOLONG);
    to->exists = stat(path, &to->old) == 0;
    if (!to->exists) {
        if (errno != ENOENT) return false;
        to->direct = lstat(path, &to->old) == 0; /* a link to a file that is yet to be made */
        return true;
    }
    if (S_ISDIR(to->old.st_mode)) return fail_with(EISDIR);
    to->direct = !S_ISREG(to->old.st_mode) || is_standard_output(&to->old);
    return access(path, W_OK) == 0 && (to->direct || realpath(path, to->path));
}

static FILE *open_temporary(destination *to)
{
    const char *slash = strrchr(to->path, '/');
    const int folder_length = slash ? (int)(slash + 1 - to->path) : 0;
    for (int attempt = 0; attempt < NAME_ATTEMPTS; attempt++) {
        if (snprintf(to->temporary, sizeof to->temporary, "%.*s.kappatau-%ld-%d.tmp", folder_length,
                     to->path, (long)getpid(), attempt) >= PATH_MAX) {
            errno = ENAMETOOLONG;
            return NULL;
        }
        FILE *file = fopen(to->temporary, "wxe");
        if (file && to->exists) (void)fchmod(fileno(file), to->old.st_mode & 0777);
        if (file || errno != EEXIST) return file;
    }
    return NULL;
}

static bool write_and_close(FILE *file, kt_writer write, const void *content)
{
    write(file, content);
    const bool written = fflush(file) == 0 && !ferror(file);
    const int cause = errno;
    const bool closed = fclose(file) == 0;
    return written ? closed : fail_with(cause);
}

static bool deliver(destination *to, kt_writer write, const void *content)
{
    FILE *file = to->direct ? fopen(to->path, "ae") : open_temporary(to);
    if (!file) return false;
    if (to->direct) return write_and_close(file, write, content);
    if (write_and_close(file, write, content) && rename(to->temporary, to->path) == 0) return true;
    const int cause = errno;
    (void)unlink(to->temporary);
    return fail_with(cause);
}

static bool probe(destination *to)
{
    if (to->direct) return true;
    FILE *file = open_temporary(to);
    if (!file) return false;
    (void)fclose(file);
    return unlink(to->temporary) == 0;
}

static kt_error cannot_write(const char *path, kt_context *context)
{
    return KT_FAIL(context, KT_ERROR_FILE, "%s: cannot write: %s", path, strerror(errno));
}

kt_error kt_write_file(const char *path, kt_writer write, const void *content, kt_context *context)
{
    destination to = {0};
    return locate(&to, path) && deliver(&to, write, content) ? KT_OK : cannot_write(path, context);
}

kt_error kt_probe_file(const char *path, kt_context *context)
{
    destination to = {0};
    return locate(&to, path) && probe(&to) ? KT_OK : cannot_write(path, context);
}
