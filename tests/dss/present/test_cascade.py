"""A cascade as it is shown: in the terminal, the charts, the page, the workbook and the CSV files."""

import csv
import json

import numpy as np
import pytest
from python_calamine import CalamineWorkbook

from headpond.dss import InputError, cascade, charts, load_study
from headpond.dss.present.account.kinds import account_of
from headpond.dss.present.files import write_files
from headpond.dss.present.river_order import down_the_river
from headpond.dss.present.workbook import sheets

HIGHLAND, GORGE, EASTFORK, FORD = "</script><b>x $a$ %{y}", "=1+1", "007", "2024"
QUICK = {"economics.draws": 1000, "inflow.last": "1991-05"}


@pytest.fixture
def document(folder_of):
    return folder_of("cascade")[1]


def tables_of(document):
    return {table.title: table for section in account_of(document).sections for table in section.tables}


def cells(table, label):
    (column,) = [column for column in table.columns if column.label == label]
    return list(column.cells)


def trace(figure, name):
    (found,) = [each for each in figure.data if each.name == name]
    return found


def rule_sentences(document):
    (section,) = [section for section in account_of(document).sections if section.name == "rule"]
    return " ".join(section.sentences)


def test_the_command_gives_the_verdict_first_and_writes_every_file(cli, tmp_path):
    assert "Next: headpond cascade" in cli("example", "cascade", "river").stdout
    (tmp_path / "river/study.toml").write_text("# the study of one of its plants")
    done = cli("cascade", "river", "--set", "plants.Highland.design.heights_m=[80]")
    folder = tmp_path / "results/cascade"
    document = json.loads((folder / "results.json").read_text())
    assert done.stdout.splitlines()[0] == document["verdict_reasons"][0] == "Build Highland, but not Ford."
    assert "With Highland, Gorge below it makes" in done.stdout
    assert "Operator's table" not in done.stdout
    assert "synthetic" in done.stderr
    assert len(done.stdout.splitlines()) < 60
    tables = {"plants", "operation", "optimum_operation", "operator_table", "proposals", "designs"}
    assert {path.stem for path in folder.glob("*.csv")} == tables | {"effects", "bill"}
    assert cli("report", "--out", "again").exit_code == 0
    assert (tmp_path / "again/report.html").read_bytes() == (folder / "report.html").read_bytes()


def test_verbose_prints_the_tables_and_json_only_the_document(cli, cli_json, example):
    quick = [word for key, value in QUICK.items() for word in ("--set", f"{key}={json.dumps(value)}")]
    printed = cli("cascade", example("cascade"), "--verbose", *quick).stdout
    assert all(title in printed for title in ("The designs of Ford", "to the other plants", "Stage 1"))
    assert cli_json("cascade", example("cascade"), *quick)["kind"] == "cascade"


@pytest.mark.parametrize("words", ["run", "compare --height 50", "appraise", "flows", "survey"])
def test_a_command_for_one_dam_sends_a_cascade_to_its_own(words, cli, example):
    done = cli(*words.split(), example("cascade"))
    assert done.exit_code == 2
    assert "Run it with `headpond cascade`" in done.stderr


def test_a_folder_that_cannot_take_the_result_is_refused_before_the_file_is_read(cli, tmp_path):
    (tmp_path / "taken").write_text("a file")
    done = cli("cascade", "absent.toml", "--out", "taken")
    assert done.exit_code == 2
    assert "taken" in done.stderr
    assert "absent.toml" not in done.stderr


def test_a_tributary_is_listed_where_it_joins():
    links = [("side", "mouth", 5), ("top", "middle", 9), ("middle", "mouth", None), ("mouth", None, 20)]
    plants = [dict(zip(("name", "downstream", "natural_flow_m3s"), each, strict=True)) for each in links]
    assert [row["name"] for row in down_the_river(plants)] == ["top", "middle", "side", "mouth"]


def test_the_profile_has_each_plants_levels_and_tells_the_proposed_apart(document):
    figure = charts.long_profile(document)
    assert trace(figure, "Bed level").y == (1000, 900, 700, 630)
    assert trace(figure, "Tailwater level").y == (1000, 660, 700, 630)
    assert trace(figure, "Full supply level").y == (1080, 920, 760, 655)
    assert figure.layout.xaxis.ticktext[1:] == (GORGE, EASTFORK, f"{FORD}<br>(not chosen)")
    assert trace(figure, "Pool: proposed").fillpattern.shape == "/"
    assert trace(figure, "Pool: not chosen").line.dash == "dot"
    assert trace(figure, "Tributary").y[0] == 700
    assert "schematic" in figure.layout.title.subtitle.text


def test_a_waterway_that_passes_a_plant_by_is_drawn_to_the_one_that_gets_it(document):
    document["plants"][0]["returns_to"] = FORD
    waterways = trace(charts.long_profile(document), "Waterway")
    assert waterways.y[:4] == (1000, 1000, 655, None)
    assert cells(tables_of(document)["Levels, storage and flow"], "Turbines discharge to")[:2] == [FORD, "-"]


def test_the_stacked_output_is_the_firm_power_through_the_critical_period(document):
    figure, period = charts.output_by_plant(document), document["critical_period"]
    *plants, target = figure.data
    (box,) = figure.layout.shapes
    inside = slice(int(box.x0 + 0.5), int(box.x1 + 0.5))
    assert (target.x[inside][0], target.x[inside][-1]) == (period["first"], period["last"])
    assert np.array(target.y) == pytest.approx(document["rule_p2_mw"], rel=1e-4)
    total_mw = np.sum([each.y for each in plants], axis=0)
    assert total_mw[inside].mean() == pytest.approx(period["mean_mw"], rel=0.005)


def test_a_critical_period_that_wraps_is_marked_at_both_ends_and_drawn_as_one(document):
    months = sorted({row["month"] for row in document["operation"]})
    document["critical_period"] |= {"first": months[-2], "last": months[2], "months": 5}
    boxes = charts.output_by_plant(document).layout.shapes
    assert [box.x1 - box.x0 for box in boxes] == [3, 2]
    assert list(charts.critical_period(document).data[0].x) == [*months[-2:], *months[:3]]


def test_storage_runs_from_empty_to_the_active_storage_in_each_plants_own_colour(document):
    storage, output = charts.storage_by_plant(document), charts.output_by_plant(document)
    (plant,) = [row for row in document["plants"] if row["name"] == EASTFORK]
    band = trace(storage, EASTFORK)
    assert (min(band.y), max(band.y)) == pytest.approx((0, plant["active_storage_mcm"]), abs=0.5)
    assert all(each.fillcolor == trace(output, each.name).fillcolor for each in storage.data)


def test_only_a_design_to_build_has_a_star(document):
    (built,) = [row for row in document["proposals"] if row["built"]]
    assert trace(charts.added_bc_by_height(document), "Chosen").y == (built["bc_ratio"],)
    built["verdict"] = "do_not_build"
    assert "Chosen" not in [each.name for each in charts.added_bc_by_height(document).data]


def test_an_appraisals_chart_is_of_the_plant_that_is_named(document):
    losses = trace(charts.npv_distribution(document, plant=FORD), "Loss")
    assert sum(losses.y) == pytest.approx(100 * document["appraisals"][FORD]["probability_of_loss"])
    with pytest.raises(InputError, match="name a proposed `plant`"):
        charts.npv_distribution(document)
    with pytest.raises(InputError, match=f"Choose from: .*{FORD}"):
        charts.streams(document, plant=GORGE)


def test_the_effects_on_the_others_and_its_own_energy_are_what_a_dam_adds(document):
    effects = tables_of(document)[f"What {HIGHLAND} does to the other plants"]
    proposal = document["proposals"][0]
    assert cells(effects, "Lies below it")[cells(effects, "Plant").index(GORGE)] == "yes"
    elsewhere_gwh = float(cells(effects, "Change in energy")[-1])
    assert elsewhere_gwh + proposal["own_energy_gwh"] == pytest.approx(proposal["added_energy_gwh"], abs=0.5)


def test_a_design_with_a_higher_npv_than_the_chosen_is_named(example):
    choice = {"plants.Highland.design.heights_m": [95], "plants.Highland.design.installed_mw": [35, 45]}
    choice |= {"economics.draws": 1000, "plants.Ford": None}
    choice |= {f"plants.{name}.downstream": None for name in ("Gorge", "Eastfork")}
    by_energy = cascade(load_study(example("cascade"), choice | {"design.objective": "net_energy"}))
    assert "the design 95 m, 35.0 MW has the highest NPV" in " ".join(by_energy.findings)
    by_npv = cascade(load_study(example("cascade"), choice | {"design.objective": "npv"}))
    assert "highest NPV" not in " ".join(by_npv.findings)


def test_only_levels_that_change_with_the_month_get_twelve_rows(document):
    for row in document["operator_table"]:
        if row["plant"] == GORGE:
            row |= {key: 920.0 for key in row if key.endswith("level_m")}
        elif row["plant"] == EASTFORK:
            row |= {key: 750.0 for key in row if key.startswith(("stage", "surplus"))}
    tables = tables_of(document)
    assert [title for title in tables if "Operator" in title] == [f"Operator's table: {HIGHLAND}"]
    assert len(tables[f"Operator's table: {HIGHLAND}"].rows) == 12
    assert cells(tables["The same in every month"], "Plant") == [EASTFORK]
    assert f"passing on all that arrives: {GORGE}." in rule_sentences(document)


def test_a_seasonal_target_is_given_with_its_months(document):
    for row in document["operator_table"]:
        row["target_mw"] = 150.0 if row["month"] in (7, 8) else 75.0
    assert "150 MW in July and August; 75.0 MW in the other months" in rule_sentences(document)


def without(*names):
    return {f"plants.{name}": None for name in names}


ALONE = without("Gorge", "Eastfork", "Ford") | {"plants.Highland.downstream": None, "synthetic.records": 0}
CASES = {
    "one plant that does not pay": (ALONE, "Do not build"),
    "one plant that exists": (
        without("Highland", "Gorge", "Ford") | {"plants.Eastfork.downstream": None, "synthetic.records": 0},
        "The plant makes",
    ),
    "nothing pays": ({"economics.tariff_per_kwh": 0.04}, "Do not build Highland or Ford"),
    "no tariff": (
        {"economics.tariff_per_kwh": None, "economics.surplus_tariff_per_kwh": None, "design.ratios": [1, 2]},
        "No verdict",
    ),
    "no design fits": (without("Highland") | {"plants.Ford.design.heights_m": [35]}, "Do not build Ford"),
}


@pytest.mark.parametrize("case", CASES)
def test_every_shape_of_result_is_shown(case, example, tmp_path):
    changes, headline = CASES[case]
    few = {"plants.Highland.design.heights_m": [80], "plants.Highland.design.installed_mw": [35]}
    result = cascade(
        load_study(example("cascade"), QUICK | few | {"design.objective": "net_energy"} | changes)
    )
    result.save(tmp_path)
    account = account_of(result.to_dict())
    assert account.headline.startswith(headline)
    assert {"plants", "operation", "rule"} <= {section.name for section in account.sections}
    page = (tmp_path / "report.html").read_text().partition('<section id="assumptions">')[0]
    assert not any(word in page for word in (">None", " None", ">nan", " nan"))
    if result.verdict == "do_not_build":
        assert "proposed" not in cells(account.summary.table, "Status")
    if case == "one plant that does not pay":
        # The verdict may name another design, which is nearer to paying.
        assert "Highland: 80 m, 35.0 MW" in account.summary.figures.title
        assert "Highland: 80 m, 35.0 MW" in account.sentences[-1]


def test_names_stay_text_in_the_workbook_and_the_csv(folder_of):
    folder, document = folder_of("cascade")
    book = CalamineWorkbook.from_path(folder / "results.xlsx")
    names = [row[0] for row in book.get_sheet_by_name("plants").to_python()[1:]]
    assert names == [HIGHLAND, EASTFORK, GORGE, FORD]
    header, *streams = book.get_sheet_by_name("streams").to_python()
    assert (header[0], {row[0] for row in streams}) == ("Plant", {HIGHLAND, FORD})
    values = {row[3]: row[1] for row in book.get_sheet_by_name("summary").to_python()}
    assert values[f"appraisals.{FORD}.npv.mean"] == pytest.approx(document["appraisals"][FORD]["npv"]["mean"])
    with (folder / "operation.csv").open() as file:
        assert {row["plant"] for row in csv.DictReader(file)} == {HIGHLAND, EASTFORK, f"'{GORGE}"}


def test_too_many_months_for_the_workbook_are_left_to_the_csv(document, result_of, tmp_path, monkeypatch):
    monkeypatch.setattr(sheets, "MOST_MONTHLY_ROWS", 1000)
    write_files(document, None, tmp_path, result_of("cascade").csv_files)
    sheet = CalamineWorkbook.from_path(tmp_path / "results.xlsx").get_sheet_by_name("operation")
    assert sheet.to_python()[1:] == [["This table has 1,440 rows. It is in operation.csv."]]
    assert len((tmp_path / "operation.csv").read_text().splitlines()) == 1441


def test_a_long_river_is_cut_to_what_can_be_read(document):
    (plant,) = [row for row in document["plants"] if row["name"] == EASTFORK]
    names = [str(number) for number in range(140)]
    document |= {"proposals": None, "designs": None, "appraisals": {}}
    document["plants"] = [
        plant | {"name": name, "downstream": lower, "returns_to": lower}
        for name, lower in zip(names, [*names[1:], None], strict=True)
    ]
    for key in ("operation", "operator_table"):
        rows = [row for row in document[key] if row["plant"] == EASTFORK]
        document[key] = [row | {"plant": name} for name in names for row in rows]
    for row in document["operator_table"]:
        row["surplus_level_m"] = 740.0 + row["month"]
    assert account_of(document).summary.table.title == "The 20 largest of the 140 plants"
    assert sum("Operator" in title for title in tables_of(document)) == 16
    assert "operator_table.csv has them all" in rule_sentences(document)
    assert len(charts.long_profile(document).layout.xaxis.ticktext) <= 45
    first, *_, others, _ = charts.output_by_plant(document).data
    assert others.name == "134 other plants"
    assert np.array(others.y) == pytest.approx(134 * np.array(first.y), rel=1e-3)


def test_the_page_opens_with_the_verdict_and_shows_names_as_typed(folder_of, open_report):
    folder, document = folder_of("cascade")
    page = open_report(folder)
    assert page.inner_text(".headline") == f"Build {HIGHLAND}, but not {FORD}."
    assert page.locator(".verdict").all_inner_texts()[:2] == document["verdict_reasons"][1:]
    assert page.locator("main b", has_text="$a$").count() == 0
    assert page.locator("#plants .xtick").all_text_contents()[1:3] == [GORGE, EASTFORK]
    legend = page.locator("#operation .chart").first.locator(".legendtext").all_text_contents()
    assert set(legend) == {HIGHLAND, GORGE, EASTFORK, "Firm power", "Critical period"}
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    widths = page.eval_on_selector_all(
        "#proposals .chart, #plants .chart", "all => all.map(c => c.layout.width)"
    )
    assert widths == [470, 470, 976]
    assert page.complaints == []
    page.close()


def test_a_dam_that_pays_by_firming_others_is_not_said_to_need_a_higher_tariff(document):
    proposal, account = document["proposals"][0], account_of(document)
    assert proposal["verdict"] == "build"
    assert document["appraisals"][HIGHLAND]["break_even_tariff"] > 0.09
    assert not any("breaks even" in text for section in account.sections for text in section.details)
    assert f"(chance of a loss {proposal['probability_of_loss']:.0%})" in account.findings[0]
