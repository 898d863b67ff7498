#include "checkpoint/fingerprint.h"

#include "presolve/hash.h"
#include "ranks/block.h"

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

static uint64_t entry_hash(kt_count row, kt_count column, double value)
{
    return with_value(with_index(with_index(ENTRY, column), row), value);
}

static uint64_t column_hash(kt_count column, double cost, double lower, double upper)
{
    return with_value(with_value(with_value(with_index(COLUMN, column), cost), lower), upper);
}

static uint64_t row_hash(kt_count row, double lower, double upper)
{
    return with_value(with_value(with_index(ROW, row), lower), upper);
}

static kt_count number_of(const kt_model *model, kt_extent half, kt_index k)
{
    return model->block ? kt_global_number(model->block, half, k) : k;
}

static uint64_t with_other_ranks(const kt_model *model, uint64_t own)
{
    kt_communicator *ranks = kt_holders_of(model);
    const uint64_t *all = kt_gather_all(ranks, &own, sizeof own);
    uint64_t sum = 0;
    for (int r = 0; r < kt_rank_count(ranks); r++) sum += all[r];
    return sum;
}

/* An entry counts in the block that has its row. */
static uint64_t sum_of_entries(const kt_model *model)
{
    const kt_sparse *a = &model->matrix;
    uint64_t sum = 0;
    for (kt_index j = 0; j < a->outer; j++)
        for (kt_count p = a->start[j]; p < a->start[j + 1] && a->index[p] < model->rows; p++)
            sum += entry_hash(number_of(model, KT_ROWS, a->index[p]),
                              number_of(model, KT_COLUMNS, j), a->value[p]);
    return sum;
}

kt_model_fingerprint kt_fingerprint_of_model(const kt_model *model)
{
    uint64_t sum = sum_of_entries(model);
    for (kt_index j = 0; j < model->columns; j++)
        sum += column_hash(number_of(model, KT_COLUMNS, j), model->cost[j], model->column.lower[j],
                           model->column.upper[j]);
    for (kt_index i = 0; i < model->rows; i++)
        sum += row_hash(number_of(model, KT_ROWS, i), model->row.lower[i], model->row.upper[i]);
    return (kt_model_fingerprint){(double)kt_all_items(model, KT_ROWS),
                                  (double)kt_all_items(model, KT_COLUMNS), model->sense,
                                  model->offset, with_other_ranks(model, sum)};
}

/* Blocks are only scaled, so the units say all, and do not depend on where the model is cut. */
static uint64_t fingerprint_of_blocks(const kt_presolved *presolved)
{
    const kt_model *model = presolved->model;
    uint64_t sum = 0;
    for (kt_index k = 0; k < presolved->problem.variables; k++) {
        const kt_extent half = k < presolved->problem.columns ? KT_COLUMNS : KT_ROWS;
        const kt_index own = presolved->model_index[k] - (half == KT_ROWS ? model->columns : 0);
        sum += with_value(with_index(with_index(UNIT, half), number_of(model, half, own)),
                          presolved->unit[k]);
    }
    return with_value(with_other_ranks(model, sum), presolved->problem.objective_scale);
}

uint64_t kt_fingerprint_of_problem(const kt_presolved *presolved)
{
    if (presolved->model->block) return fingerprint_of_blocks(presolved);
    const kt_problem *problem = &presolved->problem;
    const kt_sparse *a = &problem->off_diagonal;
    uint64_t sum = with_value(with_index(UNIT, problem->variables), problem->objective_scale);
    for (kt_index k = 0; k < problem->variables; k++) {
        sum += with_value(with_index(with_index(UNIT, k), presolved->model_index[k]),
                          presolved->unit[k]);
        sum += k < problem->columns
                   ? column_hash(k, problem->cost[k], problem->lower[k], problem->upper[k])
                   : row_hash(k, problem->lower[k], problem->upper[k]);
    }
    for (kt_index j = 0; j < problem->columns; j++)
        for (kt_count p = a->start[j]; p < a->start[j + 1]; p++)
            sum += entry_hash(a->index[p], j, a->value[p]);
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
    KT_TRY(kt_read_piece(reader, kt_find_section(reader, "model"), 0, saved, MODEL_SCALARS));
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

static bool is_engine_of_auto(double method)
{
    return method == KT_METHOD_HSD || method == KT_METHOD_PDHG;
}

static bool agrees(const char *option, double saved, double value)
{
    if (saved == value || strcmp(option, "method") != 0) return saved == value;
    return saved == KT_METHOD_AUTO ? is_engine_of_auto(value)
                                   : value == KT_METHOD_AUTO && is_engine_of_auto(saved);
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
        if (!agrees(option, saved, value))
            return kt_refuse_checkpoint(reader, "was made with another value of '%s', %s", option,
                                        kt_format_option(option, saved).text);
    }
    return KT_OK;
}
