// The library's allocations, which allocation_test.cpp has the linker send through may_allocate.
#pragma once

#include <atomic>

inline std::atomic<long> allocations{0};
inline std::atomic<long> doomed{-1}; // the number of the one that is to fail

inline bool may_allocate()
{
    return allocations++ != doomed;
}
