/* Gurobi's .sol file: comments, and a line "name value" for each column. It has no duals, so it can
 * show no more than that a point is feasible. */
#include "formats/solution_format.h"

static char *sanitise(const char *name, char *out)
{
    if (*name == '#') *out++ = '_';
    return kt_sanitise_characters(name, out, kt_is_visible);
}

static void write_gurobi(const kt_solution_writer *writer)
{
    const kt_solution *solution = writer->solution;
    kt_put_relaxation(writer);
    if (solution->status != KT_OPTIMAL) {
        kt_put(writer->sink, "# Status: ");
        kt_put(writer->sink, kt_status_name(solution->status));
        kt_put(writer->sink, "\n");
    }
    if (!kt_solution_has(solution, KT_PRIMAL)) return;
    kt_put(writer->sink, "# Objective value = ");
    kt_put_number(writer->sink, solution->objective);
    kt_put(writer->sink, "\n");
    kt_put_pairs(writer, KT_PRIMAL);
}

static bool is_anything(kt_text front)
{
    (void)front;
    return true;
}

static kt_error read_line(kt_solution_reader *reader, kt_text line)
{
    if (kt_cut_prefix(&line, "# OBJECTIVE VALUE ="))
        return kt_state_objective(reader, kt_trim(line));
    if (kt_cut_prefix(&line, "# STATUS:")) return kt_state_status(reader, kt_trim(line));
    if (line.begin[0] == '#') return KT_OK;
    const kt_text label = kt_take_word(&line);
    kt_index j = 0;
    const kt_stated_solution *stated = reader->stated;
    const bool has_begun = stated->has[KT_PRIMAL] || !isnan(stated->solution.objective);
    double value = 0;
    const kt_error error = kt_find_label(reader, false, label, &j);
    if (error == KT_OK && (j != KT_NO_NAME || has_begun || kt_parse_number(kt_trim(line), &value)))
        return kt_state_entry(reader, KT_PRIMAL, j, kt_trim(line));
    if (has_begun) return error;
    return KT_REFUSE(reader->source,
                     "'%.*s' is no column of the model, nor starts a solution in JSON, CSV, "
                     "HiGHS's or AMPL's format",
                     KT_QUOTE(label));
}

static kt_error read_gurobi(kt_solution_reader *reader)
{
    for (kt_text line;;) {
        KT_TRY(kt_next_line(reader->source, &line));
        if (!line.length) return KT_OK;
        KT_TRY(read_line(reader, kt_trim(line)));
    }
}

const kt_solution_format kt_gurobi_format = {sanitise, write_gurobi, is_anything, read_gurobi};
