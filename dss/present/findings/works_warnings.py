"""Warnings about a design's waterway and its bill of quantities."""

from ....models.plant.diameters import FASTEST_M_S
from ....models.plant.layout import HIGHEST_CANAL_WEIR_M
from ....models.plant.waterway import STEEL_LINED
from ....models.works.civil_rates import tunnel_cost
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
LONG_TUNNEL_M, HIGH_PRESSURE_M = 15_000.0, 700.0
LEAST_STEEL_OVER_FALL = 0.7
"""Tunnels slope, and may take the rest."""
HEAD_BEYOND_DAM = 1.5
"""A head of more than this many times the dam's height needs a waterway."""


def warn_of_works(basis: DesignBasis, evaluation: Evaluation, notes: Notes) -> None:
    _warn_of_conduits(basis, evaluation, notes)
    _warn_of_lengths(basis, evaluation, notes)
    _warn_of_place(basis, evaluation, notes)
    _warn_of_bill(basis, evaluation, notes)


def _warn_of_conduits(basis: DesignBasis, evaluation: Evaluation, notes: Notes) -> None:
    plant, waterway = evaluation.sized.scheme.plant, evaluation.sized.scheme.waterway
    flow_m3s, head_m = plant.design_flow_m3s, plant.gross_head_m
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


def _warn_of_lengths(basis: DesignBasis, evaluation: Evaluation, notes: Notes) -> None:
    plant, waterway = evaluation.sized.scheme.plant, evaluation.sized.scheme.waterway
    head_m = plant.gross_head_m
    fall_m = head_m - evaluation.design.height_m
    steel_m = sum(conduit.length_m for conduit in waterway.conduits if conduit.kind in STEEL_LINED)
    if basis.study.waterway.has_lengths and steel_m < LEAST_STEEL_OVER_FALL * fall_m:
        notes.warn(
            f"The water falls {figure(fall_m)} m below the dam's bed, but has {steel_m:,.0f} m of penstock "
            "and shaft to do it in. Give waterway.penstock_length_m or shaft_length_m.",
            serious=True,
            bias="optimistic",
        )
    if waterway.longest("canal") and basis.economics.tariff and basis.economics.tariff.load_blocks:
        notes.warn(
            "The plant is taken to peak from the pond, but a canal cannot follow that. It would need a pond "
            "at the head of the penstock, which is not priced.",
            bias="optimistic",
        )
    by_default = evaluation.merits.priced.pricing.cost_items.keys() - basis.economics.costs.items.keys()
    tunnel = waterway.longest("tunnel")
    if tunnel and tunnel.length_m > LONG_TUNNEL_M and "tunnel" in by_default:
        times = tunnel_cost(tunnel.length_m).fixed / tunnel_cost(0).fixed
        notes.warn(
            f"A metre of this tunnel is priced at {times:.1f} times a short one's, as the curve knows of no "
            "adits. If it could be driven from several, give costs.items.tunnel.rate.",
            bias="pessimistic",
        )
    if head_m > HIGH_PRESSURE_M and by_default & {"penstock", "shaft"}:
        notes.warn(
            f"The default rate of steel pipe ignores pressure, and so is low for {figure(head_m)} m of head.",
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
    head_m = plant.gross_head_m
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
