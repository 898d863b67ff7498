#include "io/input.h"

#include <errno.h>
#include <inttypes.h>
#include <zlib.h>

enum { CHUNK = 1 << 18 };

static kt_count line_at(kt_text text, const char *place)
{
    kt_count line = 1;
    for (const char *c = text.begin; c < place; c++) line += *c == '\n';
    return line;
}

static kt_error check_stream(gzFile file, const char *path, kt_text so_far, kt_context *context)
{
    int code = Z_OK;
    (void)gzerror(file, &code);
    if (code == Z_OK) return KT_OK;
    if (code == Z_MEM_ERROR) return KT_OUT_OF_MEMORY(context);
    if (code == Z_ERRNO)
        return KT_FAIL(context, KT_ERROR_FILE, "%s: cannot read: %s", path, strerror(errno));
    if (code != Z_BUF_ERROR)
        return KT_FAIL(context, KT_ERROR_MODEL, "%s: the gzip data is corrupt", path);
    return KT_FAIL(context, KT_ERROR_MODEL, "%s:%" PRId64 ": the gzip data is truncated", path,
                   line_at(so_far, so_far.begin + so_far.length));
}

/* Stops after the first chunk with a zero byte, since what follows cannot be a model. */
static kt_error read_all(gzFile file, kt_pool *pool, kt_text *text, kt_context *context)
{
    char *bytes = NULL;
    kt_count length = 0;
    kt_count capacity = 0;
    for (bool more = true; more;) {
        if (length + CHUNK >= capacity) {
            capacity = kt_grown(length + CHUNK);
            KT_RESIZE(pool, bytes, capacity);
            if (pool->failed) return KT_OUT_OF_MEMORY(context);
        }
        const int got = gzread(file, bytes + length, CHUNK);
        more = got > 0 && !memchr(bytes + length, '\0', (size_t)got);
        if (got > 0) length += got;
    }
    bytes[length] = '\0';
    *text = (kt_text){bytes, (size_t)length};
    return KT_OK;
}

static bool starts_with(kt_text text, const char *mark)
{
    return strncmp(text.begin, mark, strlen(mark)) == 0;
}

static kt_error check_is_text(kt_text text, const char *path, kt_context *context)
{
    static const struct {
        const char *mark;
        const char *advice;
    } others[] = {{"BZh", "compressed with bzip2; unpack it, or use gzip"},
                  {"\3757zXZ", "compressed with xz; unpack it, or use gzip"},
                  {"\x28\xB5\x2F\xFD", "compressed with zstd; unpack it, or use gzip"},
                  {"PK\3\4", "a zip archive; unpack it, or use gzip"},
                  {"\xFF\xFE", "UTF-16; save it as UTF-8"},
                  {"\xFE\xFF", "UTF-16; save it as UTF-8"}};
    for (int k = 0; k < KT_LENGTH(others); k++)
        if (starts_with(text, others[k].mark))
            return KT_FAIL(context, KT_ERROR_MODEL, "%s: the file is %s", path, others[k].advice);
    const char *zero = memchr(text.begin, '\0', text.length);
    if (!zero) return KT_OK;
    return KT_FAIL(context, KT_ERROR_MODEL, "%s:%" PRId64 ": a zero byte: this is not a text file",
                   path, line_at(text, zero));
}

kt_error kt_read_text(const char *path, kt_pool *pool, kt_text *text, kt_context *context)
{
    errno = 0;
    gzFile file = gzopen(path, "rbe");
    if (!file && (errno == 0 || errno == ENOMEM)) return KT_OUT_OF_MEMORY(context);
    if (!file) return KT_FAIL(context, KT_ERROR_FILE, "%s: cannot open: %s", path, strerror(errno));
    kt_error error = read_all(file, pool, text, context);
    if (error == KT_OK) error = check_stream(file, path, *text, context);
    (void)gzclose(file);
    KT_TRY(error);
    KT_TRY(check_is_text(*text, path, context));
    if (starts_with(*text, "\xEF\xBB\xBF")) *text = (kt_text){text->begin + 3, text->length - 3};
    return KT_OK;
}
