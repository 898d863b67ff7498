/* The expressions of an .nl file, in prefix notation. A linear one becomes a run of terms. */
#include "formats/nl_reader.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

enum { PLUS = 0, MINUS = 1, TIMES = 2, DIVIDE = 3, NEGATE = 16, SUM = 54 };

/* An operator, and how far its operands have been read. */
typedef struct operation {
    kt_count opcode;
    kt_index operands_left;
    kt_count begin; /* of its terms */
    kt_count last;  /* where those of its latest operand begin */
} operation;

static const char *name_of(kt_count opcode)
{
    static const char *const names[] = {[4] = "mod",
                                        [5] = "a power",
                                        [6] = "less",
                                        [11] = "min",
                                        [12] = "max",
                                        [13] = "floor",
                                        [14] = "ceil",
                                        [15] = "abs",
                                        [35] = "if",
                                        [37] = "tanh",
                                        [38] = "tan",
                                        [39] = "sqrt",
                                        [40] = "sinh",
                                        [41] = "sin",
                                        [42] = "log10",
                                        [43] = "log",
                                        [44] = "exp",
                                        [45] = "cosh",
                                        [46] = "cos",
                                        [47] = "atanh",
                                        [48] = "atan2",
                                        [49] = "atan",
                                        [50] = "asinh",
                                        [51] = "asin",
                                        [52] = "acosh",
                                        [53] = "acos",
                                        [55] = "div",
                                        [57] = "round",
                                        [58] = "trunc",
                                        [59] = "count",
                                        [64] = "a piecewise linear term"};
    return opcode >= 0 && opcode < KT_LENGTH(names) ? names[opcode] : NULL;
}

static kt_error refuse_nonlinear(const kt_nl_reader *reader, kt_index row, const char *cause)
{
    const kt_model *model = &reader->model;
    char made_up[KT_LABEL_SIZE];
    char subject[KT_QUOTE_SIZE + 32] = "a defined variable";
    if (row >= model->rows)
        (void)snprintf(subject, sizeof subject, "the objective");
    else if (row != KT_NL_NO_ROW)
        (void)snprintf(subject, sizeof subject, "constraint '%.*s'",
                       KT_QUOTE(kt_text_of(kt_row_label(model, row, made_up))));
    return KT_NL_REFUSE(reader, "%s is nonlinear: it has %s, which is not linear programming",
                        subject, cause);
}

/* ---- Terms ---- */

kt_error kt_nl_add_term(kt_nl_reader *reader, kt_nl_terms *terms, kt_nl_term term)
{
    if (terms->count == terms->capacity) {
        KT_RESIZE(&reader->pool, terms->term, kt_grown(terms->count));
        if (reader->pool.failed) return KT_OUT_OF_MEMORY(reader->source->context);
        terms->capacity = kt_grown(terms->count);
    }
    terms->term[terms->count++] = term;
    return KT_OK;
}

/* Sums the terms from `begin` on that have the same column, so that definitions which use each
 * other do not grow exponentially. */
static void combine(kt_nl_terms *terms, kt_count begin)
{
    if (terms->count - begin < 2) return;
    qsort(terms->term + begin, (size_t)(terms->count - begin), sizeof *terms->term,
          kt_compare_indices);
    kt_count kept = begin;
    for (kt_count p = begin + 1; p < terms->count; p++) {
        if (terms->term[p].column == terms->term[kept].column)
            terms->term[kept].value += terms->term[p].value;
        else
            terms->term[++kept] = terms->term[p];
    }
    terms->count = kept + 1;
}

/* If the terms are all constants, gives their sum. */
static bool is_constant(const kt_nl_terms *terms, kt_nl_span span, double *sum)
{
    *sum = 0;
    for (kt_count p = span.begin; p < span.end; p++) {
        if (terms->term[p].column != KT_NL_CONSTANT) return false;
        *sum += terms->term[p].value;
    }
    return true;
}

/* ---- Defined variables ---- */

static kt_text key_of(kt_index variable, char key[KT_LABEL_SIZE])
{
    return (kt_text){key, (size_t)snprintf(key, KT_LABEL_SIZE, "%d", variable)};
}

kt_error kt_nl_define(kt_nl_reader *reader, kt_index variable, kt_count begin)
{
    char key[KT_LABEL_SIZE];
    if (variable < reader->model.columns ||
        kt_names_find(&reader->defined, key_of(variable, key)) != KT_NO_NAME)
        return KT_NL_REFUSE(reader, "variable %d is defined, but exists already", variable);
    combine(&reader->terms, begin);
    const kt_index place = reader->defined.count;
    if ((place & (place - 1)) == 0)
        KT_RESIZE(&reader->pool, reader->definition, 2 * (kt_count)place + 1);
    if (reader->pool.failed || !kt_names_add(&reader->defined, key_of(variable, key)))
        return KT_OUT_OF_MEMORY(reader->source->context);
    reader->definition[place] = (kt_nl_span){begin, reader->terms.count};
    return KT_OK;
}

kt_error kt_nl_add_variable(kt_nl_reader *reader, kt_nl_term term)
{
    if (term.column < reader->model.columns) return kt_nl_add_term(reader, &reader->terms, term);
    char key[KT_LABEL_SIZE];
    const kt_index place = kt_names_find(&reader->defined, key_of(term.column, key));
    if (place == KT_NO_NAME) return KT_NL_REFUSE(reader, "there is no variable %d", term.column);
    reader->expanded += reader->definition[place].end - reader->definition[place].begin;
    if (reader->expanded * (kt_count)sizeof term >
        KT_FREE_EXPANSION + KT_MOST_EXPANSION * reader->source->input.decompressed)
        return KT_NL_REFUSE(
            reader, "the defined variables expand beyond the limit of %d times the file's size",
            KT_MOST_EXPANSION);
    for (kt_count p = reader->definition[place].begin; p < reader->definition[place].end; p++) {
        const kt_nl_term part = reader->terms.term[p];
        KT_TRY(kt_nl_add_term(reader, &reader->terms,
                              (kt_nl_term){part.column, term.row, term.value * part.value}));
    }
    return KT_OK;
}

/* ---- Operators ---- */

static kt_error multiply(kt_nl_reader *reader, const operation *op, kt_index row)
{
    kt_nl_terms *terms = &reader->terms;
    const kt_nl_span left = {op->begin, op->last};
    const kt_nl_span right = {op->last, terms->count};
    double factor = 0;
    kt_nl_span kept = left;
    if (!is_constant(terms, right, &factor)) {
        if (op->opcode == DIVIDE) return refuse_nonlinear(reader, row, "a division by a variable");
        if (!is_constant(terms, left, &factor))
            return refuse_nonlinear(reader, row, "a product of variables");
        kept = right;
    }
    if (op->opcode == DIVIDE && factor == 0)
        return KT_NL_REFUSE(reader, "an expression divides by 0");
    terms->count = op->begin;
    for (kt_count p = kept.begin; p < kept.end; p++) {
        kt_nl_term term = terms->term[p];
        term.value = op->opcode == DIVIDE ? term.value / factor : term.value * factor;
        terms->term[terms->count++] = term;
    }
    return KT_OK;
}

/* Once all its operands are read. A sum needs nothing. */
static kt_error apply(kt_nl_reader *reader, const operation *op, kt_index row)
{
    if (op->opcode == TIMES || op->opcode == DIVIDE) return multiply(reader, op, row);
    if (op->opcode == MINUS || op->opcode == NEGATE)
        for (kt_count p = op->last; p < reader->terms.count; p++) reader->terms.term[p].value *= -1;
    return KT_OK;
}

static kt_error read_operator(kt_nl_reader *reader, kt_index row, operation *op)
{
    *op =
        (operation){.operands_left = 2, .begin = reader->terms.count, .last = reader->terms.count};
    KT_TRY(kt_nl_take_integer(reader, reader->opcode_size, &op->opcode));
    if (op->opcode == NEGATE) op->operands_left = 1;
    if (op->opcode == NEGATE || (op->opcode >= PLUS && op->opcode <= DIVIDE)) return KT_OK;
    if (op->opcode == SUM) {
        KT_TRY(kt_nl_next_line(reader));
        return kt_nl_take_index(reader, INT32_MAX, "a count", &op->operands_left);
    }
    char unnamed[48];
    (void)snprintf(unnamed, sizeof unnamed, "the operator o%" PRId64, op->opcode);
    return refuse_nonlinear(reader, row, name_of(op->opcode) ? name_of(op->opcode) : unnamed);
}

static kt_error read_leaf(kt_nl_reader *reader, char letter, kt_index row)
{
    kt_nl_term term = {KT_NL_CONSTANT, row, 1};
    if (letter == 'v') {
        KT_TRY(kt_nl_take_index(reader, INT32_MAX, "a variable", &term.column));
        return kt_nl_add_variable(reader, term);
    }
    if (letter == 'f' || letter == 'h')
        return refuse_nonlinear(reader, row, "an imported function");
    if (letter == 's' || letter == 'l') {
        kt_count whole = 0;
        KT_TRY(kt_nl_take_integer(reader, letter == 's' ? 2 : 4, &whole));
        term.value = (double)whole;
    } else if (letter == 'n') {
        KT_TRY(kt_nl_take_number(reader, &term.value));
    } else {
        return KT_NL_REFUSE(reader, "'%c' starts no expression", letter);
    }
    return term.value == 0 ? KT_OK : kt_nl_add_term(reader, &reader->terms, term);
}

kt_error kt_nl_read_expression(kt_nl_reader *reader, kt_index row)
{
    operation open[KT_NL_DEEPEST + 1];
    int depth = 0;
    do {
        if (depth) {
            open[depth - 1].operands_left--;
            open[depth - 1].last = reader->terms.count;
        }
        char letter = 0;
        KT_TRY(kt_nl_take_letter(reader, &letter));
        KT_TRY(letter == 'o' ? read_operator(reader, row, &open[depth++])
                             : read_leaf(reader, letter, row));
        if (depth > KT_NL_DEEPEST)
            return KT_NL_REFUSE(reader, "an expression is nested beyond %d levels", KT_NL_DEEPEST);
        while (depth && !open[depth - 1].operands_left) KT_TRY(apply(reader, &open[--depth], row));
    } while (depth);
    return KT_OK;
}
