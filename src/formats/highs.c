/* HiGHS's solution file. We write its raw style, and read the sparse and the pretty style too. It
 * has no place for a ray. */
#include "formats/basis_format.h"
#include "formats/solution_format.h"

#include <stdio.h>

/* HiGHS calls a point feasible within this. */
static const double HIGHS_TOLERANCE = 1e-7;

static const char *const STATUSES[] = {[KT_OPTIMAL] = "Optimal",
                                       [KT_INFEASIBLE] = "Infeasible",
                                       [KT_UNBOUNDED] = "Unbounded",
                                       [KT_TIME_LIMIT] = "Time limit reached",
                                       [KT_ITERATION_LIMIT] = "Iteration limit reached",
                                       [KT_INTERRUPTED] = "Interrupted by user",
                                       [KT_STALLED] = "Unknown"};

/* Indexed by are_duals, then by of_rows. */
static const kt_vector VECTORS[2][2] = {{KT_PRIMAL, KT_ROW_ACTIVITY},
                                        {KT_REDUCED_COST, KT_ROW_DUAL}};

static char *sanitise(const char *name, char *out)
{
    return kt_sanitise_characters(name, out, kt_is_visible);
}

static void put_values(const kt_solution_writer *writer, bool are_duals)
{
    kt_sink *sink = writer->sink;
    const kt_solution *solution = writer->solution;
    kt_put(sink, are_duals ? "\n# Dual solution values\n" : "\n# Primal solution values\n");
    if (!kt_solution_has(solution, VECTORS[are_duals][false])) {
        kt_put(sink, "None\n");
        return;
    }
    const double error = are_duals ? solution->errors.dual : solution->errors.primal;
    const bool is_feasible = kt_status_is_certified(solution->status) || error <= HIGHS_TOLERANCE;
    kt_put(sink, is_feasible ? "Feasible\n" : "Infeasible\n");
    if (!are_duals) {
        kt_put(sink, "Objective ");
        kt_put_number(sink, solution->objective);
        kt_put(sink, "\n");
    }
    for (int of_rows = 0; of_rows < 2; of_rows++) {
        kt_put(sink, of_rows ? "# Rows " : "# Columns ");
        kt_put_number(sink, kt_vector_length(writer->model, VECTORS[are_duals][of_rows]));
        kt_put(sink, "\n");
        kt_put_pairs(writer, VECTORS[are_duals][of_rows]);
    }
}

static void write_highs(const kt_solution_writer *writer)
{
    kt_put(writer->sink, "Model status\n");
    const kt_status status = writer->solution->status;
    kt_put(writer->sink, STATUSES[status < KT_STALLED ? status : KT_STALLED]);
    kt_put(writer->sink, "\n");
    put_values(writer, false);
    put_values(writer, true);
    kt_put(writer->sink, "\n# Basis\n");
    const uint8_t *basis = writer->solution->is_vertex ? writer->solution->basis : NULL;
    kt_put_highs_basis(writer->sink, &(kt_basis_document){writer->model, writer->labels, basis});
    kt_put_relaxation(writer); /* HiGHS reads no further than the basis. */
}

/* ---- Reading ---- */

static bool is_highs(kt_text front)
{
    return kt_text_starts_with(front, "Model status") || kt_text_starts_with(front, "Columns\n");
}

/* HiGHS's many other statuses need no certificate, and are read as KT_STALLED. */
static void state_status(kt_solution_reader *reader, kt_text words)
{
    kt_status status = KT_OPTIMAL;
    while (status < KT_STALLED && !kt_text_is(words, STATUSES[status])) status++;
    reader->stated->solution.status = status;
}

static kt_index find_row(const kt_solution_reader *reader, kt_text label, const char *suffix)
{
    if (label.length > KT_LONGEST_NAME) return KT_NO_NAME;
    memcpy(reader->text, label.begin, label.length);
    label = kt_text_between(reader->text, stpcpy(reader->text + label.length, suffix));
    const kt_labels *labels = &reader->labels.of[true];
    const kt_index i = kt_names_find(&labels->names, label);
    return i == KT_NO_NAME ? kt_names_find(labels->given, label) : i;
}

/* HiGHS writes a ranged row r to an LP file as two, rlo and rup. The dual is that of one. */
static kt_error state_halves(kt_solution_reader *reader, kt_vector which, kt_index lower,
                             kt_index upper, kt_text number)
{
    KT_TRY(kt_state_entry(reader, which, lower, number));
    KT_TRY(kt_state_entry(reader, which, upper, number));
    double *dual = reader->stated->solution.vector[KT_ROW_DUAL];
    if (which == KT_ROW_DUAL) dual[reader->model->sense * dual[lower] > 0 ? upper : lower] = 0;
    return KT_OK;
}

/* HiGHS lists a free row, which its LP file leaves out, and its MPS file has as a second N row.
 * With a dual of 0, a row has no part in the certificate. */
static bool may_be_free_row(kt_vector which, kt_text number)
{
    double value = 0;
    return kt_parse_number(number, &value) && (which == KT_ROW_ACTIVITY || value == 0);
}

static kt_error state_value(kt_solution_reader *reader, kt_vector which, kt_text label,
                            kt_index place, kt_text number)
{
    const bool of_row = kt_vector_is_by_row(which);
    if (of_row && find_row(reader, label, "") == KT_NO_NAME) {
        /* HiGHS makes up its own names for the rows that an LP file leaves unlabelled. */
        if (kt_text_starts_with(label, "HiGHS_R") && place < reader->model->rows)
            return kt_state_entry(reader, which, place, number);
        const kt_index lower = find_row(reader, label, "lo");
        const kt_index upper = find_row(reader, label, "up");
        if (lower != KT_NO_NAME && upper != KT_NO_NAME)
            return state_halves(reader, which, lower, upper, number);
        if (!reader->is_start && may_be_free_row(which, number)) {
            if (!*reader->free_row)
                (void)snprintf(reader->free_row, KT_QUOTE_SIZE, "%.*s", KT_QUOTE(label));
            return KT_OK;
        }
    }
    kt_index k = 0;
    KT_TRY(kt_find_label(reader, of_row, label, &k));
    return kt_state_entry(reader, which, k, number);
}

static kt_index count_stated(const kt_solution_reader *reader, kt_vector which)
{
    kt_index count = 0;
    for (kt_index k = 0; k < kt_vector_length(reader->model, which); k++)
        count += !isnan(reader->stated->solution.vector[which][k]);
    return count;
}

static kt_error refuse_count(const kt_solution_reader *reader, kt_vector which, kt_text count)
{
    return KT_REFUSE(reader->source, "the solution has %.*s %s, and the model has %d",
                     KT_QUOTE(count), kt_vector_is_by_row(which) ? "rows" : "columns",
                     kt_vector_length(reader->model, which));
}

/* A negative count announces the sparse style, where an index follows each value. */
static kt_error read_values(kt_solution_reader *reader, kt_vector which, kt_text heading)
{
    const kt_index length = kt_vector_length(reader->model, which);
    const kt_text word = kt_take_word(&heading);
    double count = 0;
    if (!kt_parse_number(word, &count) || !(fabs(count) < INT32_MAX) ||
        (!reader->is_start && !kt_vector_is_by_row(which) &&
         (count > 0 ? count != length : -count > length)))
        return refuse_count(reader, which, word);
    reader->stated->has[which] = true;
    reader->stated->omits_zeros |= count <= 0 && length > 0;
    for (kt_index place = 0; place < fabs(count); place++) {
        kt_text line;
        KT_TRY(kt_need_solution_line(reader, &line));
        const kt_text label = kt_take_word(&line);
        KT_TRY(state_value(reader, which, label, place,
                           count < 0 ? kt_take_word(&line) : kt_trim(line)));
    }
    if (reader->is_start || count <= 0 || count_stated(reader, which) == length) return KT_OK;
    if (*reader->free_row)
        return kt_find_label(reader, true, kt_text_of(reader->free_row), &(kt_index){0});
    char text[KT_NUMBER_SIZE];
    return refuse_count(reader, which, kt_text_of(kt_format_number(count, text)));
}

static kt_error read_raw(kt_solution_reader *reader)
{
    kt_text line;
    KT_TRY(kt_need_solution_line(reader, &line));
    state_status(reader, line);
    bool are_duals = false;
    while (line.length && !kt_text_is(line, "# BASIS")) {
        are_duals |= kt_text_is(line, "# DUAL SOLUTION VALUES");
        if (kt_cut_prefix(&line, "OBJECTIVE "))
            KT_TRY(kt_state_objective(reader, kt_trim(line)));
        else if (kt_cut_prefix(&line, "# COLUMNS "))
            KT_TRY(read_values(reader, VECTORS[are_duals][false], line));
        else if (kt_cut_prefix(&line, "# ROWS "))
            KT_TRY(read_values(reader, VECTORS[are_duals][true], line));
        KT_TRY(kt_next_solution_line(reader, &line));
    }
    while (line.length)
        KT_TRY(kt_next_solution_line(reader, &line)); /* so that any checksum is verified */
    return KT_OK;
}

/* A line of the pretty style ends with the value, the dual and the name. */
static kt_error read_table_line(kt_solution_reader *reader, bool of_row, kt_index place,
                                kt_text line)
{
    kt_text last[3] = {{0}};
    int words = 0;
    for (kt_text word; (word = kt_take_word(&line)).length; words++) {
        memmove(last, last + 1, 2 * sizeof *last);
        last[2] = word;
    }
    double dual = 0;
    if (words < 6 || !kt_parse_number(last[1], &dual))
        return KT_REFUSE(
            reader->source,
            "expected a value, a dual and a name; if HiGHS has no duals, use its raw style");
    KT_TRY(state_value(reader, VECTORS[false][of_row], last[2], place, last[0]));
    return state_value(reader, VECTORS[true][of_row], last[2], place, last[1]);
}

static kt_error read_pretty(kt_solution_reader *reader)
{
    kt_text line;
    bool of_rows = false;
    for (kt_index place = 0;;) {
        KT_TRY(kt_need_solution_line(reader, &line));
        if (kt_cut_prefix(&line, "MODEL STATUS:")) break;
        if (kt_text_is(line, "ROWS")) {
            of_rows = true;
            place = 0;
        } else if (!kt_cut_prefix(&line, "INDEX")) {
            KT_TRY(read_table_line(reader, of_rows, place++, line));
        }
    }
    state_status(reader, kt_trim(line));
    while (line.length) {
        KT_TRY(kt_next_solution_line(reader, &line));
        if (kt_cut_prefix(&line, "OBJECTIVE VALUE:"))
            KT_TRY(kt_state_objective(reader, kt_trim(line)));
    }
    kt_log(reader->source->context, KT_LOG_WARNING,
           "%s: HiGHS's pretty style keeps six digits, which may be too few for the tolerance",
           reader->source->path);
    return KT_OK;
}

static kt_error read_highs(kt_solution_reader *reader)
{
    kt_text line;
    KT_TRY(kt_need_solution_line(reader, &line));
    KT_TRY(kt_text_is(line, "COLUMNS") ? read_pretty(reader) : read_raw(reader));
    if (*reader->free_row)
        kt_log(reader->source->context, KT_LOG_WARNING,
               "%s: rows that the model lacks, such as '%s', are taken for free rows",
               reader->source->path, reader->free_row);
    return KT_OK;
}

const kt_solution_format kt_highs_format = {sanitise, write_highs, is_highs, read_highs};
