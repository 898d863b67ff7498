/* Hashing for the sweeps that look for rows or columns that are alike. */
#ifndef KT_PRESOLVE_HASH_H
#define KT_PRESOLVE_HASH_H

#include <stdint.h>
#include <string.h>

/* SplitMix64's finaliser. */
static inline uint64_t kt_mixed(uint64_t bits)
{
    bits = (bits ^ bits >> 30) * 0xbf58476d1ce4e5b9U;
    bits = (bits ^ bits >> 27) * 0x94d049bb133111ebU;
    return bits ^ bits >> 31;
}

static inline uint64_t kt_bits_of(double value)
{
    uint64_t bits = 0;
    memcpy(&bits, &value, sizeof bits);
    return bits;
}

#endif
