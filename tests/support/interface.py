"""The public interface, as plain data. Keep what this prints at a release as tests/files/interface_VERSION.json."""

import argparse
import inspect
import json
import pkgutil
from importlib import import_module

import multilayer_mod as mm
from multilayer_mod import cli

DUNDERS = ("__len__", "__iter__", "__getitem__")
CHOICES = {
    "method": lambda net: mm.detect(net, method="?"),
    "null_model": lambda net: mm.supra_modularity(net, null_model="?"),
    "coupling": lambda net: mm.supra_modularity(net, coupling="?"),
    "null": lambda net: mm.significance(net, null="?"),
    "format to read": lambda net: mm.read("file", format="?"),
    "format of a network": lambda net: mm.write(net, "file", format="?"),
    "format of a partition": lambda net: mm.write(mm.detect(net), "file", format="?"),
    "data set": lambda net: mm.datasets.load("?"),
}


def examples():
    """An object of each public class, since some attributes exist only on objects."""
    net, planted = mm.generate.planted(40, 4, 2, degree=8, mixing=0.1, keep=0.8)
    found, swept = mm.mspec(net), mm.sweep(net, gamma=[0.5, 1], omega=[0.5, 1])
    objects = [net, found, found.tree, swept, swept.domains(), mm.Coupling(), mm.supra_modularity(net)]
    objects += [mm.hamiltonian(net, planted), mm.compare(found, planted), mm.estimate_parameters(net)]
    objects += [mm.cross_validate(net, omega=[0.1, 1], folds=4)]
    objects += [mm.Hierarchy(network=net, levels=[found]), mm.compare_layers(net)]
    return {type(one): one for one in [*objects, mm.significance(net, n_samples=2)]}


def parameters(function):
    """Each as "kind name" or "kind name=default"."""
    return [
        f"{one.kind.name.lower()} {name}" + ("" if one.default is one.empty else f"={one.default!r}")
        for name, one in inspect.signature(function).parameters.items()
        if not name.startswith("_")
    ]


def members(cls, example):
    """Methods with their parameters, and attributes. What another library's class hands down is left out."""
    inherited = {name for base in cls.__mro__ if not base.__module__.startswith("multilayer_mod") for name in dir(base)}
    found = {"__init__": parameters(cls)} if "__init__" in vars(cls) else {}
    for name in dir(cls if example is None else example):
        if name in DUNDERS or not (name.startswith("_") or name in inherited):
            method = getattr(cls, name, None)
            found[name] = parameters(method) if callable(method) and inspect.isroutine(method) else "attribute"
    return found


def commands():
    group = argparse.ArgumentParser().add_subparsers()
    for add in cli._COMMANDS:
        add(group)
    return group.choices


def choices(call):
    try:
        call(mm.datasets.toy())
    except mm.InputError as error:
        return [word for word in str(error).split("'")[1::2] if word != "?"]


def interface():
    """A flat table: for each thing that a program may rely on, what it is."""
    names = ["multilayer_mod", *(one.name for one in pkgutil.walk_packages(mm.__path__, "multilayer_mod."))]
    found, objects = {}, examples()
    for module in map(import_module, names):
        for name in getattr(module, "__all__", ()):
            path, thing = f"{module.__name__}:{name}", getattr(module, name)
            if not inspect.isclass(thing):
                found[path] = parameters(thing) if callable(thing) else "module"
                continue
            found[path] = "class"
            if module is mm:
                found |= {f"{path}.{key}": value for key, value in members(thing, objects.get(thing)).items()}
                bases = (base for base in thing.__mro__[1:-1] if not base.__name__.startswith(("_", "Summarised")))
                found |= {f"{path} is a {base.__name__}": "base" for base in bases}
    for command, parser in commands().items():
        for action in parser._actions:
            for flag in action.option_strings or [action.metavar]:
                found[f"multilayer-mod {command} {flag}"] = f"values: {1 if action.nargs is None else action.nargs}"
    return found | {f"{name} {choice!r}": "choice" for name, call in CHOICES.items() for choice in choices(call)}


if __name__ == "__main__":
    print("{", ",\n".join(json.dumps(dict([item]))[1:-1] for item in sorted(interface().items())), "}", sep="\n")
