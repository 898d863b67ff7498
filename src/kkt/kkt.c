#include "kkt/kkt.h"

static const double SHIFT_GROWTH = 30;
static const double SHIFT_DECAY = 3;

bool kt_grow_shift(kt_kkt *kkt)
{
    if (kkt->shift >= kkt->greatest_shift) return false;
    kkt->shift = fmin(kkt->shift * SHIFT_GROWTH, kkt->greatest_shift);
    return true;
}

void kt_fade_shift(kt_kkt *kkt)
{
    kkt->shift = fmax(KT_LEAST_SHIFT, kkt->shift / SHIFT_DECAY);
}
