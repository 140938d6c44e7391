"""Cost curves of the waterway, the powerhouse and the connections, in US dollars of 2010.

The curves are from the cost base of Norway's water and energy directorate (NVE 2012), as Gernaat et al.
(2017) and Dhaubanjar et al. (2021) use it. It has no canal, spillway or diversion, so those are priced by
quantity. Q is in m3/s.
"""

import math

from ..plant.waterway import CostCurve, Kind
from .rates import USD_PER_NOK

USD_PER_MNOK = 1e6 * USD_PER_NOK
CAVERN_USD_PER_M3 = 2250 * USD_PER_NOK
MASS_CONCRETE_USD_PER_M3 = 124.0
"""What Gernaat's curve for a large dam comes to."""
STRUCTURAL_CONCRETE_USD_PER_M3 = 2 * MASS_CONCRETE_USD_PER_M3
EARTHWORK_USD_PER_M3 = 15.0
"""Digging a canal, or placing an embankment. Like structural concrete, it is assumed."""
LINE_CLASSES = (
    # Million NOK a km; the most MW; the most MW km.
    (0.75, 8, 48),
    (1.3, 22, 520),
    (1.7, 125, 2775.5),
    (3.15, 360, 18_000),
    (3.55, 720, 36_000),
)
"""24, 72.5, 145 and 300 kV, and 300 kV with two conductors, which is assumed to carry twice as much."""


def tunnel_cost(length_m: float) -> CostCurve:
    """A blasted tunnel of A m2 and L km: (219.99 A + 13,658) (0.0054 L^2 - 0.0039 L + 0.9671) NOK a metre."""
    length_km = length_m / 1000
    usd = USD_PER_NOK * (0.0054 * length_km**2 - 0.0039 * length_km + 0.9671)
    return CostCurve(fixed=13_658 * usd, square=219.99 * math.pi / 4 * usd)


STEEL_PIPE_COST = CostCurve(fixed=9400 * USD_PER_NOK, linear=6000 * USD_PER_NOK)
"""1,000 (6 D + 9.4) NOK a metre, whatever the pressure."""
CANAL_COST = CostCurve(
    fixed=100.0,
    linear=2.8 * 0.15 * STRUCTURAL_CONCRETE_USD_PER_M3,
    square=2.5 * math.pi / 4 * EARTHWORK_USD_PER_M3,
)
"""A track and drains; a lining 0.15 m thick and 2.8 D round; and a cut of 2.5 times the wetted area."""


def conduit_cost(kind: Kind, length_m: float) -> CostCurve:
    match kind:
        case "canal":
            return CANAL_COST
        case "tunnel" | "tailrace":
            return tunnel_cost(length_m)
        case "shaft":
            return tunnel_cost(length_m) + STEEL_PIPE_COST
        case _:
            return STEEL_PIPE_COST


def _rising_quadratic_mnok(flow_m3s: float, square: float, linear: float, fixed: float) -> float:
    """NVE's quadratics bend over and fall. From half-way to the top, the cost goes on as the flow does."""
    fitted_m3s = min(flow_m3s, -linear / (4 * square))
    return (square * fitted_m3s**2 + linear * fitted_m3s + fixed) * flow_m3s / fitted_m3s


def surface_powerhouse_usd(flow_m3s: float) -> float:
    """max(20, -0.0006 Q^2 + 0.67 Q - 6.95) million NOK."""
    return USD_PER_MNOK * max(20.0, _rising_quadratic_mnok(flow_m3s, -0.0006, 0.67, -6.95))


def intake_usd(flow_m3s: float) -> float:
    """The intake and its desander: -0.0002 Q^2 + 0.392 Q + 1.1666 million NOK."""
    return USD_PER_MNOK * _rising_quadratic_mnok(flow_m3s, -0.0002, 0.392, 1.1666)


def road_usd_per_km(installed_mw: float) -> float:
    """A site road in hard terrain: 2,000 NOK a metre, or half that for a plant of up to 10 MW."""
    return USD_PER_MNOK * (2.0 if installed_mw > 10 else 1.0)


def line_usd_per_km(installed_mw: float, length_km: float) -> float:
    """The lowest class of line that carries the plant so far. Beyond the highest, several side by side."""
    for mnok, most_mw, most_mw_km in LINE_CLASSES:
        circuits = max(installed_mw / most_mw, installed_mw * length_km / most_mw_km)
        if circuits <= 1:
            return USD_PER_MNOK * mnok
    return USD_PER_MNOK * mnok * circuits
