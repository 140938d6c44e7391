"""Warnings that hold for one dam and plant, whichever way they were chosen."""

from collections.abc import Iterator

from ....models.designs.sizing import SizedDesign
from ....models.reservoir.curve import Curve
from ....models.works.freeboard import Freeboard
from ...design.evaluation import Dam, Evaluation
from ...figures import figure, plural
from ...inputs.basis import DesignBasis
from ...inputs.site.warnings import height_warnings, truncation_warning
from ...notes import Notes
from .filling_warnings import warn_of_filling
from .plant_warnings import warn_of_plant
from .works_warnings import warn_of_works


def warn_of_design(basis: DesignBasis, evaluation: Evaluation, notes: Notes) -> None:
    warn_of_structures(basis, evaluation, notes)
    warn_of_plant(basis, evaluation, notes)
    warn_of_filling(basis, evaluation, notes)
    warn_of_sediment(basis, evaluation.sized, notes)


def warn_of_structures(basis: DesignBasis, evaluation: Evaluation, notes: Notes) -> None:
    """Those that hold however the plant is run."""
    site, footprint, crest = basis.site, evaluation.dam.footprint, evaluation.dam.freeboard
    if footprint.truncated:
        notes.warn(truncation_warning(site), serious=True)
    notes.warn(*height_warnings(site, footprint), *evaluation.sized.scheme.plant.warnings)
    notes.warn(*flood_warnings(site.curve, footprint.height_m, crest), serious=crest.is_overtopped)
    _warn_of_spillway(basis, evaluation.dam, notes)
    warn_of_storage_limits(evaluation.sized, notes)
    warn_of_works(basis, evaluation, notes)


def flood_warnings(curve: Curve, height_m: float, crest: Freeboard) -> Iterator[str]:
    if crest.surcharge_m is not None and height_m + crest.surcharge_m > curve.max_height_m:
        yield (
            f"The design flood rises above the top of the pool's curve ({curve.level_m[-1]:g} m). "
            "The banks are taken as vertical there, which overstates the surcharge."
        )
    if crest.is_overtopped:
        yield (
            f"The design flood overtops the {height_m:g} m dam: it rises {crest.surcharge_m:.2f} m, and "
            f"[flood] freeboard_m is {crest.freeboard_m:g}."
        )


def _warn_of_spillway(basis: DesignBasis, dam: Dam, notes: Notes) -> None:
    crest, height_m = dam.freeboard, dam.footprint.height_m
    if basis.flood is None or crest.spillway_length_m is None:
        return
    room_m = basis.site.room_for_spillway_m(height_m, crest.gate_height_m)
    if crest.spillway_length_m > room_m:
        notes.warn(
            f"flood.spillway_length_m is {crest.spillway_length_m:g} m, but the {height_m:g} m dam is only "
            f"{room_m:.0f} m long at the sill. Unless the spillway is elsewhere, the crest is too low.",
            serious=True,
        )
    elif crest.spillway_length_m < basis.flood.spillway_length_m and crest.surcharge_m:
        notes.warn(
            f"Only {crest.spillway_length_m:.0f} m of spillway fit the {height_m:g} m dam, so the design "
            f"flood rises {crest.surcharge_m:.1f} m. Gates would lower the crest: see flood.gate_height_m.",
            bias="pessimistic",
        )


def warn_of_storage_limits(sized: SizedDesign, notes: Notes) -> None:
    """Limits that this reservoir is too small for, and that are held to what it has."""
    reservoir, dam = sized.scheme.reservoir, f"the {sized.design.height_m:g} m dam"
    holds = f"{dam} holds only {figure(reservoir.full_mcm)} Mm3"
    if reservoir.dead_mcm > reservoir.full_mcm:
        notes.warn(
            f"reservoir.dead_storage_mcm comes to {figure(reservoir.dead_mcm)}, but {holds}.", serious=True
        )
    beyond_mcm = reservoir.min_storage_mcm[
        reservoir.min_storage_mcm > reservoir.top_by_month_mcm * (1 + 1e-9)
    ]
    if len(beyond_mcm):
        notes.warn(
            f"reservoir.min_storage_mcm asks for up to {figure(beyond_mcm.max())} Mm3, but {holds}, less "
            f"any flood storage. It is held full in {plural(len(beyond_mcm), 'month')}. Check the key's "
            "unit, or try higher dams.",
            serious=True,
        )
    if reservoir.flood_storage_mcm.max() > reservoir.active_mcm * (1 + 1e-9):
        notes.warn(
            f"reservoir.flood_storage_mcm asks for up to {figure(reservoir.flood_storage_mcm.max())} Mm3, "
            f"but {dam} has only {figure(reservoir.active_mcm)} Mm3 of active storage to leave empty.",
            serious=True,
        )


def warn_of_sediment(basis: DesignBasis, sized: SizedDesign, notes: Notes) -> None:
    sediment = basis.hydro.sediment
    if sediment is None:
        return
    life_years = sediment.silting(sized.scheme.reservoir.full_mcm).life_years
    if life_years is not None and life_years < sediment.design_life_years:
        notes.warn(
            f"Sediment fills most of the pool in {life_years:.0f} years, within the project's life of "
            f"{sediment.design_life_years}.",
            serious=True,
        )
