import numpy as np
import pytest
from plotly.graph_objects import Figure

from headpond.dss import InputError, charts

HOMES = {"rule_reliability": "compare", "response_surface": "sweep", "regret": "sweep"}
HOMES |= dict.fromkeys(("supply_curve", "energy_against_land", "energy_against_connectivity"), "sites")
HOMES |= dict.fromkeys(("long_profile", "output_by_plant", "storage_by_plant", "critical_period"), "cascade")
HOMES |= dict.fromkeys(("added_energy_by_height", "added_bc_by_height"), "cascade")


def trace(figure, name):
    (found,) = [trace for trace in figure.data if trace.name == name]
    return found


@pytest.mark.parametrize("name", charts.__all__)
def test_each_chart_is_a_valid_figure_with_a_sentence_and_units(name, result_of, folder_of):
    kind = HOMES.get(name, "run")
    figure = getattr(charts, name)(result_of(kind))
    assert isinstance(figure, Figure)
    assert figure.layout.title.subtitle.text.endswith(".")
    titles = [axis.title.text for axis in (figure.layout.xaxis, figure.layout.yaxis)]
    assert any(title.endswith((")", "B/C")) for title in titles) or figure.data[
        0
    ].colorbar.title.text.endswith(")")
    assert figure.data == getattr(charts, name)(folder_of(kind)[1]).data


def test_a_chart_with_no_data_says_what_it_needs(result_of):
    for name in charts.__all__:
        if "flow" not in name and name != "mass_curve":
            with pytest.raises(InputError, match=f"nothing for {name}, which needs"):
                getattr(charts, name)(result_of("flows"))
    with pytest.raises(InputError, match="draws a result"):
        charts.streams(result_of("run").designs)


def test_the_best_design_lies_on_its_ratios_line(result_of):
    best = result_of("run").best
    figure = charts.energy_by_height(result_of("run").to_dict() | {"verdict": "build"})
    line = trace(figure, f"Ratio {best.ratio:g}")
    assert figure.layout.yaxis.title.text == "Net energy (GWh a year)"
    assert trace(figure, "Best design").y == (best.rule_net_energy_gwh,)
    assert dict(zip(line.x, line.y, strict=True))[best.height_m] == best.rule_net_energy_gwh


def test_a_design_that_is_not_to_be_built_gets_no_star(result_of):
    result = result_of("run")
    assert result.verdict == "do_not_build"
    for figure in (charts.bc_by_height(result), charts.trade_off(result)):
        assert "Best design" not in [each.name for each in figure.data]
    assert trace(charts.bc_by_height(result), "Highest B/C").y == (result.designs.bc_ratio.max(),)


def test_with_no_land_use_a_small_plants_energy_is_gross_and_in_mwh(result_of):
    document = result_of("run").to_dict()
    for row in (*document["designs"], document["best"]):
        row |= {"biomass_loss_gwh": None, "rule_energy_gwh": 0.25, "energy_gwh": 0.3}
    figure = charts.energy_by_height(document | {"ranked_by": "gross energy", "verdict": None})
    assert figure.layout.yaxis.title.text == "Gross energy (MWh a year)"
    assert trace(figure, "Best design").y == (250,)


def test_the_streams_add_up_to_the_npv(result_of):
    result = result_of("appraise")
    figure = charts.streams(result)
    assert figure.layout.xaxis.title.text == "Present value (billion LKR)"
    assert sum(sum(bars.x) for bars in figure.data) == pytest.approx(result.npv.mean)
    costs = trace(figure, "Costs")
    largest = result.streams.query("kind == 'cost'").nlargest(1, "mean").iloc[0]
    assert costs.x[0] - costs.error_x.arrayminus[0] == pytest.approx(-largest.p95)


def test_the_bars_of_loss_add_up_to_its_chance(result_of):
    result = result_of("appraise")
    assert sum(trace(charts.npv_distribution(result), "Loss").y) == pytest.approx(
        100 * result.probability_of_loss
    )


def test_the_dam_fills_a_v_shaped_valley_to_its_crest(result_of):
    document = result_of("survey").to_dict()
    crest_m = document["levels"][-1]["level_m"] + document["freeboard_m"]
    document["profile"] = [
        {"distance_m": x, "ground_level_m": crest_m - 70 + abs(x - 100)} for x in range(0, 201, 20)
    ]
    dam = charts.valley_profile(document).data[1]
    x, y = np.array(dam.x[:-1]), np.array(dam.y[:-1])
    assert (x.min(), x.max()) == pytest.approx((30, 170))
    assert abs(np.trapezoid(y, x)) == pytest.approx(140 * 70 / 2)


def test_the_response_surface_puts_each_scenario_in_its_cell(result_of):
    result = result_of("sweep")
    figure = charts.response_surface(result)
    surface, keys = figure.data[0], (figure.layout.xaxis.title.text, figure.layout.yaxis.title.text)
    assert surface.colorbar.title.text == "Expected NPV (billion INR)"
    for row in result.scenarios.to_dict("records"):
        across, up = surface.x.index(f"{row[keys[0]]:g}"), surface.y.index(f"{row[keys[1]]:g}")
        assert surface.z[up][across] == pytest.approx(row["npv"] / 1e9)


@pytest.mark.parametrize(
    ("changes", "kind"),
    [
        ({"method": "latin_hypercube"}, "scatter"),
        ({"varied": ["economics.tariff_per_kwh"]}, "scatter"),
        ({"varied": ["name", "economics.tariff_per_kwh"], "method": "table"}, "bar"),
    ],
)
def test_other_shapes_of_sweep_show_a_scenario_with_no_result(changes, kind, result_of):
    document = result_of("sweep").to_dict() | changes
    document["scenarios"] = [row | {"name": f"case {row['scenario']}"} for row in document["scenarios"]]
    document["scenarios"][0]["score"] = None
    figure = charts.response_surface(document)
    assert figure.data[0].type == kind
    assert "no result" in figure.to_json().lower()


def test_a_daily_record_shows_the_energy_of_the_headline_too(folder_of):
    document = folder_of("run")[1]
    best = document["best"] | {"rule_energy_gwh": 1.5, "daily_loss_gwh": 0.25}
    figure = charts.rule_energy(document | {"best": best})
    assert [gwh for gwh in trace(figure, "Sub-monthly steps").x if gwh] == [1.5]
    assert 1.75 in trace(figure, "Monthly steps").x


def test_a_short_record_has_ticks_only_at_whole_years(folder_of):
    document = folder_of("flows")[1]
    short = document | {"river": document["river"] | {"annual": document["river"]["annual"][:3]}}
    assert charts.annual_flows(short).layout.xaxis.dtick == 1
