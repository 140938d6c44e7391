"""The app as its users meet it, in Chromium: files, the form, runs and rules."""

import json
import re
import tomllib

import openpyxl
import pytest

from headpond.dss.examples import write_example
from headpond.dss.jobs.store import Store

JACKSBORO_DAM = (-84.33, 36.5242)
AWKWARD = """<img src=x onerror=alert(1)> "q" '{{ 7*7 }}' $a$ ${b}"""


@pytest.fixture
def small(server, write_small_study, request):
    """A quick study from tables, in a folder of its own."""
    folder = server.folder / request.node.name
    folder.mkdir()
    return write_small_study(folder)


def at(study, page):
    return f"/{page}?study={study.parent.name}/{study.name}"


def keys(study):
    return tomllib.loads(study.read_text())


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def go(page, name):
    page.get_by_role("link", name=name, exact=True).click()
    page.locator("[aria-current]", has_text=name).wait_for()


def drop(page, zone, file):
    with page.expect_file_chooser() as chooser:
        press(page, f"Choose files: {zone}")
    chooser.value.set_files(file)


def choose(page, key, option):
    page.locator(".problem .field", has=page.locator(f"[data-key='{key}']")).locator(".q-select").click()
    page.get_by_role("option", name=option, exact=True).click()


def downloaded(page, name, path):
    with page.expect_download() as download:
        press(page, name)
    download.value.save_as(path)
    return path


def figures_of(page):
    return page.locator(".tile").evaluate_all(
        "all => all.map(tile => [tile.dataset.key, tile.dataset.value])"
    )


def test_dropped_files_lead_to_a_report_with_the_commands_figures(
    server, open_tab, click_map, expect, cli, tmp_path
):
    given = write_example("jacksboro", tmp_path / "given").parent
    months = [line for line in (given / "inflow.csv").read_text().splitlines() if line[:1].isdigit()]
    (given / "gauge.csv").write_text("\n".join(["month,flow_mcm", *months[:144]]))
    page = open_tab(server, "/?all=1")
    press(page, "Start from my own files")
    drop(page, "terrain", given / "dem.tif")
    page.get_by_text("Cells are about").wait_for()
    drop(page, "record", given / "gauge.csv")
    page.get_by_role("img", name="The record").wait_for()
    press(page, "Next: place the dam")
    click_map(page, *JACKSBORO_DAM)
    page.get_by_text("The runoff is").wait_for()
    press(page, "Next: the inputs")
    page.get_by_label("Tariff (per kWh)").fill("0.12")
    page.get_by_label("Dam heights to try").fill("30, 50")
    page.get_by_label("Capacities to try").fill("0.5")
    press(page, "Run the study")
    report = downloaded(page, "Download the report", tmp_path / "report.html")
    workbook = downloaded(page, "Download the workbook", tmp_path / "app.xlsx")

    study = server.folder / "study.toml"
    assert keys(study)["design"] == {"heights_m": [30, 50], "installed_mw": 0.5}
    assert cli("run", study, "--out", tmp_path / "command").exit_code == 0
    document = json.loads((tmp_path / "command" / "results.json").read_text())
    assert page.locator("main h2").first.inner_text() == document["verdict_reasons"][0]
    shown = dict(figures_of(page))
    for key in ("height_m", "installed_mw", "rule_energy_gwh", "area_km2", "unit_cost", "bc_ratio"):
        assert float(shown[key]) == document["best"][key]
    tiles = re.compile(r'data-key="([^"]*)"\s+data-value="([^"]*)"')
    assert tiles.findall(report.read_text()) == tiles.findall(
        (tmp_path / "command" / "report.html").read_text()
    )
    assert ("bc_ratio", shown["bc_ratio"]) in tiles.findall(report.read_text())
    ours, theirs = (
        openpyxl.load_workbook(path) for path in (workbook, tmp_path / "command" / "results.xlsx")
    )
    assert list(ours["designs"].values) == list(theirs["designs"].values)

    headings = page.locator("main :is(h2, h3)").all_inner_texts()
    designs = next(place for place, words in enumerate(headings) if "at each height" in words)
    assert designs < headings.index("Keep in mind")
    expect(page.locator(".marked td").first).to_have_text(re.compile(r"^►\s\d+$"))

    expect(page.get_by_text("have changed since")).to_be_hidden()
    press(page, "reservoir.evaporation_mm")
    page.get_by_role("dialog").get_by_label("Evaporation (mm)").fill("900")
    expect(page.get_by_text("have changed since")).to_be_visible()
    assert keys(study)["reservoir"] == {"evaporation_mm": 900}


def test_a_bad_record_is_mended_by_the_choices_offered(server, open_tab, small, expect, tmp_path):
    rows = [f"{year}-{month:02},1,{10 * month}" for year in (2001, 2002, 2003) for month in range(1, 13)]
    (tmp_path / "two.csv").write_text("\n".join(["date,Upper,Gorge", *rows]))
    (tmp_path / "letter.csv").write_text("Dear colleague,\nthe record is in the post.\n")
    page = open_tab(server, at(small, "files"))
    page.get_by_text("The river brings").wait_for()
    drop(page, "record", tmp_path / "letter.csv")
    expect(page.get_by_role("alert").filter(has_text="letter.csv")).to_be_visible()
    expect(page.get_by_text("The river brings")).to_have_count(0)
    drop(page, "record", tmp_path / "two.csv")
    choose(page, "inflow.column", "Gorge")
    choose(page, "inflow.unit", "mcm")
    page.get_by_text("The river brings 780.0 million m³ a year").wait_for()
    assert keys(small)["inflow"] == {"file": "inputs/two.csv", "column": "Gorge", "unit": "mcm"}


def test_a_number_that_a_refusal_asks_for_is_taken_on_enter(server, open_tab, small):
    small.write_text(small.read_text().replace("[inflow]", "[inflow]\ngauge_catchment_km2 = 2000"))
    page = open_tab(server, at(small, "files"))
    page.get_by_role("alert").get_by_label("Catchment of the dam").fill("1000")
    page.keyboard.press("Enter")
    page.get_by_text("mm a year on 1,000 km²").wait_for()


def test_a_file_dropped_in_the_wrong_place_can_be_undone(server, open_tab, small, expect):
    before = keys(small)
    page = open_tab(server, at(small, "files"))
    page.get_by_text("The river brings").wait_for()
    drop(page, "record", small.with_name("curve.csv"))
    page.locator(".problem").wait_for()
    press(page, "Undo")
    page.get_by_text("The river brings").wait_for()
    assert keys(small) == before


def test_a_run_outlives_a_reload_and_is_cancelled_from_another_tab(server, open_tab, small, expect):
    endless = (
        f"heights_m = {[*range(11, 61)]}\nratios = {[*range(1, 11)]}\ninstalled_mw = {[*range(51, 61)]}\n"
    )
    small.write_text(re.sub(r"heights_m.*\n.*\n.*\n", endless, small.read_text()))
    page, other = open_tab(server, at(small, "results")), open_tab(server, at(small, "inputs"))
    press(page, "Run the study")
    expect(page.get_by_role("button", name="Cancel")).to_be_visible()
    page.reload()
    expect(page.get_by_role("button", name="Run", exact=True)).to_be_disabled()
    press(other, "Cancel")
    for tab in (page, other):
        expect(tab.get_by_text("The run was cancelled")).to_be_visible()
        expect(tab.get_by_role("button", name="Run", exact=True)).to_be_enabled()
    go(page, "Earlier runs")
    expect(page.get_by_text("There are no runs yet")).to_be_visible()


def test_two_tabs_an_editor_and_a_reload_all_see_one_study(server, open_tab, small, expect):
    first, second = (open_tab(server, at(small, "inputs")) for _ in range(2))
    first.get_by_label("Tariff (per kWh)").fill("0.07")
    expect(second.get_by_label("Tariff (per kWh)")).to_have_value("0.07")
    second.get_by_label("Evaporation (mm)").fill("800")
    expect(first.get_by_label("Evaporation (mm)")).to_have_value("800")
    small.write_text(small.read_text().replace("0.07", "0.09  # from the regulator"))
    expect(first.get_by_label("Tariff (per kWh)")).to_have_value("0.09")
    first.get_by_label("Currency").fill("NPR")
    expect(second.get_by_label("Currency")).to_have_value("NPR")
    first.reload()
    expect(first.get_by_label("Evaporation (mm)")).to_have_value("800")
    assert "0.09  # from the regulator" in small.read_text()


def test_a_refused_value_holds_up_the_run(server, open_tab, small, expect):
    page = open_tab(server, at(small, "inputs"))
    page.get_by_label("Discount rate").fill("8")
    page.get_by_text("Not saved.").wait_for()
    press(page, "Run the study")
    expect(page.get_by_text("What you typed for economics.discount_rate was not saved")).to_be_visible()
    assert "discount_rate" not in keys(small)["economics"]


def test_a_rule_starts_from_the_last_run_and_is_compared(server, open_tab, small, expect):
    page = open_tab(server, at(small, "results"))
    press(page, "Run the study")
    page.get_by_text("Download the report").wait_for()
    go(page, "Rules")
    page.get_by_role("button", name="Start from the operator's table").click()
    page.get_by_label("Targets (MW), January").wait_for()
    press(page, "Compare the rules")
    page.get_by_text("Operating rules for a dam").wait_for()
    store = Store(small.parent / "results")
    energy_gwh = {rule["name"]: rule["energy_gwh"] for rule in store.load().document["rules"]}
    assert energy_gwh["mine"] == pytest.approx(store.load(1).document["best"]["rule_energy_gwh"], rel=0.005)
    expect(page.get_by_role("row", name="mine").first).to_contain_text(f"{energy_gwh['mine']:.1f}")

    expect(page.get_by_text("compare again")).to_be_hidden()
    page.get_by_label("Targets (MW), June").fill("none")
    page.get_by_text("needs a number for every month").wait_for()
    press(page, "Compare the rules")
    page.get_by_text("was not saved. Correct it").wait_for()
    page.get_by_label("Targets (MW), June").fill("12.5")
    expect(page.get_by_text("compare again")).to_be_visible()
    assert keys(small)["operation"]["rules"]["mine"]["targets_mw"][5] == 12.5


def test_a_run_with_no_feasible_design_is_set_beside_the_one_before(
    server, open_tab, small, expect, cli, tab_to
):
    assert cli("run", small, "--out", small.parent / "results").exit_code == 0
    page = open_tab(server, at(small, "inputs"))
    tab_to(page, page.get_by_label("Find an input"))
    page.keyboard.type("most land flooded design")
    tab_to(page, page.get_by_label("Most land flooded (km²)"))
    page.keyboard.type("1")
    tab_to(page, page.get_by_role("button", name="Run", exact=True))
    page.keyboard.press("Enter")
    expect(page.locator("h2.headline")).to_contain_text("No design")
    expect(page.locator("h2.headline + p")).to_contain_text("km²")
    go(page, "Earlier runs")
    expect(page.get_by_role("row", name="design.max_area_km2").get_by_role("cell").last).to_have_text("1")
    _, earlier, later = page.get_by_role("row", name="In short").get_by_role("cell").all()
    expect(later).to_contain_text("No design")
    expect(earlier).not_to_contain_text("No design")


def test_users_text_stays_text_and_every_control_has_a_name(
    server, open_tab, small, expect, cli, unnamed_controls
):
    name, file = json.dumps(AWKWARD), "<img src=x> '{{ 7*7 }}' $a$.csv"
    land = small.with_name("land.csv")
    land.write_text(land.read_text().replace("forest", '"' + AWKWARD.replace('"', '""') + '"'))
    small.with_name("inflow.csv").rename(small.with_name(file))
    text = small.read_text().replace('"Test valley"', name).replace("classes.forest", f"classes.{name}")
    text = (
        text.replace("inflow.csv", file) + f"[operation]\nrule = {name}\nrules.{name}.weights = {[1] * 12}\n"
    )
    small.write_text(text)
    assert cli("run", small, "--out", small.parent / "results").exit_code == 0
    page = open_tab(server, at(small, "files"))
    expect(page.locator("dd", has_text=file)).to_be_visible()
    for link, place in {
        "Files": "dd",
        "Map": ".tile dt",
        "Inputs": "h1",
        "Results": ".tile dd",
        "Rules": "h3",
        "Earlier runs": ".q-select",
    }.items():
        go(page, link)
        expect(page.locator(place, has_text=AWKWARD).first).to_be_visible()
        expect(page).to_have_title(f"{link}: {AWKWARD} - Headpond")
        assert page.locator("img[src=x]").count() == 0
        assert unnamed_controls(page) == []


def test_an_example_with_no_site_opens_on_what_it_sets(server, open_tab, expect):
    page = open_tab(server, "/?all=1")
    press(page, "chilime")
    expect(page.get_by_role("navigation").get_by_role("link")).to_have_text(
        ["Inputs", "Results", "Earlier runs"]
    )
    expect(page.get_by_label("Cash flows: File")).to_be_visible()
