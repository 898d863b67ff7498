/* What an engine knows of checkpoints: a state that it can go on from, and a saver that takes it.
 */
#ifndef KT_ENGINE_STATE_H
#define KT_ENGINE_STATE_H

#include "executor.h"

/* Files hold these numbers, and the place of each scalar and vector. So only ever append. */
typedef enum kt_state_kind {
    KT_NO_STATE,
    KT_IPM_STATE,
    KT_PDHG_STATE,   /* its vectors are all in the units of a point */
    KT_SIFTING_STATE /* its problem is the model itself */
} kt_state_kind;

enum { KT_STATE_SCALARS = 96, KT_STATE_VECTORS = 7 };

typedef struct kt_engine_state {
    kt_state_kind kind;
    double tau;        /* with the first vector, a candidate for any engine to start from */
    double iterations; /* of the run that it is of, if the engine counts them */
    double scalar[KT_STATE_SCALARS];
    const double *vector[KT_STATE_VECTORS]; /* each NULL, or by variable in host memory */
} kt_engine_state;

/* All zeros is none. An engine asks is_due wherever it could save, and saves unasked at a limit. A
 * NULL state tells that memory was too short to make one. */
typedef struct kt_saver {
    bool (*is_due)(void *state);
    void (*save)(void *state, const kt_engine_state *engine);
    void *state;
} kt_saver;

/* Saves a state whose vectors, of this length, are in the executor's memory. */
kt_error kt_save_from_executor(kt_saver saver, kt_engine_state state, kt_executor *executor,
                               kt_index variables);

/* Uploads one of a state's vectors, or zeros if it is NULL. */
kt_error kt_restore_vector(kt_executor *executor, double *to, const double *saved);

/* Goes through an array of scalars, so that one list of calls serves to store and to load. */
typedef struct kt_archive {
    double *store;      /* or NULL, to load */
    const double *load; /* from here */
} kt_archive;

void kt_archive_number(kt_archive *archive, double *value);
void kt_archive_flag(kt_archive *archive, bool *value);

/* Returns the value, which once loaded is from 0 to `most` whatever the file held. */
int kt_archive_integer(kt_archive *archive, int value, int most);

#endif
