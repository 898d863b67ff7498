"""Fills in each option's default and range in docs/options.md. The meanings are edited there."""

import re
import subprocess
from pathlib import Path

from help_text import SHARED, Flag, Help

ROW = re.compile(r"^\| `(\w+)` \|[^|]*\|[^|]*\|(?=[^|\n]*\|$)", re.MULTILINE)


def what_it_takes(flag: Flag, command: Path) -> str:
    """The choices, or else the range that the command names when it refuses a value."""
    if flag.choices:
        return ", ".join(f"`{choice}`" for choice in flag.choices)
    if flag.takes_file:
        return "a path, or an empty text for none"
    refusal = subprocess.run([command, "solve", flag.name, "?"], capture_output=True, text=True)
    return refusal.stderr.partition(" takes ")[2].partition(", not ")[0]


def filled(page: str, text: Help) -> str:
    flags = {flag.name[2:].replace("-", "_"): flag for flag in text.flags_under(SHARED)}
    if unmatched := flags.keys() ^ set(ROW.findall(page)):
        raise SystemExit(f"add or remove the rows of {sorted(unmatched)} on the page of options")

    def row(name: str) -> str:
        default = flags[name].meaning.rpartition("[")[2].removesuffix("]")
        default = default if flags[name].takes_file else f"`{default}`"
        return f"| `{name}` | {default} | {what_it_takes(flags[name], text.command)} |"

    return ROW.sub(lambda match: row(match[1]), page)
