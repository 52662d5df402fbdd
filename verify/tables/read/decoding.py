"""From bytes to text, such that a mended copy can be written back byte for byte."""

import codecs
import re
from dataclasses import dataclass

from references.errors import InputError

# UTF-32 comes first, since its mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
_DECLARATION = re.compile(rb"\s*<\?xml[^>]{0,100}?encoding\s*=\s*[\"']([\w.:-]+)")
_CHARSET = re.compile(rb"<meta\b[^<>]{0,100}?charset\s*=\s*[\"']?([\w.:-]+)", re.IGNORECASE)
_STRAY = re.compile("[\udc80-\udcff]")
_CONTROL = re.compile("[\x00-\x08\x0e-\x19\x1b-\x1f]")
_WESTERN = ("cp1252", "mac_roman", "cp850")
_USUAL_IN_TABLES = frozenset("äöüÄÖÜßéèêàâÂáíóúñçãåøæµ‰°·²§†\xa0\u2019\u2013\u2014“”")
_SAMPLE = 1 << 16


@dataclass(frozen=True, slots=True)
class Decoded:
    text: str
    """Each byte that is no character stands as one U+FFFD, and a byte-order mark as U+FEFF."""
    encoding: str
    notes: tuple[str, ...] = ()


def decoded(data: bytes, encoding: str | None) -> Decoded:
    """`data` as text: in `encoding`, or the one that the file marks, or the one that fits it."""
    notes = []
    marked = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    if encoding is not None:
        encoding = _codec(encoding, "--encoding")
        if encoding in ("utf-8-sig", "utf-16", "utf-32"):
            family = encoding.removesuffix("-sig")
            found = marked or _wide_encoding(data) or ""
            encoding = found if found.startswith(family) else family if family == "utf-8" else f"{family}-le"
    elif (encoding := marked or _wide_encoding(data) or _declared(data)) is None:
        encoding = _likeliest(data)
        if encoding != "utf-8":
            notes.append(f"The file is not UTF-8 and was read as {encoding}; --encoding overrides.")
    try:
        text, strays = _STRAY.subn("\ufffd", data.decode(encoding, "surrogateescape"))
    except UnicodeError:
        raise InputError(f"it is not text in {encoding}; name its encoding with --encoding") from None
    if len(_CONTROL.findall(text, 0, _SAMPLE)) > min(len(text), _SAMPLE) // 100:
        raise InputError(f"it is neither a workbook nor text in {encoding}; if it is text, give --encoding")
    if strays:
        line = text.count("\n", 0, text.index("\ufffd")) + 1
        notes.append(f"Line {line} has a byte that is not {encoding} ({strays} in all); see --encoding.")
    return Decoded(text, encoding, tuple(notes))


def _codec(name: str, origin: str) -> str:
    try:
        "0".encode(name)
        return codecs.lookup(name).name
    except (LookupError, ValueError):
        raise InputError(f"{origin} must be an encoding such as utf-8 or cp1252, not {name!r}") from None


def _declared(data: bytes) -> str | None:
    match = _DECLARATION.match(data)
    if match is None:
        return _charset(data)
    name = _codec(match[1].decode(), "the declared encoding (which --encoding overrides)")
    # A declaration that could be read as ASCII is not in a wide encoding, whatever it says.
    return None if name.startswith("utf") else name


def _charset(data: bytes) -> str | None:
    """What a web page declares. Browsers read Latin-1 as cp1252, and pass over a name they do not know."""
    match = _CHARSET.search(data, 0, 1024)
    # A page that was saved again as UTF-8 may still bear its old declaration.
    if match is None or _likeliest(data) == "utf-8":
        return None
    try:
        name = _codec(match[1].decode(), "")
    except InputError:
        return None
    return None if name.startswith("utf") else "cp1252" if name in ("iso8859-1", "ascii") else name


def _wide_encoding(data: bytes) -> str | None:
    """UTF-16 without a mark: in a table of digits every other byte is zero."""
    even, odd = data[0:_SAMPLE:2], data[1:_SAMPLE:2]
    for name, high, low in (("utf-16-le", odd, even), ("utf-16-be", even, odd)):
        if 2 * high.count(0) > len(high) and 10 * low.count(0) < len(low):
            return name
    return None


def _likeliest(data: bytes) -> str:
    """Digits are the same in every code page, so a poor choice garbles only words and marks."""
    text = data.decode("utf-8", "surrogateescape")
    strays = _STRAY.subn("", text)[1]
    if len(text) - len(text.encode("ascii", "ignore")) >= 2 * strays:
        return "utf-8"
    sample = data[:_SAMPLE]
    if re.search(rb"[\x80-\x9f\xa1-\xff]{3}", sample):
        from charset_normalizer import from_bytes

        words = b"\n".join(line for line in sample.splitlines() if not line.isascii())
        if (best := from_bytes(words).best()) is not None and not best.encoding.startswith("utf"):
            return best.encoding
    high = bytes(byte for byte in sample if byte > 127)
    return max(_WESTERN, key=lambda name: sum(c in _USUAL_IN_TABLES for c in high.decode(name, "replace")))
