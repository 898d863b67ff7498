/* The solution as a table: the status, the objective, then a record for each column and row. */
#include "base/unicode.h"
#include "formats/solution_format.h"

enum { KIND, NAME, FIRST_NUMBER, NUMBERS = 3, FIELDS = FIRST_NUMBER + NUMBERS };

/* Both tables are indexed by of_row. */
static const char *const KINDS[2] = {"column", "row"};
static const kt_vector VECTORS[2][NUMBERS] = {{KT_PRIMAL, KT_REDUCED_COST, KT_PRIMAL_RAY},
                                              {KT_ROW_ACTIVITY, KT_ROW_DUAL, KT_DUAL_RAY}};

static const char RELAXED[] = "relaxed_integers";
static const char FRACTIONAL[] = "fractional_integers";

static char *sanitise(const char *name, char *out)
{
    while (*name) {
        const unsigned code = kt_take_character(&name);
        out = kt_put_character(out, kt_is_control(code) ? '_' : code);
    }
    return out;
}

/* An apostrophe keeps a spreadsheet from running a name as a formula. */
static void put_name(kt_sink *sink, const char *text)
{
    kt_put(sink, *text && strchr("=+-@' ", *text) ? ",\"'" : ",\"");
    for (const char *quote = NULL; (quote = strchr(text, '"')); text = quote + 1) {
        kt_put_text(sink, kt_text_between(text, quote));
        kt_put(sink, "\"\"");
    }
    kt_put(sink, text);
    kt_put(sink, "\"");
}

static void put_record(const kt_solution_writer *writer, bool of_row, kt_index k)
{
    kt_put(writer->sink, KINDS[of_row]);
    put_name(writer->sink, kt_label(&writer->labels->of[of_row], k));
    for (int field = 0; field < NUMBERS; field++) {
        const kt_vector which = VECTORS[of_row][field];
        kt_put(writer->sink, ",");
        if (kt_solution_has(writer->solution, which))
            kt_put_number(writer->sink, writer->solution->vector[which][k]);
    }
    kt_put(writer->sink, "\n");
}

static void put_count(kt_sink *sink, const char *kind, kt_index count)
{
    kt_put(sink, kind);
    kt_put(sink, ",,");
    if (count >= 0) kt_put_number(sink, count);
    kt_put(sink, ",,\n");
}

static void write_csv(const kt_solution_writer *writer)
{
    kt_sink *sink = writer->sink;
    kt_put(sink, "kind,name,value,dual,ray\nstatus,");
    kt_put(sink, kt_status_name(writer->solution->status));
    kt_put(sink, ",,,\nobjective,,");
    if (isfinite(writer->solution->objective)) kt_put_number(sink, writer->solution->objective);
    kt_put(sink, ",,\n");
    const kt_relaxation relaxation = writer->solution->relaxation;
    if (relaxation.integers) {
        put_count(sink, RELAXED, relaxation.integers);
        put_count(sink, FRACTIONAL, relaxation.fractional);
    }
    for (kt_index j = 0; j < writer->model->columns; j++) put_record(writer, false, j);
    for (kt_index i = 0; i < writer->model->rows; i++) put_record(writer, true, i);
}

/* ---- Reading. A spreadsheet may have moved or added fields, and changed the separator. ---- */

typedef struct layout {
    char separator;
    int place[FIELDS]; /* counted from 1; 0 if the header lacks it */
    int width;
} layout;

/* Takes a field off a line, without the quotes round it. The last leaves rest->begin NULL. */
static kt_text take_field(kt_text *rest, char separator)
{
    kt_text field = {rest->begin, 0};
    for (bool is_quoted = false; field.length < rest->length; field.length++) {
        is_quoted ^= field.begin[field.length] == '"';
        if (!is_quoted && field.begin[field.length] == separator) break;
    }
    *rest = field.length < rest->length ? kt_text_after(*rest, field.length + 1) : (kt_text){0};
    field = kt_trim(field);
    if (field.length < 2 || field.begin[0] != '"' || !kt_cut_suffix(&field, "\"")) return field;
    return kt_text_after(field, 1);
}

static layout layout_of(kt_text header)
{
    static const char *const names[FIELDS] = {"KIND", "NAME", "VALUE", "DUAL", "RAY"};
    layout found = {.separator = header.begin[strcspn(header.begin, ",;\t\n")]};
    while (header.begin) {
        const kt_text name = take_field(&header, found.separator);
        found.width++;
        for (int k = 0; k < FIELDS; k++)
            if (kt_text_is(name, names[k])) found.place[k] = found.width;
    }
    return found;
}

static bool is_csv(kt_text front)
{
    const layout found = layout_of((kt_text){front.begin, strcspn(front.begin, "\n")});
    return found.place[KIND] && found.place[NAME];
}

static kt_error split(const kt_source *source, const layout *table, kt_text line,
                      kt_text fields[FIELDS])
{
    int place = 0;
    while (line.begin) {
        const kt_text field = take_field(&line, table->separator);
        place++;
        for (int k = 0; k < FIELDS; k++)
            if (table->place[k] == place) fields[k] = field;
    }
    if (place == table->width) return KT_OK;
    return KT_REFUSE(source, "the line has %d fields, and the header %d", place, table->width);
}

/* Undoes put_name. */
static kt_text label_in(kt_text field, char *buffer)
{
    (void)kt_cut_prefix(&field, "'");
    char *end = buffer;
    for (size_t k = 0; k < field.length; k += 1 + (field.begin[k] == '"')) *end++ = field.begin[k];
    return kt_text_between(buffer, end);
}

static kt_error read_record(kt_solution_reader *reader, const kt_text fields[FIELDS])
{
    const kt_text *numbers = fields + FIRST_NUMBER;
    if (!fields[KIND].length && !fields[NAME].length) return KT_OK;
    if (kt_text_is(fields[KIND], "STATUS")) return kt_state_status(reader, fields[NAME]);
    if (kt_text_is(fields[KIND], "OBJECTIVE"))
        return numbers[0].length ? kt_state_objective(reader, numbers[0]) : KT_OK;
    if (kt_text_is(fields[KIND], RELAXED) || kt_text_is(fields[KIND], FRACTIONAL)) return KT_OK;
    const bool of_row = kt_text_is(fields[KIND], "ROW");
    if (!of_row && !kt_text_is(fields[KIND], "COLUMN"))
        return KT_REFUSE(reader->source, "'%.*s' is not status, objective, column or row",
                         KT_QUOTE(fields[KIND]));
    kt_index k = 0;
    KT_TRY(kt_find_label(reader, of_row, label_in(fields[NAME], reader->text), &k));
    for (int field = 0; field < NUMBERS; field++)
        if (numbers[field].length)
            KT_TRY(kt_state_entry(reader, VECTORS[of_row][field], k, numbers[field]));
    return KT_OK;
}

static kt_error read_csv(kt_solution_reader *reader)
{
    kt_text line;
    KT_TRY(kt_next_line(reader->source, &line));
    const layout table = layout_of(line);
    for (;;) {
        kt_text fields[FIELDS] = {{0}};
        KT_TRY(kt_next_line(reader->source, &line));
        if (!line.length) break;
        KT_TRY(split(reader->source, &table, line, fields));
        KT_TRY(read_record(reader, fields));
    }
    if (reader->stated->solution.status != KT_UNSOLVED || reader->is_start) return KT_OK;
    return KT_REFUSE(reader->source, "the table has no status");
}

const kt_solution_format kt_csv_format = {sanitise, write_csv, is_csv, read_csv};
