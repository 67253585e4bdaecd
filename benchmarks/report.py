"""What a section is given and hands back, and how that is printed."""

import os
import platform
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from importlib.metadata import version
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd
import psutil

PACKAGES = ("multilayer-mod", "numpy", "scipy", "numba", "leidenalg", "igraph", "networkit", "sc-cluster-libreville")
FORMATS = {"quality": ",.1f", "modularity": ".5f", "peak MB": ".0f", "planted quality": ",.1f"}
VERDICTS = {True: "met", False: "MISSED", None: "not judged"}
NO_DATA = "Not run: it needs the public data sets. Set MULTILAYER_MOD_DATA to their folder."


class Options(NamedTuple):
    seed: int
    tiny: bool
    peers: bool = True  # whether to run leidenalg

    def fresh_seeds(self, count: int = 3) -> range:
        """Seeds from 100 on: the rules of choosing were developed on lower ones."""
        first = 100 + count * self.seed
        return range(first, first + (1 if self.tiny else count))


@dataclass
class Report:
    method: str
    rows: list[dict[str, Any]] = field(default_factory=list)
    targets: dict[str, bool | None] = field(default_factory=dict)  # None: not judged
    details: list[dict[str, Any]] = field(default_factory=list)  # kept in the JSON, not printed
    notes: list[str] = field(default_factory=list)

    def __str__(self) -> str:
        return "\n\n".join(filter(None, [self.method, table(self.rows), "\n".join(self.notes), verdicts(self.targets)]))


def rows_of(frame: pd.DataFrame) -> list[dict[str, Any]]:
    """The rows of a table that is indexed by case, without its missing values."""
    return [{"case": name} | row.dropna().to_dict() for name, row in frame.iterrows()]


AMDAHL = """The serial share is the part of the time on one core that a second one does not shorten, which includes
waiting for memory. The last column is an estimate from that share by Amdahl's law, and no measurement."""


def amdahl(one: float, two: float) -> dict[str, float]:
    """The columns that follow from the seconds on one core and on two."""
    share = min(max(2 * two / one - 1, 0), 1)
    return {"serial %": 100 * share, "gain on 16 cores, estimated": 1 / (share + (1 - share) / 16)}


def verdicts(targets: Mapping[str, bool | None]) -> str:
    return "\n".join(f"{VERDICTS[met]:10}  {target}" for target, met in targets.items())


def cell(column: str, value: Any) -> str:
    if not isinstance(value, float):
        return str(value)
    return format(value, FORMATS.get(column, ",.0f" if abs(value) >= 100 else ".3g"))


def table(rows: list[dict[str, Any]]) -> str:
    """The rows as a Markdown table that also reads well in a terminal."""
    names = dict.fromkeys(name for row in rows for name in row)
    columns = [[name, "---", *(cell(name, row.get(name, "")) for row in rows)] for name in names]
    padded = [[text.rjust(max(map(len, column))) for text in column] for column in columns]
    return "\n".join(f"| {' | '.join(line)} |" for line in zip(*padded, strict=True))


def machine() -> dict[str, str]:
    cpuinfo = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", cpuinfo.read_text()) if cpuinfo.exists() else None
    memory = psutil.virtual_memory().total / 2**30
    return {
        "hardware": f"{model[1] if model else platform.machine()}, {os.cpu_count()} cores, {memory:.0f} GiB",
        "system": f"{platform.system()}, Python {platform.python_version()}",
        "versions": ", ".join(f"{name} {version(name)}" for name in PACKAGES),
    }
