"""Browsers, and a JupyterLab of its own on loopback: for the explorer's benchmark, and for its tests."""

import json
import os
import secrets
import shutil
import subprocess
import sys
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from playwright.sync_api import Browser, Locator, Page, Playwright, sync_playwright

PATIENCE = 240  # seconds; a kernel may have to compile the solver
# Without these, the browser and the server would call their makers' hosts.
CHROMIUM_FLAGS = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]
LAB_FLAGS = [
    "--LabApp.news_url=None",
    "--LabApp.extension_manager=readonly",
    "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
]
LAB_SETTINGS = {
    "apputils-extension/notification": {"fetchNews": "false", "checkForUpdates": False},
    "notebook-extension/tracker": {"windowingMode": "none"},
}


def chromium_path() -> str | None:
    return shutil.which("chromium") or shutil.which("chromium-browser")


def launched(playwright: Playwright, program: str) -> Browser:
    """The machine's own "chromium" or "firefox-esr"."""
    if program == "chromium":
        return playwright.chromium.launch(executable_path=chromium_path(), args=CHROMIUM_FLAGS)
    return playwright.firefox.launch(channel="moz-firefox", executable_path=shutil.which(program))


@contextmanager
def chromium() -> Iterator[Browser]:
    with sync_playwright() as playwright, launched(playwright, "chromium") as browser:
        yield browser


def new_page(browser: Browser, home: str, strays: list[str], scale: float = 1, **options: Any) -> Page:
    """A page on which each request for an address that does not start with `home` is stopped, and added to `strays`."""
    page = browser.new_page(**{"viewport": {"width": 1250, "height": 1000}, "device_scale_factor": scale} | options)  # type: ignore[arg-type]
    page.set_default_timeout(1000 * PATIENCE)

    def is_stray(address: str) -> bool:
        return not address.removeprefix("blob:").startswith(home)

    page.on("request", lambda request: strays.append(request.url) if is_stray(request.url) else None)
    page.route(is_stray, lambda route: route.abort())
    return page


class Lab:
    """A running JupyterLab, whose files are in `folder`."""

    def __init__(self, folder: Path, home: str, token: str) -> None:
        self.folder, self.home, self.token = folder, home, token

    def write(self, cells: Sequence[str]) -> str:
        """The name of a new notebook with this code."""
        name, empty = secrets.token_hex(4), {"metadata": {}, "outputs": [], "execution_count": None}  # type: ignore[var-annotated]
        notebook = {
            "cells": [{"cell_type": "code", "source": code, **empty} for code in cells],
            "metadata": {"kernelspec": {"name": "python3", "display_name": "Python 3"}},
            "nbformat": 4,
            "nbformat_minor": 4,
        }
        (self.folder / f"{name}.ipynb").write_text(json.dumps(notebook), encoding="utf-8")
        return name

    def open(self, page: Page, cells: Sequence[str]) -> None:
        """Show a new notebook with this code, and wait for its kernel."""
        name = self.write(cells)
        page.goto(f"{self.home}lab/workspaces/{name}/tree/{name}.ipynb?token={self.token}")
        page.wait_for_function(
            "window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel?.status == 'idle'"
        )
        page.evaluate("jupyterapp.restored.then(() => jupyterapp.shell.collapseLeft())")


def run_cell(page: Page, index: int) -> Locator:
    """Run a cell to its end, and return its output."""
    page.evaluate(
        """async (index) => {
            jupyterapp.shell.currentWidget.content.activeCellIndex = index;
            await jupyterapp.commands.execute("notebook:run-cell");
        }""",
        index,
    )
    return page.locator(".jp-CodeCell").nth(index).locator(".jp-OutputArea")


@contextmanager
def jupyter_lab(folder: Path) -> Iterator[Lab]:
    """It reads none of the user's own settings."""
    for name, settings in LAB_SETTINGS.items():
        (path := folder / f"settings/@jupyterlab/{name}.jupyterlab-settings").parent.mkdir(parents=True, exist_ok=True)
        path.write_text(json.dumps(settings), encoding="utf-8")
    own = {"JUPYTERLAB_SETTINGS_DIR": "settings", "JUPYTERLAB_WORKSPACES_DIR": "workspaces"}
    own |= {"JUPYTER_RUNTIME_DIR": "runtime", "JUPYTER_CONFIG_DIR": "config", "JUPYTER_DATA_DIR": "data"}
    environment = os.environ | {name: str(folder / part) for name, part in own.items()}
    command = [sys.executable, "-m", "jupyterlab", "--no-browser", "--ip=127.0.0.1", "--port=0", *LAB_FLAGS]
    command += ["--expose-app-in-browser", *["--allow-root"] * (hasattr(os, "geteuid") and os.geteuid() == 0)]
    with (folder / "log").open("w") as log:
        server = subprocess.Popen(command, cwd=folder, env=environment, stdout=log, stderr=log)
    try:
        deadline = time.monotonic() + PATIENCE
        while "is running at" not in (said := (folder / "log").read_text()):
            if server.poll() is not None or time.monotonic() > deadline:
                raise RuntimeError(f"JupyterLab did not start:\n{said}")
            time.sleep(0.1)
        (facts,) = (json.loads(path.read_text()) for path in folder.glob("runtime/jpserver-*[0-9].json"))
        yield Lab(folder, f"http://127.0.0.1:{facts['port']}/", facts["token"])
    finally:
        server.terminate()
        server.wait()
