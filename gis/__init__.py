"""Terrain: the DEM, the dam's axis, the pool, the catchment and what drowns."""
