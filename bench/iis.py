#!/usr/bin/env python3
"""Has HiGHS check the subsystem that `kappatau iis` writes for each model. Prints Markdown.

HiGHS must find the subsystem infeasible, and feasible without any one member. The exit status is 1
if it contradicts either, or if kappatau gives no subsystem that it has proved irreducible.
"""

import argparse
import re
import subprocess
import sys
from collections import Counter
from dataclasses import dataclass, field
from math import inf, isfinite
from pathlib import Path
from tempfile import TemporaryDirectory

import highspy

from command import Command, add_command_flags, command_from
from tables import plain, table

HEADER = ["model", "kappatau", "rows", "bounds", "solves", "seconds"]
HEADER += ["HiGHS on all", "needed", "needless", "undecided"]
VERDICTS = {
    highspy.HighsModelStatus.kOptimal: "feasible",
    highspy.HighsModelStatus.kInfeasible: "infeasible",
}
TIGHTEST = 1e-10  # HiGHS takes no smaller tolerance.
# An unexpected answer is asked for again from a cold start, in each of these ways.
SECOND_OPINIONS: list[dict[str, str | float]] = [
    {"presolve": "on"},
    {"presolve": "off", "primal_feasibility_tolerance": TIGHTEST},
    {"presolve": "on", "primal_feasibility_tolerance": TIGHTEST},
    {"presolve": "off", "solver": "ipx"},
]


@dataclass
class Report:
    name: str
    outcome: str
    solves: str = ""
    seconds: str = ""
    rows: int = 0
    whole: str = ""  # what HiGHS makes of all the members
    without: Counter[str] = field(default_factory=Counter)  # and of all but one, for each

    def holds(self) -> bool:
        is_contradicted = self.whole == "feasible" or self.without["infeasible"] > 0
        return self.outcome in ("irreducible", "feasible") and not is_contradicted

    def cells(self) -> list[str]:
        counts = (self.without[verdict] for verdict in ("feasible", "infeasible", "undecided"))
        ours = [self.outcome, self.rows, self.without.total(), self.solves, self.seconds]
        return [plain(self.name), *map(str, [*ours, self.whole, *counts])]


def new_highs(options: dict[str, str | float]) -> highspy.Highs:
    highs = highspy.Highs()
    for name, value in {"output_flag": False, "threads": 1, "time_limit": 60.0, **options}.items():
        highs.setOptionValue(name, value)
    return highs


def answer_of(highs: highspy.Highs) -> str:
    highs.run()
    return VERDICTS.get(highs.getModelStatus(), "undecided")


def verdict(highs: highspy.Highs, expected: str) -> str:
    """A contradiction counts only if every way of solving gives it."""
    answers = {answer_of(highs)}
    for options in SECOND_OPINIONS:
        if expected in answers:
            break
        again = new_highs(options)
        again.passModel(highs.getLp())
        answers.add(answer_of(again))
    return expected if expected in answers else answers.pop() if len(answers) == 1 else "undecided"


def verdicts_without_each(highs: highspy.Highs) -> Counter[str]:
    lp = highs.getLp()
    verdicts: Counter[str] = Counter()
    for change, lowers, uppers in (
        (highs.changeRowBounds, lp.row_lower_, lp.row_upper_),
        (highs.changeColBounds, lp.col_lower_, lp.col_upper_),
    ):
        for k, (lower, upper) in enumerate(zip(lowers, uppers, strict=True)):
            for member, others in ((lower, (-inf, upper)), (upper, (lower, inf))):
                if isfinite(member):
                    change(k, *others)
                    verdicts[verdict(highs, "feasible")] += 1
                    change(k, lower, upper)
    return verdicts


def find(command: Command, model: Path, out: Path) -> Report:
    words = [*command.words("iis", model), str(out)]
    done = subprocess.run(words, capture_output=True, text=True, check=False)
    work = re.search(r"^Work +(\d+) solves? in (\S+) seconds", done.stdout, re.MULTILINE)
    if not work or done.returncode not in (0, 1):
        sys.exit(done.stderr.strip() or f"kappatau iis failed on {model}")
    outcomes = ("irreducible", "unproved") if out.exists() else ("feasible", "unknown")
    return Report(model.name, outcomes[done.returncode], work[1], work[2])


def examine(command: Command, model: Path) -> Report:
    with TemporaryDirectory() as folder:
        out = Path(folder, "iis.mps")
        report = find(command, model, out)
        if not out.exists():
            return report
        highs = new_highs({"presolve": "off", "small_matrix_value": 1e-12})
        if highs.readModel(str(out)) == highspy.HighsStatus.kError:
            sys.exit(f"HiGHS cannot read the subsystem of {model}")
    report.rows = highs.getNumRow()
    report.whole = verdict(highs, "infeasible")
    report.without = verdicts_without_each(highs)
    return report


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("paths", nargs="+", type=Path, help="models, or folders of them")
    add_command_flags(parser, time_limit=300)
    asked = parser.parse_args()
    command = command_from(parser, asked)
    models = []
    try:
        for path in asked.paths:
            models += [model.path for model in command.models(path)] if path.is_dir() else [path]
    except (OSError, ValueError) as error:
        parser.exit(2, f"{parser.prog}: {error}\n")
    reports = [examine(command, model) for model in models]
    print(table(HEADER, (report.cells() for report in reports)))
    sys.exit(0 if all(report.holds() for report in reports) else 1)


if __name__ == "__main__":
    main()
