"""Usage: translate_ptx.py KERNELS.cu KERNELS.ptx OUTPUT.cpp

Writes each kernel of the PTX as the tables of kernel.hpp. The output includes the kernels' source,
so that it can pair each table with the function that the host launches.
"""

import re
import subprocess
import sys
from collections.abc import Iterable
from pathlib import Path

from ptx_instructions import PACK, UNPACK, Operation, operation_of
from ptx_parser import Entry, Instruction, PtxError, Variable, parse

# These are the first registers, in the order of Special in kernel.hpp.
SPECIAL = ["_", "%tid.x", "%ntid.x", "%ctaid.x", "%nctaid.x", "%laneid"]
SINK = SPECIAL[0]

# Variables lie this far apart, so that an access beyond one meets no other.
VARIABLE_SPACING = 1 << 20


def source_name(mangled: str) -> str:
    name = subprocess.check_output(["c++filt", "--no-params", mangled], text=True)
    return name.strip().replace("(anonymous namespace)::", "")


def literal(text: str) -> int | None:
    if re.fullmatch(r"0[dD][0-9A-Fa-f]{16}|0[fF][0-9A-Fa-f]{8}", text):
        return int(text[2:], 16)
    if re.fullmatch(r"-?(0x[0-9A-Fa-f]+|0|[1-9]\d*)U?", text):
        return int(text.rstrip("U"), 0) % 2**64
    return None


def flatten(instruction: Instruction) -> tuple[str, list[str]]:
    """The opcode, and the operands with each vector and each address taken apart."""
    opcode, operands = instruction.opcode, instruction.operands
    if opcode.startswith("mov.") and any("{" in operand for operand in operands):
        opcode = opcode.replace("mov", UNPACK if "{" in operands[0] else PACK)
    flat: list[str] = []
    for operand in operands:
        parts = re.findall(r"[^][{}|+,\s]+", operand)
        if operand.startswith("[") and len(parts) == 1:
            parts.append("0")
        if opcode.startswith("shfl.") and not flat and len(parts) == 1:
            parts.append(SINK)
        flat += parts
    return opcode, flat


def braces(items: Iterable[object]) -> str:
    return "{" + ", ".join(map(str, items)) + "}"


class Registers:
    """Numbers a kernel's operands. A constant is a register too, which is set beforehand."""

    def __init__(self, entry: Entry) -> None:
        self.declared = entry.registers
        self.numbers: dict[str | int, int] = {name: k for k, name in enumerate(SPECIAL)}
        # A variable is aligned as it asks, and no better.
        self.addresses = {
            variable.name: VARIABLE_SPACING * (k + 1) + variable.alignment
            for k, variable in enumerate(entry.parameters + entry.shared)
        }

    def number(self, line: int, operand: str) -> int:
        is_register = operand in self.declared or operand in SPECIAL
        key = operand if is_register else self.addresses.get(operand, literal(operand))
        if key is None:
            raise PtxError(line, f"unknown operand {operand}")
        return self.numbers.setdefault(key, len(self.numbers))

    def constants(self) -> str:
        pairs = self.numbers.items()
        return braces(f"{{{k}, {key}U}}" for key, k in pairs if isinstance(key, int))

    def variables(self, variables: list[Variable]) -> str:
        return braces(braces([self.addresses[v.name], v.size]) for v in variables)


class Translator:
    def __init__(self, source: str) -> None:
        self.source_file = Path(source).name
        self.operations: dict[str, tuple[int, Operation]] = {}

    def operation(self, line: int, opcode: str) -> tuple[int, Operation]:
        if opcode not in self.operations:
            operation = operation_of(opcode)
            if not operation:
                raise PtxError(line, f"unknown instruction {opcode}; see ptx_instructions.py")
            self.operations[opcode] = len(self.operations), operation
        return self.operations[opcode]

    def instruction(self, instruction: Instruction, entry: Entry, registers: Registers) -> str:
        line, guard = instruction.line, instruction.guard
        opcode, operands = flatten(instruction)
        index, operation = self.operation(line, opcode)
        is_named_barrier = operation.flow == "barrier" and operands != ["0"]
        if len(operands) != operation.operands or is_named_barrier:
            raise PtxError(line, f"unknown form of {opcode}, with {', '.join(operands)}")
        if operation.flow != "branch":
            numbers = [registers.number(line, operand) for operand in operands]
        elif operands[0] in entry.labels:
            numbers = [entry.labels[operands[0]]]
        else:
            raise PtxError(line, f"unknown label {operands[0]}")
        predicate = registers.number(line, guard.lstrip("!")) if guard else 0
        return braces([line, index, -predicate if "!" in guard else predicate, braces(numbers)])

    def kernel(self, entry: Entry, table: str) -> str:
        registers = Registers(entry)
        last = Instruction(entry.line, "", "ret", [])  # a label may end the kernel
        code = [self.instruction(each, entry, registers) for each in [*entry.instructions, last]]
        name = source_name(entry.name)
        fields = [
            f'"{name}"',
            f'"{self.source_file}"',
            f"reinterpret_cast<void (*)()>(::{name})",
            entry.max_threads,
            len(registers.numbers),
            registers.constants(),
            registers.variables(entry.parameters),
            registers.variables(entry.shared),
            "operations",
            f"{{std::begin({table}), std::end({table})}}",
        ]
        rows = ",\n".join(code)
        return (
            f"const Instruction {table}[] = {{\n{rows}}};\n"
            f"const bool has_{table} = add_kernel({braces(fields)});"
        )

    def operation_table(self) -> str:
        definitions = [operation.definition for _, operation in self.operations.values()]
        rows = [
            f'{{"{opcode}", Flow::{operation.flow}, {operation.function}}},'
            for opcode, (_, operation) in self.operations.items()
        ]
        return "\n".join(
            [*filter(None, definitions), "const Operation operations[] = {", *rows, "};"]
        )


def translate(source: str, ptx: str) -> str:
    translator = Translator(source)
    kernels = [translator.kernel(entry, f"code_{k}") for k, entry in enumerate(parse(ptx))]
    head = f'#include "{source}"\n#include "operations.hpp"\nnamespace ptx {{ namespace {{'
    return "\n".join([head, translator.operation_table(), *kernels, "} }\n"])


def main() -> None:
    if len(sys.argv) != 4:
        sys.exit(__doc__)
    source, ptx, output = sys.argv[1:]
    try:
        Path(output).write_text(translate(source, Path(ptx).read_text()))
    except PtxError as error:
        sys.exit(f"{ptx}:{error}")


if __name__ == "__main__":
    main()
