"""Between optlang's symbolic expressions and their coefficients."""

from collections.abc import Mapping
from typing import Any

from optlang import symbolics

from ._tools import not_linear

Terms = dict[Any, float]  # by variable


def _read(expression: Any) -> tuple[Terms, float] | None:
    terms, constant = {}, 0.0
    for factor, coefficient in expression.as_coefficients_dict().items():
        factor = symbolics.sympify(factor)
        if factor.is_Symbol:
            terms[factor] = float(coefficient)
        elif factor.is_Number:
            constant += float(coefficient) * float(factor)
        else:
            return None
    return terms, constant


def linear_terms(expression: Any, what: str) -> tuple[Terms, float]:
    """The coefficients and the constant. Expanding is slow, and most expressions need none."""
    expression = symbolics.sympify(expression)
    if found := _read(expression) or _read(expression.expand().evalf(17)):
        return found
    raise ValueError(not_linear(f"{what} that is not linear: {expression}"))


def expression_of(terms: Mapping[Any, float], constant: float) -> Any:
    products = [symbolics.mul((symbolics.Real(value), each)) for each, value in terms.items()]
    total = symbolics.add(products)
    return total + constant if constant else total
