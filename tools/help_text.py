"""Reads `kappatau --help`, whose options come from the library's own table."""

import re
import subprocess
from dataclasses import dataclass
from pathlib import Path

# A term, and its meaning on the same line or on the following ones, which are indented further.
ENTRY = re.compile(r"^  (\S+(?: \S+)?)(?: {2,}|\n {3,})(.*(?:\n {3,}.*)*)", re.MULTILINE)
SHARED = "Options of all that solve"
SHARING = ("solve", "iis", "bench")


@dataclass(frozen=True)
class Flag:
    name: str  # with its dashes
    values: str  # a placeholder, the choices with bars between them, or nothing for a switch
    meaning: str = ""

    @property
    def choices(self) -> list[str]:
        return self.values.split("|") if "|" in self.values else []

    @property
    def takes_file(self) -> bool:
        return self.values in ("FILE", "SOLUTION")


def entries(paragraph: str) -> list[tuple[str, str]]:
    return [(term, " ".join(meaning.split())) for term, meaning in ENTRY.findall(paragraph)]


def flag(term: str, meaning: str = "") -> Flag:
    name, _, values = term.partition(" ")
    return Flag(name, values, meaning)


class Help:
    def __init__(self, command: Path) -> None:
        self.command = command.absolute()
        text = subprocess.check_output([self.command, "--help"], text=True)
        # A flag that just fills its column is followed by a single space.
        text = re.sub(r"^(  --\S+ \S+) (?=\S)", r"\1  ", text, flags=re.MULTILINE)
        usage, *self.paragraphs = text.strip().split("\n\n")
        self.synopsis = re.findall(r"kappatau .*", usage)
        self.commands = re.findall(r"kappatau ([a-z]+)", usage)
        self.lone_flags = re.findall(r"--[a-z]+", self.synopsis[-1])

    def flags_under(self, heading: str) -> list[Flag]:
        found = (p for p in self.paragraphs if p.startswith(heading))
        return [flag(*entry) for paragraph in found for entry in entries(paragraph)]

    def flags_of(self, command: str) -> list[Flag]:
        line = next(line for line in self.synopsis if line.split()[1] == command)
        return [
            *map(flag, re.findall(r"\[(--[^]]*)\]", line)),
            *self.flags_under(f"Options of {command}"),
            *(self.flags_under(SHARED) if command in SHARING else []),
            Flag("--help", "", "show the help"),
        ]
