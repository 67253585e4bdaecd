"""The site shows what the notebooks hold, and its link check can fail."""

import inspect
import re
import subprocess
import sys
from configparser import ConfigParser
from functools import cached_property
from pathlib import Path

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output
from paths import ROOT

import multilayer_mod as mm
from tools.docs.api import public_names
from tools.docs.chapters import read_cells, shown_cells
from tools.docs.contents import notebooks, read_contents, sections
from tools.docs.links import broken_links

ORDER = """website: {sidebar: {contents: [
    index.ipynb,
    {section: Part, contents: [{section: Folded away, contents: [part/b.ipynb]}, part/a.ipynb]},
    {section: Reference, contents: []},
    {section: Development, contents: []}]}}"""


def build(root, front):
    stored = [new_output("stream", text="stored output")]
    book = {
        "index": [new_markdown_cell(f"# Front\n\n{front}")],
        "part/a": [new_markdown_cell("# Alpha\n\n## Far down\n\nCall `mm.detect` for $Q_M$.")],
        "part/b": [
            new_markdown_cell("# Beta\n\n> Its lead."),
            new_code_cell("#| export\nexported_code = 1"),
            new_code_cell("#| hide\nhidden_code = 1"),
            new_code_cell("#| needs_data\nraise SystemExit", outputs=stored),
        ],
    }
    (root / "nbs/part").mkdir(parents=True)
    for name, cells in book.items():
        nbformat.write(new_notebook(cells=cells), root / f"nbs/{name}.ipynb")
    (root / "_quarto.yml").write_text(ORDER)
    (root / "LICENSE").write_text("Terms")
    return subprocess.run([sys.executable, "-m", "tools.docs", root], cwd=ROOT, capture_output=True, text=True)


def test_a_small_book(tmp_path):
    result = build(tmp_path, "[down](part/a.ipynb#far-down)")
    assert result.returncode == 0, result.stderr
    site = tmp_path / "_docs"
    front, a, b = ((site / f"{name}.html").read_text(encoding="utf-8") for name in ("index", "part/a", "part/b"))
    assert 'href="part/a.html#far-down"' in front and front.index("Beta") < front.index("Alpha")
    assert "multilayer_mod.detect.html#multilayer_mod.detect" in a and "_static/tex-svg-full.js" in a
    assert "exported_code" in b and "stored output" in b and "hidden_code" not in b and "#|" not in b
    assert "Its lead." in (site / "contents-folded-away.html").read_text(encoding="utf-8")
    assert "exported_cod" in (site / "searchindex.js").read_text(encoding="utf-8")
    network = (site / "api/multilayer_mod.MultilayerNetwork.html").read_text(encoding="utf-8")
    assert "<strong>nodes, layers</strong>" in network and "_within" not in network
    for name in mm.__all__:
        inner = getattr(getattr(mm, name), "__all__", None)
        for full in [f"multilayer_mod.{name}.{last}" for last in inner] if inner else [f"multilayer_mod.{name}"]:
            pages = site.glob(f"api/{full}[.-]*")
            assert any(f'id="{full}"' in page.read_text(encoding="utf-8") for page in pages)
    names = [page.name.lower() for page in (site / "api").iterdir()]
    assert len(set(names)) == len(names)


def test_a_broken_link_fails_the_build(tmp_path):
    result = build(tmp_path, '<a href="part/a.html#nowhere">x</a>')
    assert result.returncode == 1 and "nowhere" in result.stderr


@pytest.mark.parametrize(
    ("html", "fault"),
    [
        ('<a href="in/a%20b.html?q=1#there"></a><a href="#"></a><a href="./"></a>', None),
        ('<a href="https://example.invalid/"></a><img src="data:image/png;base64,">', None),
        ('<a href="gone.html">', "no file"),
        ('<img src="gone.png">', "no file"),
        ('<a href="../outside.html">', "no file"),
        ('<a href="in/a%20b.html#gone">', "no anchor"),
        ('<a href="#there">', "no anchor"),
        ('<script src="https://example.invalid/maths.js"></script>', "needs a network"),
        ('<link rel="stylesheet" href="//example.invalid/font.css">', "needs a network"),
    ],
)
def test_the_link_check(tmp_path, html, fault):
    (tmp_path / "site/in").mkdir(parents=True)
    (tmp_path / "outside.html").touch()
    (tmp_path / "site/in/a b.html").write_text('<h1 id="there"><a href="../index.html">up</a></h1>')
    (tmp_path / "site/index.html").write_text(html)
    assert [fault in line for line in broken_links(tmp_path / "site")] == ([True] if fault else [])


def test_an_empty_site_does_not_pass(tmp_path):
    assert broken_links(tmp_path) == ["index.html is missing"]


@pytest.mark.parametrize(
    ("source", "data", "noted"),
    [
        ("mm.widgets.splits(net)", None, True),
        ("box = mm.widgets.splits(net)\nbox", None, True),
        ("#| needs_data\nmm.explore(net)", None, True),
        ("box = mm.explore(net)", None, False),
        ("mm.explore(net);", None, False),
        ("net", {"text/plain": "a network"}, False),
        ("box = mm.explore(net)\nbox = 1\nbox", None, False),
        ("never_run", None, False),
        ("folder.cleanup()", None, False),
        ("%time f()", None, False),
    ],
)
def test_a_note_stands_for_a_widget(source, data, noted, tmp_path):
    cell = new_code_cell(source, outputs=[new_output("execute_result", data)] if data else [])
    _, *notes = shown_cells([cell], "a.ipynb", {"explore", "splits"}, tmp_path)
    assert ["make lab" in note["source"] for note in notes] == [True] * noted


def test_the_explorer_is_live_in_place_of_its_picture(tmp_path):
    sources = ["import multilayer_mod as mm", "box = mm.explore(mm.datasets.toy(), omega=0.2)\nbox"]
    cells = [*map(new_code_cell, sources), new_markdown_cell("![it](it.png)"), new_markdown_cell("![more](more.png)")]
    *_, frame, picture = shown_cells(cells, "part/a.ipynb", {"explore"}, tmp_path)
    (page,) = tmp_path.glob("live/*.html")
    assert f'src="../live/{page.name}"' in frame["source"] and "more.png" in picture["source"]
    assert "2 communities of 6 nodes" in page.read_text(encoding="utf-8")


def test_every_function_says_what_it_returns_and_no_property_is_cut_at_a_colon():
    things = {name: value for group in public_names().values() for name, value in group.items()}
    functions = {name: value for name, value in things.items() if inspect.isfunction(value)}
    giving = [name for name, value in functions.items() if inspect.signature(value).return_annotation is not None]
    assert len(giving) > 40 and [name for name in giving if "Returns\n" not in functions[name].__doc__] == []
    members = [each for value in things.values() if inspect.isclass(value) for each in vars(value).values()]
    summaries = [
        (each.__doc__ or "").split("\n")[0] for each in members if isinstance(each, property | cached_property)
    ]
    assert summaries and [text for text in summaries if ":" in text] == []


def test_the_guide_folds_the_source_away_and_an_indented_example_stays_code(tmp_path):
    cells = [new_markdown_cell("    a,b\n    1,2"), new_code_cell("#| export\ndef f(): pass"), new_code_cell("f()")]
    text, source, example = shown_cells(cells, "a.ipynb", set(), tmp_path, folded=True)
    assert text["source"].startswith("    a") and "hide-input" in source["metadata"]["tags"]
    assert example["metadata"]["tags"] == []


def test_the_guides_examples_need_nothing_from_the_folded_source(tmp_path):
    (guide,) = (part for part in sections(read_contents(ROOT)[1:]) if part["section"] == "Guide")
    for number, name in enumerate(notebooks([guide])):
        cells = shown_cells(read_cells(ROOT / "nbs" / name), name, set(), tmp_path, folded=True)
        examples = [cell for cell in cells if cell["cell_type"] == "code" and not cell["metadata"].get("mystnb")]
        (tmp_path / f"{Path(name).stem}_{number}.py").write_text("\n".join(cell["source"] for cell in examples))
    undefined = [sys.executable, "-m", "ruff", "check", "--isolated", "--no-cache", "--select", "F821", tmp_path]
    result = subprocess.run(undefined, capture_output=True, text=True)
    assert number > 40 and result.returncode == 0, result.stdout


def test_the_extra_lab_has_all_that_the_users_pages_import():
    pages = notebooks([part for part in read_contents(ROOT)[1:] if part["section"] != "Development"])
    cells = [
        cell["source"] for name in pages for cell in read_cells(ROOT / "nbs" / name) if cell["cell_type"] == "code"
    ]
    imported = set(re.findall(r"^(?:from|import) (\w+)", "\n".join(cells), re.MULTILINE)) - sys.stdlib_module_names
    settings = ConfigParser()
    settings.read(ROOT / "settings.ini")
    listed = " ".join(settings["DEFAULT"][key] for key in ("requirements", "extra_lab")).replace("-", "_")
    # IPython comes with ipywidgets.
    assert imported - set(re.findall(r"\w+", listed)) == {"multilayer_mod", "IPython"}
