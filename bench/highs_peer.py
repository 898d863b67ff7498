"""HiGHS as a peer of `kappatau bench`: METHOD THREADS TIME_LIMIT MODEL.

A METHOD that ends in +x, such as ipx+x, has crossover on.
"""

import sys
import time
from math import isfinite

import highspy


def main(method: str, threads: str, time_limit: str, model: str) -> None:
    def require(status: object, step: str) -> None:
        if status == highspy.HighsStatus.kError:
            sys.exit(f"HiGHS cannot {step}")

    highs = highspy.Highs()
    for name, value in (
        ("output_flag", "false"),
        ("solver", method.removesuffix("+x")),
        ("presolve", "on"),
        ("run_crossover", "on" if method.endswith("+x") else "off"),
        ("solve_relaxation", "true"),
        ("threads", threads),
        ("time_limit", time_limit),
    ):
        require(highs.setOptionValue(name, value), f"set {name} to {value}")
    require(highs.readModel(model), "read the model")
    started = time.monotonic()
    highs.run()
    seconds = time.monotonic() - started
    status = highs.modelStatusToString(highs.getModelStatus()).lower()
    info = highs.getInfo()
    objective = info.objective_function_value if isfinite(info.objective_function_value) else ""
    print("status", "objective", "iterations", "seconds", sep="\t")
    iterations = info.simplex_iteration_count if method == "simplex" else info.ipm_iteration_count
    print(status, objective, iterations, seconds, sep="\t")


if __name__ == "__main__":
    main(*sys.argv[1:])
