"""Warnings about a design's waterway and its bill of quantities."""

from ....models.plant.diameters import FASTEST_M_S
from ....models.plant.layout import HIGHEST_CANAL_WEIR_M
from ....models.plant.waterway import STEEL_LINED
from ...design.evaluation import Evaluation
from ...design.works import priced_flood_m3s
from ...figures import figure, percent
from ...inputs.basis import DesignBasis
from ...inputs.economics.bill_notes import NOTABLE_SHARE
from ...inputs.economics.bill_scope import assumed_connections
from ...notes import Notes

NOTABLE_FRICTION = 0.1
"""Of the gross head. An economic waterway seldom loses more."""
WIDEST_CONDUIT_M = 12.0
HEAD_BEYOND_DAM = 1.5
"""A head of more than this many times the dam's height needs a waterway."""


def warn_of_works(basis: DesignBasis, evaluation: Evaluation, notes: Notes) -> None:
    _warn_of_conduits(basis, evaluation, notes)
    _warn_of_place(basis, evaluation, notes)
    _warn_of_bill(basis, evaluation, notes)


def _warn_of_conduits(basis: DesignBasis, evaluation: Evaluation, notes: Notes) -> None:
    plant, waterway = evaluation.sized.scheme.plant, evaluation.sized.scheme.waterway
    flow_m3s, head_m = plant.design_flow_m3s, plant.equipment.gross_head_m(plant.level_m)
    for conduit in waterway.conduits:
        key = f"waterway.{'penstock' if conduit.kind in STEEL_LINED else 'headrace'}_diameter_m"
        is_given = getattr(basis.study.waterway, key.removeprefix("waterway.")) is not None
        if conduit.kind == "penstock" and basis.study.plant.penstock_diameter_m:
            key, is_given = "plant.penstock_diameter_m", True
        share, velocity_m_s = conduit.loss_m(flow_m3s) / head_m, flow_m3s / conduit.section_m2
        wider = f"{key} is {conduit.diameter_m:g}: try a wider one."
        if is_given and share > NOTABLE_FRICTION:
            notes.warn(
                f"The {conduit.kind} loses {percent(share)} of the head at {figure(flow_m3s)} m3/s, so it, "
                f"and not the river, limits the plant. {wider}",
                serious=share > 2 * NOTABLE_FRICTION,
                bias="pessimistic",
            )
        elif is_given and velocity_m_s > 1.5 * FASTEST_M_S[conduit.kind]:
            notes.warn(f"The {conduit.kind} runs at {figure(velocity_m_s)} m/s, far above the usual. {wider}")
        if conduit.diameter_m > WIDEST_CONDUIT_M and conduit.kind != "canal":
            notes.warn(
                f"The {conduit.kind} is priced as one of {figure(conduit.diameter_m)} m. Several smaller "
                "ones would be built, for more.",
                bias="optimistic",
            )
    if waterway.longest("canal") and evaluation.design.height_m > HIGHEST_CANAL_WEIR_M:
        notes.warn(
            f"A canal runs at one level, yet the head is taken to follow the pool of the "
            f"{evaluation.design.height_m:g} m dam. Set reservoir.lowest_level_m near full supply, or use a "
            "tunnel.",
            bias="optimistic",
        )


def _warn_of_place(basis: DesignBasis, evaluation: Evaluation, notes: Notes) -> None:
    places, number = basis.site.powerhouses, evaluation.design.powerhouse
    if places and places[number].bypassed_km is None:
        notes.warn(
            "The powerhouse is on another river, so the dam's own keeps only its environmental flow and the "
            "spill, as far as the two may join."
        )
    if len(places) < 2:
        return
    if evaluation.merits.npv is None:
        notes.warn(
            "With no costs and tariff, nothing weighs a longer waterway against the head that it gains. Give "
            "economics.tariff_per_kwh.",
            serious=True,
        )
    elif number == len(places) - 1:
        notes.warn(
            "The powerhouse is the furthest tried, so a better place may lie beyond. Give one as "
            "site.powerhouse.",
            bias="pessimistic",
        )
    elif number == 0 and not basis.study.waterway.dam_unit:
        notes.warn(
            "The powerhouse is best at the dam's foot, where no reach is bypassed. Remove site.powerhouse, "
            "so that the turbines may pass the environmental flow.",
            bias="pessimistic",
        )


def _warn_of_bill(basis: DesignBasis, evaluation: Evaluation, notes: Notes) -> None:
    items, costs = evaluation.merits.priced.pricing.cost_items, basis.economics.costs
    if not items:
        return
    if basis.flood is None and {"spillway", "diversion"} & items.keys():
        about = (
            "A flood to price the spillway and the diversion by, m3/s: 200 times the mean flow to the 0.65."
        )
        notes.assume("flood.peak_m3s", round(priced_flood_m3s(basis)), about, "default")
    assumed = assumed_connections(basis.economics, items)
    if (share := sum(items[item] for item in assumed) / (sum(items.values()) or 1)) > NOTABLE_SHARE:
        keys = " and ".join(f"costs.items.{item}.quantity" for item in assumed)
        notes.warn(
            f"The {' and '.join(assumed)}, at an assumed length, make {percent(share)} of the cost. Give "
            f"{keys}, in km.",
            bias="either",
        )
    for name in sorted(costs.items.keys() - items.keys()):
        notes.warn(f"costs.items.{name} is not used, since the bill of {evaluation.label} has no such row.")
    plant = evaluation.sized.scheme.plant
    head_m = plant.equipment.gross_head_m(plant.level_m)
    is_paid_for = costs.construction is not None or "other" in items or basis.economics.cost_table is not None
    if head_m > HEAD_BEYOND_DAM * evaluation.design.height_m and not (
        basis.study.has_waterway or is_paid_for
    ):
        notes.warn(
            f"The head of {figure(head_m)} m needs a waterway, and the cost holds no headrace. Give "
            "site.powerhouse, the lengths in [waterway], or costs.other.",
            serious=True,
            bias="optimistic",
        )
