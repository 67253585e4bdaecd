"""How soon the explorer shows a result, and answers the mouse and a slider."""

import time
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
import pandas as pd
from playwright.sync_api import Page

import multilayer_mod as mm
from benchmarks.browser import Lab, chromium, chromium_path, jupyter_lab, new_page, run_cell
from benchmarks.cases import atlas_case, data_folder
from benchmarks.measure import timed
from benchmarks.report import NO_DATA, Options, Report

METHOD = """\
In headless Chromium without a graphics card, in a window of 1250 by 1000 pixels. The first picture is timed from a
finished partition, with the package already imported: in JupyterLab from running the cell `mm.explore(partition)`, and
for a page from calling `to_html` through opening the file. Hover and zoom are timed from the browser's event until its
frame is drawn, for {count} moves to random places and {count} turns of the wheel, in and out, in each of the three
views; the graph is that of the layer with most edges, and for the cells it has given
positions and no edges. The table has the 95th percentile in the slowest view."""
CASES: dict[str, tuple[dict[str, Any], float]] = {  # the options for loading, and omega
    "primary_school": ({"window": "30min"}, 4),
    "senate": ({}, 0.5),
    "mathoverflow": ({}, 1),
    "100,000 cells": ({}, np.inf),
}
TABS = ("Nodes by layers", "Alluvial", "One layer")
STOPWATCH = Path(__file__).with_name("stopwatch.js")
SLIDES = [("gamma", 0.5), ("omega", 0.1), ("gamma", 1.2), ("omega", 0.5), ("gamma", 2.0), ("omega", 1.5)]


def cells(count: int) -> "mm.MultilayerNetwork":
    """An atlas case, with places in the attributes x and y."""
    places = pd.DataFrame(np.random.default_rng(0).normal(size=(count, 2)), columns=["x", "y"])
    return replace(atlas_case(count, 2).network(), _attributes=places)


def positions_of(partition: "mm.Partition") -> list[str] | None:
    return ["x", "y"] if "x" in partition.network.node_attributes else None


def page_growth(folder: Path, count: int) -> float:
    """How many times as long `to_html` takes for ten times the cells, with a layout of its own."""
    found = (mm.detect(cells(each), omega=np.inf, method="leiden") for each in (count, 10 * count))
    usual, large = (timed(each.to_html, folder / "cells.html")[1] for each in found)
    return large / usual


def wait_for_picture(page: Page) -> None:
    page.wait_for_function("() => /\\d/.test(document.querySelector('.mm-note')?.textContent)")
    page.evaluate("drawn()")


def first_in_page(page: Page, saved: Path) -> float:
    partition = mm.load(saved)  # afresh, so that no layout is at hand
    start = time.perf_counter()
    partition.to_html(saved.with_suffix(".html"), positions=positions_of(partition))
    page.goto(saved.with_suffix(".html").as_uri())
    wait_for_picture(page)
    return time.perf_counter() - start


def first_in_lab(page: Page, lab: Lab, saved: Path) -> float:
    opening = f"explore(found, view='nodes_by_layers', positions={positions_of(mm.load(saved))})"
    lab.open(page, [f"from multilayer_mod import explore, load\nfound = load({saved.name!r})", opening])
    run_cell(page, 0)
    start = time.perf_counter()
    run_cell(page, 1)
    wait_for_picture(page)
    return time.perf_counter() - start


def answers(page: Page, layer: int, count: int, seed: int) -> Iterator[dict[str, Any]]:
    """For each view, the milliseconds of a hover and of a zoom."""
    rng, canvas = np.random.default_rng(seed), page.locator(".mm-stage canvas")
    for tab in TABS:
        if tab == "One layer":
            page.get_by_label("Layer", exact=True).select_option(str(layer))
        page.get_by_role("button", name=tab).click()
        wait_for_picture(page)
        canvas.scroll_into_view_if_needed()
        box = canvas.bounding_box()
        times: dict[str, float] = {}
        assert box
        for action in "hover", "zoom":
            before = canvas.evaluate("canvas => canvas.toDataURL()")
            page.mouse.move(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)
            page.wait_for_timeout(100)
            page.evaluate("answers.length = 0")
            for step, (x, y) in enumerate(rng.uniform(0.2, 0.8, (count, 2))):
                if action == "hover":
                    page.mouse.move(box["x"] + x * box["width"], box["y"] + y * box["height"])
                else:
                    page.mouse.wheel(0, -100 if step % 20 < 10 else 100)
                page.wait_for_function(f"() => answers.length > {step}")
                page.evaluate("answers.at(-1)")
                if action == "zoom" and step == 0 and count > 2 and before == canvas.evaluate("c => c.toDataURL()"):
                    raise RuntimeError(f"The wheel did not change the view {tab!r}.")
            taken = page.evaluate("Promise.all(answers)")
            times |= {f"{action} ms": float(np.quantile(taken, 0.95)), f"slowest {action} ms": max(taken)}
        yield {"view": tab, **times}


def slider_seconds(net: "mm.MultilayerNetwork", view: str, seed: int) -> float:
    explorer, times = mm.explore(net, view=view, seed=seed, omega=1), []
    for name, value in SLIDES:
        start = time.perf_counter()
        explorer.controls[name].value = value
        times.append(time.perf_counter() - start)
        if explorer.partition is None or explorer.status.value:
            raise RuntimeError(f"The explorer reports: {explorer.status.value}")
    return float(np.median(times))


def run(options: Options) -> Report:
    if not options.tiny and not data_folder():
        return Report(NO_DATA)
    if not chromium_path():
        return Report("Not run: it needs chromium on the PATH.")
    cases, count = ({"toy": ({}, 0.2)}, 2) if options.tiny else (CASES, 40)
    report = Report(METHOD.format(count=count))
    with TemporaryDirectory() as folder, jupyter_lab(Path(folder)) as lab, chromium() as browser:
        mm.detect(mm.datasets.toy()).to_html(lab.folder / "imports.html")
        for name, (loading, omega) in cases.items():
            net, saved = (
                cells(100_000) if "cells" in name else mm.datasets.load(name, **loading),
                lab.folder / "found.mmod",
            )
            mm.detect(net, omega=omega, seed=options.seed).save(saved)
            fullest = int(np.argmax([net.adjacency(layer).nnz for layer in net.layers]))
            for host in "JupyterLab", "page":
                with new_page(browser, lab.folder.as_uri() if host == "page" else lab.home, []) as page:
                    page.add_init_script(path=STOPWATCH)
                    first = first_in_page(page, saved) if host == "page" else first_in_lab(page, lab, saved)
                    views = [
                        {"network": name, "in": host, **row} for row in answers(page, fullest, count, options.seed)
                    ]
                hover, zoom = (max(row[f"{action} ms"] for row in views) for action in ("hover", "zoom"))
                report.details += views
                report.rows.append(
                    {"network": name, "in": host, "first picture s": first, "hover ms": hover, "zoom ms": zoom}
                )
                report.targets[f"{name}, {host}: the first picture within 1 s ({first:.2f})"] = first <= 1
                report.targets[f"{name}, {host}: hover and zoom within 50 ms ({hover:.0f}, {zoom:.0f})"] = (
                    max(hover, zoom) <= 50
                )
        growth = page_growth(lab.folder, 100 if options.tiny else 30_000)
    report.targets[f"to_html: at most 12 times as long for 300,000 cells as for 30,000 ({growth:.1f})"] = growth <= 12
    name = "toy" if options.tiny else "cs_aarhus"
    for view, what in ("nodes_by_layers", "live views"), ("domains", "map of domains"):
        seconds = slider_seconds(mm.datasets.load(name), view, options.seed)
        report.notes.append(f"On {name}, Python answers a slider with the new {what} in a median of {seconds:.2f} s.")
        report.targets[f"{what}: a slider is answered within 0.3 s ({seconds:.2f})"] = seconds <= 0.3
    return report
