/* The answer as a table: the status, the objective, then a record for each column and row. */
#include "base/unicode.h"
#include "formats/answer_format.h"

enum { KIND, NAME, FIRST_NUMBER, NUMBERS = 3, FIELDS = FIRST_NUMBER + NUMBERS };

static const char HEADER[] = "kind,name,value,dual,ray";

/* By whether it is of a row. */
static const char *const KINDS[2] = {"column", "row"};
static const kt_vector VECTORS[2][NUMBERS] = {{KT_PRIMAL, KT_REDUCED_COST, KT_PRIMAL_RAY},
                                              {KT_ROW_ACTIVITY, KT_ROW_DUAL, KT_DUAL_RAY}};

static char *mend(const char *name, char *mended)
{
    while (*name) {
        const unsigned code = kt_take_character(&name);
        mended = kt_put_character(mended, kt_is_control(code) ? '_' : code);
    }
    return mended;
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

static void put_record(const kt_answer_writer *writer, bool of_row, kt_index k)
{
    kt_put(writer->sink, KINDS[of_row]);
    put_name(writer->sink, kt_label(&writer->labels->of[of_row], k));
    for (int field = 0; field < NUMBERS; field++) {
        const kt_vector which = VECTORS[of_row][field];
        kt_put(writer->sink, ",");
        if (kt_answer_has(writer->answer, which))
            kt_put_number(writer->sink, writer->answer->vector[which][k]);
    }
    kt_put(writer->sink, "\n");
}

static void write_csv(const kt_answer_writer *writer)
{
    kt_sink *sink = writer->sink;
    kt_put(sink, HEADER);
    kt_put(sink, "\nstatus,");
    kt_put(sink, kt_status_name(writer->answer->status));
    kt_put(sink, ",,,\nobjective,,");
    if (isfinite(writer->answer->objective)) kt_put_number(sink, writer->answer->objective);
    kt_put(sink, ",,\n");
    for (kt_index j = 0; j < writer->model->columns; j++) put_record(writer, false, j);
    for (kt_index i = 0; i < writer->model->rows; i++) put_record(writer, true, i);
}

/* ---- Reading ---- */

static bool is_csv(kt_text front)
{
    return kt_text_starts_with(front, "kind,") || kt_text_starts_with(front, "\"kind\",");
}

/* Copies the fields, unquoted, to the reader's text. */
static kt_error split(kt_answer_reader *reader, kt_text line, kt_text fields[FIELDS])
{
    char *end = reader->text;
    int count = 1;
    bool is_quoted = false;
    fields[0] = (kt_text){end, 0};
    for (size_t k = 0; k < line.length; k++) {
        const char c = line.begin[k];
        if (c == '"') is_quoted = !is_quoted;
        if (c == ',' && !is_quoted) {
            if (++count > FIELDS) break;
            fields[count - 1] = (kt_text){end, 0};
        } else if (c != '"' || (is_quoted && k && line.begin[k - 1] == '"')) {
            *end++ = c;
            fields[count - 1].length++;
        }
    }
    if (count == FIELDS && !is_quoted) return KT_OK;
    return KT_REFUSE(reader->source, "expected the %d fields %s", FIELDS, HEADER);
}

static kt_error read_record(kt_answer_reader *reader, const kt_text fields[FIELDS])
{
    const kt_text *numbers = fields + FIRST_NUMBER;
    if (kt_text_is(fields[KIND], "STATUS")) return kt_state_status(reader, fields[NAME]);
    if (kt_text_is(fields[KIND], "OBJECTIVE"))
        return numbers[0].length ? kt_state_objective(reader, numbers[0]) : KT_OK;
    const bool of_row = kt_text_is(fields[KIND], "ROW");
    if (!of_row && !kt_text_is(fields[KIND], "COLUMN"))
        return KT_REFUSE(reader->source, "'%.*s' is not status, objective, column or row",
                         KT_QUOTE(fields[KIND]));
    kt_index k = 0;
    kt_text label = fields[NAME];
    (void)kt_cut_prefix(&label, "'");
    KT_TRY(kt_find_label(reader, of_row, label, &k));
    for (int field = 0; field < NUMBERS; field++)
        if (numbers[field].length)
            KT_TRY(kt_state_entry(reader, VECTORS[of_row][field], k, numbers[field]));
    return KT_OK;
}

static kt_error read_csv(kt_answer_reader *reader)
{
    for (bool is_header = true;; is_header = false) {
        kt_text line;
        kt_text fields[FIELDS];
        KT_TRY(kt_next_line(reader->source, &line));
        if (!line.length) break;
        KT_TRY(split(reader, line, fields));
        if (!is_header) KT_TRY(read_record(reader, fields));
    }
    if (reader->stated->answer.status != KT_UNSOLVED) return KT_OK;
    return KT_REFUSE(reader->source, "the table has no status");
}

const kt_answer_format kt_csv_format = {mend, write_csv, is_csv, read_csv};
