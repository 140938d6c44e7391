"""Compute a stored run again, from the inputs that the store keeps."""

from dataclasses import replace
from functools import partial
from pathlib import Path

from ...gis.layers import MapLayers
from ...models.errors import InputError
from ..cascade_manager import run_cascade
from ..inputs.read import Inputs
from ..manager import run_study
from ..notes import PYTHON_CODE, Assumption, Notes, Reading
from ..progress import Say, steps_shown
from ..results.result import Result
from ..store.inputs import StoredInputs, restore_cascade, restore_economics, restore_inputs
from ..store.runs import RunStore, StoredRun, fetch_blob
from ..store.scenarios import blobs_of, outcomes, stored_inputs, stored_plan, write_blobs
from ..study.cascade import Cascade
from ..study.load import study_from_keys
from ..study.study import Study
from ..sweeps.plan import Plan
from ..sweeps.thresholds import parse_threshold
from .appraise import appraisal_of, appraisal_without_site
from .compare import compare_on
from .saving import savable
from .sweep import SweepOptions, sweep_plan, temporary_store


def repeat(
    store: RunStore, run: StoredRun, jobs: int | None, scheduler: str | None, progress: bool
) -> Result:
    study = study_from_keys(run.document["study"] or {}, Path(f"run {run.id}"))
    fetch = partial(fetch_blob, store)
    if run.kind == "sweep":
        return _sweep(store, run, study, jobs, scheduler, progress)
    tables = {key: fetch(sha256) for key, sha256 in run.inputs.all_files.items()}
    if any(assumption["key"] == PYTHON_CODE for assumption in run.document["assumptions"]):
        raise InputError(f"Run {run.id} rests on Python code, which no store keeps. Run its script again.")
    if isinstance(study, Cascade) and run.inputs.plants:
        with steps_shown(progress) as say:
            return savable(run_cascade(study, restore_cascade(study, run.inputs, fetch), say=say), tables)
    if run.inputs.site is not None:
        inputs = restore_inputs(study, run.inputs, fetch)
        layers = run.layers if isinstance(run.layers, MapLayers) else None
        inputs = replace(inputs, site=replace(inputs.site, layers=layers))
        with steps_shown(progress) as say:
            return savable(_with_site(run.kind, study, inputs, say), tables)
    if run.kind == "appraise" and study.site is None:
        notes = Notes()
        economics = restore_economics(study, run.inputs, fetch, notes)
        return savable(appraisal_without_site(study, economics, notes), tables)
    command = f" With its files, run: {run.document['command']}" if run.document["command"] else ""
    raise InputError(
        f"Run {run.id} ({run.kind}) cannot be repeated from the store, which keeps no DEM and no raw record. "
        f"`headpond runs export {run.id}` writes its results.{command}"
    )


def _with_site(kind: str, study: Study, inputs: Inputs, say: Say) -> Result:
    if kind == "compare":
        return compare_on(study, inputs, {}, say)
    designed = run_study(study, inputs, say=say)
    return appraisal_of(designed) if kind == "appraise" else designed


def _sweep(
    store: RunStore, run: StoredRun, study: Study, jobs: int | None, scheduler: str | None, progress: bool
) -> Result:
    """In a store of its own, so that no scenario is answered from the old one."""
    asked, scenarios = stored_plan(store, run.id)
    study = study_from_keys(study.to_dict(), Path(asked["study_path"]))
    keys, fresh, copied = [scenario.key for scenario in scenarios], temporary_store(), set()
    stored = zip(stored_inputs(store, keys), outcomes(store, keys), strict=True)

    def read(_: Study) -> StoredInputs:
        inputs, outcome = next(stored)
        if outcome.details.get("unreadable"):
            raise InputError(str(outcome.reason))
        if inputs not in copied:
            write_blobs(fresh, blobs_of(store, inputs))
            copied.add(inputs)
        return inputs

    notes = Notes()
    for reading in run.document["inputs"]:
        if reading["role"] == "scenarios":
            notes.read(Reading.from_document(reading))
    for assumption in run.document["assumptions"]:
        if assumption["key"] == "seed":
            notes.assumptions["seed"] = Assumption(**assumption)
    plan = Plan(study, asked["method"], asked["varied"], [scenario.varied for scenario in scenarios])
    thresholds = [parse_threshold(text, plan.threshold_columns) for text in asked["thresholds"]]
    return sweep_plan(
        plan, read, fresh, asked["metric"], thresholds, SweepOptions(jobs, scheduler, progress), notes
    )
