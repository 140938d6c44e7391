"""A click in the web app, until its pool is on screen, against the `headpond survey` command; and the slider.

It needs Chromium on PATH. The times are taken in the browser, from the input event to the first frame after
the new picture of the pool has loaded. Each turn is at another place, so there are five at most. The peak
memory is the server's.
"""

import json
import re
import shutil
import signal
import subprocess
import tomllib
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path

from measured import MemoryWatch
from playwright.sync_api import sync_playwright
from rows import Answers, Comparison, figure, median_time
from timing import HEADPOND, Turn, headpond, in_turn

# Longitudes and latitudes on rivers of the tile N27E086, large and small.
PLACES = [(86.568, 27.477), (86.711, 27.711), (86.22, 27.735), (86.43, 27.155), (86.665, 27.365)]
SLIDER_STEPS = 20
WATCH = """() => {
    window.lags = [];
    let start = null;
    for (const type of ["click", "keydown"]) addEventListener(type, event => start = event.timeStamp, true);
    document.addEventListener("load", event => {
        if (event.target.matches(".picture-pool")) {
            requestAnimationFrame(() => setTimeout(() => lags.push((performance.now() - start) / 1000)));
        }
    }, true);
}"""
CENTRE_ON = "(view, place) => { getElement(view).map.setView(place, 10, {animate: false}) }"


@contextmanager
def map_page(folder):
    # A shell's background job ignores Ctrl-C, and its children would inherit that.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    serve = [HEADPOND, "app", folder, "--no-browser"]
    with (
        subprocess.Popen(serve, stdout=subprocess.PIPE, text=True) as server,
        sync_playwright() as playwright,
    ):
        memory = MemoryWatch(server.pid)
        try:
            browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
            page = browser.new_page(viewport={"width": 1366, "height": 768})
            page.set_default_timeout(300_000)
            page.goto(re.search(r"http\S+", server.stdout.readline())[0])
            page.get_by_role("link", name="Map").click()
            page.locator("[data-ready]").wait_for()
            page.evaluate(WATCH)
            yield page, memory
        finally:
            server.send_signal(signal.SIGINT)


def lag_s(page, act):
    page.wait_for_timeout(300)
    page.evaluate("lags.length = 0")
    act()
    return page.wait_for_function("lags[0]").json_value()


def shown(page, key):
    return float(page.locator(f".tile[data-key={key}]").get_attribute("data-value"))


def measure(turns, dem):
    study, places, slides = Path("app/study.toml"), iter(PLACES), []
    study.parent.mkdir()
    study.write_text(f"[site]\ndem = {json.dumps(str(dem))}\n")
    headpond("survey", dem, "--dam", "86.568,27.477")  # It may have to compile.
    with map_page(study.parent) as (page, memory):
        view, slider = page.locator(".nicegui-leaflet"), page.get_by_role("slider")

        def click():
            lon, lat = next(places)
            view.evaluate(CENTRE_ON, [lat, lon])
            seconds = lag_s(page, view.click)
            for step in range(SLIDER_STEPS):
                key = "ArrowRight" if step % 4 < 2 else "ArrowLeft"
                slides.append(Turn(lag_s(page, partial(slider.press, key))))
            return Turn(seconds, memory.peak_mb, shown(page, "volume_mcm"))

        def survey():
            dam = ",".join(map(str, tomllib.loads(study.read_text())["site"]["dam"]))
            turn = headpond("survey", dem, "--dam", dam, "--heights", slider.get_attribute("aria-valuenow"))
            [level] = json.loads((turn.answer / "results.json").read_text())["levels"]
            return replace(turn, answer=level["volume_mcm"])

        ours, theirs = in_turn(min(turns, len(PLACES)), click, survey)
    difference = max(abs(own.answer / other.answer - 1) for own, other in zip(ours, theirs, strict=True))
    yield Comparison(
        "From a click on the tile to its pool on screen, at another place each turn",
        "`headpond survey` there",
        ours,
        theirs,
        Answers(difference < 0.01, f"Storage within {difference:.2%}"),
        aim=3,
    )
    worst_s = max(slide.seconds for slide in slides)
    yield f"A step of the slider takes {median_time(slides)}, and {figure(worst_s)} s at worst."
