"""Run what the manual shows. A page's sh and python blocks run in order, in an empty folder."""

import re
import runpy
import shlex
import tomllib
from dataclasses import fields
from pathlib import Path

import pytest

from headpond.dss.study.load import study_from_keys
from headpond.models.optimisation.problem import JointFirm, Parameters

ROOT = Path(__file__).parents[1]
PAGES = sorted((ROOT / "docs").glob("*.md"))


def blocks(page):
    return re.findall(r"^```(sh|python|toml)\n(.*?)^```", page.read_text(encoding="utf-8"), re.M | re.S)


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page)], ids=lambda page: page.name)
def test_the_commands_and_code_of_a_page_run(page, cli, tmp_path):
    names = {"__name__": "docs"}
    for language, text in blocks(page):
        if language == "python":
            exec(compile(text, page.name, "exec"), names)
        elif language == "toml":
            study_from_keys(tomllib.loads(text), tmp_path / page.name)
            if saved_as := re.match(r"# (\S+\.toml)\n", text):
                (tmp_path / saved_as[1]).write_text(text, encoding="utf-8")
        else:
            for line in text.replace("\\\n", " ").splitlines():
                if words := shlex.split(line, comments=True):
                    assert words[0] == "headpond", line
                    done = cli(*words[1:])
                    assert done.exit_code == 0, f"{line}\n{done.stderr}"


def anchors(page):
    titles = re.findall(r"^#+ (.*)", page.read_text(encoding="utf-8"), re.M)
    return {re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in titles}


@pytest.mark.parametrize("page", [ROOT / "README.md", *PAGES], ids=lambda page: page.name)
def test_every_link_leads_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        path = page.parent / target if target else page
        assert path.exists(), target
        assert not anchor or anchor in anchors(path), anchor


def test_the_readme_lists_every_page():
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    assert [page.name for page in PAGES if f"docs/{page.name}" not in readme] == []


def test_the_model_page_names_every_component_of_the_pyomo_models():
    folder = ROOT / "models" / "optimisation"
    source = "".join((folder / f"{name}.py").read_text() for name in ("formulation", "peaking", "milp"))
    declared = re.findall(r"@\w+\.(?:Constraint|Expression|Objective)\(.*\n\s+def (\w+)", source)
    variables = re.findall(r'_variable\("(\w+)"', source)
    assigned = re.findall(r"m\.(\w+) = pyo\.", source)
    parameters = [field.name for field in fields(Parameters) + fields(JointFirm)]
    assert all([declared, variables, assigned])

    page = (ROOT / "docs" / "model.md").read_text(encoding="utf-8")
    in_code = re.findall(r"\w+", " ".join(re.findall(r"```.*?```|`.*?`", page, re.S)))
    assert {*declared, *variables, *assigned, *parameters} - set(in_code) == set()


def test_the_study_reference_is_that_of_the_schema():
    tool = runpy.run_path(str(ROOT / "tools" / "study_reference.py"))
    assert tool["PAGE"].read_text(encoding="utf-8") == tool["page"](), "run python tools/study_reference.py"
    assert "|  |\n" not in tool["page"](), "a key has no description"
