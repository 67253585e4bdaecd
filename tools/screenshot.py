"""Take the README's picture of the explorer again, in JupyterLab: python -m tools.screenshot"""

from pathlib import Path
from tempfile import TemporaryDirectory

import PIL.Image

from benchmarks.browser import chromium, jupyter_lab, new_page, run_cell
from tools.docs.chapters import read_cells

NBS = Path(__file__).parents[1] / "nbs"
PICTURE = NBS / "images/explorer.png"

imports, example, *_ = (cell["source"] for cell in read_cells(NBS / "index.ipynb") if cell["cell_type"] == "code")
with TemporaryDirectory() as folder, jupyter_lab(Path(folder)) as lab, chromium() as browser:
    page = new_page(browser, lab.home, [], scale=1.5)
    page.set_viewport_size({"width": 1250, "height": 1000})
    lab.open(page, [f"{imports}\n{example}"])
    box = run_cell(page, 0).locator(".widget-vbox")
    box.get_by_role("button", name="◆").first.click()
    box.get_by_text("neighbours in any layer").wait_for()
    box.locator("canvas").hover(position={"x": 400, "y": 150})
    box.screenshot(path=PICTURE)
PIL.Image.open(PICTURE).convert("RGB").quantize(255).save(PICTURE, optimize=True)
