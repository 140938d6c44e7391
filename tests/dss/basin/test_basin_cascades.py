"""The cascade files of a search."""

import tomllib
from pathlib import Path

import numpy as np
import pytest

from headpond.dss import cascade
from headpond.dss.basin.cascades import cascade_files
from headpond.dss.study.load import study_from_keys
from headpond.models.basin.rivers import Rivers

# Nodes 0 and 1 join at 2, and run on to 5. Nodes 6 and 7 are another river, and 8 is a third.
RIVERS = Rivers(np.array([2, 2, 3, 4, 5, -1, 7, -1, -1]), np.ones(9), np.zeros(9))


def files_for(places, **keys):
    study = study_from_keys({"name": "x", "sites": {"dem": "x.tif", "runoff_mm": 1}, **keys}, Path("x.toml"))
    texts, file_of = cascade_files(study, RIVERS, {f"{name}.toml": place for name, place in places.items()})
    return {file: tomllib.loads(text) for file, text in texts.items()}, file_of


def test_each_river_with_two_schemes_has_a_file():
    files, file_of = files_for({"a": (7, 7), "b": (0, 2), "c": (4, 5), "d": (1, 1), "e": (6, 6), "f": (8, 8)})
    assert {site[0]: file[8:10] for site, file in file_of.items()} == dict.fromkeys(
        "ae", "01"
    ) | dict.fromkeys("bcd", "02")
    assert files["cascade_02.toml"]["inflows"] == "natural"
    assert files["cascade_02.toml"]["plants"] == {
        "b": {"study": "b.toml", "proposed": True, "downstream": "c"},
        "d": {"study": "d.toml", "proposed": True, "downstream": "c"},
        "c": {"study": "c.toml", "proposed": True},
    }


def test_branches_with_no_scheme_below_them_are_no_cascade():
    assert files_for({"a": (0, 2), "b": (1, 1)}) == ({}, {})


@pytest.mark.parametrize(("below", "returns_to"), [({"c": (5, 5)}, "c"), ({}, False)])
def test_a_waterway_that_passes_a_scheme_by_returns_further_down(below, returns_to):
    plant = files_for({"a": (0, 4), "b": (3, 3)} | below)[0]["cascade_01.toml"]["plants"]["a"]
    assert (plant["downstream"], plant["returns_to"]) == ("b", returns_to)


def test_plants_are_chosen_by_the_searchs_objective_unless_their_studies_give_one():
    places = {"a": (6, 6), "b": (7, 7)}
    assert files_for(places)[0]["cascade_01.toml"]["design"] == {"objective": "npv"}
    assert "design" not in files_for(places, design={"objective": "bc_ratio"})[0]["cascade_01.toml"]


def test_the_file_runs_as_it_stands_and_follows_a_renamed_study(valley, tmp_path):
    result, chosen = valley.search({"economics.draws": 1000})
    out = tmp_path / "out"
    out.mkdir()
    (out / "site_01.toml").write_text("# mine")
    (tmp_path / "mine.toml").write_text('[plants.mine]\nstudy = "out/site_01.toml"\n')
    result.save(out)
    assert (out / "site_01.toml").read_text() == "# mine"
    assert "cascade_01.toml" in (out / "report.html").read_text(encoding="utf-8")
    assert set(chosen.cascade) == {"cascade_01.toml"}
    assert result.sites[~result.sites.chosen].cascade.isna().all()

    plants = cascade(out / "cascade_01.toml").proposals
    from_the_top = chosen.sort_values("dam_m", ascending=False)
    assert [f"{name}.toml" for name in plants.name] == list(from_the_top.study)
    assert list(plants.own_energy_gwh) == pytest.approx(list(from_the_top.energy_gwh), rel=0.1)
