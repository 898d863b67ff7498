#include "scheduler.hpp"

#include "machine.hpp"
#include "warp.hpp"

#include <algorithm>
#include <climits>
#include <map>

namespace ptx
{

namespace
{

using emulator::Misuse;

// The place of a thread that has returned, which is after every instruction.
constexpr int ended = INT_MAX;

std::string place_name(const Kernel &kernel, int pc)
{
    if (pc == ended) return "the kernel's end";
    return std::string(kernel.operation_at(pc).opcode) + " on line " +
           std::to_string(kernel.code[pc].line);
}

Misuse divergence(const Kernel &kernel, const Thread &waiting, int pc, const Thread &absent,
                  int absent_pc)
{
    return {"divergence: " + waiting.name() + " waits at " + place_name(kernel, pc) +
            ", but thread " + std::to_string(absent.index) + " is at " +
            place_name(kernel, absent_pc)};
}

// The lanes that are furthest behind run next, so those that a branch has parted meet again.
class WarpScheduler
{
public:
    WarpScheduler(const Kernel &scheduled, const Warp &state)
        : kernel(scheduled), warp(state), lanes(state.active), ready{{0, lanes}}
    {
    }

    // Runs until each lane waits at a barrier or has ended.
    void run()
    {
        while (!ready.empty()) {
            const auto [pc, group] = *ready.begin();
            ready.erase(ready.begin());
            run_group(pc, group);
        }
        for (const auto &[pc, group] : waiting) {
            if (pc == ended || kernel.operation_at(pc).flow == Flow::barrier) continue;
            const int absent = first_lane(members(pc, group) & ~group);
            throw divergence(kernel, warp.thread(first_lane(group)), pc, warp.thread(absent),
                             place_of(absent));
        }
    }

    int place_of(int lane) const
    {
        const auto holds_it = [&](const auto &entry) { return has_lane(entry.second, lane); };
        return std::find_if(waiting.begin(), waiting.end(), holds_it)->first;
    }

    // Every lane must be where the block's first thread is.
    void require_place(int pc) const
    {
        for (const auto &[place, group] : waiting) {
            const Thread first{warp.first.block};
            const Thread other = warp.thread(first_lane(group));
            if (place < pc) throw divergence(kernel, other, place, first, pc);
            if (place > pc) throw divergence(kernel, first, pc, other, place);
        }
    }

    void pass_barrier(int pc)
    {
        waiting.clear();
        ready[pc + 1] = lanes;
        warp.first.barriers++;
    }

private:
    Mask guarded(const Instruction &instruction, Mask group) const
    {
        if (!instruction.guard) return group;
        const Register &predicate = warp.registers[std::abs(instruction.guard)];
        Mask holds = 0;
        for_lanes(group, [&](int lane) { holds |= Mask{predicate[lane] != 0} << lane; });
        return instruction.guard > 0 ? holds : group & ~holds;
    }

    // The lanes that the shuffle waits for. A mask may name lanes beyond the end of the block.
    Mask members(int pc, Mask group) const
    {
        const Register &masks = warp.registers[kernel.code[pc].operands[5]];
        Mask all = 0;
        for_lanes(group, [&](int lane) {
            emulator::require(has_lane(masks[lane], lane), "a thread is not in its own mask");
            all |= masks[lane];
        });
        return all & lanes;
    }

    // Returns the lanes that go on from the shuffle, which is none until its last member comes.
    Mask meet(int pc, Mask arriving)
    {
        if (auto earlier = waiting.extract(pc)) arriving |= earlier.mapped();
        if ((members(pc, arriving) & ~arriving) == 0) return arriving;
        waiting[pc] = arriving;
        return 0;
    }

    // Returns the lanes that go on to the next instruction.
    Mask step(int pc, Mask group)
    {
        const Instruction &instruction = kernel.code[pc];
        const Operation &operation = kernel.operation_at(pc);
        const Mask taking = guarded(instruction, group);
        if (!taking) return group;
        warp.active = 0;
        switch (operation.flow) {
        case Flow::next: warp.active = taking; break;
        case Flow::shuffle: warp.active = meet(pc, taking); break;
        case Flow::branch: ready[instruction.operands[0]] |= taking; break;
        case Flow::barrier: waiting[pc] |= taking; break;
        case Flow::exit: waiting[ended] |= taking; break;
        }
        if (warp.active) operation.run(warp, instruction.operands);
        return (group & ~taking) | warp.active;
    }

    void run_group(int pc, Mask group)
    {
        try {
            for (; group && (ready.empty() || pc < ready.begin()->first); pc++)
                group = step(pc, group);
        } catch (const Misuse &misuse) {
            throw Misuse{place_name(kernel, pc) + ": " + misuse.what};
        }
        if (group) ready[pc] |= group;
    }

    const Kernel &kernel;
    Warp warp;
    Mask lanes;                  // that the block has threads for
    std::map<int, Mask> ready;   // by their next instruction
    std::map<int, Mask> waiting; // by their shuffle or barrier, or ended
};

void set_registers(const Warp &warp, const Kernel &kernel, const emulator::Grid &grid)
{
    Register *r = warp.registers;
    for (const Constant &constant : kernel.constants) r[constant.reg].fill(constant.bits);
    r[ntid].fill(grid.threads);
    r[ctaid].fill(warp.first.block);
    r[nctaid].fill(grid.blocks);
    for (int lane = 0; lane < warp_size; lane++) {
        r[tid][lane] = warp.thread(lane).index;
        r[laneid][lane] = lane;
    }
}

void run_block(const Kernel &kernel, const emulator::Grid &grid, int block, CheckedMemory &memory)
{
    // The registers are large, and one grid runs at a time, so all blocks reuse them.
    static std::vector<Register> register_file;
    const size_t warp_count = (grid.threads - 1) / warp_size + 1;
    register_file.resize(std::max(register_file.size(), warp_count * kernel.registers));

    std::vector<WarpScheduler> warps;
    for (int first = 0; first < grid.threads; first += warp_size) {
        const Mask lanes = ~Mask{0} >> std::max(0, first + warp_size - grid.threads);
        const Warp warp{
            &register_file[warps.size() * kernel.registers], &memory, {block, first}, lanes};
        set_registers(warp, kernel, grid);
        warps.emplace_back(kernel, warp);
    }
    memory.start_block();
    for (;;) {
        for (WarpScheduler &warp : warps) warp.run();
        const int pc = warps[0].place_of(0);
        for (const WarpScheduler &warp : warps) warp.require_place(pc);
        if (pc == ended) return;
        for (WarpScheduler &warp : warps) warp.pass_barrier(pc);
    }
}

} // namespace

void run_grid(const Kernel &kernel, const emulator::Grid &grid)
{
    emulator::require(grid.threads <= kernel.max_threads, "the block exceeds its launch bounds");
    CheckedMemory memory(kernel, grid);
    for (int block = 0; block < grid.blocks; block++) run_block(kernel, grid, block, memory);
}

} // namespace ptx
