// The operations that ptx_instructions.py names. Each acts on the active lanes of a warp.
#pragma once

#include "arithmetic.hpp"
#include "warp.hpp"

#include <cstring>
#include <utility>

namespace ptx
{

template <typename T> T from_bits(u64 bits)
{
    if constexpr (std::is_integral_v<T>) return static_cast<T>(bits);
    T value;
    std::memcpy(&value, &bits, sizeof value);
    return value;
}

// A signed value is extended, since a load or a conversion may write to a wider register.
template <typename T> u64 to_bits(T value)
{
    if constexpr (std::is_integral_v<T>) return static_cast<u64>(value);
    u64 bits = 0;
    std::memcpy(&bits, &value, sizeof value);
    return bits;
}

template <typename Result, typename... Operands> constexpr size_t arity(Result (*)(Operands...))
{
    return sizeof...(Operands);
}

template <auto formula, typename Result, typename... Operands, size_t... k>
void compute_lanes(Warp &warp, const int *operands, Result (* /*formula*/)(Operands...),
                   std::index_sequence<k...> /*places*/)
{
    Register &result = warp.registers[operands[0]];
    const Register *in[] = {&warp.registers[operands[k + 1]]...};
    for_lanes(warp.active, [&](int lane) {
        result[lane] = to_bits(formula(from_bits<Operands>((*in[k])[lane])...));
    });
}

// d = formula(a, ...)
template <auto formula> void compute(Warp &warp, const int *operands)
{
    compute_lanes<formula>(warp, operands, formula, std::make_index_sequence<arity(formula)>());
}

template <typename Half> u64 joined(Half low, Half high)
{
    return u64{high} << width<Half> | low;
}

// d = {low, high}
template <typename Half> void pack(Warp &warp, const int *operands)
{
    compute<joined<Half>>(warp, operands);
}

// {low, high} = a
template <typename Half> void unpack(Warp &warp, const int *operands)
{
    for_lanes(warp.active, [&](int lane) {
        const u64 whole = warp.registers[operands[2]][lane];
        warp.registers[operands[0]][lane] = static_cast<Half>(whole);
        warp.registers[operands[1]][lane] = static_cast<Half>(whole >> width<Half>);
    });
}

// ---- Memory ----

// An address in shared memory has 32 bits.
template <Space space> u64 address_of(const Warp &warp, const int *base_and_offset, int lane)
{
    const u64 sum =
        warp.registers[base_and_offset[0]][lane] + warp.registers[base_and_offset[1]][lane];
    return space == Space::shared ? static_cast<u32>(sum) : sum;
}

// {d, ...} = [base + offset]
template <Space space, typename T, int count> void load(Warp &warp, const int *operands)
{
    for_lanes(warp.active, [&](int lane) {
        T values[count];
        const u64 address = address_of<space>(warp, operands + count, lane);
        const Access access{space, Verb::reads, address, sizeof values, warp.thread(lane)};
        std::memcpy(values, warp.memory->locate(access), sizeof values);
        for (int k = 0; k < count; k++) warp.registers[operands[k]][lane] = to_bits(values[k]);
    });
}

// [base + offset] = {a, ...}
template <Space space, typename T, int count> void store(Warp &warp, const int *operands)
{
    static_assert(space != Space::param, "calls are not supported");
    for_lanes(warp.active, [&](int lane) {
        T values[count];
        for (int k = 0; k < count; k++)
            values[k] = from_bits<T>(warp.registers[operands[2 + k]][lane]);
        const u64 address = address_of<space>(warp, operands, lane);
        const Access access{space, Verb::writes, address, sizeof values, warp.thread(lane)};
        std::memcpy(warp.memory->locate(access), values, sizeof values);
    });
}

// ---- Shuffles ----

enum class Shuffle { up, down, bfly, idx };

// The lane to read, or -1 if it is out of range. c holds a clamp, and above it a mask of segments.
template <Shuffle mode> int source_lane(int lane, u64 b, u64 c)
{
    const int offset = static_cast<int>(b % warp_size);
    const int segment = static_cast<int>((c >> 8) % warp_size);
    const int limit = (lane & segment) | (static_cast<int>(c % warp_size) & ~segment);
    if (mode == Shuffle::up) return lane - offset >= limit ? lane - offset : -1;
    const int source = mode == Shuffle::down   ? lane + offset
                       : mode == Shuffle::bfly ? lane ^ offset
                                               : (lane & segment) | (offset & ~segment);
    return source <= limit ? source : -1;
}

// d|p = shuffle(a, b, c, members). What a lane takes from one that is no member is poison.
template <Shuffle mode> void shuffle(Warp &warp, const int *operands)
{
    Register *r = warp.registers;
    const Register offered = r[operands[2]];
    for_lanes(warp.active, [&](int lane) {
        const int source = source_lane<mode>(lane, r[operands[3]][lane], r[operands[4]][lane]);
        const int from = source < 0 ? lane : source;
        const bool is_member = has_lane(warp.active & r[operands[5]][lane], from);
        r[operands[0]][lane] = is_member ? offered[from] : ~u64{0};
        r[operands[1]][lane] = source >= 0;
    });
}

} // namespace ptx
