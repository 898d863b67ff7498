/* The segments of an .nl file, which may come in any order. */
#include "formats/nl_reader.h"

static kt_error take_count(kt_nl_reader *reader, kt_index *count)
{
    return kt_nl_take_index(reader, INT32_MAX, "a count", count);
}

/* A constraint's number, or for an objective the row that stands for it. Notes the segment. */
static kt_error take_row(kt_nl_reader *reader, bool of_objective, bool is_linear_part,
                         kt_index *row)
{
    const kt_index rows = reader->model.rows;
    KT_TRY(of_objective ? kt_nl_take_index(reader, reader->objectives, "an objective", row)
                        : kt_nl_take_index(reader, rows, "a constraint", row));
    if (of_objective) *row += rows;
    const kt_count place = reader->in_binary ? reader->offset : reader->source->line;
    return kt_nl_add_term(reader, &reader->segments,
                          (kt_nl_term){is_linear_part, *row, (double)place});
}

/* ---- C, O, J, G and V: the functions ---- */

static kt_error read_function(kt_nl_reader *reader, bool of_objective)
{
    kt_index row = 0;
    kt_index maximises = 0;
    KT_TRY(take_row(reader, of_objective, false, &row));
    if (of_objective) KT_TRY(kt_nl_take_index(reader, 2, "the sense", &maximises));
    if (row == reader->model.rows) reader->model.sense = maximises ? -1 : 1;
    return kt_nl_read_expression(reader, row);
}

static kt_error read_linear_terms(kt_nl_reader *reader, kt_index row, kt_index count)
{
    const kt_count variables = row == KT_NL_NO_ROW ? INT32_MAX : reader->model.columns;
    for (kt_index k = 0; k < count; k++) {
        kt_nl_term term = {.row = row};
        KT_TRY(kt_nl_next_line(reader));
        KT_TRY(kt_nl_take_index(reader, variables, "a variable", &term.column));
        KT_TRY(kt_nl_take_number(reader, &term.value));
        KT_TRY(kt_nl_add_variable(reader, term));
    }
    return KT_OK;
}

static kt_error read_linear_part(kt_nl_reader *reader, bool of_objective)
{
    kt_index row = 0;
    kt_index count = 0;
    KT_TRY(take_row(reader, of_objective, true, &row));
    KT_TRY(take_count(reader, &count));
    reader->entries_left[of_objective] -= count;
    if (reader->entries_left[of_objective] < 0)
        return KT_NL_REFUSE(reader, "there are more nonzeros than the header states");
    return read_linear_terms(reader, row, count);
}

static kt_error read_defined_variable(kt_nl_reader *reader)
{
    kt_index variable = 0;
    kt_index count = 0;
    KT_TRY(kt_nl_take_index(reader, INT32_MAX, "a variable", &variable));
    KT_TRY(take_count(reader, &count));
    KT_TRY(take_count(reader, &(kt_index){0})); /* This tells which function uses it. */
    const kt_count begin = reader->terms.count;
    KT_TRY(read_linear_terms(reader, KT_NL_NO_ROW, count));
    KT_TRY(kt_nl_read_expression(reader, KT_NL_NO_ROW));
    return kt_nl_define(reader, variable, begin);
}

/* ---- r and b: the bounds ---- */

static kt_error read_bound(kt_nl_reader *reader, double *lower, double *upper)
{
    enum { BOTH = '0', UPPER, LOWER, FREE, EQUAL, COMPLEMENTS };
    char kind = 0;
    KT_TRY(kt_nl_take_letter(reader, &kind));
    if (kind == COMPLEMENTS)
        return KT_NL_REFUSE(reader, "complementarity constraints are not linear programming");
    if (kind < BOTH || kind > EQUAL)
        return KT_NL_REFUSE(reader, "'%c' is not a kind of bound", kind);
    *lower = -INFINITY;
    *upper = INFINITY;
    if (kind != UPPER && kind != FREE) KT_TRY(kt_nl_take_bound(reader, lower));
    if (kind == BOTH || kind == UPPER) KT_TRY(kt_nl_take_bound(reader, upper));
    if (kind == EQUAL) *upper = *lower;
    *lower = kt_bound(*lower);
    *upper = kt_bound(*upper);
    if (*lower != INFINITY && *upper != -INFINITY) return KT_OK;
    return KT_NL_REFUSE(
        reader, "a bound is infinite (1e20 or more in size) on the side that no value meets");
}

static kt_error read_bounds(kt_nl_reader *reader, bool of_rows)
{
    kt_model *model = &reader->model;
    kt_bounds *bounds = of_rows ? &model->row : &model->column;
    const kt_index count = of_rows ? model->rows : model->columns;
    if (reader->has_bounds[of_rows]) return KT_NL_REFUSE(reader, "the bounds are given twice");
    reader->has_bounds[of_rows] = true;
    kt_count capacity = 0;
    for (kt_index k = 0; k < count; k++) {
        if (k == capacity) {
            capacity = kt_grown(k) < count ? kt_grown(k) : count;
            KT_RESIZE(&model->pool, bounds->lower, capacity);
            KT_RESIZE(&model->pool, bounds->upper, capacity);
            if (model->pool.failed) return KT_OUT_OF_MEMORY(reader->source->context);
        }
        KT_TRY(read_bound(reader, &bounds->lower[k], &bounds->upper[k]));
    }
    return KT_OK;
}

/* ---- S, x, d and k: what else AMPL knows ---- */

static kt_error take_value(kt_nl_reader *reader, bool is_real, double *value)
{
    if (is_real || !reader->in_binary) return kt_nl_take_bound(reader, value);
    kt_count whole = 0;
    KT_TRY(kt_nl_take_integer(reader, reader->integer_size, &whole));
    *value = (double)whole;
    return KT_OK;
}

static kt_error read_suffix(kt_nl_reader *reader)
{
    const kt_model *model = &reader->model;
    const kt_count sizes[] = {model->columns, model->rows, reader->objectives, 1};
    kt_index kind = 0;
    kt_index count = 0;
    kt_text name;
    KT_TRY(kt_nl_take_index(reader, INT32_MAX, "a suffix's kind", &kind));
    KT_TRY(take_count(reader, &count));
    KT_TRY(kt_nl_take_name(reader, &name));
    const int owner = kind & KT_NL_OWNER;
    if (kt_text_is(name, "SOSNO") && count)
        return KT_NL_REFUSE(reader, "special ordered sets (sosno) are not linear programming");
    const bool is_basis = kt_text_is(name, "SSTATUS") && owner <= KT_NL_OF_ROWS;
    for (kt_index k = 0; k < count; k++) {
        kt_nl_term entry = {0};
        KT_TRY(kt_nl_next_line(reader));
        KT_TRY(kt_nl_take_index(reader, sizes[owner], "what the suffix belongs to", &entry.column));
        KT_TRY(take_value(reader, kind & KT_NL_REAL, &entry.value));
        if (owner == KT_NL_OF_ROWS) entry.column += model->columns;
        if (is_basis) KT_TRY(kt_nl_add_term(reader, &reader->statuses, entry));
    }
    return KT_OK;
}

/* Writers give initial values whether or not anyone has guessed them, so they are not used. */
static kt_error skip_lines(kt_nl_reader *reader, bool has_values)
{
    kt_index count = 0;
    KT_TRY(take_count(reader, &count));
    for (kt_index k = 0; k < count; k++) {
        KT_TRY(kt_nl_next_line(reader));
        KT_TRY(kt_nl_take_integer(reader, reader->integer_size, &(kt_count){0}));
        if (has_values) KT_TRY(kt_nl_take_bound(reader, &(double){0}));
    }
    return KT_OK;
}

/* ---- The file ---- */

static kt_error read_segment(kt_nl_reader *reader, char letter)
{
    switch (letter) {
    case 'C':
    case 'O': return read_function(reader, letter == 'O');
    case 'J':
    case 'G': return read_linear_part(reader, letter == 'G');
    case 'V': return read_defined_variable(reader);
    case 'r':
    case 'b': return read_bounds(reader, letter == 'r');
    case 'S': return read_suffix(reader);
    case 'x':
    case 'd': return skip_lines(reader, true);
    case 'k':
    case 'K': return skip_lines(reader, false);
    case 'F':
        return KT_NL_REFUSE(reader, "imported functions are nonlinear, and not linear programming");
    case 'L': return KT_NL_REFUSE(reader, "logical constraints are not linear programming");
    default: return KT_NL_REFUSE(reader, "'%c' starts no segment of an .nl file", letter);
    }
}

/* The format has no mark at its end. */
static kt_error check_complete(const kt_nl_reader *reader)
{
    const kt_model *model = &reader->model;
    const char *lacking = NULL;
    if (reader->entries_left[false] || reader->entries_left[true]) lacking = "some nonzeros";
    if (model->columns && !reader->has_bounds[false]) lacking = "the variables' bounds";
    if (model->rows && !reader->has_bounds[true]) lacking = "the constraints' bounds";
    if (reader->objectives && model->sense == 0) lacking = "the objective";
    return lacking ? KT_NL_REFUSE(reader, "the file is truncated: it lacks %s", lacking) : KT_OK;
}

/* This waits until the bounds have shown that the file has so many rows. Only the first objective
 * counts. */
static kt_error check_no_repeats(kt_nl_reader *reader)
{
    const kt_index rows = reader->model.rows;
    bool *is_seen = KT_NEW(&reader->pool, bool, 2 * ((kt_count)rows + 1));
    if (!is_seen) return KT_OUT_OF_MEMORY(reader->source->context);
    for (kt_count k = 0; k < reader->segments.count; k++) {
        const kt_nl_term segment = reader->segments.term[k];
        if (segment.row > rows) continue;
        bool *seen = &is_seen[2 * (kt_count)segment.row + segment.column];
        if (*seen) {
            *(reader->in_binary ? &reader->offset : &reader->source->line) =
                (kt_count)segment.value;
            return KT_NL_REFUSE(reader, "this segment comes twice");
        }
        *seen = true;
    }
    return KT_OK;
}

static kt_error read_all(kt_nl_reader *reader)
{
    KT_TRY(kt_nl_read_header(reader));
    KT_TRY(kt_nl_read_names(reader));
    for (char letter = 0;;) {
        KT_TRY(kt_nl_take_segment(reader, &letter));
        if (!letter) break;
        KT_TRY(read_segment(reader, letter));
    }
    KT_TRY(check_complete(reader));
    KT_TRY(check_no_repeats(reader));
    return kt_nl_build_model(reader);
}

kt_error kt_read_nl(kt_source *source, kt_model *model)
{
    kt_source_never_rewinds(source);
    kt_nl_reader reader = {.source = source};
    const kt_error error = read_all(&reader);
    kt_pool_free(&reader.pool);
    kt_names_free(&reader.defined);
    if (error != KT_OK) {
        kt_model_free(&reader.model);
        return error;
    }
    kt_log_warnings(&reader.warnings, source);
    *model = reader.model;
    return KT_OK;
}
