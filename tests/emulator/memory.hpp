// Device memory: a range of addresses that faults when touched, except while the device works.
#pragma once

#include <cstddef>
#include <map>

namespace emulator
{

// As a double it is a NaN, and as an index -1.
constexpr int poison = 0xFF;

struct Block {
    char *start;
    size_t bytes;
    int device;
    size_t serial; // that no other block has had, even at this address
};

class Memory
{
public:
    Memory();

    // Poisoned, and with a fence on either side.
    void *allocate(size_t bytes, int device);
    void release(const Block &block);
    void release_all();

    bool contains(const void *address) const;
    const Block *block_at(const void *address) const;
    size_t blocks() const { return by_start.size(); }
    size_t used(int device) const;

    // Needs an Access. Under ASan the fences also stop reads.
    bool fences_hold() const;

    // Opens the memory for as long as it lives.
    class Access
    {
    public:
        explicit Access(Memory &opened) : memory(opened) { memory.protect(+1); }
        ~Access() { memory.protect(-1); }
        Access(const Access &) = delete;
        Access &operator=(const Access &) = delete;

    private:
        Memory &memory;
    };

private:
    void protect(int change);

    char *base;
    size_t extent = 0; // that has ever been used
    size_t allocations = 0;
    int accesses = 0;
    std::map<const char *, Block> by_start;
};

} // namespace emulator
