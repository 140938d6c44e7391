from pathlib import Path

import pytest

from headpond.dss import InputError, load_study


@pytest.mark.parametrize(
    ("setting", "message"),
    [
        ("desing.ratios=[1]", "desing is not a key of a study. Did you mean design"),
        ("plant.head=3", "Did you mean plant.head_m"),
        ("plant.reliability=0.9", "Did you mean design.reliability"),
        ("site.classes.forest.biomas_t_per_ha=1", "Did you mean site.classes.forest.biomass_t_per_ha"),
        ("design.reliability=90", r"design.reliability = 90: it must be 1 or less \(write 90% as 0.9\)"),
        ("design.heights_m=[10,-5]", "design.heights_m = -5: it must be above 0"),
        ("design.heights_m=[]", "at least 1"),
        ("design.objective=profit", "use 'net_energy'"),
        ("design.ratio_range=[1,6]", "keep one"),
        ("reservoir.evaporation_mm=[1,2]", "at least 12 values"),
        ("reservoir.evaporation_mm=-3", "0 or more"),
        ("reservoir.evaporation_mm=nan", "finite"),
        ("plant.efficiency=true", "not true or false"),
        ("plant.tailwater_m=10", "head_m and tailwater_m each set the head"),
        ("plant.units=3", "units would have no effect"),
        ("plant.penstock_length_m=3", "penstock_diameter_m"),
        ("operation.rule=mine", "use one of fitted, standard"),
        ("operation.rules.mine.seasons=[{months=[1],weight=1}]", "each month from 1 to 12 once"),
        (f"operation.rules.mine.minimum={[120] * 12}", "curve_unit"),
        ("plant=3", "give a table"),
        ("plant.head_m.x=3", "head_m is a value"),
        ("plant.head_m", "has no value"),
        ("plant.tailwater_m=", "does not set it"),
    ],
)
def test_a_mistake_is_named_with_its_cure(small_study, setting, message):
    with pytest.raises(InputError, match=message) as caught:
        load_study(small_study, [setting])
    assert "\n" not in str(caught.value)


@pytest.mark.parametrize(
    ("line", "cure"),
    [
        ('name = "C:\\dams"', "single quotes"),
        ("name = \u201cx\u201d", "straight quotes"),
        ("x = 0,9", "decimal point"),
    ],
)
def test_broken_toml_is_quoted_with_its_cure(tmp_path, line, cure):
    (tmp_path / "study.toml").write_text(f"\n{line}\n", encoding="utf-8")
    with pytest.raises(InputError, match=f"line 2.*{cure}"):
        load_study(tmp_path)


def test_paths_are_relative_to_the_study_and_take_backslashes(small_study):
    study = load_study(small_study, {"inflow.file": "d\u00e9bits 2\\flow.csv"})
    assert study.inflow.file == small_study.parent / "d\u00e9bits 2" / "flow.csv"


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_study_saved_by_notepad_loads(small_study, encoding):
    text = small_study.read_text().replace("Test valley", "Vall\u00e9e").replace("\n", "\r\n")
    small_study.write_bytes(text.encode(encoding))
    assert load_study(small_study).name == "Vall\u00e9e"


def test_overrides_take_bare_words_single_values_and_removal(small_study):
    study = load_study(
        small_study, ["design.reliability_basis=monthly", "design.heights_m=30", "plant.head_m="]
    )
    assert (study.design.reliability_basis, study.design.heights_m, study.plant.head_m) == (
        "monthly",
        (30,),
        None,
    )


def test_a_study_pasted_from_a_page_loads(small_study):
    pasted = "```toml" + small_study.read_text().replace("head_m = ", "head_m\u00a0= ") + "```\n"
    small_study.write_text(pasted, encoding="utf-8")
    assert load_study(small_study).plant.head_m == 100


@pytest.mark.parametrize("path", [r"data\flows.csv", r"new\table.csv", r"C:\Users\flows.csv"])
def test_a_backslash_between_double_quotes_is_explained(tmp_path, path):
    (tmp_path / "study.toml").write_text(f'[inflow]\nfile = "{path}"\n')
    with pytest.raises(InputError, match="backslashes in single quotes"):
        load_study(tmp_path)


def test_a_tilde_is_the_home_folder_only_where_there_is_one(small_study, cli):
    assert load_study(small_study, {"inflow.file": "~/flow.csv"}).inflow.file == Path.home() / "flow.csv"
    assert load_study(small_study, {"inflow.file": "~1.csv"}).inflow.file == small_study.parent / "~1.csv"
    done = cli("flows", small_study, "--set", "inflow.file=~$flows.xlsx")
    assert done.exit_code == 2
    assert "lock file that Excel keeps" in " ".join(done.stderr.split())


@pytest.mark.parametrize(
    "text",
    [
        "name = " + "[" * 2000 + "]" * 2000,
        "name = " + "[" * 200 + "]" * 200,
        "name = " + "{a = " * 2000 + "1" + "}" * 2000,
        "a." * 2000 + "a = 1",
        "[" + "a." * 2000 + "a]",
    ],
    ids=["lists", "fewer lists", "inline tables", "dotted key", "table's name"],
)
def test_deep_nesting_is_refused(tmp_path, small_study, text):
    (tmp_path / "deep.toml").write_text(text)
    with pytest.raises(InputError, match="nested over 50 deep"):
        load_study(tmp_path / "deep.toml")
    if "=" in text:
        with pytest.raises(InputError, match="nested over 50 deep"):
            load_study(small_study, [text])


def test_a_name_or_a_number_too_long_to_hold(tmp_path):
    with pytest.raises(InputError, match="no study file"):
        load_study(tmp_path / ("x" * 5000))
    (tmp_path / "study.toml").write_text("[plant]\nhead_m = " + "9" * 5000)
    with pytest.raises(InputError, match="thousands of digits"):
        load_study(tmp_path)
