"""optlang's settings, as our options."""

from __future__ import annotations

from collections.abc import Mapping
from functools import partial
from math import inf
from typing import Any

from optlang import interface

from ._tools import nearest_tolerance

# A model that comes from another solver brings that solver's word along.
_METHODS = {
    **{name: name for name in ("auto", "simplex", "hsd", "pdhg")},
    **dict.fromkeys(("primal", "dual", "network"), "simplex"),
    **dict.fromkeys(("barrier", "interior point"), "hsd"),
    **dict.fromkeys(("sifting", "concurrent", "deterministic_concurrent"), "auto"),
}
_TOLERANCES = {"feasibility": 1e-7, "optimality": 1e-7, "integrality": 1e-7}  # as in COBRApy


def _one_of(value: Any, choices: Any, what: str) -> Any:
    if value not in choices:
        raise ValueError(f"{what} must be one of {', '.join(map(repr, choices))}, not {value!r}")
    return value


class Configuration(interface.MathematicalProgrammingConfiguration):
    """The settings of a model's solves. They go with its copies."""

    def __init__(
        self,
        problem: Any = None,
        *,
        presolve: bool | str = "auto",
        verbosity: int = 0,
        timeout: float | None = None,
        lp_method: str = "auto",
        tolerances: Mapping[str, float] | None = None,
    ) -> None:
        self._tolerances = dict(_TOLERANCES)
        super().__init__(problem)
        self.presolve, self.verbosity = presolve, verbosity
        self.timeout, self.lp_method = timeout, lp_method
        for name in self._tolerances.keys() & (tolerances or {}).keys():
            self._set_tolerance(name, (tolerances or {})[name])

    @property
    def presolve(self) -> bool | str:
        """`"auto"` means True. A solve that starts from a basis skips presolve in any case."""
        return self._presolve

    @presolve.setter
    def presolve(self, value: bool | str) -> None:
        self._presolve: bool | str = _one_of(value, (True, False, "auto"), "presolve")

    @property
    def verbosity(self) -> int:
        """From 0 to 3. The log is printed from 2 on."""
        return self._verbosity

    @verbosity.setter
    def verbosity(self, value: int) -> None:
        self._verbosity: int = _one_of(value, range(4), "verbosity")

    @property
    def timeout(self) -> float | None:
        """The seconds that a solve may take, or None."""
        return self._timeout

    @timeout.setter
    def timeout(self, value: float | None) -> None:
        if value is not None and not value >= 0:
            raise ValueError(f"timeout must be None or at least 0, not {value!r}")
        self._timeout = value

    @property
    def lp_method(self) -> str:
        """`"auto"`, `"simplex"`, `"hsd"` or `"pdhg"`, or another interface's word for one."""
        return self._lp_method

    @lp_method.setter
    def lp_method(self, value: str) -> None:
        self._lp_method: str = _one_of(value, _METHODS, "lp_method")

    def __getstate__(self) -> dict[str, Any]:
        names = ("presolve", "verbosity", "timeout", "lp_method")
        return {name: getattr(self, name) for name in names} | {"tolerances": self._tolerances}

    def __setstate__(self, state: dict[str, Any]) -> None:
        Configuration.__init__(self, **state)

    def _tolerance_functions(self) -> dict[str, Any]:
        return {
            name: (partial(self._tolerances.get, name), partial(self._set_tolerance, name))
            for name in self._tolerances
        }

    def _set_tolerance(self, name: str, value: float) -> None:
        if not value > 0:
            raise ValueError(f"the {name} tolerance must be above 0, not {value!r}")
        self._tolerances[name] = value

    def _options(self) -> dict[str, Any]:
        tolerance = min(self._tolerances["feasibility"], self._tolerances["optimality"])
        return {
            "crossover": True,
            "method": _METHODS[self._lp_method],
            "presolve": bool(self._presolve),
            "time_limit": inf if self._timeout is None else float(self._timeout),
            "tolerance": nearest_tolerance(float(tolerance)),
        }
