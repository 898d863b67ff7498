"""From the method and the options of SciPy's linprog to ours."""

from collections.abc import Mapping
from functools import cache
from math import floor, isnan
from typing import Any

from scipy.optimize import OptimizeWarning

from ._errors import warn
from ._library import option_names
from ._tools import nearest_tolerance

_SCIPY_METHODS = {
    "highs": "auto",
    "highs-ds": "simplex",
    "highs-ipm": "hsd",
    "interior-point": "auto",
    "revised simplex": "simplex",
}
_TOLERANCES = (
    "tolerance",
    "tol",
    "primal_feasibility_tolerance",
    "dual_feasibility_tolerance",
    "ipm_optimality_tolerance",
)
_MOST_ITERATIONS = 10**9  # that the option iteration_limit takes

_our_names = cache(option_names)


def _number(value: Any, name: str) -> float:
    try:
        return float(value)
    except (TypeError, ValueError, OverflowError) as error:
        raise ValueError(f"the option {name!r} must be a number: {error}") from None


def _limit(value: Any, name: str) -> float | None:
    """SciPy warns of a limit that means nothing, and goes on with none."""
    if (number := _number(value, name)) >= 0:
        return number
    warn(f"kappatau ignores {name}={value}", OptimizeWarning)
    return None


def _iteration_limit(maxiter: Any) -> int | None:
    """As in iteration_limit itself, -1 is the default."""
    limit = None if _number(maxiter, "maxiter") == -1 else _limit(maxiter, "maxiter")
    return None if limit is None else floor(min(limit, _MOST_ITERATIONS))


def _tolerance(given: Mapping[str, Any]) -> float | None:
    """SciPy only warns of a tolerance that it cannot take."""
    numbers = {name: _number(value, name) for name, value in given.items()}
    for name in (name for name, number in numbers.items() if isnan(number)):
        warn(f"kappatau ignores {name}=nan", OptimizeWarning)
    least = min((number for number in numbers.values() if not isnan(number)), default=None)
    if least is None:
        return None
    nearest = nearest_tolerance(least)
    if nearest != least:
        warn(f"kappatau uses a tolerance of {nearest:g}, not {least:g}", OptimizeWarning)
    return nearest


def our_options(settings: Mapping[str, Any], method: str) -> dict[str, Any]:
    """None stands for a default, in the settings and in the result."""
    options = {name: value for name, value in settings.items() if value is not None}
    if tolerances := {name: options.pop(name) for name in _TOLERANCES if name in options}:
        options["tolerance"] = _tolerance(tolerances)
    if "maxiter" in options:
        options["iteration_limit"] = _iteration_limit(options.pop("maxiter"))
    if "time_limit" in options:
        options["time_limit"] = _limit(options["time_limit"], "time_limit")
    if "presolve" in options:
        options["presolve"] = bool(options["presolve"]) and options["presolve"] != "off"
    options.setdefault("method", _SCIPY_METHODS.get(method, method))
    if unknown := sorted(options.keys() - _our_names()):
        warn(f"kappatau ignores these options: {', '.join(unknown)}", OptimizeWarning)
    return {name: value for name, value in options.items() if name not in unknown}
