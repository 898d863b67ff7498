"""What each PTX instruction does, as C++ over the templates of operations.hpp."""

import re
from dataclasses import dataclass

INTEGER = r"(?P<T>[su](?:16|32|64))"
FLOAT = r"(?P<T>f32|f64)"
BITS = r"(?P<T>b(?:16|32|64))"
LOGICAL = r"(?P<T>pred|b(?:16|32|64))"
NUMBER = r"(?P<T>[bsu](?:16|32|64)|f32|f64)"
SIZED = r"(?P<T>[bsu](?:8|16|32|64)|f32|f64)"
TO_INTEGER = r"(?P<T>[su](?:8|16|32|64))"
FROM_INTEGER = r"(?P<S>[su](?:8|16|32|64))"
FROM_FLOAT = r"(?P<S>f32|f64)"

COMPARISONS = {"eq": "==", "ne": "!=", "lt": "<", "le": "<=", "gt": ">", "ge": ">="}
ROUNDINGS = {"rni": "nearbyint", "rzi": "trunc", "rmi": "floor", "rpi": "ceil"}

# Each row has a pattern of opcodes, the types of the result and of the operands a, b, c and d, and
# the result. T and S are the opcode's types, W is twice as wide as T, P is a predicate and U a u32.
FORMULAS = [
    (rf"mov.{NUMBER}", "TT", "a"),
    (r"mov.pred", "PP", "a"),
    (r"cvta(.to)?.global.(?P<T>u64)", "TT", "a"),
    (rf"selp.{NUMBER}", "TTTP", "c ? a : b"),
    (rf"add(.rn)?.{NUMBER}", "TTT", "a + b"),
    (rf"sub(.rn)?.{NUMBER}", "TTT", "a - b"),
    (rf"neg.{NUMBER}", "TT", "-a"),
    (rf"abs.{NUMBER}", "TT", "std::abs(a)"),
    # Integers
    (rf"mul.lo.{INTEGER}", "TTT", "a * b"),
    (rf"mul.hi.{INTEGER}", "TTT", "W(a) * b >> width<T>"),
    (rf"mul.wide.{INTEGER}", "WTT", "W(a) * b"),
    (rf"mad.lo.{INTEGER}", "TTTT", "a * b + c"),
    (rf"mad.hi.{INTEGER}", "TTTT", "(W(a) * b >> width<T>) + c"),
    (rf"mad.wide.{INTEGER}", "WTTW", "W(a) * b + c"),
    (rf"div.{INTEGER}", "TTT", "W(a) / nonzero(b)"),
    (rf"rem.{INTEGER}", "TTT", "W(a) % nonzero(b)"),
    (rf"min.{INTEGER}", "TTT", "std::min(a, b)"),
    (rf"max.{INTEGER}", "TTT", "std::max(a, b)"),
    # Bits
    (rf"and.{LOGICAL}", "TTT", "a & b"),
    (rf"or.{LOGICAL}", "TTT", "a | b"),
    (rf"xor.{LOGICAL}", "TTT", "a ^ b"),
    (rf"not.{BITS}", "TT", "~a"),
    (r"not.pred", "PP", "!a"),
    (rf"shl.{BITS}", "TTU", "W(a) << std::min(b, width<T>)"),
    (rf"shr.{NUMBER}", "TTU", "W(a) >> std::min(b, width<T>)"),
    (r"shf.l.wrap.b32", "UUUU", "(u64(b) << 32 | a) << c % 32 >> 32"),
    (r"shf.r.wrap.b32", "UUUU", "(u64(b) << 32 | a) >> c % 32"),
    (rf"popc.{BITS}", "UT", "__builtin_popcountll(a)"),
    (rf"clz.{BITS}", "UT", "a ? __builtin_clzll(a) + width<T> - 64 : width<T>"),
    (rf"bfe.{INTEGER}", "TTUU", "extract_field(a, b % 256, c % 256)"),
    (rf"bfi.{BITS}", "TTTUU", "insert_field(a, b, c % 256, d % 256)"),
    (r"prmt.b32", "UUUU", "permute_bytes(u64(b) << 32 | a, c)"),
    # Floating point, rounded to nearest
    (rf"mul(.rn)?.{FLOAT}", "TTT", "a * b"),
    (rf"(fma|mad).rn.{FLOAT}", "TTTT", "std::fma(a, b, c)"),
    (rf"div.rn.{FLOAT}", "TTT", "a / b"),
    (rf"rcp.rn.{FLOAT}", "TT", "1 / a"),
    (rf"sqrt.rn.{FLOAT}", "TT", "std::sqrt(a)"),
    (rf"min.{FLOAT}", "TTT", "a == b ? (std::signbit(a) ? a : b) : std::fmin(a, b)"),
    (rf"max.{FLOAT}", "TTT", "a == b ? (std::signbit(a) ? b : a) : std::fmax(a, b)"),
    (rf"copysign.{FLOAT}", "TTT", "std::copysign(b, a)"),
    # Comparisons. With a NaN, those that end in u are true and the others false.
    *(
        (rf"setp.{name}.{NUMBER}", "PTT", f"a == a && b == b && a {sign} b")
        for name, sign in COMPARISONS.items()
    ),
    *(
        (rf"setp.{name}u.{FLOAT}", "PTT", f"std::isunordered(a, b) || a {sign} b")
        for name, sign in COMPARISONS.items()
    ),
    (rf"setp.nan.{FLOAT}", "PTT", "std::isunordered(a, b)"),
    (rf"setp.num.{FLOAT}", "PTT", "!std::isunordered(a, b)"),
    # Conversions
    (rf"cvt.{TO_INTEGER}.{FROM_INTEGER}", "TS", "a"),
    (rf"cvt.rn.{FLOAT}.{FROM_INTEGER}", "TS", "a"),
    (rf"cvt(.rn)?.{FLOAT}.{FROM_FLOAT}", "TS", "a"),
    *(
        (rf"cvt.{name}.{FLOAT}.{FROM_FLOAT}", "TS", f"std::{function}(a)")
        for name, function in ROUNDINGS.items()
    ),
    *(
        (rf"cvt.{name}.{TO_INTEGER}.{FROM_FLOAT}", "TS", f"saturate<T>(std::{function}(a))")
        for name, function in ROUNDINGS.items()
    ),
]

# The translator gives these names to a mov whose source, or whose destination, is two halves.
PACK, UNPACK = "mov.pack", "mov.unpack"

ACCESS = rf"(ld|st)(?:.(global|shared|param))?(?:.nc)?(?:.v([24]))?.{SIZED}"


@dataclass(frozen=True)
class Operation:
    operands: int  # after vectors and addresses are taken apart
    flow: str = "next"
    function: str = "nullptr"
    definition: str = ""  # that the function needs


def matching(pattern: str, opcode: str) -> re.Match[str] | None:
    """A dot in the pattern stands for itself."""
    return re.fullmatch(pattern.replace(".", r"\."), opcode)


def cpp_type(name: str) -> str:
    return "bool" if name == "pred" else name.replace("b", "u")


def formula(opcode: str, named: dict[str, str], signature: str, result: str) -> Operation:
    types = {"P": "bool", "U": "u32"} | {key: cpp_type(name) for key, name in named.items()}
    if integer := re.fullmatch(r"([su])(\d+)", types.get("T", "")):
        types["W"] = f"{integer[1]}{2 * int(integer[2])}"
    name = opcode.replace(".", "_")
    parameters = ", ".join(f"{kind} {'abcd'[k]}" for k, kind in enumerate(signature[1:]))
    text = f"{signature[0]} {name}({parameters}) {{ return {result}; }}"
    definition = re.sub(r"\b[TSWPU]\b", lambda letter: types[letter[0]], text)
    return Operation(len(signature), function=f"compute<{name}>", definition=definition)


def operation_of(opcode: str) -> Operation | None:
    """None if the instruction is unknown."""
    for pattern, signature, result in FORMULAS:
        if match := matching(pattern, opcode):
            return formula(opcode, match.groupdict(), signature, result)
    if match := matching(ACCESS, opcode):
        verb = {"ld": "load", "st": "store"}[match[1]]
        space, count = match[2] or "global", int(match[3] or 1)
        function = f"{verb}<Space::{space}, {cpp_type(match['T'])}, {count}>"
        return Operation(count + 2, function=function)
    if match := matching(r"mov.(pack|unpack).b(32|64)", opcode):
        return Operation(3, function=f"{match[1]}<u{int(match[2]) // 2}>")
    if match := matching(r"shfl.sync.(up|down|bfly|idx).b32", opcode):
        return Operation(6, "shuffle", f"shuffle<Shuffle::{match[1]}>")
    if matching(r"bra(.uni)?", opcode):
        return Operation(1, "branch")
    if matching(r"(bar|barrier).sync(.aligned)?", opcode):
        return Operation(1, "barrier")
    return Operation(0, "exit") if opcode in ("ret", "exit") else None
