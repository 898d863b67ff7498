#define _GNU_SOURCE // NOLINT(bugprone-reserved-identifier): for O_TMPFILE
#include "io/output.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zlib.h>

enum { NAME_ATTEMPTS = 100, MOST_LINKS = 40 };

/* The functions on a destination return false and leave the cause in errno. */
typedef struct destination {
    char path[PATH_MAX];      /* with links followed, so that a link is not replaced */
    char temporary[PATH_MAX]; /* empty while the new file has no name */
    struct stat old;
    bool exists;
    bool direct;
    bool is_durable;
    int file;
} destination;

static bool fail_with(int cause)
{
    errno = cause;
    return false;
}

static bool join(char path[PATH_MAX], const char *neighbour, const char *name)
{
    const char *slash = name[0] == '/' ? NULL : strrchr(neighbour, '/');
    const int folder_length = slash ? (int)(slash + 1 - neighbour) : 0;
    char joined[PATH_MAX];
    if (snprintf(joined, PATH_MAX, "%.*s%s", folder_length, neighbour, name) >= PATH_MAX)
        return fail_with(ENAMETOOLONG);
    memcpy(path, joined, strlen(joined) + 1);
    return true;
}

/* The last link may lead to a file that is yet to be made. */
static bool follow_links(char path[PATH_MAX])
{
    for (int k = 0; k < MOST_LINKS; k++) {
        char target[PATH_MAX];
        const ssize_t length = readlink(path, target, sizeof target - 1);
        if (length < 0) return true;
        target[length] = '\0';
        if (!join(path, path, target)) return false;
    }
    return fail_with(ELOOP);
}

/* Whether a file is the process's own output, as /dev/stdout is when the shell has sent it to a
 * file. Replacing that would lose the log. */
static bool is_standard_output(const struct stat *file)
{
    struct stat output;
    return fstat(STDOUT_FILENO, &output) == 0 && output.st_dev == file->st_dev &&
           output.st_ino == file->st_ino;
}

static bool locate(destination *to, const char *path)
{
    if (!*path) return fail_with(ENOENT);
    if (!join(to->path, "", path)) return false;
    to->exists = stat(path, &to->old) == 0;
    if (!to->exists) return errno == ENOENT && follow_links(to->path);
    if (S_ISDIR(to->old.st_mode)) return fail_with(EISDIR);
    to->direct = !S_ISREG(to->old.st_mode) || is_standard_output(&to->old);
    if (is_standard_output(&to->old)) return true;
    return access(path, W_OK) == 0 && (to->direct || follow_links(to->path));
}

/* ---- The new file. If the file system allows, it has no name until it is whole, so that not even
 * a killed process leaves a part of it behind. ---- */

static bool create_named(destination *to)
{
    to->file = open(to->temporary, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    return to->file >= 0;
}

static bool link_unnamed(destination *to)
{
    char handle[48];
    (void)snprintf(handle, sizeof handle, "/proc/self/fd/%d", to->file);
    return linkat(AT_FDCWD, handle, AT_FDCWD, to->temporary, AT_SYMLINK_FOLLOW) == 0;
}

/* The name follows from the file's own, and whatever a killed process has left there goes. */
static bool clear_fixed_name(const destination *to, char temporary[PATH_MAX])
{
    const char *slash = strrchr(to->path, '/');
    const char *own = slash ? slash + 1 : to->path;
    char name[64];
    (void)snprintf(name, sizeof name, ".kappatau-%08lx.tmp",
                   crc32(0, (const Bytef *)own, (uInt)strlen(own)));
    return join(temporary, to->path, name) && (unlink(temporary) == 0 || errno == ENOENT);
}

static bool claim_fixed_name(destination *to, bool (*claim)(destination *to))
{
    if (clear_fixed_name(to, to->temporary) && claim(to)) return true;
    to->temporary[0] = '\0';
    return false;
}

static bool claim_name(destination *to, bool (*claim)(destination *to))
{
    if (to->is_durable) return claim_fixed_name(to, claim);
    for (int attempt = 0; attempt < NAME_ATTEMPTS; attempt++) {
        char name[64];
        (void)snprintf(name, sizeof name, ".kappatau-%ld-%d.tmp", (long)getpid(), attempt);
        if (join(to->temporary, to->path, name) && claim(to)) return true;
        if (errno != EEXIST) break;
    }
    to->temporary[0] = '\0';
    return false;
}

static bool create(destination *to)
{
    char folder[PATH_MAX];
    if (!join(folder, to->path, ".")) return false;
    if (access("/proc/self/fd", X_OK) == 0)
        to->file = open(folder, O_TMPFILE | O_WRONLY | O_CLOEXEC, 0666);
    if (to->file < 0 && !claim_name(to, create_named)) return false;
    if (to->exists) (void)fchmod(to->file, to->old.st_mode & 0777);
    return true;
}

static bool open_direct(destination *to)
{
    to->file = is_standard_output(&to->old) ? fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, 0)
                                            : open(to->path, O_WRONLY | O_APPEND | O_CLOEXEC);
    return to->file >= 0;
}

/* Some file systems cannot sync a folder. The file is whole under either name all the same. */
static void sync_folder(const destination *to)
{
    char path[PATH_MAX];
    const int folder = join(path, to->path, ".") ? open(path, O_RDONLY | O_CLOEXEC) : -1;
    if (folder < 0) return;
    (void)fsync(folder);
    (void)close(folder);
}

/* Syncs first, since a file server may report a full disk only then. */
static bool replace_old(destination *to)
{
    if (fdatasync(to->file) != 0 && errno != EINVAL) return false;
    if (!to->temporary[0] && !claim_name(to, link_unnamed)) return false;
    if (rename(to->temporary, to->path) != 0) return false;
    to->temporary[0] = '\0';
    if (to->is_durable) sync_folder(to);
    return true;
}

/* If the program has closed a standard stream, the file gets its number, and so would its log. */
static bool leave_standard_streams(destination *to)
{
    if (to->file > STDERR_FILENO) return true;
    const int moved = fcntl(to->file, F_DUPFD_CLOEXEC, STDERR_FILENO + 1);
    if (moved < 0) return false;
    (void)close(to->file);
    to->file = moved;
    return true;
}

static bool deliver(destination *to, const kt_codec *codec, kt_writer write, const void *content)
{
    if (!(to->direct ? open_direct(to) : create(to)) || !leave_standard_streams(to)) return false;
    kt_sink sink = kt_sink_open(to->file, codec);
    write(&sink, content);
    const int failure = kt_sink_close(&sink);
    return failure ? fail_with(failure) : to->direct || replace_old(to);
}

static kt_error conclude(destination *to, bool worked, const char *path, kt_context *context)
{
    const int cause = errno;
    if (to->file >= 0) (void)close(to->file);
    if (to->temporary[0]) (void)unlink(to->temporary);
    if (worked) return KT_OK;
    if (cause == ENOMEM) return KT_OUT_OF_MEMORY(context);
    return KT_FAIL(context, KT_ERROR_FILE, "%s: cannot write: %s", path, strerror(cause));
}

kt_error kt_write_file(const char *path, const kt_codec *codec, kt_writer write,
                       const void *content, kt_context *context)
{
    destination to = {.file = -1};
    return conclude(&to, locate(&to, path) && deliver(&to, codec, write, content), path, context);
}

kt_error kt_write_durable_file(const char *path, kt_writer write, const void *content,
                               kt_context *context)
{
    destination to = {.is_durable = true, .file = -1};
    return conclude(&to, locate(&to, path) && deliver(&to, &kt_plain, write, content), path,
                    context);
}

kt_error kt_probe_file(const char *path, kt_context *context)
{
    destination to = {.file = -1};
    return conclude(&to, locate(&to, path) && (to.direct || create(&to)), path, context);
}

kt_error kt_prepare_durable_file(const char *path, kt_context *context)
{
    destination to = {.is_durable = true, .file = -1};
    char left[PATH_MAX];
    const bool works =
        locate(&to, path) && (to.direct || (clear_fixed_name(&to, left) && create(&to)));
    return conclude(&to, works, path, context);
}
