"""Run multilayer_mod beside its peers, and say which targets are met."""

import json
from argparse import ArgumentParser
from dataclasses import asdict
from pathlib import Path
from time import monotonic
from typing import Any

from benchmarks import (
    ablation,
    atlas,
    calibration,
    changes,
    choosing,
    choosing_constants,
    comparison,
    constants,
    controls,
    explorer,
    faint,
    growth,
    move_chances,
    moved,
    null_networks,
    one_layer,
    reading,
    real,
    resampling,
    scales,
    speed,
    startup,
    studies,
    sweep,
)
from benchmarks.report import Options, machine, verdicts
from multilayer_mod.io.safe_writing import replacing

# A section is a module whose run(options) returns a Report. Those of accuracy come first, then speed, then constants.
MODULES = (
    *(choosing, moved, move_chances, controls, faint, resampling, scales, studies, changes, calibration),
    *(real, atlas, one_layer, comparison, speed, growth, startup, sweep, null_networks, reading, explorer),
    *(choosing_constants, ablation, constants),
)
SECTIONS = {module.__name__.removeprefix("benchmarks."): module.run for module in MODULES}


def recorded(path: Path) -> dict[str, Any]:
    """The sections in a file of results, which need not exist yet."""
    results = json.loads(path.read_text(encoding="utf-8")) if path.exists() else {}
    if not isinstance(results, dict) or not all(isinstance(one, dict) and "rows" in one for one in results.values()):
        raise ValueError("it holds something other than benchmark sections")
    return results


def record(path: Path, name: str, section: dict[str, Any]) -> None:
    text = json.dumps(recorded(path) | {name: section}, indent=1)
    with replacing(path) as draft:
        draft.write_text(text + "\n", encoding="utf-8")


def main() -> None:
    parser = ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("sections", nargs="*", metavar="SECTION", help=f"{', '.join(SECTIONS)} (default: all)")
    parser.add_argument("--seed", type=int, default=0, help="for the problems and the solvers (default: 0)")
    parser.add_argument("--tiny", action="store_true", help="only show that the benchmarks run")
    parser.add_argument("--no-peers", action="store_true", help="skip the slow peers, and judge no ratio to them")
    parser.add_argument("--json", type=Path, metavar="FILE", help="update the sections that are run in this file")
    args = parser.parse_args()
    if unknown := [name for name in args.sections if name not in SECTIONS]:
        parser.error(f"there is no section {unknown[0]!r}; choose from {', '.join(SECTIONS)}")
    if args.seed < 0:
        parser.error("the seed must not be negative")
    if args.json and (args.json.is_dir() or not args.json.parent.is_dir()):
        parser.error(f"cannot write {args.json}; name a file in a folder that exists")
    try:
        if args.json:
            recorded(args.json)
    except ValueError as error:
        parser.error(f"cannot update {args.json} ({error}); name another file")

    options = Options(args.seed, args.tiny, not args.no_peers)
    setting = machine() | options._asdict()
    print(*(f"{name}: {value}" for name, value in setting.items()), sep="\n")
    targets: dict[str, bool | None] = {}
    for name in dict.fromkeys(args.sections or SECTIONS):
        print(f"\n## {name}\n", flush=True)
        start, report = monotonic(), SECTIONS[name](options)
        if options.tiny:
            report.targets = dict.fromkeys(report.targets)  # they are set for the full size
        print(f"{report}\n\nThis section took {monotonic() - start:.0f} s.", flush=True)
        targets |= {f"{name}: {target}": met for target, met in report.targets.items()}
        if not report.rows:
            targets[f"{name}: not run"] = None
        elif args.json:
            record(args.json, name, setting | asdict(report))
    rest = {target: met for target, met in targets.items() if not met}
    print(f"\n## {len(targets) - len(rest)} of {len(targets)} targets met\n\n{'' if options.tiny else verdicts(rest)}")


if __name__ == "__main__":
    main()
