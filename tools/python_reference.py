"""Makes docs/python-api.md from the package's source, so it needs none of its dependencies."""

import ast
from collections.abc import Iterator
from itertools import pairwise

from c_header import ROOT

PACKAGE = ROOT / "bindings" / "python" / "kappatau"
TOOLS = ("cvxpy", "pulp", "pyomo", "linopy")
OPENING = """\
<!-- Written by ./dev generate from the package's docstrings. Edit those, not this file. -->
# Python reference

[The guide](python.md) shows these in use.
"""
Definition = ast.ClassDef | ast.FunctionDef


def module(name: str) -> ast.Module:
    return ast.parse((PACKAGE / f"{name}.py").read_text())


def definitions(parent: ast.Module | ast.ClassDef) -> dict[str, Definition]:
    return {node.name: node for node in parent.body if isinstance(node, Definition)}


def call_of(thing: Definition) -> str | None:
    """The types are left out, since they would hide the names."""
    function = definitions(thing).get("__init__") if isinstance(thing, ast.ClassDef) else thing
    if not isinstance(function, ast.FunctionDef):
        return None
    for node in ast.walk(function.args):
        if isinstance(node, ast.arg):
            node.annotation = None
    function.args.args = [each for each in function.args.args if each.arg not in ("self", "cls")]
    return f"`{thing.name}({ast.unparse(function.args)})`"


def section(heading: str, thing: ast.Module | Definition) -> str:
    call = None if isinstance(thing, ast.Module) else call_of(thing)
    return "\n\n".join(filter(None, [heading, call, ast.get_docstring(thing)])) + "\n"


def is_property(member: Definition) -> bool:
    return any(ast.unparse(each).endswith("property") for each in member.decorator_list)


def class_sections(kind: ast.ClassDef) -> Iterator[str]:
    """A field's docstring is the string that follows it."""
    members = [each for name, each in definitions(kind).items() if not name.startswith("_")]
    attributes = [
        (ast.unparse(field.target), ast.literal_eval(ast.unparse(text)))
        for field, text in pairwise(kind.body)
        if isinstance(field, ast.AnnAssign) and not ast.unparse(field.target).startswith("_")
    ] + [(each.name, ast.get_docstring(each)) for each in members if is_property(each)]
    if attributes:
        rows = (f"| `{name}` | {' '.join(str(text).split())} |\n" for name, text in attributes)
        yield "| attribute | meaning |\n| --- | --- |\n" + "".join(rows)
    for method in members:
        if not is_property(method):
            yield section(f"### {kind.name}.{method.name}", method)


def exported() -> dict[str, Definition]:
    """These are the names that __init__.py imports for type checkers."""
    imports = (node for node in ast.walk(module("__init__")) if isinstance(node, ast.ImportFrom))
    return {
        alias.name: definitions(module(str(node.module)))[alias.name]
        for node in imports
        if node.level
        for alias in node.names
    }


def page() -> str:
    parts = [OPENING]
    for name, thing in sorted(exported().items()):
        parts.append(section(f"## {name}", thing))
        if isinstance(thing, ast.ClassDef):
            parts += class_sections(thing)
    for tool in TOOLS:
        parts.append(section(f"## kappatau.{tool}", source := module(tool)))
        parts.append(section(f"### kappatau.{tool}.Kappatau", definitions(source)["Kappatau"]))
    parts.append(section("## kappatau.optlang", module("optlang")))
    return "\n".join(parts)
