"""The pieces of text on the pages of a PDF, with their positions, by PDFium.

This file runs as a program of its own, under caps on memory and time: a small PDF can unpack to any size
before its first character is counted. It reads the PDF from standard input and writes JSON, a line for each
page. So that it starts quickly, it imports nothing of the project.
"""

import ctypes
import json
import math
import sys
from collections import Counter
from collections.abc import Iterator
from typing import Any

_TOUCHING = 0.08
"""Characters nearer than this share of their height are one piece. A space is about 0.25."""
_ALOFT = 0.2
"""A digit whose foot is this share of its size above the baseline is a superscript."""
_RAISED = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")
_EDGES = [ctypes.c_double() for _ in range(4)]
_SAMPLED = 25
_INVISIBLE = 3
"""The mode in which text is drawn that lies unseen over a scan."""


def main(max_pages: int, max_characters: int, max_bytes: int, max_seconds: int) -> None:
    _cap(max_bytes, max_seconds)
    import pypdfium2

    try:
        document = pypdfium2.PdfDocument(sys.stdin.buffer.read())
        if len(document) > max_pages:
            return _write({"error": f"it has more pages than the limit of {max_pages:,}"})
        characters = 0
        for page in document:
            text = page.get_textpage()
            characters += text.count_chars()
            if characters > max_characters:
                return _write({"error": f"it has more characters than the limit of {max_characters:,}"})
            _write(_page(pypdfium2.raw, text.raw, text.count_chars()))
            page.close()
    except pypdfium2.PdfiumError as error:
        _write({"error": f"it is a damaged PDF, or has a password ({error})"})


def _cap(max_bytes: int, max_seconds: int) -> None:
    try:
        import resource

        for kind, wanted in (
            (resource.RLIMIT_CORE, 0),
            (resource.RLIMIT_CPU, max_seconds),
            (resource.RLIMIT_AS, max_bytes),
        ):
            present = (limit for limit in resource.getrlimit(kind) if limit != resource.RLIM_INFINITY)
            resource.setrlimit(kind, (min([wanted, *present]),) * 2)
    except (ImportError, ValueError, OSError):
        pass  # Not every system has such caps. The caller's own limit on time still holds.


def _write(value: dict[str, Any]) -> None:
    sys.stdout.write(json.dumps(value) + "\n")


def _page(pdfium: Any, text: Any, count: int) -> dict[str, Any]:
    """Each piece as its text, left and right ends, baseline and size, with the page turned upright."""
    matrix, x, y = pdfium.FS_MATRIX(), ctypes.c_double(), ctypes.c_double()

    def quarter_turns(index: int) -> float:
        pdfium.FPDFText_GetMatrix(text, index, matrix)
        return round(math.atan2(matrix.b, matrix.a) / (math.pi / 2), 1) % 4

    sample = [i for i in range(0, count, count // _SAMPLED + 1) if not pdfium.FPDFText_IsGenerated(text, i)]
    if not sample:
        return {"pieces": [], "is_invisible": False}
    turns = round(Counter(map(quarter_turns, sample)).most_common(1)[0][0]) % 4
    pieces = []
    for index, last, letters, left, right in _runs(pdfium, text, count, turns):
        # Text in another direction is a watermark, or a running head beside a turned table.
        if quarter_turns(index) == turns:
            pdfium.FPDFText_GetCharOrigin(text, index, x, y)
            height = abs(matrix.a * matrix.d - matrix.b * matrix.c) / (math.hypot(matrix.a, matrix.b) or 1)
            size = abs(pdfium.FPDFText_GetFontSize(text, index)) * height
            measures = (left, right, (y.value, -x.value, -y.value, x.value)[turns], size)
            if size > 0 and math.isfinite(sum(measures)):
                count_raised = _raised_digits(pdfium, text, last, letters, turns, measures[2] + _ALOFT * size)
                cut = len(letters) - count_raised
                pieces.append((letters[:cut] + letters[cut:].translate(_RAISED), *measures))
    modes = (pdfium.FPDFTextObj_GetTextRenderMode(pdfium.FPDFText_GetTextObject(text, i)) for i in sample)
    return {"pieces": pieces, "is_invisible": 2 * sum(mode == _INVISIBLE for mode in modes) > len(sample)}


def _raised_digits(pdfium: Any, text: Any, last: int, letters: str, turns: int, height: float) -> int:
    """How many of the last digits are drawn wholly above `height`, as a font's own superscripts are."""
    count = 0
    while count < len(letters) and letters[-1 - count].isdigit():
        left, right, low, high = _EDGES
        pdfium.FPDFText_GetCharBox(text, last - count, left, right, low, high)
        if (low.value, -right.value, -high.value, left.value)[turns] <= height:
            break
        count += 1
    return count


def _runs(pdfium: Any, text: Any, count: int, turns: int) -> Iterator[tuple[int, int, str, float, float]]:
    """Characters that touch and stand equally high: the first and last index, their text and their ends."""
    box = pdfium.FS_RECTF()
    code_of, measure, pointer = pdfium.FPDFText_GetUnicode, pdfium.FPDFText_GetLooseCharBox, ctypes.byref(box)
    first, last, letters, start, end, floor = 0, 0, "", 0.0, 0.0, 0.0
    for index in range(count):
        code = code_of(text, index)
        # PDFium gives a hyphen at the end of a line as the code 2.
        letter = "-" if code == 2 else chr(code) if 0 < code <= sys.maxunicode else "\ufffd"
        if 0xDC00 <= code <= 0xDFFF:
            letters += letter  # The second half of a character that UTF-16 writes as two.
            continue
        if letter.isspace() or not measure(text, index, pointer):
            continue
        left, right, low, high = box.left, box.right, box.bottom, box.top
        for _ in range(turns):
            left, right, low, high = low, high, -right, -left
        slack = _TOUCHING * (high - low)
        if letters and -2 * slack <= left - end <= slack and abs(low - floor) <= slack:
            last, letters, end = index, letters + letter, right
            continue
        if letters:
            yield first, last, letters, start, end
        first, last, letters, start, end, floor = index, index, letter, left, right, low
    if letters:
        yield first, last, letters, start, end


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
