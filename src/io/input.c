#include "io/input.h"

#include "io/limits.h"

#include <errno.h>
#include <fcntl.h>
#include <unistd.h>

enum { CHUNK = 1 << 16 };

static kt_error cannot(const kt_input *input, const char *action)
{
    if (errno == ENOMEM) return KT_OUT_OF_MEMORY(input->context);
    return KT_FAIL(input->context, KT_ERROR_FILE, "cannot %s: %s", action, strerror(errno));
}

kt_error kt_input_open(kt_input *input, const char *path, kt_context *context)
{
    /* Standard input may be a socket, or another user's pipe, which its path cannot open. */
    const int file = strcmp(path, "/dev/stdin") == 0 ? fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0)
                                                     : open(path, O_RDONLY | O_CLOEXEC);
    *input = (kt_input){.context = context, .file = file};
    if (file < 0) return cannot(input, "open");
    input->origin = lseek(file, 0, SEEK_CUR);
    input->keeps_raw = input->origin < 0;
    return KT_OK;
}

void kt_input_close(kt_input *input)
{
    if (input->file >= 0) (void)close(input->file);
    kt_coder_free(input->coder);
    kt_pool_free(&input->pool);
}

static kt_text unused(const kt_input *input)
{
    const kt_count length = input->raw_length - input->raw_used;
    return (kt_text){input->raw + input->raw_used, (size_t)(length < CHUNK ? length : CHUNK)};
}

static kt_error read_chunk(kt_input *input)
{
    if (!input->keeps_raw && input->raw_used) {
        input->raw_length -= input->raw_used;
        memmove(input->raw, input->raw + input->raw_used, (size_t)input->raw_length);
        input->raw_used = 0;
    }
    if (input->raw_length + CHUNK > input->raw_capacity) {
        input->raw_capacity = kt_grown(input->raw_length + CHUNK);
        KT_RESIZE(&input->pool, input->raw, input->raw_capacity);
        if (input->pool.failed) return KT_OUT_OF_MEMORY(input->context);
    }
    const ssize_t got = read(input->file, input->raw + input->raw_length, CHUNK);
    if (got < 0) return errno == EINTR ? KT_OK : cannot(input, "read");
    input->raw_length += got;
    input->raw_ended = got == 0;
    return KT_OK;
}

static kt_error want_raw(kt_input *input, kt_count length)
{
    while (input->raw_length - input->raw_used < length && !input->raw_ended)
        KT_TRY(read_chunk(input));
    return KT_OK;
}

/* Zeros may pad a stream out to a block. */
static kt_error skip_padding(kt_input *input)
{
    for (int skipped = 0; skipped < KT_LONGEST_FILLER; skipped++, input->raw_used++) {
        KT_TRY(want_raw(input, 1));
        if (!unused(input).length || *unused(input).begin) break;
    }
    return KT_OK;
}

/* Starts the next stream, or finds that there is none. */
static kt_error start_stream(kt_input *input)
{
    if (input->codec) KT_TRY(skip_padding(input));
    KT_TRY(want_raw(input, KT_MARK_SIZE));
    const kt_codec *codec = kt_codec_of_content(unused(input));
    if (input->codec && codec == &kt_plain) {
        input->ended = true;
        input->has_stray_tail = unused(input).length > 0;
        return KT_OK;
    }
    input->codec = codec;
    input->coder = kt_coder_new(codec, false);
    return input->coder ? KT_OK : KT_OUT_OF_MEMORY(input->context);
}

static kt_error check_flow(const kt_input *input, kt_flow_state state, bool is_stuck)
{
    kt_context *context = input->context;
    const char *name = input->codec->name;
    if (state == KT_FLOW_NO_MEMORY) return KT_OUT_OF_MEMORY(context);
    if (state == KT_FLOW_CORRUPT)
        return KT_FAIL(context, KT_ERROR_MODEL, "the %s data is corrupt", name);
    if (state == KT_FLOW_TOO_WIDE)
        return KT_FAIL(context, KT_ERROR_MODEL,
                       "the %s data needs a window beyond the limit of %d MiB; unpack it first",
                       name, 1 << (KT_WINDOW_BITS - 20));
    if (state == KT_FLOW_GOES_ON && is_stuck)
        return KT_FAIL(context, KT_ERROR_MODEL, "the %s data is truncated", name);
    if (input->decompressed > KT_FREE_EXPANSION + KT_MOST_EXPANSION * input->compressed)
        return KT_FAIL(context, KT_ERROR_MODEL,
                       "the %s data unpacks beyond the limit of %d times its size", name,
                       KT_MOST_EXPANSION);
    return KT_OK;
}

static kt_error unpack(kt_input *input, char *buffer, size_t size, size_t *length)
{
    KT_TRY(want_raw(input, 1));
    const kt_text raw = unused(input);
    kt_flow flow = {raw.begin, raw.length, buffer + *length, size - *length, raw.length == 0};
    const kt_flow_state state = input->codec->run(input->coder, &flow);
    const size_t made = size - *length - flow.out_left;
    *length += made;
    input->decompressed += (kt_count)made;
    input->compressed += flow.in - raw.begin;
    input->raw_used += flow.in - raw.begin;
    if (state == KT_FLOW_ENDED) {
        kt_coder_free(input->coder);
        input->coder = NULL;
    }
    return check_flow(input, state, flow.is_last && !made);
}

kt_error kt_input_read(kt_input *input, char *buffer, size_t size, size_t *length)
{
    for (*length = 0; *length < size && !input->ended;)
        KT_TRY(input->coder ? unpack(input, buffer, size, length) : start_stream(input));
    return KT_OK;
}

kt_error kt_input_rewind(kt_input *input)
{
    kt_coder_free(input->coder);
    input->coder = NULL;
    input->codec = NULL;
    input->raw_used = input->compressed = input->decompressed = 0;
    input->ended = input->has_stray_tail = false;
    if (input->keeps_raw) return KT_OK;
    input->raw_length = 0;
    input->raw_ended = false;
    return lseek(input->file, input->origin, SEEK_SET) < 0 ? cannot(input, "read again") : KT_OK;
}
