// The memory that a grid sees. Every load and store is checked here.
#pragma once

#include "grid.hpp"
#include "history.hpp"
#include "kernel.hpp"

namespace ptx
{

enum class Space { global, shared, param };
enum class Verb { reads, writes };

struct Access {
    Space space;
    Verb verb;
    uint64_t address;
    size_t bytes;
    Thread thread;
};

// Each method throws a Misuse where a GPU would fault, or would give no certain result.
class CheckedMemory
{
public:
    CheckedMemory(const Kernel &kernel, const emulator::Grid &grid);

    // Nothing in shared memory outlives a block.
    void start_block() { shared_history = {}; }

    char *locate(const Access &access);

private:
    struct Region {
        uint64_t address;
        std::vector<char> bytes;
    };

    static char *locate_in(std::vector<Region> &regions, const Access &access);
    static char *locate_global(const Access &access);
    char *check(const Access &access);

    std::vector<Region> parameters;
    std::vector<Region> shared;
    History shared_history;
    History global_history;
};

} // namespace ptx
