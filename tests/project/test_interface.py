"""A program written against a release keeps working: its names, import paths, parameters and flags are all there."""

import ast
import json
import re
from importlib import import_module
from pathlib import Path

import pytest
from interface import interface
from paths import FILES

import multilayer_mod as mm

(RECORD,) = FILES.glob("interface_*.json")  # of the last release
# What has changed since, on purpose. CHANGELOG.md has the upgrade steps.
CORRECTED = {
    "keyword_only edges=True": "keyword_only edges=None",
    "keyword_only gamma=1.0": "keyword_only gamma=None",
    "keyword_only omega=1.0": "keyword_only omega=None",
    "keyword_only active=False": "keyword_only active=True",
    "keyword_only threshold=0.5": "keyword_only threshold=None",
}
REMOVED = {
    "multilayer_mod.solvers.mspec:Split": "was class, is None",
    "multilayer_mod:MultilayerNetwork.__init__": ["keyword_only present=None"],
    **{
        key: ["keyword_only omega=None", "keyword_only layer_weights=None"]
        for key in ["multilayer_mod:hierarchy", "multilayer_mod.analysis.hierarchy:hierarchy"]
    },
}


def broken_calls(released, present):
    """The parameters through which a call that worked would now fail, or mean something else."""
    released = [one if one in present else CORRECTED.get(one, one) for one in released]
    faults, matched = [], set()
    for place, parameter in enumerate(released):
        kind, _, rest = parameter.partition(" ")
        options = present if kind in ("keyword_only", "var_keyword") else present[place : place + 1]
        fits = [
            option
            for option in options
            for new_kind, _, new_rest in [option.partition(" ")]
            if new_kind in (kind, "positional_or_keyword") and rest in (new_rest, new_rest.partition("=")[0])
        ]
        faults += [] if fits else [parameter]
        matched.update(fits)
    return faults + [one for one in present if one not in matched and "=" not in one and not one.startswith("var_")]


def breaks(released, present):
    found = {}
    for path, old in released.items():
        new = present.get(path)
        if isinstance(old, list) and isinstance(new, list):
            found[path] = broken_calls(old, new)
        elif new != old:
            found[path] = f"was {old}, is {new}"
    return {path: fault for path, fault in found.items() if fault}


@pytest.fixture(scope="module")
def present():
    return interface()


def test_nothing_that_was_released_is_broken(present):
    assert breaks(json.loads(RECORD.read_text()), present) == REMOVED


OWN_NAMES = "multilayer_mod.datasets", "multilayer_mod.plot"  # which have a `load` and an `allegiance` of their own


def test_every_path_to_a_name_leads_to_the_same_thing(present):
    for path in present:
        module, _, name = path.partition(":")
        if name in mm.__all__ and not module.startswith(OWN_NAMES):
            assert getattr(import_module(module), name) is getattr(mm, name)


NET, SEED = "positional_or_keyword net", "keyword_only seed=0"


@pytest.mark.parametrize(
    ("now", "broken"),
    [
        ([NET, SEED], False),
        ([f"{NET}=None", "keyword_only more=1", SEED], False),
        ([NET, "positional_or_keyword seed=0"], False),
        (None, True),
        ("attribute", True),
        ([NET], True),
        (["positional_or_keyword network", SEED], True),
        (["keyword_only net", SEED], True),
        (["positional_or_keyword first=None", f"{NET}=None", SEED], True),
        ([NET, "keyword_only seed=1"], True),
        ([NET, "keyword_only seed"], True),
        ([NET, SEED, "keyword_only more"], True),
    ],
)
def test_the_check_tells_a_break_from_an_addition(now, broken):
    assert bool(breaks({"f": [NET, SEED]}, {"f": now, "g": []})) == broken


def test_no_package_reads_anothers_underscored_attributes():
    trees, root = {}, Path(mm.__file__).parent
    for path in root.glob("*/*.py"):
        trees.setdefault(path.parent.name, []).extend(ast.walk(ast.parse(path.read_text(encoding="utf-8"))))
    for package, nodes in trees.items():
        stores = [node for node in nodes if isinstance(getattr(node, "ctx", None), ast.Store)]
        own = {getattr(node, key, None) for key in ("id", "attr") for node in stores} | {
            getattr(node, "name", None) for node in nodes
        }
        read = {
            node.attr for node in nodes if isinstance(node, ast.Attribute) and re.fullmatch("_[a-z_]*[a-z]", node.attr)
        }
        # These belong to named tuples, to sys and to openpyxl.
        assert read - own <= {"_replace", "_asdict", "_fields", "_field_defaults", "_getframe", "_get_source"}, package
