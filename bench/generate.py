#!/usr/bin/env python3
"""Writes a feasible, bounded linear program as MPS. The same arguments give the same bytes."""

import argparse
from pathlib import Path

from generators import KINDS, mps
from generators.model import Dice

SMALLEST, LARGEST = 100, 1e10


def nonzeros(text: str) -> int:
    if not SMALLEST <= float(text) <= LARGEST:
        raise argparse.ArgumentTypeError(f"takes {SMALLEST} to {LARGEST:g}, not {text}")
    return round(float(text))


def main() -> None:
    sizes = ", ".join(f"{name} {kind.largest:.0e}" for name, kind in KINDS.items())
    parser = argparse.ArgumentParser(
        description=__doc__, epilog=f"The largest sizes that suit two cores and 8 GB: {sizes}."
    )
    parser.add_argument("kind", choices=KINDS)
    parser.add_argument("--size", type=nonzeros, required=True, help="roughly the nonzeros, as 1e6")
    parser.add_argument("--seed", type=int, default=1, help="default: 1")
    parser.add_argument("-o", "--output", type=Path, required=True, help="gzip if it ends in .gz")
    args = parser.parse_args()
    if args.seed < 0:
        parser.error("--seed must not be negative")
    model = KINDS[args.kind].build(args.size, Dice(args.seed))
    try:
        size = mps.write(model, args.kind, args.output)
    except OSError as error:
        parser.exit(2, f"{args.output}: cannot write: {error.strerror}\n")
    print(f"{size.rows} rows, {size.columns} columns, {size.nonzeros} nonzeros")


if __name__ == "__main__":
    main()
