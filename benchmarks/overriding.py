"""Give a constant of the analysis another value for a while, wherever it is used."""

import ast
import inspect
import pkgutil
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import cache
from importlib import import_module
from types import ModuleType
from unittest.mock import patch

PACKAGE = "multilayer_mod.analysis"


@cache
def modules_with(name: str) -> list[ModuleType]:
    """The module that defines the constant, and those that import it."""
    found = pkgutil.walk_packages(import_module(PACKAGE).__path__, f"{PACKAGE}.")
    modules = [module for module in (import_module(each.name) for each in found) if name in vars(module)]
    if len({vars(module)[name] for module in modules}) != 1:
        raise LookupError(f"{PACKAGE} has no constant {name}, or has several. Update the benchmark's list.")
    return modules


def value_of(name: str) -> float:
    return vars(modules_with(name)[0])[name]


def _reads(node: ast.AST, name: str) -> set[ast.Name]:
    names = (each for each in ast.walk(node) if isinstance(each, ast.Name))
    return {each for each in names if each.id == name and isinstance(each.ctx, ast.Load)}


@cache
def as_default(module: ModuleType, name: str) -> list[tuple[str, int]]:
    """The functions that have the constant as a default argument, each with its place among their defaults.

    Any other use at import time is refused, since a new value would not reach it.
    """
    tree = ast.parse(inspect.getsource(module))
    unreached, places = _reads(tree, name), []
    for function in (each for each in ast.walk(tree) if isinstance(each, ast.FunctionDef)):
        unreached.difference_update(*(_reads(statement, name) for statement in function.body))
        for place, default in enumerate(function.args.defaults):
            if function in tree.body and isinstance(default, ast.Name) and default.id == name:
                unreached.discard(default)
                places.append((function.name, place))
    if unreached:
        line = min(each.lineno for each in unreached)
        raise LookupError(f"{module.__name__}, line {line}: {name} is read on import. Read it inside a function.")
    return places


@contextmanager
def overridden(name: str, value: float) -> Iterator[None]:
    with ExitStack() as stack:
        for module in modules_with(name):
            stack.enter_context(patch.object(module, name, value))
            for function_name, place in as_default(module, name):
                function = getattr(module, function_name)
                before = function.__defaults__
                stack.callback(setattr, function, "__defaults__", before)
                function.__defaults__ = (*before[:place], value, *before[place + 1 :])
        yield
