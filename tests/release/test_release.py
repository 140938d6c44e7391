"""Today's code against the records of release 1c540be. Mend the code, never the records.

    pytest tests/release                           everything
    pytest tests/release -k "not slow"             without the full examples
    HEADPOND_EXACT_TEXT=1 pytest tests/release     also the sentences and the terminal, word for word

The optimum's months can tie. If the LP is rewritten, its rows of `operation` may differ in `storage_mcm`,
`level_m`, `turbine_mcm`, `spill_mcm` and `energy_gwh` with the same total, and its `set_by` can turn on the
last bit. So can what is drawn from its path: `water_values`, and the curve that a fitted rule starts from.

tools/record_release.py makes the records from a checkout of the release.
"""

import os
from fnmatch import fnmatchcase
from functools import partial

import pytest

from headpond.dss import load_study
from headpond.dss.study.study import Study

from .cases import CASES, EXAMPLES
from .corrections import CORRECTED, as_released
from .corrections.decision import without_unfitted_rows
from .differences import differences, summary
from .observe import RECORDS, observe, read_record
from .surface import study_keys

SHORT_YEAR_CASES = ("appraise_thermal", "slow_example_upper_kotmale")
"""The release gave a plant's load factor a year of 8,760 hours. With that put back, every figure holds."""

TIED = [
    # (case, key). These follow one of several equal optima, and the processor decides which: the release
    # gives other values on another machine too. Each rule's energy and reliability are still held.
    ("compare_thermal", "document.operator_table.surplus_level_m"),
    ("compare_thermal", "document.storage_bands.*"),
    *(
        ("compare_thermal", f"document.operation.{key}")
        for key in ("turbine_mcm", "storage_mcm", "energy_gwh", "level_m", "set_by")
    ),
    ("slow_example_jacksboro", "document.operation.set_by"),
]

MADE_OPTIONAL = [("public_names", "functions.build_model.parameters.height_m.default")]
"""Every call that worked still does. A cascade's model takes no height."""

LOOSER = [
    # (case, key, relative tolerance, why it cannot hold to 1e-9)
    (
        "*",
        "*.synthetic.*",
        1e-7,
        "Synthetic flows pass through the root of a nearly singular matrix, which magnifies the processor's "
        "rounding. The release's own code differs from its records by 1.4e-9 on another processor.",
    ),
]


def check(name, seen):
    found = differences(
        without_unfitted_rows(read_record(name), seen),
        seen,
        corrected=[key for case, key, *_ in (*CORRECTED, *TIED, *MADE_OPTIONAL) if fnmatchcase(name, case)],
        looser=[(key, tolerance) for case, key, tolerance, _ in LOOSER if fnmatchcase(name, case)],
        exact_text=os.environ.get("HEADPOND_EXACT_TEXT") == "1",
    )
    if found:
        pytest.fail(f"{name} differs from release {RECORDS.name}:\n{summary(found)}", pytrace=False)


@pytest.mark.parametrize("name", CASES)
def test_case(name, monkeypatch):
    if name in SHORT_YEAR_CASES:
        monkeypatch.setattr("headpond.models.economics.yearly_energy.GWH_PER_MW_YEAR", 8.76)
    validate = Study.model_validate
    monkeypatch.setattr(
        Study, "model_validate", lambda keys, **options: validate(as_released(keys), **options)
    )
    check(name, observe(CASES[name]))


def test_study_keys_keep_their_defaults_and_take_the_same_values():
    check("study_keys", observe(partial(study_keys, read_record("study_keys"))))


@pytest.mark.parametrize("example", EXAMPLES)
def test_a_released_study_file_still_loads(example, tmp_path):
    released = read_record("examples_written")[example]
    path = tmp_path / "study.toml"
    path.write_text(released["study_text"], encoding="utf-8")
    assert load_study(path).to_dict().keys() >= released["study"].keys()


def test_every_record_has_its_case():
    recorded = {path.name.removesuffix(".json.gz") for path in RECORDS.glob("*.json.gz")}
    assert recorded == {*CASES, "study_keys"}
