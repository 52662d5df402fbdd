"""Marking the digits in which a printed number differs from the true one."""

from decimal import Decimal, InvalidOperation, localcontext

from markupsafe import Markup, escape


def marked(printed: str, true: str | None, value: str | None = None) -> Markup:
    """`printed` with its wrong digits in <mark>. `value` is the plain decimal that it stands for.

    >>> print(marked("12.543", "12.45312"))
    12.<mark>5</mark><mark>4</mark>3
    """
    try:
        shown, right = Decimal(value or printed), Decimal(true or "")
        with localcontext(prec=len(printed) + len(true or "") + 30):
            digits = "".join(map(str, right.quantize(shown).as_tuple().digits))
    except InvalidOperation:
        return escape(printed)
    places = [j for j, character in enumerate(printed.lower().partition("e")[0]) if character.isdigit()]
    wrong = {
        j
        for j, digit in zip(places[::-1], digits.zfill(len(places))[::-1], strict=False)
        if printed[j] != digit
    }
    if len(digits) > len(places) or shown * right < 0:
        return Markup("<mark>{}</mark>").format(printed)
    return Markup("").join(
        Markup("<mark>{}</mark>").format(c) if j in wrong else c for j, c in enumerate(printed)
    )
