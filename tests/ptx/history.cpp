#include "history.hpp"

#include "machine.hpp"

namespace ptx
{

namespace
{

// Only a barrier orders two threads of a block, even of one warp, and nothing orders two blocks.
bool is_unordered(const Thread &earlier, const Thread &later)
{
    if (earlier.block != later.block) return earlier.exists();
    return earlier.index != later.index && earlier.barriers == later.barriers;
}

void require_order(const Thread &earlier, const Thread &later, const char *deed)
{
    if (is_unordered(earlier, later))
        throw emulator::Misuse{"it races with " + earlier.name() + ", which " + deed + " there"};
}

} // namespace

std::string Thread::name() const
{
    return "thread " + std::to_string(index) + " of block " + std::to_string(block);
}

template <typename Visit> void History::for_cells(uint64_t address, size_t bytes, Visit visit)
{
    Page &page = pages[address / page_bytes];
    if (bytes < page.cell_bytes) {
        std::vector<Cell> finer;
        for (const Cell &cell : page.cells)
            finer.insert(finer.end(), page.cell_bytes / bytes, cell);
        page = {bytes, std::move(finer)};
    }
    Cell *cell = &page.cells[address % page_bytes / page.cell_bytes];
    for (size_t done = 0; done < bytes; done += page.cell_bytes) visit(*cell++);
}

bool History::read(uint64_t address, size_t bytes, const Thread &thread)
{
    bool is_written = true;
    for_cells(address, bytes, [&](Cell &cell) {
        require_order(cell.writer, thread, "wrote");
        (is_unordered(cell.reader, thread) ? cell.other_reader : cell.reader) = thread;
        is_written = is_written && cell.writer.exists();
    });
    return is_written;
}

void History::write(uint64_t address, size_t bytes, const Thread &thread)
{
    for_cells(address, bytes, [&](Cell &cell) {
        require_order(cell.writer, thread, "wrote");
        require_order(cell.reader, thread, "read");
        require_order(cell.other_reader, thread, "read");
        cell.writer = thread;
    });
}

} // namespace ptx
