"""The map, in Chromium."""

import re
import tomllib

import pytest

from headpond.dss import survey
from headpond.dss.examples import write_example

# On the Jacksboro example: a hill, the river above its dam and below it, and the banks at the dam.
HILL, ABOVE, BELOW = (-84.262, 36.519), (-84.285, 36.5333), (-84.3525, 36.5475)
BANKS = (-84.3335, 36.5215), (-84.3265, 36.5275)


@pytest.fixture
def open_example(server, open_tab, request):
    def open_it(name, more=""):
        study = write_example(name, server.folder / request.node.name)
        study.write_text(study.read_text().replace("[site]\n", f"[site]\n{more}\n"))
        page = open_tab(server, f"/map?study={request.node.name}/study.toml")
        page.locator("[data-ready]").wait_for()
        return page, study

    return open_it


def keys(study):
    return tomllib.loads(study.read_text())


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def tile(page, key):
    return page.locator(f".tile[data-key={key}]")


def test_the_slider_shows_the_surveys_figures_and_a_reload_keeps_it(open_example, expect):
    page, study = open_example("jacksboro")
    low = page.locator(".picture-pool").get_attribute("src")
    page.get_by_role("slider", name="Height of the dam").press("PageUp")
    expect(page.locator(".picture-pool")).not_to_have_attribute("src", low)
    height_m = float(page.get_by_role("slider").get_attribute("aria-valuenow"))
    level = survey(study, heights_m=[height_m]).to_dict()["levels"][0]
    for _ in range(2):
        expect(page.locator(".pool-headline")).to_contain_text(f"A dam of {height_m:g} m")
        assert float(tile(page, "volume_mcm").get_attribute("data-value")) == pytest.approx(
            level["volume_mcm"], 0.01
        )
        expect(tile(page, "landcover_km2")).to_have_count(3)
        page.reload()
    press(page, "Study only this height")
    page.get_by_text(f"A run tries {height_m:g} m.").wait_for()
    assert keys(study)["design"]["heights_m"] == [height_m]


def test_a_click_off_the_rivers_changes_nothing(open_example, click_map, expect):
    page, study = open_example("jacksboro")
    before = study.read_text()
    click_map(page, *HILL)
    page.get_by_text("No river is drawn there").wait_for()
    page.reload()
    page.locator("[data-ready]").wait_for()
    press(page, "Zoom to all")
    expect(page.locator(".leaflet-control-scale")).to_have_text("5 km")
    click_map(page, -84.45, 36.55)
    page.get_by_text("No river is drawn there").wait_for()
    press(page, "Use that point anyway")
    expect(page.locator(".problem")).to_contain_text("Nothing was changed")
    assert study.read_text() == before


def test_a_moved_dam_tells_what_it_loses_and_what_it_keeps(open_example, click_map, open_tab, server, expect):
    page, study = open_example("jacksboro", f"powerhouse = {list(BELOW)}")
    study.write_text(study.read_text() + "[flood]\npeak_m3s = 300\n")
    other = open_tab(server, page.url.removeprefix(server.origin))
    before, river = keys(study), page.locator(".river")
    expect(river).to_contain_text("560 mm a year on 72.01 km²")
    click_map(page, *BELOW)
    page.get_by_text("the old site's powerhouse removed").wait_for()
    expect(page.locator(".notice", has_text="given for the old site")).to_contain_text("flood.peak_m3s")
    assert "powerhouse" not in keys(study)["site"]
    catchment_km2 = tile(page, "catchment_km2").get_attribute("data-value")
    assert float(catchment_km2) > 100
    expect(tile(other, "catchment_km2")).to_have_attribute("data-value", catchment_km2)
    expect(page.locator(".gauge")).to_contain_text("taken, unchanged")
    press(page, "Undo")
    expect(tile(page, "fall_m")).to_be_visible()
    assert keys(study) == before


def test_a_record_is_scaled_from_the_last_site_if_it_was_gauged_there(open_example, click_map, expect):
    page, study = open_example("jacksboro")
    click_map(page, *ABOVE)
    page.get_by_text("has not been scaled").wait_for()
    expect(page.locator(".river")).to_contain_text("The river brings 40.32 million m³")
    expect(page.locator(".river")).not_to_contain_text("560 mm")
    press(page, "Yes: the gauge drains 72.0 km²")
    expect(page.locator(".river")).to_contain_text("560 mm")
    assert keys(study)["inflow"]["gauge_catchment_km2"] == 72.01


def test_the_axis_is_redrawn_and_the_powerhouse_placed(open_example, click_map, expect):
    page, study = open_example("jacksboro")
    press(page, "Draw its axis")
    click_map(page, *BANKS[0])
    page.get_by_text("Now click the other bank").wait_for()
    click_map(page, *BANKS[1])
    page.get_by_text("The axis was redrawn").wait_for()
    assert keys(study)["site"]["axis"] == [pytest.approx(bank, abs=5e-4) for bank in BANKS]
    press(page, "Place the powerhouse")
    click_map(page, *BELOW)
    expect(tile(page, "fall_m")).to_contain_text("to the powerhouse")
    expect(page.locator(".leaflet-tooltip", has_text="Powerhouse")).to_be_visible()
    assert keys(study)["site"]["powerhouse"] == pytest.approx(BELOW, abs=3e-3)
    press(page, "At the dam's foot")
    expect(tile(page, "fall_m")).to_have_count(0)
    assert "powerhouse" not in keys(study)["site"]
    press(page, "Let a run find the best")
    page.get_by_text("Type the places").click()
    expect(page.get_by_label("Powerhouse", exact=True)).to_have_value("auto")


def test_the_keyboard_alone_places_a_dam_and_sets_its_height(open_example, tab_to, unnamed_controls, expect):
    page, study = open_example("jacksboro")
    view = page.get_by_role("application", name="Map")
    centre = "view => Object.values(getElement(view).map.getCenter())"
    tab_to(page, view)
    lat, lon = view.evaluate(centre)
    page.keyboard.press("ArrowUp")
    page.wait_for_function(
        f"([view, lat]) => ({centre})(view)[0] > lat + 0.005", arg=[view.element_handle(), lat]
    )
    view.locator(".leaflet-map-pane:not(.leaflet-pan-anim)").wait_for(state="attached")
    lat, lon = view.evaluate(centre)
    page.keyboard.press("Enter")
    anyway, moved = (
        page.get_by_role("button", name="Use that point anyway"),
        page.get_by_text("The dam was moved"),
    )
    anyway.or_(moved).wait_for()
    if anyway.count():
        tab_to(page, anyway)
        page.keyboard.press("Enter")
    moved.wait_for()
    assert keys(study)["site"]["dam"] == pytest.approx([lon, lat], abs=0.01)
    tab_to(page, page.get_by_role("slider"))
    height_m = float(page.get_by_role("slider").get_attribute("aria-valuenow"))
    page.keyboard.press("ArrowLeft")
    expect(page.locator(".pool-headline")).to_contain_text(f"A dam of {height_m - 1:g} m")
    tab_to(page, page.get_by_role("button", name="Find sites"))
    page.keyboard.press("Enter")
    page.get_by_role("dialog").get_by_label("Runoff (mm)").wait_for()
    assert unnamed_controls(page) == []


def test_sites_are_found_and_a_click_opens_one(open_example, click_map, expect):
    page, study = open_example("mountains")
    before = study.read_text()
    limits = "heights_m = [20]\nlongest_waterway_km = 12\nsurveys = 0\nruns = 0\n"
    study.with_name("sites.toml").write_text(f"[sites]\n{limits}[economics]\ntariff_per_kwh = 0.11\n")
    press(page, "Find sites")
    press(page, "Search")
    expect(page.get_by_role("dialog").get_by_role("alert")).to_contain_text("give the water")
    page.get_by_label("Runoff (mm)").fill("1200")
    press(page, "Search")
    expect(page.get_by_role("heading", name="the best set has")).to_be_in_viewport()
    expect(page.locator(".leaflet-tooltip", has_text=re.compile("^1$"))).to_be_in_viewport()
    page.get_by_role("button", name="Site 1:").click()
    title = page.get_by_role("dialog").get_by_role("heading").inner_text()
    place = [float(part) for part in title.partition(" at ")[2].split(",")]
    press(page, "Close")
    click_map(page, *place)
    press(page, "Open this site")
    page.wait_for_url("**site-1*/**")
    expect(page.locator(".river")).to_contain_text(re.compile(r"The runoff is 1,(19|20)\d mm"))
    expect(page.get_by_text("From a SYNTHETIC flow record")).to_be_visible()
    assert keys(study.parent / "site-1" / "study.toml")["site"]["axis"][0] == pytest.approx(place, abs=5e-3)
    assert study.read_text() == before
