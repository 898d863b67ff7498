// What an instruction acts on: the registers of 32 threads, and memory.
#pragma once

#include "checked_memory.hpp"

#include <array>

namespace ptx
{

constexpr int warp_size = 32;

using Mask = uint32_t;                            // a bit for each lane
using Register = std::array<uint64_t, warp_size>; // a value for each lane, in its low bits

struct Warp {
    Register *registers;
    CheckedMemory *memory;
    Thread first; // the thread of lane 0
    Mask active;  // the lanes that run this instruction

    Thread thread(int lane) const { return {first.block, first.index + lane, first.barriers}; }
};

inline bool has_lane(Mask mask, int lane)
{
    return mask >> lane & 1;
}

inline int first_lane(Mask mask)
{
    return __builtin_ctz(mask);
}

template <typename Body> void for_lanes(Mask mask, Body body)
{
    if (mask == ~Mask{0}) // the compiler can vectorise this loop
        for (int lane = 0; lane < warp_size; lane++) body(lane);
    else
        for (; mask; mask &= mask - 1) body(first_lane(mask));
}

} // namespace ptx
