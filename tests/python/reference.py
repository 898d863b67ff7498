"""Prints docs/python-api.md, from the package's signatures and docstrings."""

import ast
import inspect
from importlib import import_module
from itertools import pairwise

import kappatau

TOOLS = ("cvxpy", "pulp", "pyomo", "linopy")
OPENING = """\
# Python reference

[The guide](python.md) shows these in use.
`tests/python/reference.py` writes this page from the package's docstrings.
"""


def definition_of(thing):
    return ast.parse(inspect.getsource(thing)).body[0]


def call_of(name, function):
    """Without the types, which would hide the names."""
    signature = inspect.signature(function)
    parameters = [each for each in signature.parameters.values() if each.name != "self"]
    bare = [each.replace(annotation=each.empty) for each in parameters]
    return f"{name}{inspect.Signature(bare)}"


def section(level, title, thing, call=None):
    heading = [f"{'#' * level} {title}", *([f"`{call}`"] if call else [])]
    return "\n\n".join([*heading, inspect.getdoc(thing)]) + "\n"


def table(rows):
    lines = (f"| `{name}` | {' '.join(text.split())} |\n" for name, text in rows)
    return "| attribute | meaning |\n| --- | --- |\n" + "".join(lines)


def attributes(kind):
    """A field's docstring is the string that follows it."""
    for field, text in pairwise(definition_of(kind).body):
        if isinstance(field, ast.AnnAssign):
            yield field.target.id, text.value.value
    for name, member in vars(kind).items():
        if isinstance(member, property):
            yield name, member.__doc__


def class_sections(name, kind):
    yield section(2, name, kind, call_of(name, kind) if kind is kappatau.Model else None)
    if rows := list(attributes(kind)):
        yield table(rows)
    for member in vars(kind):
        if not member.startswith("_") and inspect.isroutine(method := getattr(kind, member)):
            yield section(3, f"{name}.{member}", method, call_of(member, method))


def sections():
    yield OPENING
    for name in kappatau.__all__:
        thing = getattr(kappatau, name)
        if inspect.isclass(thing):
            yield from class_sections(name, thing)
        else:
            yield section(2, name, thing, call_of(name, thing))
    for module in (import_module(f"kappatau.{tool}") for tool in TOOLS):
        solver = module.Kappatau
        yield section(2, module.__name__, module)
        call = call_of("Kappatau", solver) if "__init__" in vars(solver) else None
        yield section(3, f"{module.__name__}.Kappatau", solver, call)


def reference():
    return "\n".join(sections())


if __name__ == "__main__":
    print(reference(), end="")
