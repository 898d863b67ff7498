#include "checkpoint/engine_sections.h"

#include "checkpoint/fingerprint.h"
#include "checkpoint/model_vectors.h"

#include <stdio.h>

enum { KIND, TAU, ITERATIONS, HIGH_HALF, LOW_HALF, ENGINE_SCALARS };

static const char *section_for(int vector, char name[KT_SECTION_NAME_SIZE])
{
    (void)snprintf(name, KT_SECTION_NAME_SIZE, "vector.%d", vector);
    return name;
}

static kt_index model_length(kt_state_space space)
{
    return space.model->columns + space.model->rows;
}

static kt_index own_length(kt_state_space space)
{
    return space.presolved ? space.presolved->problem.variables : model_length(space);
}

/* ---- Between the problem and the model ---- */

static bool is_held_by_model(const kt_engine_state *state)
{
    return state->kind == KT_PDHG_STATE;
}

/* As in a solution, y is the objective's gain for each unit of its bound. */
static double unit_in_model(const kt_presolved *presolved, kt_index k)
{
    return presolved->unit[k] * (k < presolved->problem.columns ? 1 : -presolved->model->sense);
}

/* What presolve has removed is NaN. */
static void to_model(kt_state_space space, const double *own, double *in_model)
{
    for (kt_index k = 0; k < model_length(space); k++) in_model[k] = NAN;
    for (kt_index k = 0; k < own_length(space); k++)
        in_model[space.presolved->model_index[k]] = own[k] * unit_in_model(space.presolved, k);
}

static void from_model(kt_state_space space, const double *in_model, double *own)
{
    for (kt_index k = 0; k < own_length(space); k++)
        own[k] = in_model[space.presolved->model_index[k]] / unit_in_model(space.presolved, k);
}

/* ---- Writing ---- */

static void write_point(kt_section_writer *writer, const kt_engine_state *state,
                        kt_state_space space, double *room)
{
    const double *point = state->vector[0];
    if (!point) return;
    if (space.presolved) {
        kt_postsolve_primal(space.presolved, point, state->tau, room);
        kt_postsolve_dual(space.presolved, point, state->tau, room + space.model->columns);
    }
    const double *x = space.presolved ? room : point;
    kt_write_model_vector(writer, "point", space.model, x, x + space.model->columns);
}

void kt_write_engine_state(kt_section_writer *writer, const kt_engine_state *state,
                           kt_state_space space, double *room)
{
    write_point(writer, state, space, room);
    const double about[ENGINE_SCALARS] = {state->kind, state->tau, state->iterations,
                                          kt_high_half(space.fingerprint),
                                          kt_low_half(space.fingerprint)};
    kt_write_section(writer, "engine", about, ENGINE_SCALARS);
    kt_write_section(writer, "scalars", state->scalar, KT_STATE_SCALARS);
    char name[KT_SECTION_NAME_SIZE];
    for (int k = 0; k < KT_STATE_VECTORS; k++) {
        if (!state->vector[k]) continue;
        section_for(k, name);
        if (is_held_by_model(state)) {
            to_model(space, state->vector[k], room);
            kt_write_model_vector(writer, name, space.model, room, room + space.model->columns);
        } else {
            kt_write_section(writer, name, state->vector[k], own_length(space));
        }
    }
}

/* ---- Reading ---- */

kt_error kt_read_state_scalars(const kt_section_reader *reader, kt_saved_state *saved)
{
    *saved = (kt_saved_state){0};
    if (!kt_find_section(reader, "engine")) return KT_OK;
    double about[ENGINE_SCALARS];
    KT_TRY(kt_read_section(reader, "engine", about, ENGINE_SCALARS));
    const int kind = kt_archive_integer(&(kt_archive){.load = about + KIND}, 0, KT_SIFTING_STATE);
    *saved = (kt_saved_state){{(kt_state_kind)kind, about[TAU], .iterations = about[ITERATIONS]},
                              {about[HIGH_HALF], about[LOW_HALF]}};
    return kt_read_section(reader, "scalars", saved->state.scalar, KT_STATE_SCALARS);
}

bool kt_state_is_of(const kt_saved_state *saved, kt_state_space space)
{
    return saved->fingerprint[0] == kt_high_half(space.fingerprint) &&
           saved->fingerprint[1] == kt_low_half(space.fingerprint);
}

kt_error kt_read_state_vectors(const kt_section_reader *reader, kt_engine_state *state,
                               kt_state_space space, kt_pool *pool)
{
    double *room = is_held_by_model(state) ? KT_NEW(pool, double, model_length(space)) : NULL;
    char name[KT_SECTION_NAME_SIZE];
    for (int k = 0; k < KT_STATE_VECTORS; k++) {
        if (!kt_find_section(reader, section_for(k, name))) continue;
        double *own = KT_NEW(pool, double, own_length(space));
        if (pool->failed) return KT_OUT_OF_MEMORY(reader->context);
        KT_TRY(room ? kt_read_model_vector(reader, name, space.model, KT_VARIABLES, room)
                    : kt_read_section(reader, name, own, own_length(space)));
        if (room) from_model(space, room, own);
        state->vector[k] = own;
    }
    if (room) kt_pool_release(pool, room);
    return KT_OK;
}
