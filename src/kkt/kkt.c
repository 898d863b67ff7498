#include "kkt/kkt.h"

static const double SHIFT_GROWTH = 30;
static const double SHIFT_DECAY = 3;

bool kt_grow_shift(kt_kkt *kkt)
{
    if (kkt->shift >= kkt->max_shift) return false;
    kkt->shift = fmin(kkt->shift * SHIFT_GROWTH, kkt->max_shift);
    return true;
}

void kt_decay_shift(kt_kkt *kkt)
{
    kkt->shift = fmax(KT_MIN_SHIFT, kkt->shift / SHIFT_DECAY);
}

bool kt_has_largest_shift(const kt_kkt *kkt)
{
    return kkt->shift >= kkt->max_shift / SHIFT_DECAY;
}
