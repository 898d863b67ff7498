#include "checkpoint/fingerprint.h"

#include "presolve/hash.h"

#include <stdio.h>

/* ---- Hashes ---- */

enum { ENTRY = 1, COLUMN, ROW, UNIT };

static uint64_t with_index(uint64_t hash, kt_count index)
{
    return kt_mixed(kt_mixed(hash) + (uint64_t)index);
}

/* The two zeros are one number. */
static uint64_t with_value(uint64_t hash, double value)
{
    return kt_mixed(hash + (value == 0 ? 0 : kt_bits_of(value)));
}

uint64_t kt_entry_hash(kt_count row, kt_count column, double value)
{
    return with_value(with_index(with_index(ENTRY, column), row), value);
}

uint64_t kt_column_hash(kt_count column, double cost, double lower, double upper)
{
    return with_value(with_value(with_value(with_index(COLUMN, column), cost), lower), upper);
}

uint64_t kt_row_hash(kt_count row, double lower, double upper)
{
    return with_value(with_value(with_index(ROW, row), lower), upper);
}

static uint64_t sum_of_column(const kt_sparse *matrix, kt_index j)
{
    uint64_t sum = 0;
    for (kt_count p = matrix->start[j]; p < matrix->start[j + 1]; p++)
        sum += kt_entry_hash(matrix->index[p], j, matrix->value[p]);
    return sum;
}

kt_model_fingerprint kt_fingerprint_of_model(const kt_model *model)
{
    uint64_t sum = 0;
    for (kt_index j = 0; j < model->columns; j++)
        sum += kt_column_hash(j, model->cost[j], model->column.lower[j], model->column.upper[j]) +
               sum_of_column(&model->matrix, j);
    for (kt_index i = 0; i < model->rows; i++)
        sum += kt_row_hash(i, model->row.lower[i], model->row.upper[i]);
    return (kt_model_fingerprint){model->rows, model->columns, model->sense, model->offset, sum};
}

uint64_t kt_fingerprint_of_problem(const kt_presolved *presolved)
{
    const kt_problem *problem = &presolved->problem;
    uint64_t sum = with_value(with_index(UNIT, problem->variables), problem->objective_scale);
    for (kt_index k = 0; k < problem->variables; k++) {
        sum += with_value(with_index(with_index(UNIT, k), presolved->model_index[k]),
                          presolved->unit[k]);
        sum += k < problem->columns
                   ? kt_column_hash(k, problem->cost[k], problem->lower[k], problem->upper[k]) +
                         sum_of_column(&problem->off_diagonal, k)
                   : kt_row_hash(k, problem->lower[k], problem->upper[k]);
    }
    return sum;
}

/* ---- In a file ---- */

enum { ROWS, COLUMNS, SENSE, OFFSET, HIGH_HALF, LOW_HALF, MODEL_SCALARS };

typedef struct model_scalars {
    double value[MODEL_SCALARS];
} model_scalars;

static model_scalars scalars_of(kt_model_fingerprint m)
{
    return (model_scalars){
        {m.rows, m.columns, m.sense, m.offset, kt_high_half(m.sum), kt_low_half(m.sum)}};
}

static const char *section_for(const char *option, char name[KT_SECTION_NAME_SIZE])
{
    (void)snprintf(name, KT_SECTION_NAME_SIZE, "option.%s", option);
    return name;
}

void kt_write_fingerprint(kt_section_writer *writer, kt_model_fingerprint model,
                          const kt_options *options)
{
    const model_scalars scalars = scalars_of(model);
    kt_write_section(writer, "model", scalars.value, MODEL_SCALARS);
    char name[KT_SECTION_NAME_SIZE];
    const char *option = NULL;
    double value = 0;
    for (int k = 0; (option = kt_defining_option(options, k, &value)); k++)
        kt_write_section(writer, section_for(option, name), &value, 1);
}

static kt_error check_model(const kt_section_reader *reader, kt_model_fingerprint model)
{
    const model_scalars own = scalars_of(model);
    double saved[MODEL_SCALARS];
    KT_TRY(kt_read_section(reader, "model", saved, MODEL_SCALARS));
    if (saved[ROWS] != model.rows || saved[COLUMNS] != model.columns)
        return kt_refuse_checkpoint(reader, "is for another model, of %.0f row%s and %.0f column%s",
                                    saved[ROWS], kt_plural(saved[ROWS]), saved[COLUMNS],
                                    kt_plural(saved[COLUMNS]));
    for (int k = 0; k < MODEL_SCALARS; k++)
        if (saved[k] != own.value[k])
            return kt_refuse_checkpoint(
                reader, "is for another model, of this size but with other numbers");
    return KT_OK;
}

/* An option that is newer than the file was at its default. */
kt_error kt_check_fingerprint(const kt_section_reader *reader, kt_model_fingerprint model,
                              const kt_options *options)
{
    KT_TRY(check_model(reader, model));
    const kt_options usual = kt_default_options();
    char name[KT_SECTION_NAME_SIZE];
    const char *option = NULL;
    double value = 0;
    for (int k = 0; (option = kt_defining_option(options, k, &value)); k++) {
        double saved = 0;
        (void)kt_defining_option(&usual, k, &saved);
        const kt_section *section = kt_find_section(reader, section_for(option, name));
        if (section) KT_TRY(kt_read_piece(reader, section, 0, &saved, 1));
        if (saved != value)
            return kt_refuse_checkpoint(reader, "was made with another value of '%s'", option);
    }
    return KT_OK;
}
