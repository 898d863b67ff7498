"""One solve by HiGHS, in a process that compare.py starts: MODEL METHOD THREADS TIME_LIMIT."""

import json
import sys
import time

import highspy


def main(model: str, method: str, threads: str, time_limit: str) -> None:
    def require(status: object, step: str) -> None:
        if status == highspy.HighsStatus.kError:
            sys.exit(f"HiGHS cannot {step}")

    highs = highspy.Highs()
    for name, value in (
        ("output_flag", "false"),
        ("solver", method),
        ("presolve", "on"),
        ("run_crossover", "off"),
        ("solve_relaxation", "true"),
        ("threads", threads),
        ("time_limit", time_limit),
    ):
        require(highs.setOptionValue(name, value), f"set {name} to {value}")
    require(highs.readModel(model), "read the model")
    started = time.monotonic()
    highs.run()
    seconds = time.monotonic() - started
    answer = {
        "status": highs.modelStatusToString(highs.getModelStatus()).lower(),
        "objective": highs.getInfo().objective_function_value,
        "iterations": highs.getInfo().ipm_iteration_count,
        "seconds": seconds,
    }
    print(json.dumps(answer))


if __name__ == "__main__":
    main(*sys.argv[1:])
