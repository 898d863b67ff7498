// Stands in for CUB's header. As there, only a block's first thread gets the result.
#pragma once

#include "grid.hpp"
#include "memory.hpp"

#include <cstring>

namespace cub
{

template <typename T, int threads> class BlockReduce
{
public:
    struct TempStorage {
    };

    explicit BlockReduce(TempStorage & /*storage*/) {}

    // The first thread runs last, so by then every input is known.
    template <typename Operation> T Reduce(T input, Operation operation)
    {
        static T inputs[threads];
        emulator::join_collective(threads);
        inputs[threadIdx.x] = input;
        if (threadIdx.x != 0) {
            std::memset(&input, emulator::poison, sizeof input);
            return input;
        }
        for (int gap = 1; gap < threads; gap *= 2)
            for (int k = 0; k + gap < threads; k += 2 * gap)
                inputs[k] = operation(inputs[k], inputs[k + gap]);
        return inputs[0];
    }
};

} // namespace cub
