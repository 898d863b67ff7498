"""The interface for optlang and COBRApy. Importing this module registers
`model.solver = "kappatau"`."""

from __future__ import annotations

import operator
import sys
import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from copy import deepcopy
from math import isfinite, isinf
from typing import Any

import optlang
from optlang import interface, symbolics
from optlang.exceptions import ContainerAlreadyContains

from . import _model
from ._errors import SolverWarning
from ._optlang_configuration import Configuration
from ._optlang_files import lp_text, model_of_lp_text
from ._optlang_link import Link, position
from ._optlang_terms import Terms, expression_of, linear_terms
from ._tools import integers_refused

__all__ = ["Configuration", "Constraint", "Model", "Objective", "Variable"]

# optlang tells interfaces apart by their classes' module, so these must be defined here.

_STATUSES = {
    "optimal": interface.OPTIMAL,
    "infeasible": interface.INFEASIBLE,
    "unbounded": interface.UNBOUNDED,
    "time_limit": interface.TIME_LIMIT,
    "iteration_limit": interface.ITERATION_LIMIT,
    "interrupted": interface.INTERRUPTED,
    "stalled": interface.NUMERIC,
}
_ARRAYS = """cost matrix row_lower row_upper column_lower column_upper maximize offset row_names
    column_names"""
# Beyond so many deletions a container is refilled, since each takes time in proportion to it.
_FEW = 8


def _rename(item: Any, name: str, kind: str, base: Any) -> None:
    """The kind is "variables" or "constraints"."""
    if model := item.problem:
        _check_names([name] if name != item.name else [], getattr(model, kind))
    base.name.fset(item, name)
    if model:
        model._link.note_new_name()


def _check_names(names: Iterable[str], container: Any) -> None:
    seen = set()
    for name in names:
        if name in seen or name in container:
            raise ContainerAlreadyContains(f"the name {name!r} is in the model already")
        seen.add(name)


def _members(items: Iterable[Any], container: Any) -> list[Any]:
    """The model's own objects of these names, each once."""
    names = dict.fromkeys(item.name for item in items)
    if absent := [name for name in names if name not in container]:
        raise LookupError(f"the model has nothing named {absent[0]!r}")
    return [container[name] for name in names]


def _take_out(items: Sequence[Any], container: Any) -> None:
    for item in items:
        item.problem = None
    if len(items) <= _FEW:
        for item in items:
            del container[item.name]
    else:
        names = {item.name for item in items}
        kept = [each for each in container if each.name not in names]
        container.clear()
        container.extend(kept)


def _bounds_of(lower: Any, upper: Any) -> list[dict[str, float | None]]:
    pairs = zip(lower.tolist(), upper.tolist(), strict=True)
    return [{"lb": None if isinf(lb) else lb, "ub": None if isinf(ub) else ub} for lb, ub in pairs]


class Variable(interface.Variable):
    """A column. It may be integer, but its model then refuses to be solved."""

    problem: Any = None  # SymPy sets the name before __init__ runs.

    def _set_name(self, name: str) -> None:
        _rename(self, name, "variables", interface.Variable)

    def _set_type(self, kind: str) -> None:
        interface.Variable.type.fset(self, kind)
        if self.problem:
            self.problem._note_type(self)

    name = interface.Variable.name.setter(_set_name)
    type = interface.Variable.type.setter(_set_type)

    def _get_primal(self) -> Any:
        return self.problem._result("primal", self.problem.variables, self)

    @property
    def dual(self) -> Any:
        """The reduced cost: the objective's slope in the bound that the variable rests on."""
        return self.problem and self.problem._result("reduced_cost", self.problem.variables, self)


class _Linear(interface.OptimizationExpression):
    """Holds an expression as its coefficients. The symbolic form is slow to make, so after a change
    it is None until someone asks for it."""

    _WHAT: str
    _terms: Terms
    _constant: float

    def __init__(self, expression: Any, *arguments: Any, **keywords: Any) -> None:
        super().__init__(expression, *arguments, **keywords)
        self._terms, self._constant = linear_terms(self._expression, self._WHAT)

    def set_linear_coefficients(self, coefficients: Mapping[Any, float]) -> None:
        """Sets the coefficients of some of the model's variables, and leaves the others."""
        variables = self._model().variables
        changes = {variables[each.name]: float(value) for each, value in coefficients.items()}
        self._set_terms(changes)

    def get_linear_coefficients(self, variables: Iterable[Any]) -> dict[Any, float]:
        """Gives the coefficient of each of these variables."""
        own = self._model().variables
        return {each: self._terms.get(own.get(each.name), 0.0) for each in variables}

    @property
    def variables(self) -> set[Any]:
        """Those that have a coefficient."""
        if self.problem:
            self.problem.update()
        return set(self._terms)

    @property
    def is_Linear(self) -> bool:
        """Always, since any other expression is refused."""
        return True

    def __copy__(self) -> Any:
        """Later changes to one must not reach the other."""
        other: Any = object.__new__(type(self))
        other.__dict__.update(vars(self), _terms=dict(self._terms))
        return other

    def __iadd__(self, other: Any) -> Any:
        return self._combine(operator.add, other)

    def __isub__(self, other: Any) -> Any:
        return self._combine(operator.sub, other)

    def __imul__(self, other: Any) -> Any:
        return self._combine(operator.mul, other)

    def __itruediv__(self, other: Any) -> Any:
        return self._combine(operator.truediv, other)

    def _combine(self, operation: Callable[[Any, Any], Any], other: Any) -> Any:
        terms, constant = linear_terms(operation(self.expression, other), self._WHAT)
        if self.problem:
            terms = self.problem._own_terms(terms)
        self._set_terms(dict.fromkeys(self._terms, 0.0) | terms)
        self._constant = constant
        return self

    def _set_terms(self, changes: Terms) -> None:
        if not all(map(isfinite, changes.values())):
            raise ValueError(f"the coefficients of {self._WHAT} must be finite")
        for variable, value in changes.items():
            if value:
                self._terms[variable] = value
            else:
                self._terms.pop(variable, None)
        self._expression = None
        if self.problem:
            self._note_terms(changes)

    def _note_terms(self, variables: Iterable[Any]) -> None:
        raise NotImplementedError

    def _get_expression(self) -> Any:
        if self.problem:
            self.problem.update()
        if self._expression is None:
            self._expression = expression_of(self._terms, self._constant)
        return self._expression

    def _model(self) -> Any:
        if not self.problem:
            raise RuntimeError(f"{self._WHAT} has coefficients only once it is in a model")
        return self.problem


class Constraint(_Linear, interface.Constraint):
    """A row. An expression that is not linear is a `ValueError`."""

    _INDICATOR_CONSTRAINT_SUPPORT = False
    _WHAT = "a constraint"

    def _set_name(self, name: str) -> None:
        _rename(self, name, "constraints", interface.Constraint)

    def _set_lb(self, bound: float | None) -> None:
        interface.Constraint.lb.fset(self, bound)
        self._note_terms(())

    def _set_ub(self, bound: float | None) -> None:
        interface.Constraint.ub.fset(self, bound)
        self._note_terms(())

    name = interface.Constraint.name.setter(_set_name)
    lb = interface.Constraint.lb.setter(_set_lb)
    ub = interface.Constraint.ub.setter(_set_ub)

    @property
    def primal(self) -> Any:
        """The expression's value."""
        value = self.problem and self.problem._result(
            "row_activity", self.problem.constraints, self
        )
        return None if value is None else value + self._constant

    @property
    def dual(self) -> Any:
        """The shadow price: the objective's slope in the bound that the constraint rests on."""
        return self.problem and self.problem._result("row_dual", self.problem.constraints, self)

    def _note_terms(self, variables: Iterable[Any]) -> None:
        """The bounds are sent too, since they include the constant."""
        if model := self.problem:
            model._link.changed_rows.add(self)
            for variable in variables:
                model._link.changed_entries.add((self, variable))
                model._rows_of[variable].add(self)


class Objective(_Linear, interface.Objective):
    """An expression that is not linear, such as a quadratic one, is a `ValueError`."""

    _WHAT = "an objective"
    direction: str

    def __init__(self, expression: Any, *arguments: Any, **keywords: Any) -> None:
        super().__init__(expression, *arguments, **keywords)
        self.direction = self.direction  # Only the setter checks it.

    @property
    def value(self) -> float | None:
        """That of the model's latest solve."""
        results = self.problem and self.problem._link.results
        return results.objective if results else None

    def _note_terms(self, variables: Iterable[Any]) -> None:
        self.problem._link.changed_costs.update(variables)


class Model(interface.Model):
    """It keeps one `kappatau.Model` and changes it in place, so each solve starts from the last
    basis. Given one as `problem`, it takes that over."""

    configuration: Configuration
    _objective: Any
    _status: str | None
    _sent_options: dict[str, Any]

    @property
    def problem(self) -> _model.Model:
        """The `kappatau.Model`, for options, statistics and files, but not for changes."""
        self.update()
        return self._link.current_model(self._objective)

    @property
    def objective(self) -> Any:
        """Variables that the model lacks are added with it."""
        return self._objective

    @objective.setter
    def objective(self, new: Any) -> None:
        self.update()
        if not isinstance(new, Objective):
            new = Objective(new.expression, name=new.name, direction=new.direction, sloppy=True)
        new._terms = self._own_terms(new._terms)
        self._link.changed_costs.update(self._objective._terms, new._terms)
        self._objective.problem = None
        self._objective, new.problem = new, self

    @property
    def is_integer(self) -> bool:
        """Whether some variable is integer or binary."""
        self.update()
        return bool(self._integers)

    def optimize(self) -> str:
        """Solves the model, and returns the status. An integer variable is a `ValueError`."""
        self._status = None
        self._link.results = None
        self._refuse_integers()
        model, options = self.problem, self.configuration._options()
        if options != self._sent_options:
            model.set_options(**dict(options.items() - self._sent_options.items()))
            self._sent_options = options
        solution = model.solve(log=self.configuration.verbosity >= 2)
        self._link.note_solve(solution)
        self._status = status = str(_STATUSES[solution.status])
        return status

    def to_lp(self) -> str:
        """The model in [the LP format](formats.md). An integer variable is a `ValueError`."""
        self._refuse_integers()
        return lp_text(self.problem)

    @classmethod
    def from_lp(cls, lp_form: str) -> Model:
        """The reverse of `to_lp`."""
        return cls(problem=model_of_lp_text(lp_form))

    def __str__(self) -> str:
        if self.is_integer:
            parts = self.objective, "subject to", *self.constraints, "Bounds", *self.variables
            return "\n".join(map(str, parts))
        with warnings.catch_warnings():  # of names that the format cannot hold
            warnings.simplefilter("ignore", SolverWarning)
            return self.to_lp()

    # ---- Copies ----

    def __getstate__(self) -> dict[str, Any]:
        """Arrays are much faster to copy than optlang's JSON."""
        model = self.problem
        return {
            "arrays": {name: getattr(model, name) for name in _ARRAYS.split()},
            "names": (self.name, self._objective.name),
            "types": {each.name: each.type for each in self._integers},
            "constants": {
                c.name: (c._constant, c.lb, c.ub) for c in self._constraints if c._constant
            },
            "configuration": self.configuration.__getstate__(),
            "basis": self._link.basis(),
            "outcome": (self._status, deepcopy(self._link.results)),
        }

    def __setstate__(self, state: dict[str, Any]) -> None:
        model = _model.Model(**state["arrays"])
        if state["basis"]:
            model.set_basis(*state["basis"])
        interface.Model.__init__(self, problem=model)
        self.name, self._objective.name = state["names"]
        for name, kind in state["types"].items():
            variable = self._variables[name]
            variable._type = kind
            self._note_type(variable)
        for name, numbers in state["constants"].items():
            constraint = self._constraints[name]
            constraint._constant, constraint._lb, constraint._ub = numbers
        self.configuration = Configuration(self, **state["configuration"])
        self._status, self._link.results = state["outcome"]

    # ---- What optlang calls ----

    def _initialize_problem(self) -> None:
        self._initialize_model_from_problem(_model.Model(maximize=True))

    def _initialize_model_from_problem(self, problem: _model.Model) -> None:
        if not isinstance(problem, _model.Model):
            raise TypeError(f"problem must be a kappatau.Model, not {type(problem).__name__}")
        self._link = Link(problem, self._variables, self._constraints)
        self._rows_of: dict[Any, set[Any]] = {}  # by variable; some may no longer have it
        self._integers: set[Any] = set()
        self._sent_options = {}
        rows, columns = problem.shape
        column_names = problem.column_names or [f"C{j}" for j in range(columns)]
        row_names = problem.row_names or [f"R{i}" for i in range(rows)]
        self._link.note_new_name()
        bounds = _bounds_of(problem.column_lower, problem.column_upper)
        variables = [
            Variable(name, **each) for name, each in zip(column_names, bounds, strict=True)
        ]
        for variable, is_integer in zip(variables, problem.integrality, strict=True):
            variable._type = "integer" if is_integer else "continuous"
        self._enrol_variables(variables)
        bounds = _bounds_of(problem.row_lower, problem.row_upper)
        constraints = [
            Constraint(symbolics.Zero, name=name, sloppy=True, **each)
            for name, each in zip(row_names, bounds, strict=True)
        ]
        entries = problem.matrix.tocoo()
        for i, j, value in zip(
            entries.row.tolist(), entries.col.tolist(), entries.data.tolist(), strict=True
        ):
            constraints[i]._terms[variables[j]] = value
        self._enrol_constraints(constraints)
        self._objective._set_terms(dict(zip(variables, problem.cost.tolist(), strict=True)))
        self._objective._constant = problem.offset
        self._objective.direction = "max" if problem.maximize else "min"

    def _add_variables(self, variables: Sequence[Any]) -> None:
        _check_names((each.name for each in variables), self._variables)
        self._link.add_columns(variables)
        self._enrol_variables(variables)

    def _add_constraints(self, constraints: Sequence[Any], sloppy: bool = False) -> None:
        _check_names((each.name for each in constraints), self._constraints)
        self._add_missing((v for each in constraints for v in each._terms), by_name=sloppy)
        for constraint in constraints:
            constraint._terms = self._by_own_variable(constraint._terms)
        self._link.add_rows(constraints)
        self._enrol_constraints(constraints)

    def _remove_variables(self, variables: Sequence[Any]) -> None:
        members = _members(variables, self._variables)
        self._link.delete_columns(members)
        for variable in members:
            for each in (*self._rows_of.pop(variable), self._objective):
                if each.problem is self and each._terms.pop(variable, None):
                    each._expression = None
            del self._variables_to_constraints_mapping[variable.name]
        self._integers.difference_update(members)
        _take_out(members, self._variables)

    def _remove_constraints(self, constraints: Sequence[Any]) -> None:
        members = _members(constraints, self._constraints)
        self._link.delete_rows(members)
        for constraint in members:
            for variable in constraint._terms:
                self._rows_of[variable].discard(constraint)
        _take_out(members, self._constraints)

    def _set_variable_bounds_on_problem(self, var_lb: list[Any], var_ub: list[Any]) -> None:
        self._link.changed_columns.update(variable for variable, _ in var_lb + var_ub)

    def _get_primal_values(self) -> list[Any]:
        return self._results("primal", self.variables)

    def _get_reduced_costs(self) -> list[Any]:
        return self._results("reduced_cost", self.variables)

    def _get_shadow_prices(self) -> list[Any]:
        return self._results("row_dual", self.constraints)

    # ---- Bookkeeping ----

    def _enrol_variables(self, variables: Sequence[Any]) -> None:
        super()._add_variables(variables)
        self._rows_of |= {each: set() for each in variables}
        self._integers.update(each for each in variables if each.type != "continuous")

    def _enrol_constraints(self, constraints: Sequence[Any]) -> None:
        self._constraints.extend(constraints)
        for constraint in constraints:
            constraint.problem, constraint._expression = self, None
            for variable in constraint._terms:
                self._rows_of[variable].add(constraint)

    def _add_missing(self, variables: Iterable[Any], *, by_name: bool = False) -> None:
        """With `by_name`, a variable that has a namesake in the model stands for that."""
        missing = []
        for each in dict.fromkeys(variables):
            is_ours = isinstance(each, Variable)
            if each.name in self._variables and (by_name or not is_ours or each.problem is self):
                continue
            if not is_ours:
                raise TypeError(f"{each.name} is not a Variable of {__name__}")
            missing.append(each)
        if missing:
            self._add_variables(sorted(missing, key=lambda each: each.name))

    def _by_own_variable(self, terms: Terms) -> Terms:
        own: Terms = {}
        for each, value in terms.items():
            variable = self._variables[each.name]
            own[variable] = own.get(variable, 0.0) + value
        return own

    def _own_terms(self, terms: Terms) -> Terms:
        self._add_missing(terms)
        return self._by_own_variable(terms)

    def _note_type(self, variable: Any) -> None:
        """A new type may bring new bounds."""
        self._link.changed_columns.add(variable)
        if variable.type == "continuous":
            self._integers.discard(variable)
        else:
            self._integers.add(variable)

    def _refuse_integers(self) -> None:
        if self.is_integer:
            raise ValueError(integers_refused("set their type to 'continuous'"))

    def _result(self, name: str, container: Any, item: Any) -> float | None:
        results = self._link.results
        if not results or item.name not in container:
            return None
        return results.entry(name, position(container, item))

    def _results(self, name: str, container: Any) -> list[Any]:
        results = self._link.results
        return results.entries(name, len(container)) if results else [None] * len(container)


def _register() -> None:
    """COBRApy lists the interfaces among optlang's attributes as it is imported, which may have
    happened already."""
    optlang.kappatau_interface = module = sys.modules[__name__]
    if of_cobra := sys.modules.get("cobra.util.solver"):
        of_cobra.solvers["kappatau"] = module


_register()
