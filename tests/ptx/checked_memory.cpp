#include "checked_memory.hpp"

#include "machine.hpp"

namespace ptx
{

using emulator::Misuse;
using emulator::require;

CheckedMemory::CheckedMemory(const Kernel &kernel, const emulator::Grid &grid)
{
    require(grid.arguments.size() == kernel.parameters.size(),
            "the host and the device differ in the number of parameters");
    for (const Variable &parameter : kernel.parameters) {
        const std::vector<char> &argument = grid.arguments[parameters.size()];
        if (argument.size() != parameter.bytes)
            throw Misuse{"parameter " + std::to_string(parameters.size()) + " has " +
                         std::to_string(argument.size()) + " bytes on the host and " +
                         std::to_string(parameter.bytes) + " on the device"};
        parameters.push_back({parameter.address, argument});
    }
    for (const Variable &variable : kernel.shared)
        shared.push_back({variable.address, std::vector<char>(variable.bytes)});
}

char *CheckedMemory::locate_in(std::vector<Region> &regions, const Access &access)
{
    for (Region &region : regions) {
        const uint64_t offset = access.address - region.address;
        if (offset < region.bytes.size() && offset + access.bytes <= region.bytes.size())
            return &region.bytes[offset];
    }
    throw Misuse{"it is out of bounds"};
}

char *CheckedMemory::locate_global(const Access &access)
{
    char *start = reinterpret_cast<char *>(access.address); // NOLINT(performance-no-int-to-ptr)
    const emulator::Block *block = emulator::machine().memory.block_at(start);
    require(block && start + access.bytes <= block->start + block->bytes, "it is out of bounds");
    return start;
}

char *CheckedMemory::check(const Access &access)
{
    require((access.address & (access.bytes - 1)) == 0, "it is misaligned");
    if (access.space == Space::param) return locate_in(parameters, access);
    const bool is_shared = access.space == Space::shared;
    char *start = is_shared ? locate_in(shared, access) : locate_global(access);
    History &history = is_shared ? shared_history : global_history;
    if (access.verb == Verb::writes)
        history.write(access.address, access.bytes, access.thread);
    else if (!history.read(access.address, access.bytes, access.thread))
        require(!is_shared, "no thread has written that shared memory");
    return start;
}

char *CheckedMemory::locate(const Access &access)
{
    try {
        return check(access);
    } catch (const Misuse &misuse) {
        const char *verb = access.verb == Verb::reads ? " reads, but " : " writes, but ";
        throw Misuse{access.thread.name() + verb + misuse.what};
    }
}

} // namespace ptx
