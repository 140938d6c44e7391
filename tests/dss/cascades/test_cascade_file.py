"""A cascade file, its records, and what is said of their faults."""

import pandas as pd
import pytest

from headpond.dss import InputError, cascade, load_study, run
from headpond.dss.study.load import study_from_keys


def test_own_keys_beat_shared_ones_but_not_those_of_the_cascade(river, small_study):
    path = river(
        {"reservoir": {"evaporation_mm": 900}, "plant": {}, "inflow": {"unit": "mcm"}},
        upper={
            "study": "study.toml",
            "site": None,
            "inflow": {"scale": 0.5},
            "reservoir": {"evaporation_mm": 500},
        },
        lower={"inflow": {"file": "flows.csv", "column": "lower"}},
    )
    study = load_study(path)
    upper, lower = study.plants["upper"], study.plants["lower"]
    assert (upper.reservoir.evaporation_mm, lower.reservoir.evaporation_mm) == (500, 900)
    assert (upper.inflow.file, upper.inflow.scale) == (small_study.parent / "inflow.csv", 0.5)
    assert (upper.design.heights_m, upper.design.ratios) == ((60,), (1,))
    assert any("one design.ratios" in text and "upper" in text for text in cascade(study).warnings)
    elsewhere = study_from_keys(study.to_dict(), path.parent / "other/place.toml")
    assert elsewhere.model_dump() == study.model_dump()


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"lower": {"downstream": "upper"}}, "loop: (upper to lower to upper|lower to upper to lower)"),
        ({"lower": {"returns_to": "upper"}}, "loop"),
        ({"upper": {"downstream": "Lower"}}, "upper flows into Lower, but the plants are: upper, lower"),
        ({"upper": {"returns_to": True}}, "plant upper: returns_to = True: give a plant's name"),
        ({"upper": {"inflow": {"column": "upper", "last": "2005-12"}},
          "lower": {"inflow": {"column": "lower", "first": "2005-06"}}},
         r"upper \(2001-06 to 2005-12\) and lower \(2005-06 to 2013-05\) do not overlap"),
        ({"upper": {"design": {"heights_m": [40, 60], "installed_mw": [30]}}}, "upper: It exists.* one"),
        ({"upper": {"design": {"heights_m": [60]}}}, "plant upper: It exists, so give its capacity"),
        ({"upper": {"design": {"installed_mw": [30]}}}, "plant upper: It exists, so give the height"),
        ({"upper": {"design": {"heights_m": [600], "installed_mw": [30]}}}, "plant upper: .*600"),
        ({"lower": {"site": None}}, r"no \[plants.lower.site\]"),
        ({"lower": {"study": "gone.toml"}}, "plant lower cannot be used. There is no study file"),
        ({"lower": {"study": "cascade.toml"}}, "a cascade itself"),
        ({"lower": {"downsteam": "upper"}}, "plant lower: downsteam .* Did you mean downstream"),
        ({"upper": {"economics": {"currency": "USD"}}, "lower": {"economics": {"currency": "INR"}}},
         "one economics.currency, but upper gives .*USD.* and lower gives .*INR"),
        ({"shared": {"inflows": "total"}}, "use 'natural' or 'local'"),
        ({"shared": {"plants": {}}}, "give each plant a table"),
        ({"shared": {"design": {"ratio_range": [1, 3]}}}, "List the ratios"),
    ],
)  # fmt: skip
def test_a_fault_names_its_plants(river, changes, message):
    with pytest.raises(InputError, match=message):
        cascade(river(**changes))


def test_what_the_records_hold_has_no_default(river):
    with pytest.raises(InputError, match='inflows = "natural" if'):
        load_study(river(), {"inflows": None})


def test_each_job_names_the_other(river, small_study):
    with pytest.raises(InputError, match="headpond cascade"):
        run(river())
    with pytest.raises(InputError, match="headpond run"):
        cascade(small_study)


def test_local_inflows_keep_their_losses_and_give_what_natural_ones_do(river, tmp_path):
    assert (pd.read_csv(tmp_path / "flows.csv").local < 0).sum() > 20
    natural = cascade(river())
    local = cascade(river({"inflows": "local"}, lower={"inflow": {"column": "local"}}))
    assert (local.p2_mw, local.rule_energy_gwh) == pytest.approx(
        (natural.p2_mw, natural.rule_energy_gwh), rel=1e-6
    )
    assert not local.serious_warnings + natural.serious_warnings


def test_a_code_for_gaps_is_no_loss(river, tmp_path):
    flows = pd.read_csv(tmp_path / "flows.csv")
    flows.loc[30:34, "local"] = -999
    flows.to_csv(tmp_path / "flows.csv", index=False)
    result = cascade(river({"inflows": "local"}, lower={"inflow": {"column": "local"}}))
    assert result.operation.month.nunique() == 132
    assert any("-999" in text for text in result.warnings)


def test_records_of_the_other_kind_are_doubted(river):
    assert 'set inflows = "natural"' in " ".join(cascade(river({"inflows": "local"})).warnings)
    path = river(lower={"inflow": {"column": "lower", "scale": 0.2}})
    assert 'set inflows = "local"' in " ".join(cascade(path).serious_warnings)


def test_only_shared_months_are_run_and_that_is_said(river):
    result = cascade(river(lower={"inflow": {"column": "lower", "first": "2004-01"}}))
    assert result.operation.groupby("plant").month.min().tolist() == ["2004-06"] * 2
    assert any("leaves out a year or more of the record of upper" in text for text in result.warnings)


def test_levels_on_another_datum_give_no_backwater_and_a_serious_warning(river):
    apart = {"site": {"curve": "upper.csv"}, "plant": {}, "design": {"heights_m": [55], "installed_mw": [30]}}
    result = cascade(river(lower=apart))
    assert result.plants.backwater_m.tolist() == [0, 0]
    assert "cannot be on one datum" in result.serious_warnings[0]
    assert not cascade(river(lower=apart, upper={"backwater": False})).serious_warnings
