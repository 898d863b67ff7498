#include "cli/ledger.h"

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define WAYS_OUT "name another file with --csv, or discard these results with --fresh"

static exit_status cannot_write(const ledger *l)
{
    return input_error("%s: cannot write: %s", l->path, strerror(errno));
}

static exit_status cut_at(const ledger *l, off_t length)
{
    return ftruncate(l->file, length) == 0 ? EXIT_DONE : cannot_write(l);
}

static bool write_fully(int file, const char *bytes, size_t length)
{
    for (ssize_t written = 0; length > 0; bytes += written, length -= written) {
        written = write(file, bytes, length);
        if (written < 0) return false;
    }
    return fsync(file) == 0;
}

/* Takes back what part of the line was written, if the disk fills. */
static exit_status append_line(const ledger *l, const char *line, size_t length)
{
    const off_t before = lseek(l->file, 0, SEEK_END);
    if (before < 0) return cannot_write(l);
    if (write_fully(l->file, line, length)) return EXIT_DONE;
    const exit_status status = cannot_write(l);
    (void)cut_at(l, before);
    return status;
}

/* A line is put together in memory, so that it reaches the file whole or not at all. */
typedef struct draft {
    FILE *out;
    char *line;
    size_t length;
} draft;

static exit_status open_draft(draft *d)
{
    d->out = open_memstream(&d->line, &d->length);
    return d->out ? EXIT_DONE : library_error(NULL, KT_ERROR_MEMORY);
}

static exit_status append_and_close_draft(const ledger *l, draft *d)
{
    const exit_status status = fclose(d->out) == 0 ? append_line(l, d->line, d->length)
                                                   : library_error(NULL, KT_ERROR_MEMORY);
    free(d->line);
    return status;
}

static exit_status append_header(const ledger *l)
{
    draft d = {0};
    TRY(open_draft(&d));
    write_header(d.out, &l->earlier.header);
    return append_and_close_draft(l, &d);
}

exit_status append_record(ledger *l, const record *r)
{
    draft d = {0};
    TRY(open_draft(&d));
    write_record(d.out, &l->earlier.header, r);
    return append_and_close_draft(l, &d);
}

static exit_status start_afresh(ledger *l)
{
    l->earlier.header = record_header();
    TRY(cut_at(l, 0));
    return append_header(l);
}

/* A row whose model has left the suite stays in the file, and counts for nothing. */
static exit_status recall_row(const table *t, const char *options, suite *s)
{
    record r = blank_record();
    TRY(read_record(t, &r));
    if (strcmp(r.version, kt_version()) != 0)
        return ROW_ERROR(t, "made by version '%s', not '%s'; " WAYS_OUT, r.version, kt_version());
    if (strcmp(r.options, options) != 0)
        return ROW_ERROR(t, "made with the options '%s', not '%s'; repeat those, " WAYS_OUT,
                         r.options, options);
    member *m = find_member(s, r.name);
    if (!m || isnan(m->file_bytes)) return EXIT_DONE;
    if (m->is_finished) return ROW_ERROR(t, "a second row for '%s'", r.name);
    if (m->file_bytes != r.file_bytes)
        return ROW_ERROR(t, "made from another file than '%s', to judge by its size; " WAYS_OUT,
                         m->path);
    m->result = r;
    m->is_finished = true;
    return EXIT_DONE;
}

/* A power cut can leave the start of a row, which is dropped. A stray quote also runs to the end of
 * the file, but takes whole lines with it, and those must not be lost. */
static exit_status drop_torn_row(const ledger *l)
{
    const table *t = &l->earlier;
    if (t->line != t->row.line)
        return ROW_ERROR(t, "%s", t->row.fault ? t->row.fault : "the row has no line end");
    TRY(cut_at(l, (off_t)t->row.offset));
    notice("%s: dropped the last row, which has no line end", l->path);
    return EXIT_DONE;
}

static exit_status recall(ledger *l, const char *options, suite *s)
{
    table *t = &l->earlier;
    TRY(require_record_columns(t));
    if (!t->header.is_whole) return start_afresh(l);
    while (next_row(t)) {
        if (!t->row.is_whole) return drop_torn_row(l);
        TRY(recall_row(t, options, s));
    }
    return EXIT_DONE;
}

static exit_status open_and_lock(ledger *l)
{
    l->file = open(l->path, O_RDWR | O_CREAT | O_APPEND | O_NONBLOCK, 0666);
    struct stat file;
    if (l->file < 0 || fstat(l->file, &file) != 0) return cannot_write(l);
    if (!S_ISREG(file.st_mode)) return input_error("%s: not a regular file", l->path);
    /* A file system that has no locks gives some other error, and goes unguarded. */
    const struct flock whole = {.l_type = F_WRLCK, .l_whence = SEEK_SET};
    if (fcntl(l->file, F_SETLK, &whole) != 0 && (errno == EAGAIN || errno == EACCES))
        return input_error("%s: another kappatau bench is writing it", l->path);
    return EXIT_DONE;
}

exit_status open_ledger(ledger *l, const char *path, bool afresh, const char *options, suite *s)
{
    *l = (ledger){.path = path};
    TRY(open_and_lock(l));
    table *t = &l->earlier;
    TRY(open_table(t, l->file, path, ','));
    const bool is_empty = t->end == t->text;
    if (!is_empty && find_column(t, FORMAT_COLUMN) < 0)
        return ROW_ERROR(t,
                         "no column '%s', so kappatau bench did not write this file and will not "
                         "touch it; name another with --csv",
                         FORMAT_COLUMN);
    return is_empty || afresh ? start_afresh(l) : recall(l, options, s);
}

void close_ledger(ledger *l)
{
    if (l->file >= 0) (void)close(l->file);
    close_table(&l->earlier);
}
