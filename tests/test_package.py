import ast
import os
import re
import subprocess
import sys
import tomllib
from collections import defaultdict
from pathlib import Path

import headpond.dss

ROOT = Path(__file__).parents[1]
FOLDERS = ("data", "dss", "gis", "models")
PYPROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())
SETUP = PYPROJECT["tool"]["setuptools"]
OF_THE_APP = [line.split(">")[0] for line in PYPROJECT["project"]["optional-dependencies"]["app"]]
HEAVY = {"numpy", "pandas", "pydantic", "pyomo", *OF_THE_APP}


def package_of(path):
    return ".".join(("headpond", *path.relative_to(ROOT).parts))


def test_the_wheel_takes_every_subpackage_and_data_file():
    packages = {path.parent for folder in FOLDERS for path in (ROOT / folder).rglob("*.py")}
    assert {"headpond", *map(package_of, packages)} == set(SETUP["packages"])
    assert list(ROOT.glob("*.py")) == [], "the checkout is the namespace, so these would ship"
    patterns = SETUP["package-data"]
    shipped = {
        file
        for path in packages
        for pattern in (*patterns["*"], *patterns.get(package_of(path), ()))
        for file in path.glob(pattern)
    }
    files = {path for folder in FOLDERS for path in (ROOT / folder).rglob("*") if path.is_file()}
    assert {path for path in files if path.suffix != ".py" and "__pycache__" not in path.parts} == shipped


def test_the_libraries_imported_are_those_declared():
    imported = set()
    for path in (path for folder in FOLDERS for path in (ROOT / folder).rglob("*.py")):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                imported |= {alias.name.split(".")[0] for alias in node.names}
            elif isinstance(node, ast.ImportFrom) and not node.level:
                imported.add(node.module.split(".")[0])
    declared = {re.split("[>=]", line)[0].replace("-", "_") for line in PYPROJECT["project"]["dependencies"]}
    # pydantic brings its core, and Dask is the cluster extra.
    assert imported - set(sys.stdlib_module_names) - declared == {"pydantic_core", "distributed", *OF_THE_APP}
    assert declared - imported == set()


def test_without_the_apps_extra_the_other_commands_work_and_it_says_what_to_install(small_study):
    code = f"import sys; sys.modules.update(dict.fromkeys({OF_THE_APP}))\n"
    code += "from headpond.dss.cli import main; main()"

    def headpond(*words):
        command = [sys.executable, "-c", code, *words]
        return subprocess.run(command, capture_output=True, text=True, cwd=small_study.parent)

    assert "web app" in headpond("--help").stdout
    assert headpond("flows", small_study, "--out", "flows").returncode == 0
    refused = headpond("app", "--no-browser")
    assert (refused.returncode, 'pip install ".[app]"' in refused.stderr) == (2, True)


def test_no_class_name_is_defined_twice():
    homes = defaultdict(list)
    for path in (path for folder in FOLDERS for path in (ROOT / folder).rglob("*.py")):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ClassDef):
                homes[node.name].append(path.relative_to(ROOT).as_posix())
    assert {name: paths for name, paths in homes.items() if len(paths) > 1} == {}


def test_the_public_names_are_all_there():
    promised = (
        "InputError MonthState NoFeasibleDesign appraise build_model compare flows load_study run "
        "survey sweep"
    )
    assert set(promised.split()) <= set(headpond.dss.__all__)
    assert all(getattr(headpond.dss, name).__doc__ for name in headpond.dss.__all__)


def test_the_command_line_starts_without_the_heavy_libraries():
    code = f"import sys, headpond.dss.cli; print(*{HEAVY} & set(sys.modules))"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, check=True).stdout.strip() == b""


def test_the_version_is_printed_without_the_heavy_libraries():
    command = [sys.executable, "-X", "importtime", "-c", "from headpond.dss.cli import main; main()"]
    done = subprocess.run([*command, "--version"], capture_output=True, text=True, check=True)
    assert done.stdout == f"headpond {PYPROJECT['project']['version']}\n"
    assert not HEAVY & set(done.stderr.split())


def test_a_terminal_that_cannot_show_a_name_still_gets_the_summary(small_study):
    command = [sys.executable, "-c", "from headpond.dss.cli import main; main()", "flows", small_study]
    ascii_only = os.environ | {"PYTHONIOENCODING": "ascii"}
    done = subprocess.run(
        [*command, "--set", 'name="\\u6cb3"'], capture_output=True, env=ascii_only, check=True
    )
    assert b"\\u6cb3" in done.stdout
