/* A host copy of a run's best point, for an executor whose own memory can be lost. Another run can
 * then go on from it. */
#ifndef KT_ENGINE_BACKUP_H
#define KT_ENGINE_BACKUP_H

#include "engine/engine.h"

typedef struct kt_backup {
    double *room[2];   /* a copy that fails halfway must not spoil the last */
    kt_candidate best; /* its point is NULL until there is one */
    double error;      /* of that point, or of the start */
} kt_backup;

/* Takes host memory from the pool, unless the executor's is there too: check pool->failed. */
kt_backup kt_backup_new(kt_pool *pool, const kt_executor *executor, kt_index variables);

void kt_reset_backup(kt_backup *backup);

/* Copies a point whose error is below this share of the last copy's. A run's first point only sets
 * that mark. */
kt_error kt_back_up(kt_backup *backup, kt_executor *executor, const double *point, double tau,
                    double error, double share);

#endif
