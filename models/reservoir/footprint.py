"""What a dam of one height takes: the land under its pool and the walls that hold it."""

from dataclasses import dataclass

from ..arrays import Floats


@dataclass(frozen=True)
class FloodedLand:
    """One land-use class under the pool."""

    name: str
    area_km2: float
    biomass_t_per_ha: float
    """Yearly yield."""
    value_per_ha: float | None
    """In the study's currency; None where nobody has given one."""


@dataclass(frozen=True)
class Wall:
    """A dam as strips along its crest: each strip's length, and its height from ground to crest."""

    length_m: Floats
    height_m: Floats


@dataclass(frozen=True)
class Footprint:
    """One height at one site. What the site's data cannot tell is None, never zero."""

    height_m: float
    """Full supply level above the river bed."""
    level_m: float
    freeboard_m: float
    """Crest above full supply level."""
    area_km2: float
    storage_mcm: float
    land: tuple[FloodedLand, ...] | None = None
    people: float | None = None
    dam: Wall | None = None
    saddles: tuple[Wall, ...] = ()
    truncated: bool = False
    """The pool meets the DEM's edge or a void, so its area and storage are too small."""
