"""A running `headpond app`, and tabs on it that can reach nothing else."""

import os
import re
import signal
import subprocess
import sys
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import urlsplit

import pytest

# Only a failing test waits this long.
PATIENCE_MS = 120_000


@dataclass(frozen=True)
class Server:
    folder: Path
    address: str  # as printed, with its token
    process: subprocess.Popen

    @property
    def port(self):
        return urlsplit(self.address).port

    @property
    def origin(self):
        return f"http://127.0.0.1:{self.port}"

    @property
    def token(self):
        return self.address.partition("token=")[2]


@pytest.fixture(scope="session")
def start_app():
    """`with start_app(folder) as server` runs the app on a free port, and ends it with Ctrl-C."""
    pytest.importorskip("nicegui")
    if os.name != "posix":
        pytest.skip("needs signals")

    @contextmanager
    def start(folder, *options):
        # A suite started in a shell's background ignores Ctrl-C, and its children would inherit that.
        code = "import signal; signal.signal(signal.SIGINT, signal.default_int_handler)\n"
        code += "from headpond.dss.cli import main; main()"
        command = [sys.executable, "-c", code, "app", str(folder), "--no-browser", *map(str, options)]
        # NiceGUI behaves otherwise if it sees that pytest is running.
        environment = {name: value for name, value in os.environ.items() if name != "PYTEST_CURRENT_TEST"}
        with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, env=environment) as process:
            try:
                address = re.search(r"http\S+", process.stdout.readline())
                assert address, "the app printed no address"
                yield Server(Path(folder), address[0], process)
            finally:
                process.send_signal(signal.SIGINT)
                try:
                    process.wait(30)
                finally:
                    process.kill()

    return start


@pytest.fixture(scope="module")
def server(start_app, tmp_path_factory):
    """One app for a module's tests, in a folder that starts empty."""
    with start_app(tmp_path_factory.mktemp("app")) as running:
        yield running


@pytest.fixture
def open_tab(browser):
    """`open_tab(server, path)` gives a page. The test fails if a script throws or asks for another host."""
    context = browser.new_context(viewport={"width": 1366, "height": 768})
    context.set_default_timeout(PATIENCE_MS)
    outside, thrown = [], []

    def block(route):
        outside.append(route.request.url)
        route.abort()

    def open_it(server, path=None):
        page = context.new_page()
        page.route(re.compile(f"^(?!{re.escape(server.origin)}/)"), block)
        page.on("pageerror", lambda error: thrown.append(str(error)))
        if path is None:
            page.goto(server.address)
        else:
            context.request.get(server.address)  # which leaves the token in a cookie
            page.goto(server.origin + path)
        return page

    yield open_it
    context.close()
    assert outside == []
    # NiceGUI asks Plotly to resize a chart even if that has just been removed, which does no harm.
    assert [error for error in thrown if not error.startswith("Resize must be passed a displayed plot")] == []


@pytest.fixture
def expect():
    """Playwright's assertions, which wait."""
    assertions = pytest.importorskip("playwright.sync_api").expect
    assertions.set_options(timeout=PATIENCE_MS)
    return assertions


@pytest.fixture
def click_map():
    """Click with the mouse where the map shows this longitude and latitude."""

    def click(page, lon, lat):
        view = page.locator(".nicegui-leaflet[data-ready]")
        to_pixels = "(view, place) => getElement(view).map.latLngToContainerPoint(place)"
        view.click(position=view.evaluate(to_pixels, [lat, lon]))

    return click


@pytest.fixture
def tab_to():
    """Press Tab until a control has the focus, which must then show."""

    def press(page, control):
        control.wait_for()
        for _ in range(80):
            page.keyboard.press("Tab")
            if control.evaluate("control => control === document.activeElement"):
                is_ringed = "each => getComputedStyle(each).outlineStyle != 'none'"
                assert control.evaluate(is_ringed) or control.evaluate("each => !!each.closest('.q-field')")
                return
        pytest.fail(f"Tab does not reach {control}")

    return press


@pytest.fixture
def unnamed_controls():
    """Those of a page that a screen reader would announce with no name."""
    roles = "button|link|textbox|searchbox|combobox|slider|spinbutton|checkbox|application|dialog"
    return lambda page: re.findall(rf'- (?:{roles})(?![a-z]| ").*', page.locator("body").aria_snapshot())
