"""A click in the web app, until its pool is on screen, against the `headpond survey` command; and the slider.

It needs the app's extra, Playwright, and Chromium on PATH. The times are taken in the browser, from the
input event to the first frame after the new picture of the pool has loaded.
"""

import json
import re
import shutil
import signal
import subprocess
import sys
import tomllib
from contextlib import contextmanager
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

from playwright.sync_api import sync_playwright
from sites_vs_run import HEADPOND, command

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
        try:
            browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
            page = browser.new_page(viewport={"width": 1366, "height": 768})
            page.set_default_timeout(300_000)
            page.goto(re.search(r"http\S+", server.stdout.readline())[0])
            page.get_by_role("link", name="Map").click()
            page.locator("[data-ready]").wait_for()
            page.evaluate(WATCH)
            yield page
        finally:
            server.send_signal(signal.SIGINT)


def lag_s(page, act):
    page.wait_for_timeout(300)
    page.evaluate("lags.length = 0")
    act()
    return page.wait_for_function("lags[0]").json_value()


def shown(page, key):
    return float(page.locator(f".tile[data-key={key}]").get_attribute("data-value"))


def measure(dem):
    clicks_s, surveys_s, slides_s, agree = [], [], [], True
    with TemporaryDirectory() as folder:
        study = Path(folder, "study.toml")
        study.write_text(f"[site]\ndem = {json.dumps(str(dem))}\n")
        command(folder, "survey", dem, "--dam", "86.568,27.477")  # it may have to compile
        with map_page(folder) as page:
            view = page.locator(".nicegui-leaflet")
            for lon, lat in PLACES:
                view.evaluate(CENTRE_ON, [lat, lon])
                clicks_s.append(lag_s(page, view.click))
                for step in range(SLIDER_STEPS):
                    key = "ArrowRight" if step % 4 < 2 else "ArrowLeft"
                    slides_s.append(lag_s(page, lambda key=key: page.get_by_role("slider").press(key)))
                height_m = page.get_by_role("slider").get_attribute("aria-valuenow")
                dam = ",".join(map(str, tomllib.loads(study.read_text())["site"]["dam"]))
                surveys_s.append(
                    command(folder, "survey", dem, "--dam", dam, "--heights", height_m)["seconds"]
                )
                level = json.loads(Path(folder, "results/survey/results.json").read_text())["levels"][0]
                agree &= abs(shown(page, "volume_mcm") / level["volume_mcm"] - 1) < 0.01
    return {
        "ours_s": median(clicks_s),
        "peer_s": median(surveys_s),
        "clicks_s": clicks_s,
        "surveys_s": surveys_s,
        "slider_median_s": median(slides_s),
        "slider_worst_s": max(slides_s),
        "agree": agree,
    }


if __name__ == "__main__":
    print(json.dumps(measure(Path(sys.argv[1]).absolute()), indent=2))
