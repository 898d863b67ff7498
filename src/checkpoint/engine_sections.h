/* An engine's state in a file. PDHG's vectors are there by the model's columns and rows and in its
 * units, which scaling by powers of two makes exact. Any other's are as the engine holds them. */
#ifndef KT_CHECKPOINT_ENGINE_SECTIONS_H
#define KT_CHECKPOINT_ENGINE_SECTIONS_H

#include "checkpoint/file.h"
#include "engine/state.h"
#include "presolve/presolved.h"

/* What a state's vectors are indexed by. */
typedef struct kt_state_space {
    const kt_model *model;
    const kt_presolved *presolved; /* NULL for the model itself */
    uint64_t fingerprint;          /* of that problem, or 0 */
} kt_state_space;

/* Writes the state, and its point as the model's x and y. `room` is as long as those. */
void kt_write_engine_state(kt_section_writer *writer, const kt_engine_state *state,
                           kt_state_space space, double *room);

/* All of a state but its vectors. Its kind is KT_NO_STATE if the file has none. */
typedef struct kt_saved_state {
    kt_engine_state state;
    double fingerprint[2];
} kt_saved_state;

kt_error kt_read_state_scalars(const kt_section_reader *reader, kt_saved_state *saved);

bool kt_state_is_of(const kt_saved_state *saved, kt_state_space space);

/* For a state that is of this space. The vectors come from the pool. */
kt_error kt_read_state_vectors(const kt_section_reader *reader, kt_engine_state *state,
                               kt_state_space space, kt_pool *pool);

#endif
