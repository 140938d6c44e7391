"""Names for the studies of a search, such that each name in its results leads to that site's own study."""

from collections.abc import Iterable, Mapping
from pathlib import Path

from ..results.result import Document
from .replace import free_name, spared_files, tell_of_spared

FILE_COLUMNS = ("study", "cascade")


def free_names(
    texts: Mapping[str, str], folder: Path, inputs: Iterable[Path]
) -> tuple[dict[str, str], dict[str, str]]:
    """The name that each file takes in a folder, and the texts under those names.

    A name changes only where the folder has a file with other content that must stay.
    """
    spared = spared_files(folder, inputs, texts)
    names = {file: free_name(folder, file, spared) for file in texts}
    renamed = {file: name for file, name in names.items() if name != file}
    tell_of_spared(folder, {file: spared.found[file] for file in renamed}, renamed)
    placed = {}
    for file, text in texts.items():
        for old, new in renamed.items():
            for key in ("file", "study"):
                text = text.replace(f'{key} = "{old}"', f'{key} = "{new}"')
        placed[names[file]] = text
    return names, placed


def with_free_names(document: Document, folder: Path, inputs: Iterable[Path]) -> Document:
    if not document.get("files"):
        return document
    names, texts = free_names(document["files"], folder, inputs)
    sites = [
        site | {key: names[site[key]] for key in FILE_COLUMNS if site.get(key)} for site in document["sites"]
    ]
    return document | {"sites": sites, "files": texts}
