"""Files that send GDAL to other files or to servers. GDAL knows them by content, whatever their names."""

import gzip
import os
import re
import tarfile
import zipfile
from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache
from pathlib import Path
from xml.etree import ElementTree
from zlib import error as zlib_error

VRT_MARKS = (b"<vrtdataset", b"<ogrvrt")
MARKS = (*VRT_MARKS, b"<gdal", b"<wcs_gdal", b"<mrf_meta", b"gdal_streamed_alg", b"stac_version")
SOURCE_TAGS = ("sourcefilename", "sourcedataset", "srcdatasource")
HEAD_BYTES, MOST_MEMBERS = 65_536, 10_000


def _heads(file: Path) -> Iterator[bytes]:
    """The start of a file, and of each file that is packed in it. A damaged one is left to its reader."""
    with suppress(OSError, EOFError, zipfile.BadZipFile, tarfile.TarError, RuntimeError, zlib_error):
        with file.open("rb") as raw:
            yield raw.read(HEAD_BYTES)
        if zipfile.is_zipfile(file):
            with zipfile.ZipFile(file) as zipped:
                yield from (zipped.open(name).read(HEAD_BYTES) for name in zipped.namelist()[:MOST_MEMBERS])
        elif tarfile.is_tarfile(file):
            with tarfile.open(file) as tarred:
                members = (tarred.extractfile(member) for member in tarred if member.isfile())
                yield from (member.read(HEAD_BYTES) for member in members if member)
        else:
            with gzip.open(file) as packed:
                yield packed.read(HEAD_BYTES)


def is_pointer(file: Path) -> bool:
    status = file.stat()
    return _is_pointer(file, (status.st_ino, status.st_size, status.st_ctime_ns))


@lru_cache(maxsize=4096)
def _is_pointer(file: Path, stamp: object) -> bool:
    """Remembered for as long as the stamp holds, since a large archive is slow to go through."""
    # A GeoTIFF's own metadata is no pointer.
    heads = (head.lower().replace(b"<gdalmetadata", b"") for head in _heads(file))
    return any(mark in head for head in heads for mark in MARKS)


def vrt_sources(file: Path) -> list[Path] | None:
    """The files that a VRT names, without opening any. None unless it is a VRT of plain files."""
    try:
        root = ElementTree.parse(file).getroot()
    except (OSError, ValueError, LookupError, ElementTree.ParseError):
        return None
    if not f"<{root.tag}".lower().encode().startswith(VRT_MARKS):
        return None
    sources = []
    for element in root.iter():
        attributes = {name.lower(): value for name, value in element.attrib.items()}
        if attributes.keys() & SOURCE_TAGS:
            return None
        if element.tag.rpartition("}")[2].lower() not in SOURCE_TAGS:
            continue
        name = re.sub(r"^/vsi(?:zip|tar|gzip)/|[{}]", "", (element.text or "").strip())
        # Such as /vsicurl/, https://, NETCDF:"file":z, or a whole VRT in place of a name.
        if re.search("^/vsi|[:<]", os.path.splitdrive(name)[1]):
            return None
        is_beside = attributes.get("relativetovrt") == "1"
        sources.append((file.resolve().parent if is_beside else Path.cwd()) / name)
    return sources
