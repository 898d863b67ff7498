#!/usr/bin/env python3
"""Times the stages of a GPU solve that run on the host, with no GPU. Prints Markdown.

The emulated back end goes as far as its first iterate, and the time inside its stand-ins for
NVIDIA's libraries is taken off. The check is timed in a solve on the CPU.
"""

import argparse
import os
import re
import subprocess
import sys
import time
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from command import Command, add_command_flags, command_from
from tables import plain, printable, table

STAND_IN = re.compile(r"emulator: \w+ took (\S+) s")

# The first line of the log after reading, after presolve, and after the set-up.
STAGE_ENDS = [re.compile(start) for start in (r"Model ", r"Presolve ", r"\s*iter ")]


class Stages(NamedTuple):
    reading: float
    presolve: float
    set_up: float
    check: float


def emulated_plugin(command: Command) -> Path:
    return command.path.absolute().with_name("libkappatau_cuda_emulated.so")


def seconds_to_set_up(command: Command, model: Path, flags: list[str]) -> list[float]:
    """Those of each stage in STAGE_ENDS. A set-up also ends at a refusal, or at the time limit."""
    words = command.words("solve", model, *flags)
    environment = os.environ | {
        "KAPPATAU_CUDA_PLUGIN": str(emulated_plugin(command)),
        "KAPPATAU_EMULATOR_TIMES": "1",
    }
    seconds: list[float] = []
    line = ""
    started = time.perf_counter()
    with subprocess.Popen(
        [*words, "--backend=cuda"],
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        env=environment,
        errors="replace",
    ) as solve:
        for line in solve.stdout or ():
            if call := STAND_IN.match(line):
                started += float(call[1])
            elif STAGE_ENDS[len(seconds)].match(line):
                seconds.append(time.perf_counter() - started)
                started += seconds[-1]
            if len(seconds) == len(STAGE_ENDS):
                solve.kill()
                return seconds
    cause = line.strip() if line.startswith("kappatau:") else "presolve or the time limit ends it"
    complaint = f"{command.path} does not iterate on {model}: {cause}"
    if len(seconds) < len(STAGE_ENDS) - 1:
        sys.exit(printable(complaint))
    print(printable(complaint), file=sys.stderr)
    return [*seconds, time.perf_counter() - started]


def time_stages(command: Command, model: Path, method: str | None) -> Stages:
    flags = ["--tolerance=1e-6", *([f"--method={method}"] if method else [])]
    reading, presolve, set_up = seconds_to_set_up(command, model, flags)
    solution = command.solve(model, *flags, "--backend=cpu")
    if solution["status"] == "error":
        sys.exit(printable(f"{command.path} cannot solve {model} on the CPU"))
    # Every release has this alias of check_seconds.
    return Stages(reading, presolve, set_up, solution["proof_seconds"])


def cells(name: str, builds: Iterable[Stages]) -> list[str]:
    return [plain(name), *(f"{seconds:.2f}" for run in builds for seconds in (*run, sum(run)))]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("models", nargs="+", type=Path)
    parser.add_argument("--beside", type=Path, metavar="COMMAND", help="another build, run in turn")
    parser.add_argument("--method", help="default: the solver's own")
    add_command_flags(parser, time_limit=60)
    args = parser.parse_args()
    commands = [command_from(parser, args)]
    commands += [commands[0]._replace(path=args.beside)] if args.beside else []
    for command in commands:
        if not emulated_plugin(command).is_file():
            parser.error(f"there is no {emulated_plugin(command)}; run ./dev build --all")
    runs = [[time_stages(each, model, args.method) for each in commands] for model in args.models]
    totals = [Stages(*map(sum, zip(*build, strict=True))) for build in zip(*runs, strict=True)]
    stages = ["reading", "presolve", "set-up", "check", "all"]
    header = ["model", *stages, *(f"other's {stage}" for stage in stages if args.beside)]
    rows = [cells(model.name, run) for model, run in zip(args.models, runs, strict=True)]
    print(table(header, [*rows, cells("all", totals)]))


if __name__ == "__main__":
    main()
