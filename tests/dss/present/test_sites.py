"""The files, the page and the stored run of the search of a basin. They share one search."""

import io
import json
import re
import tomllib
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pyproj
import pytest
import rasterio
import shapely
from pyogrio import list_layers, raw
from python_calamine import CalamineWorkbook
from rich.console import Console

from headpond.dss import InputError, Store, load_study
from headpond.dss.notes import Notes
from headpond.dss.present.account.kinds import account_of
from headpond.dss.present.files import write_files
from headpond.dss.present.findings.sites import sites_findings, warn_of_sites
from headpond.dss.present.replace import replace_files
from headpond.dss.present.terminal import show
from headpond.dss.study.load import study_from_keys

SEASONS = "seasons_assumed.csv"


@pytest.fixture(scope="module")
def result(result_of):
    return result_of("sites")


@pytest.fixture(scope="module")
def folder(folder_of):
    return folder_of("sites")[0]


@pytest.fixture
def write(result, tmp_path, monkeypatch):
    """Write the search, or a later one of its first few sites, with no map."""
    monkeypatch.chdir(tmp_path)

    def write_it(count=None, *, has_seasons=True):
        document = result.to_dict()
        if count:
            sites = [site | {"cascade": None} for site in document["sites"][:count]]
            files = {site["study"]: result.files[site["study"]] + "# later\n" for site in sites}
            document |= {
                "sites": sites,
                "files": files | ({SEASONS: result.files[SEASONS]} if has_seasons else {}),
            }
        write_files(document, None, tmp_path / "out", result.csv_files)
        return tmp_path / "out"

    return write_it


def layer(folder, name):
    about, _, shapes, columns = raw.read(str(folder / "sites.gpkg"), layer=name)
    return (
        pd.DataFrame(dict(zip(about["fields"], columns, strict=True))),
        shapely.from_wkb(shapes),
        about["crs"],
    )


def studies(folder):
    return sorted(path.name for path in folder.glob("*.toml"))


def printed(document):
    console = Console(file=io.StringIO(), width=80, markup=False)
    show(account_of(document), console)
    return console.file.getvalue()


def test_the_terminal_opens_with_the_answer_and_fits_a_screen(result):
    document = result.to_dict()
    wide = {
        "lon": -177.1234,
        "lat": -36.1234,
        "gross_head_m": 1234,
        "installed_mw": 1234,
        "energy_gwh": 12345,
    }
    document["sites"] = [site | wide | {"incomplete": True} for site in document["sites"]] * 20
    text = printed(document)
    assert " ".join(text.split()).startswith(result.findings[0])
    assert len(text.splitlines()) <= 26
    rows = [line.split() for line in text.splitlines() if "-177.123" in line]
    assert [row[0] for row in rows] == [
        f"{site.rank}*" if site.chosen else f"({site.rank})*" for site in result.sites.head(10).itertuples()
    ]
    assert {len(row) for row in rows} == {10}
    assert "* Its catchment runs off the DEM." in text


def test_the_geopackage_holds_each_scheme_where_its_row_says(result, folder):
    sites = result.sites
    assert {name for name, _ in list_layers(folder / "sites.gpkg")} == {
        *("dams", "axes", "powerhouses", "waterways", "bypassed_reaches", "pools", "rivers")
    }
    for name, keys in (("dams", ["lon", "lat"]), ("powerhouses", ["powerhouse_lon", "powerhouse_lat"])):
        table, points, crs = layer(folder, name)
        to_degrees = pyproj.Transformer.from_crs(crs, 4326, always_xy=True)
        places = np.column_stack(to_degrees.transform(*shapely.get_coordinates(points).T))
        assert places == pytest.approx(sites[keys].to_numpy(), abs=1e-7)
        pd.testing.assert_frame_equal(
            table[["study", "chosen", "npv"]], sites[["study", "chosen", "npv"]], check_dtype=False
        )
    _, pools, _ = layer(folder, "pools")
    assert shapely.is_valid(pools).all()
    assert shapely.area(pools) / 1e6 == pytest.approx(sites.area_km2.to_numpy(), rel=0.005)
    _, reaches, _ = layer(folder, "rivers")
    assert shapely.length(reaches).sum() / 1000 == pytest.approx(result.basin.river_km, rel=0.005)


@pytest.mark.parametrize("flag", ["chosen", "incomplete", "has_canal", "below_lake"])
def test_a_yes_or_no_is_a_boolean_in_the_geopackage(flag, result, folder):
    table, _, _ = layer(folder, "dams")
    assert table[flag].tolist() == result.sites[flag].tolist()


def test_a_bypassed_reach_follows_the_river_between_the_ends_of_its_waterway(result, folder):
    (table, bypassed, _), (_, waterways, _) = layer(folder, "bypassed_reaches"), layer(folder, "waterways")
    assert list(table["rank"]) == list(result.sites["rank"][result.sites.waterway_km > 0])
    for end in (0, -1):
        assert shapely.equals(shapely.get_point(bypassed, end), shapely.get_point(waterways, end)).all()
    assert shapely.covers(shapely.union_all(layer(folder, "rivers")[1]).buffer(1), bypassed).all()


def test_studies_are_files_and_stay_out_of_the_workbook_and_the_page(result, folder):
    assert ["cascade_01.toml", *pd.read_csv(folder / "sites.csv").study] == studies(folder)
    assert load_study(folder / "site_01.toml").inflow.file == folder / SEASONS
    book = CalamineWorkbook.from_path(folder / "results.xlsx")
    assert {"sites", "supply_curve", "trade_off"} <= set(book.sheet_names)
    cells = str([book.get_sheet_by_name(name).to_python() for name in book.sheet_names])
    for text in (cells, (folder / "report.html").read_text(encoding="utf-8")):
        assert "site_01.toml" in text
        assert "snap_m" not in text


@pytest.mark.parametrize("has_seasons", [True, False])
def test_a_second_search_leaves_only_its_own_studies_and_says_nothing_of_them(write, caplog, has_seasons):
    write()
    out = write(2, has_seasons=has_seasons)
    assert studies(out) == ["site_01.toml", "site_02.toml"]
    assert (out / "site_01.toml").read_text().endswith("# later\n")
    assert [path.name for path in out.glob("seasons*")] == [SEASONS] * has_seasons
    assert ".toml" not in caplog.text
    assert has_seasons == (not caplog.text)


def test_an_edited_study_is_set_aside_and_keeps_its_seasons(write, caplog):
    out = write()
    edited = (out / "site_01.toml").read_text() + "# mine\n"
    (out / "site_01.toml").write_text(edited)
    write(2)
    assert (out / "site_01.old.toml").read_text() == edited
    assert (out / "site_01.toml").read_text().endswith("# later\n")
    assert len(caplog.records) == 1
    write(2, has_seasons=False)
    assert (out / SEASONS).exists()


def test_an_edited_cascade_is_set_aside_and_keeps_the_studies_that_it_reads(write, result):
    out = write()
    (out / "cascade_01.toml").write_text(result.files["cascade_01.toml"] + "# mine\n")
    write(2)
    assert (out / "cascade_01.old.toml").read_text().endswith("# mine\n")
    assert (out / "site_01.toml").read_text() == result.files["site_01.toml"]
    assert (out / "site_01.result.toml").read_text().endswith("# later\n")


def test_the_command_names_the_cascade_file(result, cli, monkeypatch):
    monkeypatch.setattr("headpond.dss.jobs.sites.sites", lambda *args, **options: result)
    told = cli("sites", "dem.tif", "--out", "out").stderr
    assert f"cascade_01.toml ({result.sites.cascade.count()} sites)" in told
    assert f"headpond cascade {Path('out/cascade_01.toml')}" in told


def test_new_studies_never_read_seasons_that_were_edited_for_an_old_one(write, result):
    out = write()
    (out / "mine.toml").write_text(result.files["site_01.toml"])
    (out / SEASONS).write_text("my own")
    write(2)
    assert (out / SEASONS).read_text() == "my own"
    read = tomllib.loads((out / "site_02.toml").read_text())["inflow"]["file"]
    assert (out / read).read_text() == result.files[SEASONS]


def test_a_study_that_another_names_stays_and_the_results_name_the_new_one(write, result, tmp_path):
    out = write()
    (tmp_path / "plan.toml").write_text('upper = "out/site_01.toml"\n[economics]\n')
    write(2)
    assert (out / "site_01.toml").read_text() == result.files["site_01.toml"]
    named = list(pd.read_csv(out / "sites.csv").study)
    document = json.loads((out / "results.json").read_text())
    assert named == [site["study"] for site in document["sites"]] == ["site_01.result.toml", "site_02.toml"]
    assert [(out / name).read_text() for name in named] == [document["files"][name] for name in named]


def test_another_job_in_the_folder_leaves_the_studies_for_the_next_search_to_clear(write, result):
    out = write()
    replace_files(out, {"results.json": lambda path: path.write_text("{}")})
    assert studies(out) == ["cascade_01.toml", *result.sites.study]
    assert (out / SEASONS).exists()
    assert studies(write(1)) == ["site_01.toml"]


def test_a_stored_search_is_shown_compared_and_written_again(result, folder, cli, tmp_path):
    result = replace(result, command="headpond sites dem.tif")
    result.save("results")
    replace(result, chosen=replace(result.chosen, schemes=99), files=result.files | {"x.toml": ""}).save(
        "results"
    )
    assert "sites" in cli("runs", "list").stdout
    assert re.search(rf"chosen.schemes +{result.chosen.schemes}\n", cli("runs", "show", 1).stdout)
    assert list(Store("results").compare(1, 2).key) == ["chosen.schemes"]
    for command in (["report"], ["runs", "export"]):
        assert cli(*command, 1, "--out", command[0]).exit_code == 0
        assert studies(tmp_path / command[0]) == studies(folder)
        assert shapely.equals(layer(tmp_path / command[0], "pools")[1], layer(folder, "pools")[1]).all()
    with pytest.raises(InputError, match=r"run: headpond sites dem\.tif"):
        Store("results").repeat(1)


def test_the_command_prints_the_names_that_the_folder_has(result, write, cli_json, tmp_path, monkeypatch):
    (write() / "site_01.toml").write_text("# mine")
    (tmp_path / "plan.toml").write_text('upper = "out/site_01.toml"\n[economics]\n')
    monkeypatch.setattr("headpond.dss.jobs.sites.sites", lambda *args, **options: result)
    document = cli_json("sites", "dem.tif", "--out", "out")
    assert document["sites"][0]["study"] == "site_01.result.toml"
    assert document == json.loads((tmp_path / "out" / "results.json").read_text())


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--tariff", 0.1], "--runoff-mm"),
        (["--runoff-mm", 1200], "--tariff"),
        (["--runoff-mm", 1200, "--tariff", 0], "above 0"),
    ],
)
def test_the_command_says_what_is_missing(cli, example, options, message):
    done = cli("sites", example("mountains") / "dem_synthetic.tif", *options)
    assert done.exit_code == 2
    assert message in done.stderr


def test_no_powerhouse_is_on_the_edge_of_the_dem_and_the_first_study_runs(result, folder, cli_json):
    _, powerhouses, _ = layer(folder, "powerhouses")
    with rasterio.open(result.study["sites"]["dem"]) as dem:
        assert shapely.box(*dem.bounds).buffer(-2 * dem.res[0]).contains(powerhouses).all()
    best, first = cli_json("run", folder / "site_01.toml")["best"], result.sites.iloc[0]
    assert best["height_m"] == first.height_m
    assert best["gross_head_m"] == pytest.approx(first.gross_head_m, rel=0.05)


def test_a_tariff_in_cents_and_a_study_that_cannot_run_stop_the_reader(result):
    sites = result.sites.assign(incomplete=False, survey_note=None, run_note=None, bc_ratio=48.0)
    notes = Notes()
    sites.loc[2, ["survey_note", "run_note"]] = "No way leads there."
    study = study_from_keys(result.study, Path("basin.toml"))
    warn_of_sites(study, replace(result, sites=sites), None, True, notes)
    cents, failure = notes.serious_warnings
    assert "not in cents" in cents
    assert failure == "The full survey fails, and so would the study, at site 3. No way leads there."


def test_an_empty_set_names_the_limit_that_emptied_it(result):
    study = study_from_keys(result.study, Path("basin.toml"), {"sites.budget": 500})
    empty = replace(result, chosen=replace(result.chosen, schemes=0), sites=result.sites.assign(chosen=False))
    empty = replace(empty, findings=sites_findings(study, empty))
    assert printed(empty.to_dict()).startswith(
        "No scheme that pays at 0.110 USD a kWh fits within a budget of 500 USD."
    )


@pytest.fixture(scope="module")
def page(folder, open_report):
    return open_report(folder)


def assert_shown(page, site):
    assert page.inner_text("#site h3").startswith(f"Site {site['rank']}:")
    assert page.inner_text("#site code") == f"headpond run {site.study}"
    assert page.inner_text("#site .standing").startswith("Chosen" if site.chosen else "Not chosen")
    assert f"{site.bc_ratio:.2f}" in page.locator("#site .figure").all_inner_texts()
    assert page.inner_text("#site .doubts").startswith("Its catchment runs off") == site.incomplete
    assert page.get_attribute("#basin .site.shown", "data-site") == str(site["rank"])
    assert re.sub(r"\D", "", page.inner_text("tr[aria-current=true] td")) == str(site["rank"])


def test_a_site_is_shown_by_its_mark_its_row_or_the_keys(page, result):
    sites = result.sites
    assert_shown(page, sites.iloc[0])
    page.click('#basin [data-site="3"] .badge', force=True)
    assert_shown(page, sites.iloc[2])
    page.keyboard.press("ArrowLeft")
    assert_shown(page, sites.iloc[1])
    page.locator("#sites tbody tr").first.click()
    for _, site in sites.iterrows():
        assert_shown(page, site)
        page.keyboard.press("ArrowDown")
    assert page.complaints == []


def test_marks_differ_in_shape_and_outline(page, result):
    assert set(result.sites.chosen) == set(result.sites.incomplete) == {True, False}
    for site in result.sites.itertuples():
        shape, dashes = page.eval_on_selector(
            f'[data-site="{site.rank}"] .badge',
            "mark => [mark.tagName, getComputedStyle(mark).strokeDasharray]",
        )
        assert (shape == "circle", dashes == "none") == (not site.incomplete, site.chosen)


def test_the_map_is_north_up_and_true_to_its_scale_bar_at_any_zoom(page, result):
    first = result.sites[result.sites.waterway_km > 0].iloc[0]
    bearing_deg, _, length_m = pyproj.Geod(ellps="WGS84").inv(
        *first[["lon", "lat", "powerhouse_lon", "powerhouse_lat"]]
    )
    page.locator("#sites tbody tr").nth(first["rank"] - 1).click()
    scales = []
    for button in ("#zoom-site", "#zoom-all"):
        page.click(button)
        east_px, south_px = page.eval_on_selector(
            ".shown .waterway",
            """line => {
                const onScreen = at => line.getPointAtLength(at).matrixTransform(line.getScreenCTM());
                const a = onScreen(0), b = onScreen(line.getTotalLength());
                return [b.x - a.x, b.y - a.y];
            }""",
        )
        number, unit = page.locator(".furniture text").first.text_content().split()
        scales.append(
            float(number)
            * {"m": 1, "km": 1000}[unit]
            / page.eval_on_selector(".scale", "bar => bar.getBBox().width")
        )
        assert np.hypot(east_px, south_px) * scales[-1] == pytest.approx(length_m, rel=0.01)
        assert np.degrees(np.arctan2(east_px, -south_px)) == pytest.approx(bearing_deg, abs=1)
    assert scales[0] < scales[1] / 2


def test_users_text_stays_text_on_the_page(result, awkward, open_report, tmp_path):
    name, document = awkward[0], result.to_dict()
    document["sites"][0] |= {"survey_note": name, "incomplete": False}
    write_files(document, result.layers, tmp_path, {})
    page = open_report(tmp_path)
    assert page.inner_text("h1") == page.inner_text("#site .doubts") == name
    assert name in page.inner_text("#checks")
    assert page.complaints == []
