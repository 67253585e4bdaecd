"""Turn the notebooks into the pages that Sphinx reads, in the order of _quarto.yml."""

import ast
import json
import re
import shutil
import sys
from pathlib import Path
from typing import Any

from .contents import listing, notebooks, page_of, read_contents, sections, toctree
from .live import live_frame

Cell = dict[str, Any]

DIRECTIVE = re.compile(r"^#\| *(.*?) *$\n?", re.M)
# The imports that stay in sight where the source is folded.
EXAMPLES_NEED = re.compile(r"^(?:import (?:gzip|\w+ as (?:np|pd|mm))|from (?:pathlib|tempfile) .*)$", re.M)
TAGS = {
    "export": "exported",
    "exporti": "exported",
    "echo: false": "remove-input",
    "output: false": "remove-output",
}
# The pages that no notebook makes, before and after those of a part.
GENERATED: dict[str, tuple[list[str], list[str]]] = {"Reference": (["api/index"], []), "Development": ([], ["licence"])}
WIDGET_NOTE = """```{{admonition}} A live widget stands here
:class: tip widget-note
It needs a running Python. Start `make lab`, open `nbs/{name}` and run the cells.
```"""


def read_cells(path: Path) -> list[Cell]:
    cells = json.loads(path.read_text(encoding="utf-8"))["cells"]
    return [cell | {"source": "".join(cell["source"])} for cell in cells]


def module_of(cells: list[Cell]) -> str | None:
    """The module that a notebook makes."""
    for cell in cells:
        if cell["cell_type"] == "code" and (found := re.search(r"^#\| *default_exp +(\S+)", cell["source"], re.M)):
            return f"multilayer_mod.{found[1]}".removesuffix(".__init__")
    return None


def widget_makers(nbs: Path) -> set[str]:
    """The public names that the chapters on widgets define."""
    return {
        name
        for path in nbs.glob("widgets/*.ipynb")
        for cell in read_cells(path)
        if "export" in DIRECTIVE.findall(cell["source"])
        for name in re.findall(r"^(?:def|class) (\w+)", cell["source"], re.M)
    }


def statements(text: str) -> list[ast.stmt]:
    try:
        return ast.parse(text).body
    except SyntaxError:  # IPython's own syntax
        return []


def maker_of(value: ast.expr, makers: set[str], widgets: dict[str, str | None]) -> str | None:
    match value:
        case ast.Name(name):
            return widgets.get(name)
        case ast.Call(ast.Name(name) | ast.Attribute(attr=name)) if name in makers:
            return name
    return None


def final_widget(text: str, makers: set[str], widgets: dict[str, str | None]) -> str | None:
    """The function that made the widget in which a cell ends, if it does. `widgets` keeps that for each variable.

    A widget's output is not stored, so the code must tell.
    """
    code = statements(text)
    for line in code:
        match line:
            case ast.Assign([ast.Name(name)], value):
                widgets[name] = maker_of(value, makers, widgets)
    match code[-1:]:
        case [ast.Expr(value)] if not text.endswith(";"):
            return maker_of(value, makers, widgets)
    return None


def only_imports(code: list[ast.stmt]) -> bool:
    return all(
        only_imports(line.body + line.orelse)
        if isinstance(line, ast.If)
        else isinstance(line, ast.Import | ast.ImportFrom)
        for line in code
    )


def markdown(text: str) -> Cell:
    return {"cell_type": "markdown", "metadata": {}, "source": text}


def shown_cells(cells: list[Cell], name: str, makers: set[str], extras: Path, folded: bool = False) -> list[Cell]:
    """What a reader sees of the notebook `name`. Files that the page needs go into `extras`.

    If `folded`, the package's source opens only on a click.
    """
    shown: list[Cell] = []
    widgets: dict[str, str | None] = {}
    live_at = None
    for place, cell in enumerate(cells):
        directives, text = DIRECTIVE.findall(cell["source"]), DIRECTIVE.sub("", cell["source"]).strip("\n")
        if not text or "hide" in directives:
            continue
        if cell["cell_type"] == "markdown":
            # A picture straight after the live views stands in for them where no script runs.
            if not (place - 1 == live_at and re.fullmatch(r"!\[.*\]\(.*\)", text)):
                shown.append(markdown(text.replace("](../CHANGELOG.md)", "](/changelog.md)")))
        elif cell["cell_type"] == "code":
            code: Cell = {"cell_type": "code", "execution_count": None, "source": text}
            tags = [TAGS[word] for word in directives if word in TAGS]
            code["metadata"] = {"tags": tags}
            if "exported" in tags and (folded or only_imports(statements(text))):
                tags.append("hide-input")
                names = re.findall(r"^(?:def|class) (\w+)", text, re.M)
                prompt = f"Source of {', '.join(names)}" if names else "The module's imports and constants"
                code["metadata"]["mystnb"] = {"code_prompt_show": prompt, "code_prompt_hide": prompt}
            code["outputs"] = cell["outputs"]
            shown.append(code)
            if "hide-input" in tags and (needed := EXAMPLES_NEED.findall(text)):
                shown.append(code | {"source": "\n".join(needed), "metadata": {"tags": []}})
            so_far = [each["source"] for each in cells[: place + 1] if each["cell_type"] == "code"]
            maker = final_widget(text, makers, widgets)
            if maker == "explore" and "needs_data" not in DIRECTIVE.findall("\n".join(so_far)):
                shown.append(markdown(live_frame(so_far, name, extras)))
                live_at = place
            elif maker:
                shown.append(markdown(WIDGET_NOTE.format(name=name)))
    return shown


def write_chapters(root: Path, source: Path, extras: Path) -> list[str]:
    """Fill `source` with the pages, and return the notebooks' names in reading order."""
    nbs = root / "nbs"
    front, *parts = contents = read_contents(root)
    order = list(notebooks(contents))
    if missing := [name for name in order if not (nbs / name).is_file()]:
        sys.exit(f"_quarto.yml lists {', '.join(missing)}, which nbs/ does not have.")
    shutil.copytree(nbs, source, ignore=shutil.ignore_patterns(".*", "_*"))
    makers = widget_makers(nbs)
    chapters = {name: read_cells(nbs / name) for name in order}
    leads = {name: cells[0]["source"].partition("\n> ")[2].strip() for name, cells in chapters.items()}
    trees = {front: ""}
    guide = set(notebooks([part for part in sections(parts) if part["section"] == "Guide"]))
    for part in sections(parts):
        if part in parts:
            before, after = GENERATED.get(part["section"], ([], []))
            trees[front] += toctree([*before, *part["contents"], *after], part["section"]) + "\n\n"
        elif "href" in part:
            trees[part["href"]] = toctree(part["contents"])
        else:
            texts = [f"# {part['section']}", listing(part["contents"], leads), toctree(part["contents"])]
            (source / page_of(part)).write_text("\n\n".join(texts), encoding="utf-8")
    for name in order:
        cells = shown_cells(chapters[name], name, makers, extras, folded=name in guide)
        cells += [markdown(trees[name])] if name in trees else []
        metadata = {"language_info": {"name": "python", "pygments_lexer": "ipython3"}}
        notebook = {"cells": cells, "metadata": metadata, "nbformat": 4, "nbformat_minor": 4}
        (source / name).write_text(json.dumps(notebook), encoding="utf-8")
    if (changelog := root / "CHANGELOG.md").exists():  # the front page links to it; the sidebar does not
        text = changelog.read_text(encoding="utf-8")
        (source / "changelog.md").write_text(f"---\norphan: true\n---\n\n{text}", encoding="utf-8")
    licence = (root / "LICENSE").read_text(encoding="utf-8")
    credit = "This site sets its formulas with MathJax, which is under the Apache License 2.0."
    (source / "licence.md").write_text(f"# Licence\n\n```text\n{licence}\n```\n\n{credit}\n", encoding="utf-8")
    return order
