#!/usr/bin/env python3
"""Runs kappatau and its peers on folders of models, one run at a time, and writes a CSV file."""

import argparse
import csv
import shutil
import sys
from fnmatch import fnmatch
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path

from processes import Process
from runs import OURS, Run
from solvers import SOLVERS, Setup, add_setup_flags, setup_from, status_of
from suites import Known, read_suite

PEERS = [solver for solver in SOLVERS if solver != OURS]


def check_installed(peers: list[str]) -> None:
    """A peer that cannot run would lose every race, and flatter us."""
    if "clp" in peers and not shutil.which("clp"):
        raise ValueError("there is no clp command; Debian has it in coinor-clp")
    advice = "run pip install -r bench/requirements.txt"
    try:
        if "ipx" in peers:
            version("highspy")
        if "hipo" in peers and version("highspy") != version("highspy-extras"):
            raise ValueError(f"the versions of highspy and highspy-extras differ; {advice}")
    except PackageNotFoundError as error:
        raise ValueError(f"{error.name} is not installed; {advice}") from None


def choose_models(folders: list[Path], patterns: list[str]) -> dict[Path, Known]:
    models = {
        model: known
        for folder in folders
        for model, known in read_suite(folder).items()
        if any(fnmatch(model.name, pattern) for pattern in patterns)
    }
    if not models:
        raise ValueError("there are no models to run")
    if len({model.name for model in models}) < len(models):
        raise ValueError("two models have the same name; compare their folders separately")
    return models


def describe(run: Run, process: Process) -> str:
    timing = f"{run.solver} {run.seconds:.2f} s"
    if run.solved:
        return timing
    cause = run.status
    if run.status == "optimal":
        cause += f" at {run.objective}"
    elif "error" in run.status and (lines := process.output.strip().splitlines()):
        cause += f", {lines[-1]!r}"
    return f"{timing} (miss: {cause})"


def run_once(solver: str, model: Path, known: Known, setup: Setup) -> tuple[Run, Process]:
    answer, process = SOLVERS[solver](model, setup)
    status = status_of(answer, process)
    seconds = answer.get("seconds", process.wall_seconds)
    run = Run(
        model=model.name,
        solver=solver,
        solved=known.admits(status, answer.get("objective")) and seconds <= setup.time_limit,
        seconds=round(min(seconds, setup.time_limit), 4),
        peak_memory=process.peak_memory,
        status=status,
        objective=answer.get("objective"),
        iterations=answer.get("iterations"),
        wall_seconds=round(process.wall_seconds, 4),
    )
    return run, process


def compare(models: dict[Path, Known], peers: list[str], setup: Setup, path: Path) -> None:
    with path.open("x", encoding="utf-8", errors="surrogateescape", newline="") as file:
        rows = csv.writer(file)
        rows.writerow(Run._fields)
        for place, (model, known) in enumerate(models.items(), 1):
            runs = [run_once(solver, model, known, setup) for solver in (OURS, *peers)]
            rows.writerows(run.cells() for run, _ in runs)
            file.flush()
            times = (describe(run, process) for run, process in runs)
            print(f"[{place}/{len(models)}] {model.name!r}: {', '.join(times)}", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", type=Path, nargs="+", metavar="FOLDER")
    parser.add_argument("--csv", type=Path, required=True, help="a file that does not exist yet")
    parser.add_argument("--peers", nargs="+", choices=PEERS, default=PEERS)
    parser.add_argument("--only", nargs="+", default=["*"], metavar="PATTERN", help="file names")
    add_setup_flags(parser, time_limit=120)
    args = parser.parse_args()
    setup = setup_from(parser, args)
    try:
        check_installed(args.peers)
        compare(choose_models(args.folders, args.only), args.peers, setup, args.csv)
    except FileExistsError:
        parser.exit(2, f"{parser.prog}: {args.csv} exists; remove it, or name another with --csv\n")
    except (OSError, ValueError) as error:
        parser.exit(2, f"{parser.prog}: {error}\n")
    except KeyboardInterrupt:
        sys.exit(f"\nInterrupted; the finished models are in {args.csv}.")


if __name__ == "__main__":
    main()
