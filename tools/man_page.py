"""Makes share/kappatau.1 from the command's help."""

import re

from help_text import Help, entries

OPENING = r""".\" Written by ./dev generate from kappatau --help. Edit that, not this file.
.TH KAPPATAU 1 "" kappatau "User Commands"
.nh
.ad l
.SH NAME
kappatau \- solve linear programs by interior-point and first-order methods
.SH SYNOPSIS
.nf
"""
CLOSING = r""".SH "SEE ALSO"
The manual is in share/doc/kappatau, under the prefix that holds the command.
"""


def roff(text: str) -> str:
    """With flags in bold, and placeholders in italics."""
    text = text.replace("\\", r"\e")
    text = re.sub(r"--[a-z][a-z-]*|^kappatau(?: [a-z]+)?", r"\\fB\g<0>\\fR", text)
    text = re.sub(r"\b(?:MODEL|IN|OUT|SOLUTION|FOLDER|FILE|SECONDS)\b", r"\\fI\g<0>\\fR", text)
    return re.sub(r"^[.']", r"\\&\g<0>", text.replace("-", r"\-"))


def table(paragraph: str) -> list[str]:
    heading = (
        re.split(r"[,:]", paragraph)[0].replace("all that solve", "solve, iis and bench").upper()
    )
    rows = [f".TP\n{roff(term)}\n{roff(meaning)}" for term, meaning in entries(paragraph)]
    return [f'.SH "{heading}"', *rows]


def prose(paragraph: str, commands: list[str]) -> list[str]:
    """What the help says of each command becomes a paragraph of its own."""
    lines = []
    for part in re.split(rf"\n(?=(?:{'|'.join(commands)}) )", paragraph):
        first, rest = " ".join(part.split()).split(" ", 1)
        opening = rf"\fB{first}\fR" if first in commands else roff(first)
        lines += [".PP", f"{opening} {roff(rest)}"]
    return lines


def page(text: Help) -> str:
    description = [".fi", ".SH DESCRIPTION"]
    sections = []
    for paragraph in text.paragraphs:
        if entries(paragraph):
            sections += table(paragraph)
        elif paragraph.startswith("Example: "):
            examples = paragraph.removeprefix("Example: ").splitlines()
            sections += [".SH EXAMPLE", ".nf", *(roff(line.strip()) for line in examples), ".fi"]
        else:
            description += prose(paragraph, text.commands)
    lines = [*map(roff, text.synopsis), *description, *sections]
    return OPENING + "\n".join(lines).replace("DESCRIPTION\n.PP", "DESCRIPTION") + "\n" + CLOSING
