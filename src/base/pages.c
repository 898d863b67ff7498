#define _GNU_SOURCE // NOLINT(bugprone-reserved-identifier): for madvise and mremap
#include "base/pages.h"

#include <stdint.h>
#include <string.h>
#include <sys/mman.h>

/* GRANULE is a multiple of any ordinary page. */
enum { HUGE_PAGE = 2 << 20, GRANULE = 64 << 10 };

/* Arrays start at different offsets, so that their k-th entries fall in different cache sets. */
enum { OFFSETS = 31, OFFSET_STEP = 2048 + 128 };

bool kt_is_worth_mapping(size_t bytes)
{
#ifdef __SANITIZE_ADDRESS__
    (void)bytes;
    return false; /* The sanitizer guards only what malloc gives. */
#else
    return bytes >= HUGE_PAGE;
#endif
}

static size_t round_up(size_t bytes, size_t unit)
{
    return (bytes + unit - 1) / unit * unit;
}

/* Huge pages spare an array most of its page faults and misses in the TLB. So that it starts on
 * one, more is mapped than is needed, and both ends are trimmed. */
bool kt_map_pages(kt_mapping *mapping, size_t bytes)
{
    const size_t most = round_up(bytes, GRANULE) + (size_t)2 * HUGE_PAGE;
    char *wide = mmap(NULL, most, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (wide == MAP_FAILED) return false;
    const size_t lead = -(uintptr_t)wide % HUGE_PAGE;
    char *start = wide + lead;
    const size_t offset = (uintptr_t)start / HUGE_PAGE % OFFSETS * OFFSET_STEP;
    const size_t length = round_up(offset + bytes, GRANULE);
    if (lead) (void)munmap(wide, lead);
    (void)munmap(start + length, most - lead - length);
    (void)madvise(start, length, MADV_HUGEPAGE);
    *mapping = (kt_mapping){start, length, offset};
    return true;
}

/* A mapping grows to whole huge pages, since Linux keeps such a one aligned when it moves it. */
bool kt_remap_pages(kt_mapping *mapping, size_t bytes)
{
    const size_t needed = mapping->offset + bytes + 1;
    const size_t length = round_up(needed, needed > mapping->length ? HUGE_PAGE : GRANULE);
    char *start = mremap(mapping->start, mapping->length, length, MREMAP_MAYMOVE);
    if (start == MAP_FAILED) return false;
    *mapping = (kt_mapping){start, length, mapping->offset};
    return true;
}

void kt_unmap_pages(kt_mapping mapping)
{
    (void)munmap(mapping.start, mapping.length);
}

void kt_zero_pages(void *array, size_t bytes)
{
    char *begin = array;
    const size_t lead = -(uintptr_t)begin % GRANULE;
    const size_t whole = kt_is_worth_mapping(bytes) ? (bytes - lead) / GRANULE * GRANULE : 0;
    if (whole == 0 || madvise(begin + lead, whole, MADV_DONTNEED) != 0) {
        memset(begin, 0, bytes);
        return;
    }
    memset(begin, 0, lead);
    memset(begin + lead + whole, 0, bytes - lead - whole);
}
