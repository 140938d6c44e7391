"""The quantities of the spillway and of the river's diversion. Their proportions are assumptions."""

import math

from .rates import DamType

SPILLWAY_HEAD_M = 8.0
SPILLWAY_THICKNESS_M = 3.0
"""Of crest, chute, walls and stilling basin, spread over their plan."""
STILLING_BASIN_M = 40.0
CHUTE_OVER_HEIGHT: dict[DamType, float] = {"concrete": 1.3, "embankment": 3.2}
BASE_OVER_HEIGHT: dict[DamType, float] = {"concrete": 0.8, "embankment": 6.0}
DIVERTED_SHARE: dict[DamType, float] = {"concrete": 0.06, "embankment": 0.25}
"""Of the design flood. Concrete may be overtopped as it rises, so only a dry season's flood is diverted."""
DIVERSION_M_S = 8.5
"""With that share, as at Kabeli-A in Nepal."""
COFFERDAMS_M = 200.0


def screening_flood_m3s(mean_flow_m3s: float) -> float:
    """A flood to price the works by, where the study has none: Qf = 200 Qm^0.65. It may be out threefold."""
    return 200 * math.pow(mean_flow_m3s, 0.65)


def ogee_width_m(flood_m3s: float, head_m: float = SPILLWAY_HEAD_M) -> float:
    """B = Q / (2.1 h^1.5), for a head h over the crest."""
    return flood_m3s / (2.1 * math.pow(head_m, 1.5))


def spillway_concrete_m3(flood_m3s: float, height_m: float, dam_type: DamType) -> float:
    """A chute down the dam's face, or beside an embankment, and a stilling basin.

    V = B (k H + 40) t, for a crest B m wide, a chute k times the dam's height H, and a thickness t of 3 m.
    """
    length_m = CHUTE_OVER_HEIGHT[dam_type] * height_m + STILLING_BASIN_M
    return ogee_width_m(flood_m3s) * length_m * SPILLWAY_THICKNESS_M


def diversion_tunnel_m(flood_m3s: float, height_m: float, dam_type: DamType) -> tuple[float, float]:
    """The length and the diameter of a tunnel round the dam and its cofferdams.

    L = k H + 200, for a dam whose base is k times its height H. D = sqrt(4 s Q / (pi v)), where a share s of
    the flood Q passes at a velocity v.
    """
    section_m2 = DIVERTED_SHARE[dam_type] * flood_m3s / DIVERSION_M_S
    return BASE_OVER_HEIGHT[dam_type] * height_m + COFFERDAMS_M, math.sqrt(4 * section_m2 / math.pi)
