"""Every word that could scale a unit is understood, or the read stops and asks. Records are synthetic."""

import pytest
from hypothesis import HealthCheck, assume, given, settings
from hypothesis import strategies as st

from headpond.dss.notes import Notes
from headpond.dss.readers.curves import read_curve, read_land_use
from headpond.dss.readers.records import read_flows, read_rainfall
from headpond.models.errors import InputError

JANUARY_S = 31 * 86_400
CFS_MCM = 0.3048**3 * JANUARY_S / 1e6
NAMES = "Jan,Feb,Mar,Apr,May,Jun,Jul,Aug,Sep,Oct,Nov,Dec"


def record(header="flow", *titles, value=1):
    return [*titles, f'date,"{header}"', *(f"2001-{month:02},{value}" for month in range(1, 13))]


# Mm3 in January, where the file has 1.
HEADERS = {
    JANUARY_S / 1e6: [
        "Inflow at Kotmale [m3/s]",
        "Mean daily discharge (m3/s)",
        "Vazão média (m³/s)",
        "Расход, m3/s",
        "Inflow at Kotmale m3/s",
        "Flow (m3/s) at Kotmale",
        "Flow (Kotmale) (m3/s)",
        "Lac Saint-Jean (m3/s)",
        "Strøm (m3/s, provisional)",
        "natural_flow_m3s",
        "Q / m3 s-1",
    ],
    CFS_MCM: [
        "Mill Creek (cfs)",
        "Flow at Old Mill (cfs)",
        "Flow (cfs) Mill Creek",
        "Gauge 100 (cfs)",
        "Foot Bridge (cfs)",
    ],
    1e-3: [
        "Inflow x 1000 (m3)",
        "Inflow (m3) x1000",
        "Inflow (1 000 m3)",
        "Inflow, thousand m3",
        "Total of daily flows (Ml)",
    ],
    31e-3: ["Flow per day (Ml)", "Flow (Ml) per day", "Mean daily flow (Ml)"],
    1: ["Inflow in millions (m3)", "径流量(百万m³)", "Kotmale (MCM) 1990-2000"],
}
TITLES = {
    JANUARY_S / 1e6: [
        "Mean daily discharge in m3/s",
        "Caudales medios mensuales en m3/s",
        "Rainfall in mm and flow in m3/s",
        "Flow (m3/s); catchment area 500 km2",
        "Monthly discharge in cumecs of the Bedthi",
        "Flows in m3/s. Source: synthetic",
        "Einheit: m³/s",
    ],
    CFS_MCM: ["Flows in cusecs at Magod", "Mill Creek, discharge in cubic feet per second"],
    1: ["Flows in MCM: 1990-2000", "Monthly inflows in MCM from mean daily flows", "Flow in m3, millions"],
}


def cases(table):
    return [(text, mcm) for mcm, texts in table.items() for text in texts]


@pytest.mark.parametrize(("header", "mcm"), cases(HEADERS))
def test_a_name_is_no_multiplier(header, mcm, write, notes):
    assert read_flows(write(record(header)), notes).monthly.iloc[0] == pytest.approx(mcm)
    assert not notes.warnings


@pytest.mark.parametrize(("title", "mcm"), cases(TITLES))
def test_an_ordinary_title_gives_the_unit(title, mcm, write, notes):
    path = write(record("flow", "Elevation (m): 412", "Mean annual flow (MCM): 768", title))
    assert read_flows(path, notes).monthly.iloc[0] == pytest.approx(mcm)
    assert not notes.warnings


def test_a_title_that_names_no_quantity_gives_the_unit_with_a_warning(write, notes):
    assert read_flows(write(record("flow", "Bedthi at Magod (MCM)")), notes).monthly.iloc[0] == 1
    assert 'to be in Mm3, from "Bedthi at Magod (MCM)" in row 1' in notes.warnings[0]


@pytest.mark.parametrize(
    ("header", "title", "cause"),
    [
        ("Inflow (mil. m3)", "", '"mil" in'),
        ("Aportación en miles (m3)", "", '"miles" in'),
        ("Объём тыс. m3", "", '"тыс" in'),
        ("Inflow (m3) juta", "", '"juta" in'),
        ("Inflow (ribu) (m3)", "", '"ribu" in'),
        ("Inflow (M acre-ft)", "", '"m.*" in'),
        ("Inflow (1.000 m3)", "", '"1.000" in'),
        ("Inflow (m3)/1000", "", '"/ 1000" in'),
        ("Flow (m3/week)", "", '"/ week" in'),
        ("Bear Cr (cfs)", "", '"cr" in'),
        ("Thousand Springs (cfs)", "", '"thousand" in'),
        ("Kotmale_m3s", "", '"kotmale" in'),
        ("Daily flow (Ml)", "", "Ml in all, or Ml/day"),
        ("Flow (Ml)", "Mean daily flow", "Ml in all, or Ml/day"),
        ("Inflow (m3)", "All values in thousands", "has a multiplier, but no unit"),
        ("Inflow (m3)", "Flows in million m3", "the header has m3 and a title 1,000,000 m3"),
        ("flow", "Flows in cfs divided by 10", '"divided" in'),
        ("Inflow (m3)", "Volume aliran dalam juta m3", '"juta" in'),
        ("Flow (cfs)", "Flow in tuhat cfs", '"tuhat" in'),
        ("Inflow (m3)", "Scale factor: 1000", "gives a factor"),
        ("Flow (m3/s) x10", "", '"x10" in'),
        ("Flow (m3/s) \u00d7 2.5", "", '"x" in'),
        ("flow", "Storage in MCM", "not plainly stated"),
    ],
)
def test_a_doubt_stops_the_read_until_the_user_gives_the_unit(header, title, cause, write, notes):
    path = write(record(header, title))
    with pytest.raises(InputError, match=rf"{cause}.*--unit"):
        read_flows(path, notes)
    assert read_flows(path, notes, unit="mcm").monthly.iloc[0] == 1
    assert not notes.warnings


@pytest.mark.parametrize(
    "title", ["Flows in m3/s derived from levels", "Flows in ribu m3 are in another file", "Scale factor: 1"]
)
def test_a_title_that_cannot_scale_the_headers_unit_does_no_harm(title, write, notes):
    flows = read_flows(write(record("Flow (m3/s)", title)), notes)
    assert flows.monthly.iloc[0] == pytest.approx(JANUARY_S / 1e6)
    assert not notes.warnings


@pytest.mark.parametrize(("header", "title"), [("Inflow ribu (m3)", ""), ("Inflow (m3)", "Dalam ribuan")])
def test_a_multiplier_that_passes_for_a_name_is_shown_by_the_size(header, title, write, notes):
    read_flows(write(record(header, title, value=26_280_000)), notes)
    read_flows(write(record("Inflow (m3)", value=26_280)), notes)
    path = write(record(header, title, value=26_280))
    read_flows(path, notes, unit="m3")
    assert not notes.warnings
    read_flows(path, notes)
    assert "the mean flow is only 0.01 m3/s" in notes.serious_warnings[0]
    assert "ribu" in notes.serious_warnings[0]


# A word for a thousand or a million in each of 14 languages, none of which the reader knows.
MULTIPLIERS = "ribu juta milyon tys tuhat nghìn triệu elfu тыс млн χιλ ألف हजार ล้าน 백만".split()  # noqa: SIM905
SCRIPTS = [
    "bcdgjkquvwz",
    "åøðþłşğ",
    "бвгджзлпцчш",
    "βγδζθλξπφψ",
    "بتجحدسصطعق",
    "कखगचजटडतपब",
    "กขคงจฉ",
    "가나다라마",
    "あいうカキク",
    "甲乙丙丁",
]
unknown_words = st.sampled_from(MULTIPLIERS) | st.sampled_from(SCRIPTS).flatmap(
    lambda letters: st.text(letters, min_size=3, max_size=8)
)


@settings(max_examples=400, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(
    word=unknown_words,
    case=st.sampled_from([str.lower, str.title, str.upper]),
    phrase=st.sampled_from(
        [
            "{w} {u}",
            "{w}. {u}",
            "{w}{u}",
            "{w} de {u}",
            "{w}-{u}",
            "{u} {w}",
            "{u}, {w}",
            "{u} x {w}",
            "{u}/{w}",
        ]
    ),
    frame=st.sampled_from(["{q} ({p})", "{q} [{p}]", "{q}({p})", "{q}\uff08{p}\uff09", "{q} in {p}"]),
    subject=st.sampled_from(
        [("Inflow", unit) for unit in ("m3", "m³/s", "cfs", "MCM", "acre-ft", "l/s")]
        + [("Rainfall", unit) for unit in ("mm", "inches", "mm/day")]
        + [("Area", "ha"), ("Area", "km2"), ("Volume", "m3")]
    ),
    in_title=st.booleans(),
)
def test_an_unknown_word_beside_a_unit_is_never_dropped(write, word, case, phrase, frame, subject, in_title):
    """The word stands for a multiplier, so any value read would be wrong. As a name it does no harm."""
    quantity, unit = subject
    # Outside brackets, a comma parts a unit from a name; and "rain (mm" run into a word is no unit at all.
    assume(" in " not in frame or phrase not in ("{u}, {w}", "{w}{u}"))

    def read(text, header=quantity, **options):
        if quantity in ("Area", "Volume"):
            path = write([f'level_m,"{text}"', "1,0", "2,3"])
            return (
                read_curve(path, Notes(), **{f"{quantity.lower()}_unit": u for u in options.values()})
                .sum()
                .sum()
            )
        path = write(record(header, f'"{text}"') if in_title else record(text))
        return (read_flows if quantity == "Inflow" else read_rainfall)(path, Notes(), **options).monthly.sum()

    doubtful = frame.format(q=quantity, p=phrase.format(w=case(word), u=unit))
    with pytest.raises(InputError, match=r"unit"):
        read(doubtful)
    if " in " not in frame:
        with pytest.raises(InputError, match=r"unit"):
            read(doubtful, header=f"{quantity} ({unit})")
    right = read(f"{quantity} ({unit})")
    assert read(doubtful, unit=unit) == right
    assert read(f"{quantity} at {case(word)} [{unit}]") == right


@pytest.mark.parametrize(
    ("header", "title"),
    [("Nedbør (tommer)", ""), ("rain", "Monthly rainfall (points)"), ("PRCP tenths", ""), ('Rain ("")', "")],
)
def test_rain_in_an_unknown_unit_is_not_taken_as_mm(header, title, write, notes):
    with pytest.raises(InputError, match=r"unit is in doubt.*inflow\.unit"):
        read_rainfall(write(record(header, title)), notes)


def test_an_unknown_unit_in_a_column_of_units(write, notes):
    with pytest.raises(InputError, match='"tommer" in the column "unit"'):
        read_rainfall(write(["date,rain,unit", "2001-01,1,tommer", "2001-02,1,tommer"]), notes)


@pytest.mark.parametrize(
    "title", ["Elevation (m): 412", "Höhe (m), 1950", "Mean annual rainfall (inches): 77", "Snow depth in cm"]
)
def test_rain_takes_no_unit_from_another_quantity_and_says_what_it_assumed(title, write, notes):
    assert read_rainfall(write(record("rain", title, value=100)), notes).monthly.iloc[0] == 100
    assert len(notes.warnings) == 1
    assert "no unit is stated, so the values were taken as rainfall in mm" in notes.warnings[0]


@pytest.mark.parametrize(("value", "likelier"), [(6, "inches, cm or mm/day"), (1600, "tenths of mm")])
def test_an_assumed_unit_is_checked_against_the_size_of_the_numbers(value, likelier, write, notes):
    path = write(record("rain", value=value))
    read_rainfall(path, notes, unit="mm")
    assert not notes.warnings
    read_rainfall(path, notes)
    assert f"It may be in {likelier}" in notes.serious_warnings[0]


def yearly(total, title=""):
    return [title, f"Year,{NAMES},Annual", *(f"{year}" + ",30" * 12 + f",{total}" for year in (2001, 2002))]


def test_an_assumed_unit_is_checked_against_the_totals(write, notes):
    read_rainfall(write(yearly(360)), notes)
    assert not notes.serious_warnings
    with pytest.raises(InputError, match=r"mean of the months, not their sum.*inflow\.unit"):
        read_rainfall(write(yearly(30)), notes)
    assert read_rainfall(write(yearly(30)), notes, unit="mm/day").monthly.iloc[0] == pytest.approx(930)
    assert not notes.serious_warnings
    read_rainfall(write(yearly(9144)), notes)
    assert "do not add up to the yearly column" in notes.serious_warnings[0]
    read_rainfall(write(yearly(30, "Rainfall in mm")), notes)
    assert "look like rates" in notes.serious_warnings[1]


@pytest.mark.parametrize(("header", "value"), [("Area (th. ha)", 1.5), ("Superficie (miles de m2)", 15_000)])
def test_a_curves_multiplier_is_applied(header, value, write, notes):
    curve = read_curve(write(f"Cota (m a.s.l.);{header}\n100;0\n140;{value}"), notes)
    assert curve["area_km2"].tolist() == pytest.approx([0, 15])


@pytest.mark.parametrize(
    "level", ["Elevation (ft NAVD88)", "Level (ft above sea level)", "elev_ft_msl", "Stage in feet"]
)
def test_a_datum_is_no_multiplier(level, write, notes):
    assert read_curve(write(f"{level},area_ha\n0,0\n100,1"), notes)["level_m"].iloc[1] == pytest.approx(30.48)


@pytest.mark.parametrize(
    ("read", "title", "header", "cause"),
    [
        (read_curve, "Volumes in million m3", "Volume (m3)", "the header has m3 and a title 1,000,000 m3"),
        (read_curve, "Volume (ribu m3)", "Volume (m3)", '"ribu" in'),
        (read_curve, "Areas in thousand ha", "Area (ha)", "the header has ha and a title 1,000 ha"),
        (read_land_use, "Area (ribu ha)", "Forest (ha)", '"ribu" in'),
    ],
)
def test_a_title_may_scale_the_unit_of_a_table_by_level(read, title, header, cause, write, notes):
    with pytest.raises(InputError, match=cause):
        read(write([title, f"Level (m),{header}", "100,0", "120,40"]), notes)


def test_the_unit_of_land(write, notes):
    assert read_land_use(write("level_m,dense_scrub_ha\n0,0\n5,200"), notes)["dense_scrub"].iloc[1] == 2
    assert not notes.warnings
    read_land_use(write("level_m,forest\n0,0\n5,200"), notes)
    assert 'no unit is stated for "forest", so km2 was taken' in notes.warnings[0]
    for header in ("forest (ribu ha),paddy (ha)", "forest,Total (ha)"):
        with pytest.raises(InputError, match="land_use_area_unit"):
            read_land_use(write(f"level_m,{header}\n0,0,0\n5,200,200"), notes)
