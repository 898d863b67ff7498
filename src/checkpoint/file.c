#include "checkpoint/file.h"

#include "io/output.h"

#include <errno.h>
#include <fcntl.h>
#include <stdarg.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zlib.h>

/* The file, each section and the end all begin with a header: a name, a number, and a checksum of
 * those two. So damage to a length or to the version is never taken for a cut or a later release.
 */
enum { WORD = 8, CHECKSUM = 4, CHECKED = KT_SECTION_NAME_SIZE + WORD, HEADER = CHECKED + CHECKSUM };

static const char FIRST_NAME[KT_SECTION_NAME_SIZE] = "kappatau checkpoint\n";
static const char LAST_NAME[] = "end";

enum { WORDS_AT_ONCE = 2048 };

static void encode(uint8_t *bytes, uint64_t number, int size)
{
    for (int k = 0; k < size; k++) bytes[k] = (uint8_t)(number >> 8 * k);
}

static uint64_t decode(const uint8_t *bytes, int size)
{
    uint64_t number = 0;
    for (int k = 0; k < size; k++) number |= (uint64_t)bytes[k] << 8 * k;
    return number;
}

static uint32_t checksum_after(uint32_t before, const uint8_t *bytes, size_t size)
{
    return (uint32_t)crc32(before, bytes, (uInt)size);
}

static size_t next_words(kt_count left)
{
    return (size_t)(left < WORDS_AT_ONCE ? left : WORDS_AT_ONCE);
}

/* ---- Writing ---- */

static void put(kt_section_writer *writer, const uint8_t *bytes, size_t size)
{
    if (!writer->sink) return;
    writer->checksum = checksum_after(writer->checksum, bytes, size);
    kt_put_text(writer->sink, (kt_text){(const char *)bytes, size});
}

static void put_header(kt_section_writer *writer, const char *name, uint64_t number)
{
    uint8_t header[HEADER] = {0};
    (void)snprintf((char *)header, KT_SECTION_NAME_SIZE, "%s", name);
    encode(header + KT_SECTION_NAME_SIZE, number, WORD);
    encode(header + CHECKED, checksum_after(0, header, CHECKED), CHECKSUM);
    put(writer, header, HEADER);
}

void kt_begin_section(kt_section_writer *writer, const char *name, kt_count length)
{
    put_header(writer, name, (uint64_t)length);
}

void kt_write_piece(kt_section_writer *writer, const double *values, kt_count count)
{
    uint8_t bytes[WORDS_AT_ONCE * WORD];
    if (!writer->sink) return;
    for (kt_count done = 0; done < count && !writer->sink->failure; done += WORDS_AT_ONCE) {
        const size_t words = next_words(count - done);
        for (size_t k = 0; k < words; k++) {
            uint64_t bits = 0;
            memcpy(&bits, values + done + k, WORD);
            encode(bytes + k * WORD, bits, WORD);
        }
        put(writer, bytes, words * WORD);
    }
}

typedef struct request {
    kt_sections sections;
    double *bytes;
} request;

static void write_file(kt_sink *sink, const void *content)
{
    const request *r = content;
    kt_section_writer writer = {sink, 0};
    put_header(&writer, FIRST_NAME, KT_CHECKPOINT_VERSION);
    r->sections.write(&writer, r->sections.content);
    put_header(&writer, LAST_NAME, writer.checksum);
    *r->bytes = (double)sink->written;
}

/* The other ranks send their pieces even if rank 0 cannot make the file, so it must take them. */
kt_error kt_write_checkpoint_file(const char *path, kt_sections sections, double *bytes,
                                  kt_communicator *ranks, kt_context *context)
{
    *bytes = -1;
    const kt_error error =
        kt_rank_of(ranks) == 0
            ? kt_write_durable_file(path, write_file, &(request){sections, bytes}, context)
            : KT_OK;
    if (ranks && *bytes < 0) sections.write(&(kt_section_writer){0}, sections.content);
    return error;
}

/* ---- Reading ---- */

kt_error kt_refuse_checkpoint(const kt_section_reader *reader, const char *format, ...)
{
    char cause[KT_MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    return KT_FAIL(reader->context, KT_ERROR_FILE,
                   "%s: the checkpoint %s; to start afresh, remove it or name another file",
                   reader->path, cause);
}

static kt_error refuse_as_damaged(const kt_section_reader *reader)
{
    return kt_refuse_checkpoint(reader, "is damaged");
}

static kt_error fail_to_read(const kt_section_reader *reader)
{
    return KT_FAIL(reader->context, KT_ERROR_FILE, "%s: cannot read: %s", reader->path,
                   strerror(errno));
}

static kt_error get(const kt_section_reader *reader, kt_count offset, uint8_t *bytes, size_t size)
{
    for (size_t done = 0; done < size;) {
        const ssize_t got = pread(reader->file, bytes + done, size - done, offset + (off_t)done);
        if (got == 0) return kt_refuse_checkpoint(reader, "is cut short");
        if (got < 0 && errno != EINTR) return fail_to_read(reader);
        if (got > 0) done += (size_t)got;
    }
    return KT_OK;
}

/* One pass over the file. */
typedef struct scan {
    kt_section_reader *reader;
    kt_count offset;
    uint32_t checksum;
} scan;

static kt_error take(scan *s, uint8_t *bytes, size_t size)
{
    KT_TRY(get(s->reader, s->offset, bytes, size));
    s->offset += (kt_count)size;
    s->checksum = checksum_after(s->checksum, bytes, size);
    return KT_OK;
}

static kt_error take_header(scan *s, kt_section *section)
{
    uint8_t header[HEADER];
    KT_TRY(take(s, header, HEADER));
    const uint64_t number = decode(header + KT_SECTION_NAME_SIZE, WORD);
    if (decode(header + CHECKED, CHECKSUM) != checksum_after(0, header, CHECKED) ||
        header[KT_SECTION_NAME_SIZE - 1] || number > INT64_MAX / WORD)
        return refuse_as_damaged(s->reader);
    *section = (kt_section){.length = (kt_count)number, .offset = s->offset};
    memcpy(section->name, header, KT_SECTION_NAME_SIZE);
    return KT_OK;
}

static kt_error take_version(scan *s, const struct stat *about)
{
    const kt_section_reader *reader = s->reader;
    uint8_t name[KT_SECTION_NAME_SIZE];
    const size_t size = about->st_size < (off_t)sizeof name ? (size_t)about->st_size : sizeof name;
    if (S_ISREG(about->st_mode)) KT_TRY(get(reader, 0, name, size));
    if (!S_ISREG(about->st_mode) || memcmp(name, FIRST_NAME, size) != 0)
        return KT_FAIL(reader->context, KT_ERROR_FILE,
                       "%s: this is not a checkpoint, and one must not overwrite it", reader->path);
    kt_section first = {0};
    KT_TRY(take_header(s, &first));
    if (first.length <= KT_CHECKPOINT_VERSION) return KT_OK;
    return kt_refuse_checkpoint(reader, "has version %lld, which is newer than this release's %d",
                                (long long)first.length, KT_CHECKPOINT_VERSION);
}

static kt_error check_file(kt_section_reader *reader)
{
    struct stat about;
    if (fstat(reader->file, &about) != 0) return fail_to_read(reader);
    scan s = {reader, 0, 0};
    KT_TRY(take_version(&s, &about));
    for (;;) {
        const uint32_t checksum = s.checksum;
        kt_section section = {0};
        KT_TRY(take_header(&s, &section));
        if (strcmp(section.name, LAST_NAME) == 0)
            return section.length == checksum && s.offset == about.st_size
                       ? KT_OK
                       : refuse_as_damaged(reader);
        if (reader->count == KT_MAX_SECTIONS) return refuse_as_damaged(reader);
        reader->section[reader->count++] = section;
        uint8_t bytes[WORDS_AT_ONCE * WORD];
        for (kt_count left = section.length; left > 0; left -= WORDS_AT_ONCE)
            KT_TRY(take(&s, bytes, next_words(left) * WORD));
    }
}

/* A pipe of that name must not block the solve. */
static kt_error open_file(kt_section_reader *reader)
{
    reader->file = open(reader->path, O_RDONLY | O_NONBLOCK | O_CLOEXEC);
    reader->is_open = reader->file >= 0;
    if (reader->is_open) return check_file(reader);
    return errno == ENOENT ? KT_OK : fail_to_read(reader);
}

kt_error kt_open_sections(kt_section_reader *reader, const char *path, kt_communicator *ranks,
                          kt_context *context)
{
    *reader = (kt_section_reader){path, ranks, context, .file = -1};
    KT_TRY(kt_agree(ranks, kt_rank_of(ranks) == 0 ? open_file(reader) : KT_OK));
    KT_TRY(kt_broadcast(ranks, &reader->is_open, sizeof reader->is_open));
    KT_TRY(kt_broadcast(ranks, &reader->count, sizeof reader->count));
    return kt_broadcast(ranks, reader->section, sizeof reader->section);
}

void kt_close_sections(kt_section_reader *reader)
{
    if (reader->is_open && reader->file >= 0) (void)close(reader->file);
    reader->is_open = false;
    reader->count = 0;
}

const kt_section *kt_find_section(const kt_section_reader *reader, const char *name)
{
    for (int k = 0; k < reader->count; k++)
        if (strcmp(reader->section[k].name, name) == 0) return &reader->section[k];
    return NULL;
}

kt_error kt_read_piece(const kt_section_reader *reader, const kt_section *section, kt_count first,
                       double *values, kt_count count)
{
    if (!section || first + count > section->length) return refuse_as_damaged(reader);
    uint8_t *bytes = (uint8_t *)values;
    KT_TRY(get(reader, section->offset + first * WORD, bytes, (size_t)count * WORD));
    for (kt_count k = 0; k < count; k++) {
        const uint64_t bits = decode(bytes + k * WORD, WORD);
        memcpy(values + k, &bits, WORD);
    }
    return KT_OK;
}

kt_error kt_read_section(const kt_section_reader *reader, const char *name, double *values,
                         kt_count length)
{
    const kt_section *section = kt_find_section(reader, name);
    KT_TRY(kt_agree(reader->ranks, kt_rank_of(reader->ranks) == 0
                                       ? kt_read_piece(reader, section, 0, values, length)
                                       : KT_OK));
    return kt_broadcast(reader->ranks, values, (size_t)length * sizeof *values);
}
