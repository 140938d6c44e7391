"""The report in a real browser."""

import re
from dataclasses import replace

import numpy as np
import pytest

from headpond.dss import NoFeasibleDesign, run
from headpond.dss.present.account.kinds import account_of
from headpond.dss.present.files import write_files
from headpond.dss.present.page.report import write_page

CHARTS = {"run": 18, "survey": 3, "compare": 3, "appraise": 5, "sweep": 2, "sites": 3, "cascade": 16}
TILES = "tiles => tiles.map(t => [t.dataset.key, t.dataset.value, t.querySelector('.figure').textContent])"
BLUE_PIXELS = """canvas => {
    const rgba = canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height).data;
    let count = 0;
    for (let i = 0; i < rgba.length; i += 4) count += rgba[i + 2] > 1.3 * rgba[i + 1];
    return count / (canvas.width * canvas.height);
}"""
SPARE_PX = """charts => charts.map(
    chart => chart.getBoundingClientRect().right - chart.querySelector('svg').getBoundingClientRect().right
)"""
SIZES = {"kW": 1e-3, "MWh": 1e-3, "%": 1e-2}


@pytest.fixture(scope="module")
def document(folder_of):
    return folder_of("run")[1]


@pytest.fixture(scope="module")
def page(folder_of, open_report):
    return open_report(folder_of("run")[0])


def assert_figures_are(page, where, row):
    """Each tile holds the row's value, and shows it to the last digit printed."""
    tiles = {key: rest for key, *rest in page.eval_on_selector_all(f"{where} .tile", TILES)}
    numbers = [key for key in tiles if isinstance(row.get(key), float) and key != "reliability"]
    assert len(numbers) >= 4
    for key in numbers:
        value, text = tiles[key]
        digits, decimals, unit = re.match(r"([\d,]+\.?(\d*)) ?(\S*)", text).groups()
        size = SIZES.get(unit, 1)
        assert float(value) == row[key]
        assert abs(float(digits.replace(",", "")) * size - row[key]) <= 0.5001 * size / 10 ** len(decimals)


@pytest.mark.parametrize("kind", CHARTS)
def test_each_report_draws_offline_in_silence_and_fits_a_phone(kind, page, folder_of, open_report):
    folder, document = folder_of(kind)
    page = page if kind == "run" else open_report(folder)
    assert page.locator(".chart:has(.main-svg)").count() == CHARTS[kind]
    assert page.locator(".assumptions tbody tr").count() == len(document["assumptions"])
    assert page.inner_text("#command pre") == document["command"]
    assert not re.search(r"\b(None|nan|NaN|null|undefined)\b", page.inner_text("#decision"))
    page.set_viewport_size({"width": 360, "height": 740})
    page.wait_for_function("document.documentElement.scrollWidth <= 360")
    page.set_viewport_size({"width": 1366, "height": 768})
    assert page.complaints == []
    if kind != "run":
        page.close()


def test_the_first_screen_is_the_decision(page, document):
    loss = document["appraisal"]["probability_of_loss"]
    assert_figures_are(page, "#decision", document["best"] | {"probability_of_loss": loss})
    for part in (".headline", ".verdict", "#decision .tiles"):
        box = page.locator(part).first.bounding_box()
        assert box["y"] + box["height"] < 768
    assert page.locator(".caution li").all_inner_texts() == document["serious_warnings"]


def test_every_design_can_be_chosen_and_shows_its_own_figures(page, document):
    for row in document["designs"]:
        for select, key in (("#height", "height_m"), ("#ratio", "ratio"), ("#plant", "installed_mw")):
            page.select_option(select, f"{row[key]:g}")
        assert_figures_are(page, "#figures", row)
        assert page.inner_text("#status").startswith("The design that leads") == row["recommended"]


@pytest.mark.parametrize("starts_with_waterway", [False, True])
def test_designs_with_and_without_a_waterway_show_only_their_own_tiles(
    starts_with_waterway, result_of, open_report, tmp_path
):
    document = result_of("run").to_dict()
    first_m = document["best"]["height_m"]
    for row in document["designs"]:
        row["waterway_km"] = 2.5 if (row["height_m"] == first_m) == starts_with_waterway else 0.0
    write_page(document, account_of(document), None, tmp_path / "report.html")
    page = open_report(tmp_path)
    for height_m, waterway_km in {row["height_m"]: row["waterway_km"] for row in document["designs"]}.items():
        page.select_option("#height", f"{height_m:g}")
        keys = [key for key, *_ in page.eval_on_selector_all("#figures .tile", TILES)]
        assert ("waterway_km" in keys) == bool(waterway_km)
        assert keys.count("probability_of_loss") == 1
    assert page.complaints == []
    page.close()


def test_the_pool_on_the_map_has_the_area_of_the_chosen_height(page, document, result_of):
    layers = result_of("run").layers
    sheet_km2 = layers.flood_level_m.size * layers.cell_m**2 / 1e6
    dams = set()
    for level in document["levels"]:
        page.select_option("#height", f"{level['height_m']:g}")
        assert page.eval_on_selector("canvas", BLUE_PIXELS) * sheet_km2 == pytest.approx(
            level["area_km2"], rel=0.1
        )
        dams.add(page.get_attribute("#map path.dam", "d"))
    assert len(dams) == len(document["levels"])
    page.check("#see-through")
    assert page.eval_on_selector("canvas", BLUE_PIXELS) * sheet_km2 < 0.2 * level["area_km2"]
    page.uncheck("#see-through")


def test_the_scale_bar_is_true(page, result_of):
    layers = result_of("run").layers
    share = page.eval_on_selector(
        "path.scale", "p => p.getBBox().width / p.ownerSVGElement.viewBox.baseVal.width"
    )
    (label,) = [text for text in page.locator("#map text").all_text_contents() if text.endswith(" km")]
    assert share * layers.flood_level_m.shape[1] * layers.cell_m == pytest.approx(
        1000 * float(label[:-3]), rel=1e-3
    )


def test_users_text_appears_as_typed(page, awkward):
    name, classes = awkward
    assert page.inner_text("h1") == name
    assert page.title().startswith(name)
    assert set(page.locator("#classes span").all_inner_texts()) == set(classes)
    assert set(classes) <= set(page.locator(".legendtext").all_text_contents())


def test_it_prints_on_a4_with_every_chart_inside_its_column(page):
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    page.emulate_media(media="print")
    spare = page.eval_on_selector_all(
        ".chart",
        SPARE_PX,
    )
    pdf = page.pdf(prefer_css_page_size=True)
    page.emulate_media(media="screen")
    assert min(spare) >= -1
    size_pt = re.search(rb"/MediaBox \[0 0 ([\d.]+) ([\d.]+)", pdf).groups()
    assert [float(side) for side in size_pt] == pytest.approx([595, 842], abs=1)


def test_an_infeasible_run_says_why_and_leaves_out_what_it_lacks(small_study, open_report, tmp_path):
    with pytest.raises(NoFeasibleDesign) as raised:
        run(small_study(**{"design.min_dry_power_mw": 50, "design.heights_m": [30]}))
    result = raised.value.result
    write_files(result.to_dict(), result.layers, tmp_path, result.csv_files)
    page = open_report(tmp_path)
    assert page.inner_text(".headline").startswith("No design meets")
    assert page.inner_text("#status").startswith("Infeasible")
    assert page.locator("#operation, #money, #decision .tile").count() == 0
    assert page.complaints == []


def test_the_largest_map_and_200_designs_stay_under_10_mb(result_of, tmp_path):
    """Any DEM is resampled to at most 900 pixels a side, and noise packs worse than any terrain."""
    result, random = result_of("run"), np.random.default_rng(1)
    noise_m = random.uniform(400, 470, (900, 900)).astype(np.float32)
    land = random.integers(0, 3, noise_m.shape, dtype=np.int16)
    layers = replace(result.layers, elevation_m=noise_m, flood_level_m=noise_m, land_class=land)
    document = result.to_dict()
    document["designs"] = [row | {"ratio": n} for n in range(1, 18) for row in document["designs"]]
    write_page(document, account_of(document), layers, tmp_path / "report.html")
    assert len(document["designs"]) > 200
    assert (tmp_path / "report.html").stat().st_size < 10e6
