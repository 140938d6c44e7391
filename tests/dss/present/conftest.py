"""Small results of every kind, made once, with names that would break a careless page or sheet."""

import gzip
import json
from pathlib import Path

import pytest
from typer.testing import CliRunner

from headpond.dss import appraise, cascade, compare, flows, load_study, run, sites, survey
from headpond.dss.cli import app
from headpond.dss.jobs.sweep import sweep
from headpond.dss.present.files import write_files

RECORDS = Path(__file__).parents[2] / "release" / "1c540be"
NAME = "</script><b>x & $a$ %{y}"
CLASSES = ("=1+1", "</script><b>x", "@SUM(A1) &lt; $b$")
PLANTS = {"Highland": "</script><b>x $a$ %{y}", "Gorge": "=1+1", "Eastfork": "007", "Ford": "2024"}
SMALL = {
    "name": NAME,
    "design.heights_m": [30, 50, 70],
    "design.ratios": [1, 3],
    "design.installed_mw": [0.5, 0.9],
    "inflow.last": "1990-12",
    "synthetic.records": 0,
    "economics.draws": 1000,
    "economics.overrun.reference": "world",
    "site.classes": None,
    "site.vertical_error_m": None,
}
BASIN = {
    "name": NAME,
    "sites.heights_m": [20, 100],
    "sites.longest_waterway_km": 8,
    "sites.surveys": 1,
    "design.flow_multiples": [1.5],
    "synthetic.records": 0,
    "economics.draws": 1000,
}


@pytest.fixture(scope="session")
def awkward():
    """The study's name and those of its land classes."""
    return NAME, CLASSES


@pytest.fixture(scope="session")
def released():
    """The document of each case that the release recorded, by the case's name."""
    documents = {}
    for path in RECORDS.glob("*.json.gz"):
        document = json.loads(gzip.decompress(path.read_bytes())).get("document", {})
        if "kind" in document:
            documents[path.name.removesuffix(".json.gz")] = document
    return documents


@pytest.fixture(scope="session")
def example(tmp_path_factory):
    root = tmp_path_factory.mktemp("examples")

    def write(name):
        if not (root / name).exists():
            assert CliRunner().invoke(app, ["example", name, str(root / name)]).exit_code == 0
        return root / name

    return write


@pytest.fixture(scope="session")
def small_study(example):
    legend = example("jacksboro") / "legend.csv"
    rows = "".join(f"{code},{name},3\n" for code, name in zip((10, 30, 40), CLASSES, strict=True))
    legend.write_text(f"code,class,biomass_t_per_ha\n{rows}")
    return lambda **more: load_study(example("jacksboro"), SMALL | {"site.legend": str(legend)} | more)


@pytest.fixture(scope="session")
def small_cascade(example):
    """The example on fewer years and designs, with its plants renamed."""
    text = (example("cascade") / "cascade.toml").read_text()
    for old, new in PLANTS.items():
        text = text.replace(f"plants.{old}]", f'plants."{new}"]')
        text = text.replace(f'downstream = "{old}"', f'downstream = "{new}"')
    text = text.replace("[50, 65, 80, 95]", "[65, 80]").replace("[25, 35, 50]", "[35]")
    path = example("cascade") / "renamed.toml"
    path.write_text(text)
    return lambda **more: load_study(path, {"name": NAME, "economics.draws": 1000} | more)


@pytest.fixture(scope="session")
def result_of(small_study, small_cascade, example):
    magod = {"design.heights_m": [77, 87], "design.ratios": [3], "inflow.last": "1912-05"}
    magod |= {"synthetic.records": 0, "economics.draws": 1000}
    jobs = {
        "run": lambda: run(small_study()),
        "survey": lambda: survey(small_study()),
        "flows": lambda: flows(small_study()),
        "compare": lambda: compare(load_study(example("magod"), magod), 87, 3),
        "appraise": lambda: appraise(example("upper-kotmale"), overrides={"economics.draws": 2000}),
        "sites": lambda: sites(
            example("mountains") / "dem_synthetic.tif", BASIN, runoff_mm=1200, tariff=0.11
        ),
        "cascade": lambda: cascade(small_cascade()),
        "sweep": lambda: sweep(
            load_study(example("magod"), magod),
            {"economics.discount_rate": [0.08, 0.12], "economics.tariff_per_kwh": [1, 2, 3]},
            metric="npv",
            jobs=1,
        ),
    }
    made = {}

    def get(kind):
        if kind not in made:
            made[kind] = jobs[kind]()
        return made[kind]

    return get


@pytest.fixture(scope="session")
def folder_of(result_of, tmp_path_factory):
    """The folder of a result's files, and its results.json."""
    root = tmp_path_factory.mktemp("results")

    def get(kind):
        if not (root / kind).exists():
            result = result_of(kind)
            document = result.to_dict() | {"command": f"headpond {kind} 'a <study>'"}
            write_files(document, getattr(result, "layers", None), root / kind, result.csv_files)
        return root / kind, json.loads((root / kind / "results.json").read_text())

    return get


@pytest.fixture(scope="module")
def open_report(browser):
    """Open a folder's report offline. The page's `complaints` are all it logged, threw or asked for."""

    def open_it(folder):
        address = (folder / "report.html").as_uri()
        page = browser.new_page(viewport={"width": 1366, "height": 768}, offline=True)
        page.complaints = complaints = []
        page.on("console", lambda message: complaints.append(message.text))
        page.on("pageerror", lambda error: complaints.append(str(error)))
        page.on("request", lambda request: request.url == address or complaints.append(request.url))
        page.goto(address)
        page.wait_for_selector("body[data-ready]", timeout=60_000)
        return page

    return open_it
