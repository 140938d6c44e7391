"""A study that was written by hand keeps its comments, its keys and its form."""

import codecs
import os
import random
import re
import tomllib

import pytest

pytest.importorskip("tomlkit")

from headpond.dss.app.study_file import StudyFile
from headpond.dss.examples import EXAMPLES
from headpond.models.errors import InputError

STYLES = {
    "dotted": 'name = "A # B"  # c1\n# c2\nplant.head_m = 100  # c3\ndesign.ratios = [1]\n'
    'plant.efficiency = 0.9  # c4\neconomics.loan.share = 0.7  # c5\n\n[site]  # c6\ncurve = "c.csv"\n'
    "classes.forest.value_per_ha = 1  # c7\nclasses.forest.canopy_m = 2\n",
    "inline": "plant = { head_m = 100, efficiency = 0.9 }  # c1\n# c2\ndesign = {ratios=[1,2]}\n"
    "economics = { loan = { share = 0.7 }, draws = 5, construction.years = 4 } # c3\nsite = {}\n",
    "out of order": "[economics.loan]  # c1\nshare = 0.7  # c2\n\n# c3\n[plant]\nhead_m = 100\n\n# c4\n"
    "[economics]\ndraws = 5  # c5\n[site.classes.forest]\nvalue_per_ha = 1\n[design]\n"
    "[economics.construction]\nyears = 4 # c6\n[site]\ncurve = 'c.csv' # c7",
    "arrays of tables": "[[sites.gauges]]  # c1\npoint = [1, 2]\n# c2\n[plant]\nhead_m = 1 # c3\n"
    "[[sites.gauges]]\npoint = [3, 4]  # c4\n[sites]\nrunoff_mm = 900  # c5\n",
    "long values": 'name = """A\n# no comment\nB"""  # c1\n[design]\n  heights_m = [  # c2\n    40,  # c3\n'
    '    # c4\n    60,\n  ]  # c5\n  "ratios" = [1]\n\n# c6\n[ plant ]\n\thead_m=1_000 # c7\n# c8\n',
    "empty": "",
}
STUDIES = STYLES | {path.parent.name: path.read_text(encoding="utf-8") for path in EXAMPLES.glob("*/*.toml")}
NEW_KEYS = (
    *("name", "plant.head_m", "plant.units", "design.heights_m", "economics.draws", "economics.loan.years"),
    *("economics.thermal.life_years", "site.classes", "site.dam", "sites.gauges", "operation.rules.mine"),
)
VALUES = (
    *(None, None, None, 7, 0.25, True, 'a "b" #\\ é', [40, 60.5], [[1, 2], [3, 4]]),
    *({"low": 1, "high": 2}, {"a b": {"x": 1}}, [{"point": [1, 2]}, {"point": [3, 4]}]),
)


def flat(keys, prefix=""):
    """By dotted key. An empty table is left out."""
    found = {}
    for name, value in keys.items():
        found |= flat(value, f"{prefix}{name}.") if isinstance(value, dict) else {prefix + name: value}
    return found


def save(path, changes):
    StudyFile(path).change(changes, StudyFile(path).keys())


@pytest.fixture
def path(tmp_path):
    (tmp_path / "study.toml").write_text("[plant]\nhead_m = 100  # surveyed\nunits = 2\n")
    return tmp_path / "study.toml"


@pytest.mark.parametrize("name", STUDIES)
def test_any_edits_keep_every_comment_and_every_other_key(name, path):
    text = STUDIES[name]
    comments = re.findall(r"# c\d" if name in STYLES else r"(?m)(?:^| )(# .*)", text)
    for seed in range(int(os.environ.get("SEEDS", 12 if name in STYLES else 2))):
        path.write_text(text, encoding="utf-8")
        chance, expected = random.Random(seed), flat(tomllib.loads(text))
        keys = [*NEW_KEYS, *expected]
        for _ in range(8):
            key, value = chance.choice(keys), chance.choice(VALUES)
            if any(key.startswith(f"{other}.") for other in expected):
                continue
            save(path, {key: value})
            expected = {at: old for at, old in expected.items() if not f"{at}.".startswith(f"{key}.")}
            expected |= {} if value is None else flat({key: value})
            saved = path.read_text(encoding="utf-8")
            assert flat(tomllib.loads(saved)) == expected
            assert [comment for comment in comments if comment not in saved] == []


@pytest.mark.parametrize("name", [name for name in STUDIES if name != "empty"])
def test_a_new_number_changes_nothing_else(name, path):
    text = STUDIES[name]
    for key, value in flat(tomllib.loads(text)).items():
        if type(value) in (int, float):
            path.write_text(text, encoding="utf-8")
            save(path, {key: 987654})
            before, after = path.read_text(encoding="utf-8").split("987654")
            assert re.fullmatch(r"[-+\d._e]+", text.removeprefix(before).removesuffix(after)), key


def test_a_comment_stays_beside_the_key_that_was_removed(path):
    save(path, {"plant.head_m": None})
    assert path.read_text() == "[plant]\n# head_m = 100  # surveyed\nunits = 2\n"


@pytest.mark.parametrize("key", ["plant.units", "economics.loan.years", "name"])
def test_a_new_key_does_not_part_a_table_from_its_comment(path, key):
    headed = [
        "# Title\n",
        "# Surveyed\n[plant]\n",
        "# Of 2019\n# at par\n[economics]\n",
        "# Mine\n[design]\n",
    ]
    path.write_text("{}\n{}head_m = 1\n\n{}draws = 5\n\n{}".format(*headed))
    save(path, {key: 3})
    assert [lines for lines in headed if lines not in path.read_text()] == []
    assert path.read_text().startswith(headed[0])


@pytest.mark.parametrize("end", ["\n", "\r\n"])
@pytest.mark.parametrize(
    ("mark", "encoding", "comment"),
    [
        (b"", "utf-8", "河"),
        (codecs.BOM_UTF8, "utf-8", "é"),
        (codecs.BOM_UTF16_LE, "utf-16-le", "河"),
        (codecs.BOM_UTF16_BE, "utf-16-be", "河"),
        (b"", "cp1252", "débit"),
        (b"", "cp1250", "přehrada"),
        (b"", "cp1251", "высота плотины над руслом реки"),
    ],
)
def test_the_encoding_and_the_line_ends_stay(path, mark, encoding, comment, end):
    text = f"# {comment}\n[plant]\nhead_m = 100\n"
    path.write_bytes(mark + text.replace("\n", end).encode(encoding))
    save(path, {"plant.units": 3})
    assert path.read_bytes() == mark + f"{text}units = 3\n".replace("\n", end).encode(encoding)


def test_a_name_that_the_code_page_lacks_makes_the_file_utf8(path):
    path.write_bytes("# débit\n".encode("cp1252"))
    save(path, {"name": "河"})
    assert path.read_text(encoding="utf-8") == '# débit\nname = "河"\n'


def test_a_study_pasted_from_a_web_page_is_saved(path):
    path.write_text("```toml\n[plant]\nhead_m\u00a0= 100  # surveyed\n```\n", encoding="utf-8")
    save(path, {"plant.head_m": 90})
    assert path.read_text().strip() == "[plant]\nhead_m = 90  # surveyed"


def test_a_read_only_study_is_not_replaced(path):
    path.chmod(0o444)
    with pytest.raises(InputError, match="read-only"):
        save(path, {"plant.head_m": 90})
    assert "100" in path.read_text()


def test_a_link_and_the_mode_stay(path):
    path.chmod(0o640)
    (link := path.with_name("link.toml")).symlink_to(path)
    save(link, {"plant.head_m": 90})
    assert link.is_symlink()
    assert "90" in path.read_text()
    assert path.stat().st_mode & 0o777 == 0o640


def test_an_edit_made_during_the_save_is_kept(path, monkeypatch):
    def edit_as_a_coarse_clock_would_hide(_):
        status = path.stat()
        path.write_text(path.read_text().replace("units = 2", "units = 4"))
        os.utime(path, ns=(status.st_atime_ns, status.st_mtime_ns))

    monkeypatch.setattr(os, "fsync", edit_as_a_coarse_clock_would_hide)
    with pytest.raises(InputError, match="being changed outside"):
        save(path, {"plant.head_m": 90})
    assert StudyFile(path).keys() == {"plant": {"head_m": 100, "units": 4}}


def test_a_full_disk_leaves_the_study_as_it_was_and_no_draft(path, monkeypatch):
    def fail(_):
        raise OSError(28, "No space left on device")

    before = path.read_bytes()
    monkeypatch.setattr(os, "fsync", fail)
    with pytest.raises(InputError, match="cannot be saved: No space"):
        save(path, {"plant.head_m": 90})
    assert {file: file.read_bytes() for file in path.parent.iterdir()} == {path: before}
