"""The terrain and the site of an open study, each read once."""

from typing import Any

from ..jobs.preview import TERRAIN_KEYS, SitePreview, TerrainView, view_terrain
from ..study.study import Study
from .frame import off_the_loop
from .session import OpenStudy
from .study_file import Changes

ANYWHERE = [0, 0]
"""Stands for the dam, in a [site] that is read only for its terrain."""


def terrain_table(study: OpenStudy) -> dict[str, Any]:
    """The keys that say how to read the terrain. A study that only searches has them in [sites]."""
    table: dict[str, Any] = next((study[name] for name in ("site", "sites") if study[f"{name}.dem"]), {})
    return {key: table[key] for key in TERRAIN_KEYS if key in table}


def has_dam(study: OpenStudy) -> bool:
    return bool(study["site.dam"] or study["site.axis"])


def terrain_study(study: OpenStudy) -> Study:
    return study.folder.study({"site": terrain_table(study) | {"dam": ANYWHERE}}, study.path)


def _view(study: Study) -> TerrainView:
    assert study.site is not None
    return view_terrain(study.site)


async def terrain_of(study: OpenStudy) -> TerrainView:
    source = terrain_study(study)
    return await off_the_loop(lambda: study.workspace.remember(_view, source))


async def preview_of(study: OpenStudy, changes: Changes | None = None) -> SitePreview:
    """Of the site as it would be with `changes`."""
    keys = {"design.heights_m": study["design.heights_m"], "flood.freeboard_m": study["flood.freeboard_m"]}
    source = study.study("site", changes={**keys, **(changes or {})})
    return await off_the_loop(lambda: study.workspace.remember(SitePreview.of, source))
