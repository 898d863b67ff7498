#include "engine/backup.h"

kt_backup kt_backup_new(kt_pool *pool, const kt_executor *executor, kt_index variables)
{
    if (executor->is_on_host) return (kt_backup){0};
    return (kt_backup){.room = {KT_NEW(pool, double, variables), KT_NEW(pool, double, variables)}};
}

void kt_reset_backup(kt_backup *backup)
{
    backup->best = (kt_candidate){0};
    backup->error = INFINITY;
}

kt_error kt_back_up(kt_backup *backup, kt_executor *executor, const double *point, double tau,
                    double error, double share)
{
    if (isinf(backup->error)) backup->error = error;
    if (executor->is_on_host || !(error < share * backup->error)) return KT_OK;
    double *room = backup->room[backup->best.point == backup->room[0]];
    KT_TRY(executor->ops->download(executor, KT_VARIABLES, room, point));
    backup->best = (kt_candidate){.point = room, .tau = tau};
    backup->error = error;
    return KT_OK;
}
