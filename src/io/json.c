#include "io/json.h"

#include "io/output.h"
#include "io/text.h"

enum { FORMAT_VERSION = 1 };

typedef struct document {
    const kt_model *model;
    const kt_answer *answer;
} document;

/* The length of the well-formed multi-byte UTF-8 character at c, or 0. */
static int utf8_length(const unsigned char *c)
{
    static const unsigned smallest[] = {[2] = 0x80, [3] = 0x800, [4] = 0x10000};
    if (*c < 0xC2 || *c > 0xF4) return 0;
    const int length = 2 + (*c >= 0xE0) + (*c >= 0xF0);
    unsigned code = *c & (0x7FU >> length);
    for (int k = 1; k < length; k++) {
        if ((c[k] & 0xC0) != 0x80) return 0;
        code = code << 6 | (c[k] & 0x3FU);
    }
    const bool surrogate = code >= 0xD800 && code < 0xE000;
    return code >= smallest[length] && code <= 0x10FFFF && !surrogate ? length : 0;
}

/* A byte that is not part of UTF-8 is taken as Latin-1, so the file is always valid JSON. */
static void write_string(FILE *file, const char *string)
{
    (void)putc('"', file);
    for (const unsigned char *c = (const unsigned char *)string; *c;) {
        const int length = utf8_length(c);
        if (length)
            (void)fwrite(c, 1, (size_t)length, file);
        else if (*c == '"' || *c == '\\')
            (void)fprintf(file, "\\%c", *c);
        else if (*c < ' ' || *c >= 0x7F)
            (void)fprintf(file, "\\u%04x", *c);
        else
            (void)putc(*c, file);
        c += length ? length : 1;
    }
    (void)putc('"', file);
}

static void write_number(FILE *file, double value)
{
    char buffer[KT_NUMBER_SIZE];
    (void)fputs(isfinite(value) ? kt_format_number(value, buffer) : "null", file);
}

static void write_key(FILE *file, const char *key)
{
    (void)fprintf(file, ",\n  \"%s\": ", key);
}

static void write_vector(FILE *file, const document *d, kt_vector which)
{
    const kt_index length = kt_vector_length(d->model, which);
    write_key(file, kt_vector_name(which));
    (void)putc('{', file);
    for (kt_index k = 0; k < length; k++) {
        char buffer[KT_LABEL_SIZE];
        (void)fputs(k ? ",\n    " : "\n    ", file);
        write_string(file, kt_vector_is_by_row(which) ? kt_row_label(d->model, k, buffer)
                                                      : kt_column_label(d->model, k, buffer));
        (void)fputs(": ", file);
        write_number(file, d->answer->vector[which][k]);
    }
    (void)fputs(length ? "\n  }" : "}", file);
}

static void write_word(FILE *file, const char *key, const char *word)
{
    write_key(file, key);
    write_string(file, word);
}

static void write_document(FILE *file, const void *content)
{
    const document *d = content;
    const kt_answer *answer = d->answer;
    (void)fprintf(file, "{\n  \"format_version\": %d", FORMAT_VERSION);
    write_word(file, "status", kt_status_name(answer->status));
    write_key(file, "objective");
    write_number(file, answer->objective);
    write_word(file, "backend", answer->backend);
    write_word(file, "kkt", answer->kkt);
    write_word(file, "method", answer->method);
    double value = 0;
    const char *name = NULL;
    for (int k = 0; (name = kt_answer_statistic(answer, k, &value)); k++) {
        write_key(file, name);
        write_number(file, value);
    }
    for (kt_vector which = KT_PRIMAL; which <= KT_PRIMAL_RAY; which++)
        if (kt_answer_has(answer, which)) write_vector(file, d, which);
    (void)fputs("\n}\n", file);
}

kt_error kt_write_answer_json(const char *path, const kt_model *model, const kt_answer *answer,
                              kt_context *context)
{
    const document content = {model, answer};
    return kt_write_file(path, write_document, &content, context);
}
