"""Runs those of the manual's commands that use kappatau and need nothing more than this machine."""

import re
import subprocess
from pathlib import Path

from pages import Block

SETTINGS = r"(?:\w+=\S+ )*"
RANKS = r"(?:mpirun -np? [1-4] )?"
OURS = re.compile(rf"(?:for .*; do\s+)?{SETTINGS}{RANKS}(?:build/)?kappatau ")
COMPILES = re.compile(r"(?:cc|c\+\+|gfortran) .*-o (\S+)", re.DOTALL)
STATEMENT = re.compile(r"^for .*?^done$|^[^\s#](?:\\\n|[^\n])*", re.MULTILINE | re.DOTALL)
# What a command that mentions this cannot do without.
NEEDS = {
    "cuda_emulated": "libkappatau_cuda_emulated.so",
    "--backend mumps": "libkappatau_mumps.so",
}


class ExampleError(Exception):
    pass


def run(command: str, folder: Path) -> "subprocess.CompletedProcess[str]":
    shell = ["bash", "-euo", "pipefail", "-c", command]
    done = subprocess.run(shell, cwd=folder, capture_output=True, text=True, timeout=300)
    if done.returncode != 0:
        raise ExampleError(f"{command}\nexit status {done.returncode}\n{done.stdout}{done.stderr}")
    return done


def can_run(statement: str, folder: Path) -> bool:
    is_synopsis = "[--" in statement or "...]" in statement
    needs_gpu = "--backend cuda" in statement and "cuda_emulated" not in statement
    needs_peer = "--peer" in statement
    needed = [file for word, file in NEEDS.items() if word in statement]
    is_built = all((folder / "build" / f).exists() for f in needed)
    return is_built and not (is_synopsis or needs_gpu or needs_peer)


def check(block: Block, folder: Path) -> int:
    """Returns how many commands it ran. A program that one compiles is run too, and must solve."""
    count = 0
    text = block.text.replace("./dev solve", "build/kappatau solve")
    for statement in STATEMENT.findall(text):
        compiles = COMPILES.match(statement)
        if not (compiles or OURS.match(statement)) or not can_run(statement, folder):
            continue
        run(statement, folder)
        count += 1
        if compiles:
            call = re.search(rf"^{SETTINGS}(?:\./)?{re.escape(compiles[1])}\b.*", text, re.M)
            output = run(call[0] if call else f"./{compiles[1]}", folder).stdout
            if "optimal" not in output:
                raise ExampleError(f"{compiles[1]} prints\n{output}")
    return count
