#include "cli/files.h"

#include "io/output.h"

#include <limits.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

const char *input_path(const char *word)
{
    return strcmp(word, "-") == 0 ? "/dev/stdin" : word;
}

const char *output_path(const char *word)
{
    return word && strcmp(word, "-") == 0 ? "/dev/stdout" : word;
}

bool names_standard_output(const char *word)
{
    return word && strcmp(output_path(word), "/dev/stdout") == 0;
}

static bool same_inode(const char *path, const char *other_path, bool must_be_regular)
{
    struct stat file;
    struct stat other;
    return stat(path, &file) == 0 && stat(other_path, &other) == 0 && file.st_dev == other.st_dev &&
           file.st_ino == other.st_ino && (S_ISREG(file.st_mode) || !must_be_regular);
}

/* Returns the file's own name. */
static const char *split_path(const char *path, char folder[PATH_MAX])
{
    const char *slash = strrchr(path, '/');
    const char *name = slash ? slash + 1 : path;
    (void)snprintf(folder, PATH_MAX, "%.*s.", (int)(name - path), path);
    return name;
}

/* Files that are yet to be made are the same if they have one name in one folder. */
static bool same_file(const char *path, const char *other_path)
{
    if (access(path, F_OK) == 0) return same_inode(path, other_path, true);
    char folder[PATH_MAX];
    char other_folder[PATH_MAX];
    return strcmp(split_path(path, folder), split_path(other_path, other_folder)) == 0 &&
           same_inode(folder, other_folder, false);
}

exit_status keep_apart(const char *output, const char *other, const char *what_other_is)
{
    if (!output || !other || !same_file(output, other)) return EXIT_DONE;
    return usage_error("'%s' would overwrite %s", output, what_other_is);
}

exit_status choose_format(format_choice choice, const char *word, const char *path,
                          kt_format *format)
{
    static const char *const words[] = {
        [KT_FORMAT_MPS] = "mps", [KT_FORMAT_LP] = "lp",       [KT_FORMAT_JSON] = "json",
        [KT_FORMAT_CSV] = "csv", [KT_FORMAT_HIGHS] = "highs", [KT_FORMAT_GUROBI] = "gurobi"};
    for (*format = choice.first; *format <= choice.last; ++*format)
        if (word ? strcmp(word, words[*format]) == 0 : *format == kt_format_of_path(path))
            return EXIT_DONE;
    if (word) return usage_error("--%s takes %s, not '%s'", choice.flag, choice.words, word);
    return usage_error("%s: the name must end in %s, or --%s must give the format", path,
                       choice.suffixes, choice.flag);
}

static void put_text(kt_sink *sink, const void *text)
{
    kt_put(sink, text);
}

exit_status save_text(const char *path, const char *text)
{
    kt_context context;
    kt_context_init(&context);
    const kt_error error = kt_write_file(path, &kt_plain, put_text, text, &context);
    return error ? input_error("%s", context.message) : EXIT_DONE;
}

void print_log_line(void *stream, kt_log_level level, const char *line)
{
    if (level == KT_LOG_WARNING) {
        (void)fprintf(stderr, "kappatau: warning: %s\n", line);
    } else if (stream) {
        (void)fprintf(stream, "%s\n", line);
        (void)fflush(stream);
    }
}

void log_to(kt_solver *solver, FILE *stream)
{
    kt_set_log_callback(solver, print_log_line, stream);
}

kt_error read_to_solve(kt_solver *solver, const char *path)
{
    enum { BYTES_PER_NONZERO = 30 }; /* in a typical MPS file */
    struct stat about;
    kt_start_cuda(solver, stat(path, &about) == 0 ? about.st_size / BYTES_PER_NONZERO : 0);
    return kt_read(solver, path);
}
