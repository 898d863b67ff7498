/* In a large model, the look-up of a row's name is a chain of four cache misses. Looking ahead in
 * the text lets the chains of many lines overlap. */
#include "formats/mps_reader.h"

#include "io/text.h"

/* The names of fewer rows stay in the cache. */
enum { MANY_ROWS = 1 << 15 };

typedef struct batch {
    kt_text name[KT_NAME_BATCH];
    int count;
} batch;

static void note_names(kt_text line, batch *columns, batch *rows)
{
    const kt_text column = kt_take_word(&line);
    if (!columns->count || !kt_text_equal(column, columns->name[columns->count - 1]))
        columns->name[columns->count++] = column;
    rows->name[rows->count++] = kt_take_word(&line);
    (void)kt_take_word(&line);
    const kt_text second = kt_take_word(&line);
    if (second.length) rows->name[rows->count++] = second;
}

void kt_mps_prefetch(kt_mps_reader *reader)
{
    const kt_model *model = &reader->builder.model;
    const kt_source *source = reader->source;
    if (model->rows < MANY_ROWS || source->line < reader->prefetched_line) return;
    batch columns = {0};
    batch rows = {0};
    reader->prefetched_line = source->line;
    for (const char *next = source->next; rows.count + 2 <= KT_NAME_BATCH;) {
        const char *stop = memchr(next, '\n', (size_t)(source->end - next));
        if (!stop) break;
        note_names(kt_text_between(next, stop), &columns, &rows);
        reader->prefetched_line++;
        next = stop + 1;
    }
    kt_index likely[KT_NAME_BATCH];
    if (model->columns) kt_names_prefetch(&model->column_names, columns.name, columns.count, NULL);
    kt_names_prefetch(&model->row_names, rows.name, rows.count, likely);
    for (int k = 0; k < rows.count; k++)
        if (likely[k] != KT_NO_NAME) __builtin_prefetch(&reader->rows[likely[k]]);
}
