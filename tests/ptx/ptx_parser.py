"""Reads the kernels of a PTX file. Whatever it does not know is an error."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field


class PtxError(Exception):
    def __init__(self, line: int, cause: str) -> None:
        super().__init__(f"{line}: {cause}")


@dataclass(frozen=True)
class Variable:
    name: str
    size: int
    alignment: int


@dataclass(frozen=True)
class Instruction:
    line: int
    guard: str  # such as %p1 or !%p1, or empty
    opcode: str
    operands: list[str]


@dataclass
class Entry:
    name: str
    line: int
    shared: list[Variable]
    parameters: list[Variable] = field(default_factory=list)
    max_threads: int = 1024
    registers: set[str] = field(default_factory=set)
    labels: dict[str, int] = field(default_factory=dict)  # the index of the next instruction
    instructions: list[Instruction] = field(default_factory=list)


# A statement is a brace, a label, a directive that ends with its line, or ends with a semicolon.
STATEMENT = re.compile(
    r"[{}]|[\w$]+:|\.(?:version|target|address_size|maxntid|minnctapersm|file|loc)\b.*"
    r"|(?:\.\w+\s+)?\.entry[^)]*\)|[^\s;][^;]*;?"
)
# An instruction that names a .global variable fails, since its operand is then unknown.
IGNORED = re.compile(r"\.(version|target|address_size 64|minnctapersm|file|loc|pragma|global)\b")
VARIABLE = re.compile(
    r"\.(?:param|shared) (?:\.align (?P<alignment>\d+) )?\.[bsuf](?P<bits>\d+) "
    r"(?:\.ptr (?:\.global )?\.align \d+ )?(?P<name>[\w$]+)(?:\[(?P<count>\d+)\])?"
)
INSTRUCTION = re.compile(r"(?:@(?P<guard>\S+) )?(?P<opcode>[a-z][\w.:]*) ?(?P<operands>.*)")
OPERAND = re.compile(r"\{[^}]*\}|\[[^]]*\]|[^\s,]+")


def statements(text: str) -> Iterator[tuple[int, str]]:
    """Each statement with its line, and with single spaces."""
    text = re.sub(r"//.*", "", text)
    line, position = 1, 0
    for match in STATEMENT.finditer(text):
        line += text.count("\n", position, match.start())
        position = match.start()
        yield line, " ".join(match[0].rstrip(";").split())


def parse_variable(line: int, text: str) -> Variable:
    match = VARIABLE.fullmatch(text.strip())
    if not match:
        raise PtxError(line, f"unknown declaration {text}")
    size = int(match["bits"]) // 8
    return Variable(match["name"], size * int(match["count"] or 1), int(match["alignment"] or size))


def register_names(declared: str) -> Iterator[str]:
    for name in declared.replace(",", " ").split():
        stem, _, count = name.rstrip(">").partition("<")
        yield from (f"{stem}{k}" for k in range(int(count))) if count else [stem]


def add_statement(entry: Entry, line: int, text: str) -> None:
    if text.startswith(".maxntid "):
        entry.max_threads = int(text.split()[1].rstrip(","))
    elif text.startswith(".reg "):
        entry.registers.update(register_names(text.split(" ", 2)[2]))
    elif text.startswith(".shared "):
        entry.shared.append(parse_variable(line, text))
    elif text.endswith(":") and text[:-1] not in entry.labels:
        entry.labels[text[:-1]] = len(entry.instructions)
    elif not text.endswith(":") and (match := INSTRUCTION.fullmatch(text)):
        operands = OPERAND.findall(match["operands"])
        entry.instructions.append(
            Instruction(line, match["guard"] or "", match["opcode"], operands)
        )
    else:
        raise PtxError(line, f"unknown statement {text}")


def parse(ptx: str) -> list[Entry]:
    entries: list[Entry] = []
    shared: list[Variable] = []
    entry, depth = None, 0
    for line, text in statements(ptx):
        if IGNORED.match(text):
            continue
        if entry and text in ("{", "}"):
            depth += 1 if text == "{" else -1
            entry = entry if depth else None
        elif entry:
            add_statement(entry, line, text)
        elif text.startswith(".shared "):
            shared.append(parse_variable(line, text))
        elif match := re.fullmatch(r"(?:\.\w+ )?\.entry ([\w$]+) ?\((.*)\)", text):
            parameters = [parse_variable(line, p) for p in match[2].split(",") if p.strip()]
            entry = Entry(match[1], line, list(shared), parameters)
            entries.append(entry)
        else:
            raise PtxError(line, f"unknown statement {text[:80]}")
    return entries
