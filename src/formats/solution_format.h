/* What each format of solution files provides, and what their readers share. */
#ifndef KT_FORMATS_SOLUTION_FORMAT_H
#define KT_FORMATS_SOLUTION_FORMAT_H

#include "formats/labels.h"
#include "formats/solution_file.h"
#include "io/sink.h"
#include "io/source.h"
#include "io/text.h"

typedef struct kt_solution_writer {
    kt_sink *sink;
    const kt_model *model;
    const kt_solution *solution;
    const kt_model_labels *labels;
} kt_solution_writer;

typedef struct kt_solution_reader {
    kt_source *source;
    const kt_model *model;
    kt_model_labels labels;
    kt_stated_solution *stated;
    bool is_start;
    char free_row[KT_QUOTE_SIZE]; /* the first that HiGHS lists and the model lacks, or empty */
    char *text; /* room for KT_LONGEST_LINE bytes and a character, for a name that is unquoted */
} kt_solution_reader;

typedef struct kt_solution_format {
    kt_sanitiser sanitise;
    void (*write)(const kt_solution_writer *writer);
    bool (*recognises)(kt_text front);
    kt_error (*read)(kt_solution_reader *reader);
} kt_solution_format;

extern const kt_solution_format kt_json_format;
extern const kt_solution_format kt_csv_format;
extern const kt_solution_format kt_highs_format;
extern const kt_solution_format kt_gurobi_format;
extern const kt_solution_format kt_ampl_format;

static inline const char *kt_label_in(const kt_solution_writer *writer, kt_vector which, kt_index k)
{
    return kt_label(&writer->labels->of[kt_vector_is_by_row(which)], k);
}

/* A line "label value" for each entry. */
void kt_put_pairs(const kt_solution_writer *writer, kt_vector which);

/* A line of comment, if the model has integer columns. */
#define KT_RELAXATION_COMMENT "# LP relaxation: "
void kt_put_relaxation(const kt_solution_writer *writer);

/* ---- For the readers. Each refuses what is wrong, at the current line. ---- */

/* The next line that is not blank, trimmed. At the end of the file the first gives an empty one. */
kt_error kt_next_solution_line(kt_solution_reader *reader, kt_text *line);
kt_error kt_need_solution_line(kt_solution_reader *reader, kt_text *line);

/* In a start an unknown label gives KT_NO_NAME, whose entries are checked and dropped. */
kt_error kt_find_label(const kt_solution_reader *reader, bool of_row, kt_text label, kt_index *k);
kt_error kt_state_status(kt_solution_reader *reader, kt_text word);
kt_error kt_state_objective(kt_solution_reader *reader, kt_text number);
kt_error kt_state_mu(kt_solution_reader *reader, kt_text number);
kt_error kt_state_entry(kt_solution_reader *reader, kt_vector which, kt_index k, kt_text number);

/* ---- What json.c and json_reader.c share ---- */

kt_error kt_read_json(kt_solution_reader *reader);
enum { KT_JSON_FORMAT_VERSION = 1 };

#endif
