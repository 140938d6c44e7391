"""Economics only: appraise a study, or a table of yearly benefits and costs."""

from pathlib import Path
from typing import TYPE_CHECKING

from ...models.errors import InputError
from ..appraisal.appraise import appraise_alone
from ..inputs.economics.assumptions import EconomicAssumptions, read_economics
from ..notes import Notes
from ..paths import exists, is_dir
from ..progress import Say
from ..results.appraisal import Appraisal, AppraiseResult
from ..study.load import Overrides, by_key, load_study, one_dam, overridden, study_from_keys
from ..study.naming import errors_naming
from ..study.study import Study
from .saving import savable

if TYPE_CHECKING:
    from ..results.run import RunResult


def appraise(
    source: Study | str | Path,
    *,
    rate: float | None = None,
    sheet: str | None = None,
    decimal: str | None = None,
    overrides: Overrides | None = None,
    progress: bool | Say = False,
) -> AppraiseResult:
    """Appraise a study, a study file, or a table with the columns year, benefit and cost.

    A study with a [site] is designed first, and its recommended design is appraised. `rate` is the
    discount rate, as a share: a table needs it, and it replaces a study's. `sheet` and `decimal` settle
    how cash flows are read, and `overrides` are as in `load_study`.
    """
    settings = by_key(overrides)
    options = {"discount_rate": rate, "cash_flows.sheet": sheet, "cash_flows.decimal": decimal}
    settings |= {f"economics.{key}": value for key, value in options.items() if value is not None}
    study = one_dam(_as_study(source, settings))
    if study.site or study.inflow:
        return savable(_of_recommended_design(study, progress))
    notes = Notes()
    with errors_naming(study.path):
        economics = read_economics(study.economics, study.costs, notes)
        return savable(appraisal_without_site(study, economics, notes))


def appraisal_without_site(study: Study, economics: EconomicAssumptions, notes: Notes) -> AppraiseResult:
    appraisal = appraise_alone(economics, notes)
    return AppraiseResult(name=study.name, notes=notes, study=study.to_dict(), **vars(appraisal))


def _as_study(source: Study | str | Path, settings: dict[str, object]) -> Study:
    if isinstance(source, Study):
        return overridden(source, settings) if settings else source
    path = Path(source)
    if is_dir(path) or path.suffix.lower() == ".toml" or not exists(path):
        return load_study(path, settings)
    if not any(key.startswith(("economics.discount_rate", "economics.ramsey")) for key in settings):
        raise InputError(
            f"{path} is a table of cash flows, which needs a discount rate. Add --rate 0.1 for 10%."
        )
    return study_from_keys(
        {"name": path.stem, "economics": {"cash_flows": {"file": path.name}}}, path, settings
    )


def _of_recommended_design(study: Study, progress: bool | Say) -> AppraiseResult:
    from .run import NoFeasibleDesign, run  # Only a site needs the solver and the terrain libraries.

    try:
        return appraisal_of(run(study, progress=progress))
    except NoFeasibleDesign as failure:
        return appraisal_of(failure.result)


def appraisal_of(designed: "RunResult") -> AppraiseResult:
    notes = Notes()
    notes.extend(designed.notes)
    if designed.best is None:
        notes.warn(" ".join(designed.findings), serious=True)
    return AppraiseResult(
        name=designed.name,
        notes=notes,
        study=designed.study,
        inputs_read=designed.inputs_read,
        verdict=designed.verdict,
        verdict_reasons=designed.verdict_reasons,
        feasible=designed.best is not None,
        **vars(designed.appraisal or Appraisal()),
    )
