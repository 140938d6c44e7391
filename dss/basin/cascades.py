"""A cascade file for each group of chosen schemes that send water to one another."""

from collections.abc import Mapping
from pathlib import PurePath

import tomli_w

from ...models.basin.rivers import Rivers
from ...models.operation.links import Links
from ..study.study import Study

HEADER = """\
# Chosen sites of the search of a basin that send water to one another. Run it with `headpond cascade`.
# Each plant has the one design in its study, and is built only if it pays as a part of the cascade.
# Take away `proposed = true` to have a plant stand in any case. It is then not appraised.
"""


def links_among(rivers: Rivers, places: Mapping[str, tuple[int, int]]) -> Links:
    """`places` has the nodes of each scheme's dam and powerhouse."""
    at_node = {dam: name for name, (dam, _) in places.items()}

    def first_dam_from(node: int) -> str | None:
        while node >= 0 and node not in at_node:
            node = int(rivers.down[node])
        return at_node.get(node)

    downstream, returns_to = {}, {}
    for name, (dam, powerhouse) in places.items():
        if lower := first_dam_from(int(rivers.down[dam])):
            downstream[name] = lower
        if powerhouse != dam and (tailrace := first_dam_from(powerhouse)) != lower:
            returns_to[name] = tailrace
    return Links(tuple(places), downstream, returns_to)


def groups_of(links: Links) -> list[list[str]]:
    """Those of two or more plants with one last dam, each from the top. The best site's comes first."""
    last = {name: [name, *links.below(name)][-1] for name in links.names}
    groups = [
        [name for name in links.from_the_top if last[name] == end] for end in dict.fromkeys(last.values())
    ]
    return [group for group in groups if len(group) > 1]


def cascade_files(
    study: Study, rivers: Rivers, places: Mapping[str, tuple[int, int]]
) -> tuple[dict[str, str], dict[str, str]]:
    """The text of each cascade file, and the file that each site is in. Sites go by their studies' files."""
    studies = {PurePath(file).stem: file for file in places}
    links = links_among(rivers, {plant: places[file] for plant, file in studies.items()})
    texts, file_of = {}, dict[str, str]()
    for number, group in enumerate(groups_of(links), 1):
        file = f"cascade_{number:02}.toml"
        plants = {plant: _plant_keys(plant, studies[plant], links) for plant in group}
        keys = {"name": f"{study.name}, cascade {number}", "inflows": "natural", **_shared_keys(study)}
        texts[file] = HEADER + tomli_w.dumps(keys | {"plants": plants})
        file_of |= {studies[plant]: file for plant in group}
    return texts, file_of


def _shared_keys(study: Study) -> dict[str, object]:
    """The plants are chosen as the search chose them, unless their studies say otherwise."""
    assert study.sites is not None
    if "objective" in study.design.model_fields_set:
        return {}
    return {"design": {"objective": study.sites.objective}}


def _plant_keys(plant: str, study: str, links: Links) -> dict[str, object]:
    keys: dict[str, object] = {"study": study, "proposed": True}
    if plant in links.downstream:
        keys["downstream"] = links.downstream[plant]
    if plant in links.returns_to:
        keys["returns_to"] = links.returns_to[plant] or False
    return keys
