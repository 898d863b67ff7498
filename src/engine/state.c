#include "engine/state.h"

kt_error kt_save_from_executor(kt_saver saver, kt_engine_state state, kt_executor *executor,
                               kt_index variables)
{
    kt_pool pool = {0};
    kt_error error = KT_OK;
    for (int k = 0; k < KT_STATE_VECTORS && !executor->is_on_host && !error && !pool.failed; k++) {
        double *room = state.vector[k] ? KT_NEW(&pool, double, variables) : NULL;
        if (room) error = executor->ops->download(executor, KT_VARIABLES, room, state.vector[k]);
        state.vector[k] = room;
    }
    if (!error) saver.save(saver.state, pool.failed ? NULL : &state);
    kt_pool_free(&pool);
    return error;
}

kt_error kt_restore_vector(kt_executor *executor, double *to, const double *saved)
{
    return saved ? executor->ops->upload(executor, KT_VARIABLES, to, saved)
                 : executor->ops->clear(executor, KT_VARIABLES, to);
}

void kt_archive_number(kt_archive *archive, double *value)
{
    if (archive->store)
        *archive->store++ = *value;
    else
        *value = *archive->load++;
}

void kt_archive_flag(kt_archive *archive, bool *value)
{
    *value = kt_archive_integer(archive, *value, 1);
}

int kt_archive_integer(kt_archive *archive, int value, int most)
{
    double number = value;
    kt_archive_number(archive, &number);
    return archive->store ? value : (int)fmin(fmax(number, 0), most);
}
