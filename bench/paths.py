#!/usr/bin/env python3
"""Draws how solves converge, or the paths through a model with two columns, or both, as SVG."""

import argparse
import warnings
from pathlib import Path

from checkout import BUILT_LIBRARY, kappatau, use_library
from convergence import convergence, read_trace
from polygon import polygon
from svg import document

PANEL_WIDTH, LEFT_MARGIN, RIGHT_MARGIN = 500, 70, 20


def edges(place: int) -> tuple[int, int]:
    return place * PANEL_WIDTH + LEFT_MARGIN, (place + 1) * PANEL_WIDTH - RIGHT_MARGIN


def draw(traces: list[Path], model: Path | None) -> str:
    panels = []
    if traces:
        panels.append(list(convergence([read_trace(path) for path in traces], *edges(0))))
    if model:
        loaded = kappatau.Model.read(model)
        try:
            panels.append(list(polygon(loaded, *edges(len(panels)))))
        except ValueError as error:
            raise ValueError(f"{model}: {error}") from error
    parts = (part for panel in panels for part in panel)
    return document(PANEL_WIDTH * len(panels), "The paths of interior-point methods", parts)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("traces", nargs="*", type=Path, help="written by kappatau solve --trace")
    parser.add_argument("--polygon", type=Path, metavar="MODEL", help="with two columns")
    parser.add_argument("-o", "--output", type=Path, required=True, metavar="FILE.svg")
    parser.add_argument("--library", type=Path, default=BUILT_LIBRARY, help="libkappatau.so")
    asked = parser.parse_args()
    if not asked.traces and not asked.polygon:
        parser.error("give a trace, or --polygon MODEL")
    if asked.output.suffix != ".svg":
        parser.error("the name of the output must end in .svg")
    use_library(asked.library)
    warnings.simplefilter("ignore", kappatau.SolverWarning)  # a stall only leaves out a point
    try:
        asked.output.write_text(draw(asked.traces, asked.polygon), encoding="utf-8")
    except OSError as error:
        parser.exit(2, f"{error.filename}: {error.strerror}\n" if error.filename else f"{error}\n")
    except ValueError as error:
        parser.exit(2, f"{error}\n")


if __name__ == "__main__":
    main()
