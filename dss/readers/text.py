"""Text as Notepad, Excel and agencies save it."""

import codecs
import locale
import re
from pathlib import Path

from ...models.errors import InputError
from .. import limits

# UTF-32 comes first because its mark begins with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# The East Asian pages are tried without their rare characters, with which each would fit the others' text.
_OTHER_SCRIPTS = ["cp1251", "cp1253", "cp1255", "cp1256", "shift_jis", "gb2312", "euc_kr", "big5"]
_RARE_CHARACTERS = ["cp932", "gb18030", "cp949"]
# Chinese taken for Korean gives ideographs, and taken for Japanese gives half-width kana.
_MISREAD_CHINESE = {"euc_kr": "[\u4e00-\u9fff]", "shift_jis": "[\uff61-\uff9f]"}
ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_NETCDF = (b"CDF\x01", b"CDF\x02", b"CDF\x05", b"\x89HDF\r\n\x1a\n")
_CONTROLS = re.compile(r"[\x00-\x08\x0e-\x19\x1c-\x1f]")
# Text in an East Asian code page is partly valid UTF-8 by chance.
_MIXED_RUN = re.compile("[^\x00-\x7f\udc80-\udcff][\udc80-\udcff]|[\udc80-\udcff][^\x00-\x7f\udc80-\udcff]")
_UNDECODED = re.compile("[\udc80-\udcff]")


def read_text(path: Path) -> str:
    """The text of a file, whatever its encoding, with plain line feeds."""
    raw = read_bytes(path)
    text, encoding = decode(raw, path)
    # With no notes to warn in, a guess between two code pages that share their bytes is not made.
    if encoding in ("gb2312", "euc_kr") and _decodes(raw, "gb2312") and _decodes(raw, "euc_kr"):
        for number, line in enumerate(text.split("\n"), 1):
            if not line.partition("#")[0].isascii():
                raise InputError(
                    f"{path}, line {number}: the letters could be Chinese or Korean, since the file is in a "
                    "Windows code page. Save it with the encoding UTF-8."
                )
    return text


def is_workbook(raw: bytes) -> bool:
    """By content, since exports often carry the wrong extension."""
    return raw.startswith((ZIP, _OLD_EXCEL))


def is_netcdf(path: Path) -> bool:
    """By content. A file that cannot be opened is left to `read_bytes`, which says why."""
    try:
        if not path.is_file():
            return False
        with path.open("rb") as file:
            return file.read(8).startswith(_NETCDF)
    except OSError:
        return False


def read_bytes(path: Path) -> bytes:
    path = Path(path)
    if path.name.startswith("~$"):
        raise InputError(
            f"{path} is the lock file that Excel keeps beside an open one. Name {path.name[2:]}."
        )
    try:
        if path.is_dir():
            raise InputError(f"{path} is a folder. Name a file in it.")
        size = path.stat().st_size
        if size > limits.MAX_FILE_BYTES:
            raise InputError(
                f"{path} is {size / 2**20:,.0f} MB, and the limit is {limits.MAX_FILE_BYTES / 2**20:,.0f} "
                "MB. Save only the rows and columns that the study needs."
            )
        if not path.is_file():
            raise InputError(f"{path} is not an ordinary file. Save the data to a file and name that.")
        return path.read_bytes()
    except FileNotFoundError:
        raise InputError(f"{path} does not exist. Check the name and the folder.") from None
    except OSError as error:
        raise InputError(
            f"{path} cannot be read: {error.strerror}. Check the path, and close any program that has it "
            "open."
        ) from None


def decode(raw: bytes, path: Path) -> tuple[str, str]:
    """The text, and the name of its encoding."""
    encoding = next((name for mark, name in _MARKS if raw.startswith(mark)), None) or _unmarked_utf16(raw)
    if encoding:
        try:
            text = raw.decode(encoding)
        except UnicodeDecodeError:
            raise InputError(f"{path} is damaged {encoding.upper()} text. Save it again as UTF-8.") from None
    else:
        text, encoding = _decode_bytewise(raw.removeprefix(codecs.BOM_UTF8))
    start = text[:10_000]
    if len(_CONTROLS.findall(start)) > 0.05 * len(start) or start.startswith("%PDF"):
        raise InputError(f"{path} is not a text file, or is damaged. Save it again as plain text.")
    text = text.replace("\r\n", "\n").replace("\r", "\n").replace("\ufeff", "")
    return text.rstrip("\x1a"), encoding


def _decodes(raw: bytes, encoding: str) -> bool:
    try:
        raw.decode(encoding)
    except (UnicodeDecodeError, LookupError):
        return False
    return True


def _unmarked_utf16(raw: bytes) -> str | None:
    """Digits and Latin letters in UTF-16 have a zero in every other byte."""
    start = raw[:2000]
    even, odd = start[0::2].count(0), start[1::2].count(0)
    if max(even, odd) > 0.3 * len(start) and min(even, odd) < 0.05 * len(start):
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _decode_bytewise(raw: bytes) -> tuple[str, str]:
    text = raw.decode("utf-8", "surrogateescape")
    strays = len(_UNDECODED.findall(text))
    if not strays:
        return text, "utf-8"
    if len(re.findall(r"[^\x00-\x7f]", text)) >= 2 * strays and not _MIXED_RUN.search(text):
        # UTF-8 into which a Windows editor has put a few letters of its own.
        return _UNDECODED.sub(
            lambda m: bytes([ord(m[0]) - 0xDC00]).decode("cp1252", "replace"), text
        ), "utf-8"
    # Notepad's "ANSI" and Excel's plain CSV use the code page of the machine, which is most likely this one.
    local = locale.getencoding()
    if local.startswith("cp") and local != "cp1252" and _decodes(raw, local):
        return raw.decode(local), local
    # Western accents stand alone or in pairs among plain letters, too few for a detector to judge.
    if re.search(rb"[\x80-\xff]{4}", raw):
        from charset_normalizer import from_bytes

        lines = dict.fromkeys(re.findall(rb"[\x80-\xff][^\n,;\t]*", raw[:1_000_000]))
        for pages in (_OTHER_SCRIPTS, _RARE_CHARACTERS):
            for guess in from_bytes(b" ".join(lines), cp_isolation=pages, threshold=1):
                sign = _MISREAD_CHINESE.get(guess.encoding)
                if not (sign and re.search(sign, str(guess))):
                    return raw.decode(guess.encoding, "replace"), guess.encoding
    return raw.decode("cp1252", "replace"), "cp1252"
