"""Every field of every result declares its label and unit, and nothing is guessed for one that does not."""

import dataclasses
import subprocess
import sys
import typing

import pytest
from python_calamine import CalamineWorkbook

from headpond.dss.present.account.kinds import account_of
from headpond.dss.present.account.tables import table
from headpond.dss.present.quantities import quantity
from headpond.dss.present.workbook.sheets import write_workbook
from headpond.dss.results.fields.documents import DOCUMENTS

NAMED_BY_USERS = {
    "study",
    "files",
    "value",
    "from_value",
    "to_value",
    "cost_items",
    "landcover_km2",
    "flooded",
}


def undeclared(value, fields, path=""):
    if isinstance(value, list):
        return {key for item in value for key in undeclared(item, fields, path)}
    found = set()
    for key, part in value.items() if isinstance(value, dict) else ():
        if key not in fields:
            found.add(path + key)
        elif fields[key].by_plant:
            found |= undeclared(list(part.values()), fields[key].parts, f"{path}{key}.")
        elif key not in NAMED_BY_USERS:
            found |= undeclared(part, fields[key].parts, f"{path}{key}.")
    return found


def assert_declared(document):
    varied = {f"scenarios.{key}" for key in document.get("varied", ())}
    assert undeclared(document, DOCUMENTS[document["kind"]]) == varied


def undeclared_attributes(cls, fields):
    """Those of a dataclass and of the dataclasses within it, whether or not a study fills them."""
    found = set()
    for field in dataclasses.fields(cls):
        if not field.metadata.get("document", True):
            continue
        if field.name not in fields:
            found.add(f"{cls.__name__}.{field.name}")
            continue
        annotation = typing.get_type_hints(cls)[field.name] if isinstance(field.type, str) else field.type
        for inner in filter(dataclasses.is_dataclass, (annotation, *typing.get_args(annotation))):
            found |= undeclared_attributes(inner, fields[field.name].parts)
    return found


def test_every_key_of_the_releases_results_is_declared(released):
    assert {document["kind"] for document in released.values()} == DOCUMENTS.keys() - {"sites", "cascade"}
    for document in released.values():
        assert_declared(document)


@pytest.mark.parametrize("kind", DOCUMENTS)
def test_every_field_and_column_of_todays_results_is_declared(kind, result_of):
    result = result_of(kind)
    assert_declared(result.to_dict())
    assert undeclared_attributes(type(result), DOCUMENTS[kind]) == set()
    for name, field in DOCUMENTS[kind].items():
        # A table with no rows has columns that its document does not show.
        columns = set(getattr(getattr(result, name, None), "columns", ()))
        assert columns - set(getattr(result, "varied", ())) <= field.parts.keys()


def test_a_rate_is_a_share_only_where_it_is_declared_one(released):
    document, fields = released["appraise_risks"], DOCUMENTS["appraise"]
    (discount,) = table(document, "", fields["npv_by_rate"].parts, [{"rate": 0.045}], ["rate"]).columns
    assert (discount.label, discount.cells, discount.unit) == ("Discount rate", ["4.5"], "%")
    (unknown,) = table(document, "", fields["cash_flows"].parts, [{"rate": 4500.0}], ["rate"]).columns
    assert (unknown.label, unknown.cells, unknown.unit) == ("rate", ["4500"], "")


def test_a_key_from_another_version_is_shown_as_it_is(released, tmp_path):
    document = released["appraise_risks"] | {"npv_share_mw": 3, "bill": [{"rate": 4500, "cost": 9}]}
    write_workbook(document, account_of(document), tmp_path / "results.xlsx")
    book = CalamineWorkbook.from_path(tmp_path / "results.xlsx")
    assert book.get_sheet_by_name("bill").to_python() == [["rate", "cost"], [4500, 9]]
    assert ["npv_share_mw", 3, "", "npv_share_mw"] in book.get_sheet_by_name("summary").to_python()


@pytest.mark.parametrize(
    ("key", "value", "text"),
    [
        ("cost", 250, "2.50 billion INR"),
        ("revenue", 2.5e6, "2.50 million INR a year"),
        ("unit_cost", 2.5, "2.50 INR per kWh"),
        ("installed_mw", 0.25, "250 kW"),
        ("probability_of_loss", 0.0001, "<0.1%"),
        ("worst_shortfall", 0.25, "25.0%"),
        ("score", 250, "2.50 billion INR"),
    ],
)
def test_only_sums_are_in_the_studys_unit_of_money(key, value, text):
    in_crores = {"currency": "INR", "money_scale": 1e7, "metric": "npv", "metric_name": "NPV"}
    assert quantity(in_crores, DOCUMENTS["sweep"]["scenarios"].parts[key]).text(value) == text


def test_declarations_and_accounts_load_no_model():
    code = "import sys, headpond.dss.present.files; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout
    heavy = ("numba", "pyomo", "headpond.models.economics", "headpond.dss.appraisal")
    assert [name for name in loaded.split() if name.startswith(heavy)] == []
