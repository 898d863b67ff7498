/* HiGHS's solution file. We write its raw style, and read the sparse and the pretty style too. It
 * has no place for a ray. */
#include "formats/basis_format.h"
#include "formats/solution_format.h"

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
}

/* ---- Reading ---- */

static bool is_highs(kt_text front)
{
    return kt_text_starts_with(front, "Model status") || kt_text_starts_with(front, "Columns\n");
}

static kt_error next_line(kt_solution_reader *reader, kt_text *line)
{
    KT_TRY(kt_next_line(reader->source, line));
    reader->source->filler = 0;
    *line = kt_trim(*line);
    return KT_OK;
}

static kt_error need_line(kt_solution_reader *reader, kt_text *line)
{
    KT_TRY(next_line(reader, line));
    return line->length ? KT_OK : KT_REFUSE(reader->source, "the file is truncated");
}

/* HiGHS's many other statuses need no certificate, and are read as KT_STALLED. */
static void state_status(kt_solution_reader *reader, kt_text words)
{
    kt_status status = KT_OPTIMAL;
    while (status < KT_STALLED && !kt_text_is(words, STATUSES[status])) status++;
    reader->stated->solution.status = status;
}

/* HiGHS makes up its own names for the rows that an LP file leaves unlabelled. */
static kt_error find(const kt_solution_reader *reader, bool of_row, kt_text label, kt_index place,
                     kt_index *k)
{
    const bool is_made_up = of_row && kt_text_starts_with(label, "HiGHS_R") &&
                            kt_names_find(&reader->model->row_names, label) == KT_NO_NAME;
    if (!is_made_up || place >= reader->model->rows) return kt_find_label(reader, of_row, label, k);
    *k = place;
    return KT_OK;
}

/* A negative count announces the sparse style, where an index follows each value. */
static kt_error read_values(kt_solution_reader *reader, kt_vector which, kt_text heading)
{
    const bool of_rows = kt_vector_is_by_row(which);
    const kt_index length = kt_vector_length(reader->model, which);
    const kt_text word = kt_take_word(&heading);
    double count = 0;
    const bool is_number = kt_parse_number(word, &count) && fabs(count) < INT32_MAX;
    if (!is_number || (!reader->is_start && (count > 0 ? count != length : -count > length)))
        return KT_REFUSE(reader->source, "the solution has %.*s %s, and the model has %d",
                         KT_QUOTE(word), of_rows ? "rows" : "columns", length);
    reader->stated->has[which] = true;
    reader->stated->omits_zeros |= count <= 0 && length > 0;
    for (kt_index place = 0; place < fabs(count); place++) {
        kt_text line;
        kt_index k = 0;
        KT_TRY(need_line(reader, &line));
        KT_TRY(find(reader, of_rows, kt_take_word(&line), place, &k));
        KT_TRY(kt_state_entry(reader, which, k, count < 0 ? kt_take_word(&line) : kt_trim(line)));
    }
    return KT_OK;
}

static kt_error read_raw(kt_solution_reader *reader)
{
    kt_text line;
    KT_TRY(need_line(reader, &line));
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
        KT_TRY(next_line(reader, &line));
    }
    while (line.length) KT_TRY(next_line(reader, &line)); /* so that any checksum is verified */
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
    kt_index k = 0;
    KT_TRY(find(reader, of_row, last[2], place, &k));
    KT_TRY(kt_state_entry(reader, VECTORS[false][of_row], k, last[0]));
    return kt_state_entry(reader, VECTORS[true][of_row], k, last[1]);
}

static kt_error read_pretty(kt_solution_reader *reader)
{
    kt_text line;
    bool of_rows = false;
    for (kt_index place = 0;;) {
        KT_TRY(need_line(reader, &line));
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
        KT_TRY(next_line(reader, &line));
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
    KT_TRY(need_line(reader, &line));
    return kt_text_is(line, "COLUMNS") ? read_pretty(reader) : read_raw(reader);
}

const kt_solution_format kt_highs_format = {sanitise, write_highs, is_highs, read_highs};
