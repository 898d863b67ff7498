#include "memory.hpp"

#include "machine.hpp"

#include <cstdint>
#include <cstring>
#include <sanitizer/asan_interface.h>
#include <sys/mman.h>

namespace emulator
{

namespace
{

constexpr size_t address_space = size_t{64} << 30;
constexpr size_t alignment = 256; // as cudaMalloc gives
constexpr size_t fence = 256;
constexpr unsigned char fence_byte = 0xFE; // still far from any sane number or index

size_t rounded(size_t bytes)
{
    return (bytes + alignment - 1) / alignment * alignment;
}

// With its fences.
size_t span(size_t bytes)
{
    return fence + rounded(bytes) + fence;
}

[[gnu::no_sanitize_address]] bool is_intact(const char *start)
{
    unsigned char difference = 0;
    for (size_t k = 0; k < fence; k++)
        difference |= static_cast<unsigned char>(start[k]) ^ fence_byte;
    return difference == 0;
}

} // namespace

Memory::Memory()
    : base(static_cast<char *>(mmap(nullptr, address_space, PROT_NONE,
                                    MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0)))
{
}

void Memory::protect(int change)
{
    accesses += change;
    if (extent) mprotect(base, extent, accesses ? PROT_READ | PROT_WRITE : PROT_NONE);
}

void *Memory::allocate(size_t bytes, int device)
{
    size_t offset = 0;
    for (const auto &[start, block] : by_start) {
        if (offset + span(bytes) <= static_cast<size_t>(start - fence - base)) break;
        offset = start - fence - base + span(block.bytes);
    }
    if (base == MAP_FAILED || offset + span(bytes) > address_space) throw OutOfMemory{};
    extent = std::max(extent, offset + span(bytes));

    const Access open(*this);
    char *start = base + offset + fence;
    ASAN_UNPOISON_MEMORY_REGION(start - fence, span(bytes));
    std::memset(start - fence, fence_byte, span(bytes));
    std::memset(start, poison, bytes);
    ASAN_POISON_MEMORY_REGION(start - fence, span(bytes));
    ASAN_UNPOISON_MEMORY_REGION(start, bytes);
    by_start[start] = {start, bytes, device, allocations++};
    return start;
}

void Memory::release(const Block &block)
{
    const Access open(*this);
    const char *start = block.start;
    std::memset(block.start, poison, block.bytes);
    ASAN_POISON_MEMORY_REGION(block.start, block.bytes);
    by_start.erase(start);
}

void Memory::release_all()
{
    while (!by_start.empty()) release(by_start.begin()->second);
    if (!accesses) extent = 0; // Each access takes time in proportion to it.
}

bool Memory::contains(const void *address) const
{
    return reinterpret_cast<uintptr_t>(address) - reinterpret_cast<uintptr_t>(base) < address_space;
}

const Block *Memory::block_at(const void *address) const
{
    const auto *place = static_cast<const char *>(address);
    auto after = by_start.upper_bound(place);
    if (!contains(address) || after == by_start.begin()) return nullptr;
    const Block &block = (--after)->second;
    return place < block.start + block.bytes ? &block : nullptr;
}

size_t Memory::used(int device) const
{
    size_t bytes = 0;
    for (const auto &entry : by_start)
        if (entry.second.device == device) bytes += entry.second.bytes;
    return bytes;
}

bool Memory::fences_hold() const
{
    bool hold = true;
    for (const auto &[start, block] : by_start)
        hold = hold && is_intact(start - fence) && is_intact(start + block.bytes);
    return hold;
}

} // namespace emulator
