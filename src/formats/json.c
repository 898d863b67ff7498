/* Writes the JSON solution. */
#include "base/unicode.h"
#include "formats/solution_format.h"

#include <stdio.h>

/* JSON is UTF-8, and can hold any character. */
static char *sanitise(const char *name, char *out)
{
    while (*name) out = kt_put_character(out, kt_take_character(&name));
    return out;
}

static void put_string(kt_sink *sink, const char *string)
{
    kt_put(sink, "\"");
    const char *unwritten = string;
    while (*string) {
        const char *character = string;
        const unsigned code = kt_take_character(&string);
        if (code != '"' && code != '\\' && !kt_is_control(code)) continue;
        char escape[16];
        (void)snprintf(escape, sizeof escape, kt_is_control(code) ? "\\u%04x" : "\\%c", code);
        kt_put_text(sink, kt_text_between(unwritten, character));
        kt_put(sink, escape);
        unwritten = string;
    }
    kt_put(sink, unwritten);
    kt_put(sink, "\"");
}

static void put_number(kt_sink *sink, double value)
{
    if (isfinite(value))
        kt_put_number(sink, value);
    else
        kt_put(sink, "null");
}

static void put_key(kt_sink *sink, const char *before, const char *key)
{
    kt_put(sink, before);
    put_string(sink, key);
    kt_put(sink, ": ");
}

/* ---- Objects with a member for each row or each column ---- */

/* Each writes entry k of its kind of array. */
typedef void (*member_writer)(kt_sink *sink, const void *values, kt_index k);

static void put_value(kt_sink *sink, const void *values, kt_index k)
{
    put_number(sink, ((const double *)values)[k]);
}

static void put_class(kt_sink *sink, const void *partition, kt_index k)
{
    put_string(sink, kt_partition_name(((const kt_partition_class *)partition)[k]));
}

static void put_basis_status(kt_sink *sink, const void *basis, kt_index k)
{
    static const char *const names[] = {[KT_BASIS_LOWER] = "lower",
                                        [KT_BASIS_BASIC] = "basic",
                                        [KT_BASIS_UPPER] = "upper",
                                        [KT_BASIS_FREE] = "free"};
    put_string(sink, names[((const uint8_t *)basis)[k]]);
}

static void put_range(kt_sink *sink, const void *ranges, kt_index k)
{
    const kt_bounds *range = ranges;
    kt_put(sink, "[");
    put_number(sink, range->lower[k]);
    kt_put(sink, ", ");
    put_number(sink, range->upper[k]);
    kt_put(sink, "]");
}

static void put_by_name(const kt_solution_writer *writer, const char *key, kt_vector like,
                        member_writer put_member, const void *values)
{
    kt_sink *sink = writer->sink;
    const kt_index length = kt_vector_length(writer->model, like);
    put_key(sink, ",\n  ", key);
    kt_put(sink, "{");
    for (kt_index k = 0; k < length; k++) {
        put_key(sink, k ? ",\n    " : "\n    ", kt_label_in(writer, like, k));
        put_member(sink, values, k);
    }
    kt_put(sink, length ? "\n  }" : "}");
}

static void put_objects(const kt_solution_writer *writer)
{
    const kt_solution *solution = writer->solution;
    const kt_index columns = writer->model->columns;
    for (kt_vector which = KT_PRIMAL; which <= KT_PRIMAL_RAY; which++)
        if (kt_solution_has(solution, which))
            put_by_name(writer, kt_vector_name(which), which, put_value, solution->vector[which]);
    if (solution->partition) {
        put_by_name(writer, "column_partition", KT_PRIMAL, put_class, solution->partition);
        put_by_name(writer, "row_partition", KT_ROW_DUAL, put_class, solution->partition + columns);
    }
    if (solution->is_vertex) {
        put_by_name(writer, "column_basis", KT_PRIMAL, put_basis_status, solution->basis);
        put_by_name(writer, "row_basis", KT_ROW_DUAL, put_basis_status, solution->basis + columns);
    }
    if (solution->cost_range.lower) {
        put_by_name(writer, "cost_range", KT_PRIMAL, put_range, &solution->cost_range);
        put_by_name(writer, "rhs_range", KT_ROW_DUAL, put_range, &solution->rhs_range);
    }
}

/* ---- The document ---- */

static void put_word(kt_sink *sink, const char *key, const char *word)
{
    put_key(sink, ",\n  ", key);
    if (word)
        put_string(sink, word);
    else
        kt_put(sink, "null");
}

static void put_figure(kt_sink *sink, const char *key, double value)
{
    put_key(sink, ",\n  ", key);
    put_number(sink, value);
}

static void write_json(const kt_solution_writer *writer)
{
    kt_sink *sink = writer->sink;
    const kt_solution *solution = writer->solution;
    put_key(sink, "{\n  ", "format_version");
    put_number(sink, KT_JSON_FORMAT_VERSION);
    put_word(sink, "status", kt_status_name(solution->status));
    put_figure(sink, "objective", solution->objective);
    put_word(sink, "backend", solution->backend);
    put_word(sink, "kkt", solution->kkt);
    put_word(sink, "method", solution->method);
    put_word(sink, "recovered_by", solution->recovered_by);
    double value = 0;
    const char *name = NULL;
    for (int k = 0; (name = kt_solution_statistic(solution, k, &value)); k++)
        put_figure(sink, name, value);
    put_objects(writer);
    kt_put(sink, "\n}\n");
}

/* A column of a .sol file may be called "{a}". */
static bool is_json(kt_text front)
{
    return front.begin[0] == '{' &&
           strchr("\"}", front.begin[1 + strspn(front.begin + 1, " \t\n")]);
}

const kt_solution_format kt_json_format = {sanitise, write_json, is_json, kt_read_json};
