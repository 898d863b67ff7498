// PTX's types, and the formulas that are too long for the table in ptx_instructions.py.
#pragma once

#include "machine.hpp"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <limits>
#include <type_traits>

namespace ptx
{

using u8 = uint8_t;
using u16 = uint16_t;
using u32 = uint32_t;
using u64 = uint64_t;
using u128 = __uint128_t;
using s8 = int8_t;
using s16 = int16_t;
using s32 = int32_t;
using s64 = int64_t;
using s128 = __int128_t;
using f32 = float;
using f64 = double;

template <typename T> constexpr u32 width = 8 * sizeof(T);

template <typename T> T nonzero(T divisor)
{
    emulator::require(divisor != 0, "an integer is divided by zero");
    return divisor;
}

// Of a whole number. A NaN gives the top bit alone if either type has 64 bits, and otherwise 0.
template <typename T, typename Float> T saturate(Float a)
{
    using Limits = std::numeric_limits<T>;
    if (std::isnan(a)) return width<T> == 64 || width<Float> == 64 ? u64{1} << (width<T> - 1) : 0;
    if (a <= static_cast<Float>(Limits::min())) return Limits::min();
    return a >= static_cast<Float>(Limits::max()) ? Limits::max() : static_cast<T>(a);
}

// A signed field is extended by its top bit.
template <typename T> T extract_field(T a, u32 start, u32 length)
{
    if (length == 0) return 0;
    const u32 unused = 128 - std::min(length, width<T>);
    const u128 at_top = static_cast<u128>(s128{a} >> std::min(start, width<T>)) << unused;
    return std::is_signed_v<T> ? static_cast<s128>(at_top) >> unused : at_top >> unused;
}

template <typename T> T insert_field(T field, T into, u32 start, u32 length)
{
    if (start >= width<T>) return into;
    const T mask = ((u128{1} << std::min(length, width<T>)) - 1) << start;
    return (into & ~mask) | (field << start & mask);
}

// Each hexadecimal digit of the selectors picks a byte, or with 8 added the sign of that byte.
inline u32 permute_bytes(u64 bytes, u32 selectors)
{
    u32 result = 0;
    for (int k = 0; k < 4; k++, selectors >>= 4) {
        const u32 byte = bytes >> 8 * (selectors & 7) & 0xFF;
        result |= (selectors & 8 ? 0xFF * (byte >> 7) : byte) << 8 * k;
    }
    return result;
}

} // namespace ptx
