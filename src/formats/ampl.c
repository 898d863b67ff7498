/* AMPL's .sol file, as text: a message, the options of the .nl file, the duals and the values by
 * position, a result code, and suffixes. */
#include "formats/nl.h"
#include "formats/solution_format.h"

#include <stdio.h>

/* The first codes of AMPL's ranges, and what is added for the cause of a limit. */
enum {
    SOLVED = 0,
    INFEASIBLE = 200,
    UNBOUNDED = 300,
    LIMIT_WITH_POINT = 400,
    INFEASIBLE_OR_UNBOUNDED = 450,
    LIMIT_WITHOUT_POINT = 470,
    FAILURE = 500
};
enum { BY_INTERRUPT = 1, BY_TIME, BY_ITERATIONS, BY_NODES };

/* A point counts as feasible within this. */
static const double FEASIBILITY_TOLERANCE = 1e-6;

/* The file holds no names. */
static char *sanitise(const char *name, char *out)
{
    return stpcpy(out, name);
}

/* A fractional optimum is reported as an integer solver would that may not branch. */
static int result_code(const kt_solution *solution)
{
    const bool is_fractional = solution->relaxation.fractional > 0;
    const bool is_feasible = solution->errors.primal <= FEASIBILITY_TOLERANCE && !is_fractional;
    const int limit = is_feasible ? LIMIT_WITH_POINT : LIMIT_WITHOUT_POINT;
    switch (solution->status) {
    case KT_OPTIMAL: return is_fractional ? LIMIT_WITHOUT_POINT + BY_NODES : SOLVED;
    case KT_INFEASIBLE: return INFEASIBLE;
    case KT_UNBOUNDED: return is_fractional ? INFEASIBLE_OR_UNBOUNDED : UNBOUNDED;
    case KT_TIME_LIMIT: return limit + BY_TIME;
    case KT_ITERATION_LIMIT: return limit + BY_ITERATIONS;
    case KT_INTERRUPTED: return limit + BY_INTERRUPT;
    default: return FAILURE;
    }
}

/* ---- Writing ---- */

static void put_line(kt_sink *sink, double value)
{
    kt_put_number(sink, value);
    kt_put(sink, "\n");
}

static void put_message(kt_sink *sink, const kt_solution *solution)
{
    char text[KT_RELAXATION_TEXT_SIZE];
    kt_put(sink, "kappatau ");
    kt_put(sink, kt_version());
    kt_put(sink, ": ");
    kt_put(sink, kt_status_name(solution->status));
    if (solution->relaxation.integers) kt_put(sink, " for the LP relaxation");
    if (solution->status == KT_OPTIMAL) {
        kt_put(sink, "; objective ");
        kt_put(sink, kt_format_digits(solution->objective, 10, text));
    }
    if (solution->status == KT_STALLED) {
        kt_put(sink, " because ");
        kt_put(sink, solution->stall_reason);
    }
    kt_put(sink, "\n");
    if (solution->relaxation.integers) {
        kt_put(sink, kt_describe_relaxation(solution->relaxation, text));
        kt_put(sink, "\n");
    }
    kt_put(sink, "\n");
}

static void put_options_and_values(const kt_solution_writer *writer)
{
    static const kt_nl_header usual = {.option_count = 3, .options = {1, 1, 0}};
    static const kt_vector vectors[] = {KT_ROW_DUAL, KT_PRIMAL};
    kt_sink *sink = writer->sink;
    const kt_nl_header *given = writer->model->nl;
    const kt_nl_header *header = given && given->option_count >= 3 ? given : &usual;
    kt_put(sink, "Options\n");
    put_line(sink, header->option_count + 2 * kt_nl_has_bound_tolerance(header));
    for (int k = 0; k < header->option_count; k++) put_line(sink, header->options[k]);
    kt_index counts[2];
    for (int v = 0; v < 2; v++) {
        const kt_index length = kt_vector_length(writer->model, vectors[v]);
        counts[v] = kt_solution_has(writer->solution, vectors[v]) ? length : 0;
        put_line(sink, length);
        put_line(sink, counts[v]);
    }
    if (kt_nl_has_bound_tolerance(header)) put_line(sink, header->bound_tolerance);
    for (int v = 0; v < 2; v++)
        for (kt_index k = 0; k < counts[v]; k++)
            put_line(sink, writer->solution->vector[vectors[v]][k]);
}

typedef double (*suffix_value)(const kt_solution_writer *writer, bool of_row, kt_index k);

/* Only the values that are not 0 are listed. */
static void put_suffix(const kt_solution_writer *writer, int kind, const char *name,
                       suffix_value value_of)
{
    const bool of_rows = kind & KT_NL_OF_ROWS;
    const kt_index length = of_rows ? writer->model->rows : writer->model->columns;
    kt_index count = 0;
    for (kt_index k = 0; k < length; k++) count += value_of(writer, of_rows, k) != 0;
    if (!count) return;
    char heading[96];
    (void)snprintf(heading, sizeof heading, "suffix %d %d %zu 0 0\n%s\n", kind, count,
                   strlen(name) + 1, name);
    kt_put(writer->sink, heading);
    for (kt_index k = 0; k < length; k++) {
        const double value = value_of(writer, of_rows, k);
        if (value == 0) continue;
        (void)snprintf(heading, sizeof heading, "%d ", k);
        kt_put(writer->sink, heading);
        put_line(writer->sink, value);
    }
}

static double basis_status(const kt_solution_writer *writer, bool of_row, kt_index k)
{
    const kt_model *model = writer->model;
    const kt_bounds bounds = of_row ? model->row : model->column;
    const uint8_t status = writer->solution->basis[of_row ? model->columns + k : k];
    if (status == KT_BASIS_BASIC) return KT_NL_BASIC;
    if (status == KT_BASIS_FREE) return KT_NL_BETWEEN;
    if (bounds.lower[k] >= bounds.upper[k]) return KT_NL_EQUAL;
    return status == KT_BASIS_UPPER ? KT_NL_UPPER : KT_NL_LOWER;
}

static double ray_entry(const kt_solution_writer *writer, bool of_row, kt_index k)
{
    return writer->solution->vector[of_row ? KT_DUAL_RAY : KT_PRIMAL_RAY][k];
}

static double lower_bound_dual(const kt_solution_writer *writer, bool of_row, kt_index j)
{
    (void)of_row;
    const double z = writer->solution->vector[KT_REDUCED_COST][j];
    return writer->model->sense * z > 0 ? z : 0;
}

static double upper_bound_dual(const kt_solution_writer *writer, bool of_row, kt_index j)
{
    return writer->solution->vector[KT_REDUCED_COST][j] - lower_bound_dual(writer, of_row, j);
}

static void write_ampl(const kt_solution_writer *writer)
{
    const kt_solution *solution = writer->solution;
    put_message(writer->sink, solution);
    put_options_and_values(writer);
    kt_put(writer->sink, "objno 0 ");
    put_line(writer->sink, result_code(solution));
    for (int kind = 0; solution->is_vertex && kind <= KT_NL_OF_ROWS; kind++)
        put_suffix(writer, kind, "sstatus", basis_status);
    if (kt_solution_has(solution, KT_PRIMAL_RAY))
        put_suffix(writer, KT_NL_REAL, "unbdd", ray_entry);
    if (kt_solution_has(solution, KT_DUAL_RAY))
        put_suffix(writer, KT_NL_REAL + KT_NL_OF_ROWS, "dunbdd", ray_entry);

    /* JuMP takes the duals of bounds from these alone. AMPL, which writes binary, works them out.
     */
    const kt_nl_header *header = writer->model->nl;
    if (!kt_solution_has(solution, KT_REDUCED_COST) || (header && header->is_binary)) return;
    put_suffix(writer, KT_NL_REAL, "ipopt_zL_out", lower_bound_dual);
    put_suffix(writer, KT_NL_REAL, "ipopt_zU_out", upper_bound_dual);
}

/* ---- Reading ---- */

static bool is_ampl(kt_text front)
{
    return kt_text_starts_with(front, "Options\n") || strstr(front.begin, "\nOptions\n");
}

static kt_error take_count(kt_solution_reader *reader, kt_text *line, kt_index *count)
{
    const kt_text word = kt_take_word(line);
    double value = 0;
    if (!kt_parse_number(word, &value) || value != trunc(value) || !(fabs(value) < INT32_MAX))
        return KT_REFUSE(reader->source, "expected a whole number, not '%.*s'", KT_QUOTE(word));
    *count = (kt_index)value;
    return KT_OK;
}

static kt_error read_count(kt_solution_reader *reader, kt_index *count)
{
    kt_text line;
    KT_TRY(kt_need_solution_line(reader, &line));
    return take_count(reader, &line, count);
}

static kt_error read_options(kt_solution_reader *reader, kt_nl_header *header)
{
    kt_text line = {0};
    while (!kt_text_is(line, "OPTIONS")) KT_TRY(kt_need_solution_line(reader, &line));
    KT_TRY(read_count(reader, &header->option_count));
    for (int k = 0; k < header->option_count; k++) {
        KT_TRY(read_count(reader, k == 1 ? &header->options[1] : &(kt_index){0}));
        if (k == 1 && kt_nl_has_bound_tolerance(header) && header->option_count >= 4)
            header->option_count -= 2;
    }
    return KT_OK;
}

/* The model's size, and then how many values follow: all or none. */
static kt_error read_size(kt_solution_reader *reader, kt_vector which, kt_index *count)
{
    const kt_index length = kt_vector_length(reader->model, which);
    kt_index size = 0;
    KT_TRY(read_count(reader, &size));
    KT_TRY(read_count(reader, count));
    if (size == length && (*count == 0 || *count == length)) return KT_OK;
    return KT_REFUSE(reader->source, "the solution has %d %s, and the model has %d",
                     size != length ? size : *count,
                     kt_vector_is_by_row(which) ? "rows" : "columns", length);
}

static kt_error read_vector(kt_solution_reader *reader, kt_vector which, kt_index count)
{
    for (kt_index k = 0; k < count; k++) {
        kt_text line;
        KT_TRY(kt_need_solution_line(reader, &line));
        KT_TRY(kt_state_entry(reader, which, k, line));
    }
    return KT_OK;
}

static kt_error read_values(kt_solution_reader *reader)
{
    kt_nl_header header = {0};
    kt_index duals = 0;
    kt_index values = 0;
    KT_TRY(read_options(reader, &header));
    KT_TRY(read_size(reader, KT_ROW_DUAL, &duals));
    KT_TRY(read_size(reader, KT_PRIMAL, &values));
    if (kt_nl_has_bound_tolerance(&header)) KT_TRY(kt_need_solution_line(reader, &(kt_text){0}));
    KT_TRY(read_vector(reader, KT_ROW_DUAL, duals));
    return read_vector(reader, KT_PRIMAL, values);
}

static kt_error read_code(kt_solution_reader *reader, kt_text line)
{
    kt_index code = 0;
    (void)kt_take_word(&line);
    KT_TRY(take_count(reader, &line, &code));
    kt_status *status = &reader->stated->solution.status;
    *status = KT_STALLED; /* This stands for each result that needs no certificate. */
    if ((code >= SOLVED && code < INFEASIBLE) || code == LIMIT_WITHOUT_POINT + BY_NODES)
        *status = KT_OPTIMAL;
    if (code >= INFEASIBLE && code < UNBOUNDED) *status = KT_INFEASIBLE;
    if ((code >= UNBOUNDED && code < LIMIT_WITH_POINT) || code == INFEASIBLE_OR_UNBOUNDED)
        *status = KT_UNBOUNDED;
    return KT_OK;
}

/* The heading has the kind, the count of values, two lengths, and the count of a table's lines. */
static kt_error read_suffix(kt_solution_reader *reader, kt_text line)
{
    kt_index heading[5] = {0};
    for (int k = 0; k < KT_LENGTH(heading); k++) KT_TRY(take_count(reader, &line, &heading[k]));
    KT_TRY(kt_need_solution_line(reader, &line));
    const bool of_rows = (heading[0] & KT_NL_OWNER) == KT_NL_OF_ROWS;
    if (!kt_text_is(line, of_rows ? "DUNBDD" : "UNBDD")) return KT_OK;
    const kt_vector which = of_rows ? KT_DUAL_RAY : KT_PRIMAL_RAY;
    reader->stated->omits_zeros = true;
    for (kt_index left = heading[1]; left > 0; left--) {
        kt_index k = 0;
        KT_TRY(kt_need_solution_line(reader, &line));
        KT_TRY(take_count(reader, &line, &k));
        if (k < 0 || k >= kt_vector_length(reader->model, which))
            return KT_REFUSE(reader->source, "the model has no %s %d", of_rows ? "row" : "column",
                             k);
        KT_TRY(kt_state_entry(reader, which, k, kt_trim(line)));
    }
    return KT_OK;
}

static kt_error read_ampl(kt_solution_reader *reader)
{
    KT_TRY(read_values(reader));
    for (kt_text line;;) {
        KT_TRY(kt_next_solution_line(reader, &line));
        if (!line.length) return KT_OK;
        if (kt_cut_prefix(&line, "OBJNO "))
            KT_TRY(read_code(reader, line));
        else if (kt_cut_prefix(&line, "SUFFIX "))
            KT_TRY(read_suffix(reader, line));
    }
}

const kt_solution_format kt_ampl_format = {sanitise, write_ampl, is_ampl, read_ampl};
