// A kernel's PTX, as translate_ptx.py writes it.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace ptx
{

struct Warp;

// The first registers. The sink takes the results that nothing reads.
enum Special { sink, tid, ntid, ctaid, nctaid, laneid };

struct Instruction {
    int line;
    int operation;   // its place in the kernel's operations
    int guard;       // a predicate register, negated if it must be false, or 0 for none
    int operands[6]; // registers, but for a branch the index of its target
};

enum class Flow { next, shuffle, branch, barrier, exit };

struct Operation {
    const char *opcode;
    Flow flow;
    void (*run)(Warp &, const int *operands); // null where the flow says it all
};

struct Constant {
    int reg;
    uint64_t bits;
};

struct Variable {
    uint64_t address;
    size_t bytes;
};

struct Kernel {
    std::string name;
    std::string source; // the name of its .cu file
    void (*host_function)();
    int max_threads;
    int registers;
    std::vector<Constant> constants;
    std::vector<Variable> parameters;
    std::vector<Variable> shared;
    const Operation *operations;
    std::vector<Instruction> code;
    long runs = 0;

    const Operation &operation_at(int pc) const { return operations[code[pc].operation]; }
};

// Returns true, so that a static initialiser can call it.
bool add_kernel(Kernel kernel);

} // namespace ptx
