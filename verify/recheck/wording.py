"""A claim in words.

The wording is part of the format. A certificate must hold exactly these sentences, so to reword one is to
reject the certificates that people have stored. Words for people alone belong in the views.
"""

from fractions import Fraction

from verify.recheck.claims import LIMITS, Claim, Point, Ranges, Status, written
from verify.recheck.kinds import KINDS

CONDITIONS = {
    "falling": "mu(x) + delta > 0 at the age of entry, so that discounted survival falls",
    "mortal": "mu(x) > 0 at the age of entry",
    "interest": "the rate of interest is positive",
    "theta": "0 < A + delta < ln c",
    "decay": "A + delta > 0",
    "stieltjes": "A + delta > -ln c",
}
NOTATION = {
    "values": "a(r) and A(r) are the annuity and the death cover of order r ({manner}), for the term or "
    "for life; a(-1) = 1. E is the pure endowment, mu = mu(x), L = ln c and lam = B c^x / L.",
    "commutation": "D is the discounted number of the living, and S(r+1) = D a(r).",
    "arrears": "a' is the yearly annuity in arrears, and d = 1 - exp(-delta).",
    "gompertz": "a* is a(0) with A = 0 and without interest.",
    "derivatives": "x is the age, eps = A + delta, s = exp(-A) and g = exp(-B / L). A derivative by one of "
    "s, g, c and x holds the others fixed. R_u is the derivative of ln a(0) by u.",
    "two": "Of the two inequalities, the one with the larger ratio counts.",
    "remainder": "R is the continuous whole-life annuity less Woolhouse's three terms from the annuity "
    "{paid}; L = ln c, lam = B c^x / L and e = (A + delta) / m.",
    "J": "J is the integral of t^2 (1 - t)^2 exp(-(A + delta) t) from 0 to 1.",
    "ages": "The central age is the w for which c^w is the mean of c^x over the ages x of the lives.",
    "weights": "Both means are weighted. The weight of a life is its B over that of the first life.",
}
_SPELLINGS = {
    "s": "A = -ln s",
    "log10_s": "A = -log10_s ln 10",
    "g": "B = -ln g ln c",
    "log10_B": "B = 10^log10_B",
    "log10_g": "B = -log10_g ln 10 ln c",
    "log10_h": "B = 10^log10_h ln 10 ln c / (c - 1)",
    "log10_c": "c = 10^log10_c",
}
_EXPANSIONS = {
    "legendre": "Legendre's continued fraction",
    "nielsen-even": "Nielsen's even continued fraction",
    "nielsen-odd": "Nielsen's odd continued fraction",
    "legendre-series": "Legendre's series",
    "alternating-series": "the alternating series",
    "schloemilch-series": "Schloemilch's series",
}
_CONSTANTS = {"A", "B", "c", *_SPELLINGS}
_LETTERS = {"order": "r", "split": "k", "frequency": "m"}


def _annuity(claim: Claim) -> str:
    frequency = claim.options.get("frequency", "inf")
    names = {"inf": "continuous annuity", 1: "yearly annuity-due"}
    name = names.get(frequency, f"annuity-due paid {frequency} times a year")
    return f"the {'temporary' if 'term' in claim.ranges else 'whole-life'} {name}"


def subject(claim: Claim) -> str:
    """The quantity that the bound is a bound of."""
    options = claim.options
    if claim.is_inequality:
        values = "".join(
            f", {letter} = {options[name]}" for name, letter in _LETTERS.items() if name in options
        )
        formula = KINDS[claim.kind].formula
        return f"the ratio of the smaller to the larger side of {claim.kind} ({formula}{values})"
    terms = f"{options.get('terms')} term{'s' * (options.get('terms') != 1)}"
    force = f" and the {options.get('force')} force of mortality" * (options.get("terms") == 3)
    method = {
        "woolhouse": f"Woolhouse's formula with {terms}{force}",
        "udd": "the approximation by alpha(m) and beta(m)",
        "iff": "Iff's approximation",
        "iff-series": f"the change-of-interest series with {terms}",
        "euler": f"the generalised Euler sum formula of order {options.get('order')} with {terms}",
        "fraction": f"{_EXPANSIONS.get(options.get('expansion', ''))} with {terms}",
    }[claim.kind]
    return f"the {'relative' if claim.relative else 'absolute'} error of {method} for {_annuity(claim)}"


def place(ranges: Ranges) -> str:
    """A box or a point, such as `age 20 to 100, interest 5%`."""

    def end(name: str, value: Fraction) -> str:
        return f"{written(100 * value)}%" if name.endswith("interest") else written(value)

    return ", ".join(
        (f"{name} = " if name in _CONSTANTS else f"{name.replace('_', ' ')} ")
        + " to ".join(end(name, value) for value in sorted(set(ranges[name])))
        for name in LIMITS
        if name in ranges
    )


def at(point: Point) -> Ranges:
    """A point as a box."""
    return {name: (value, value) for name, value in point.items()}


def statement(
    claim: Claim,
    status: Status,
    bound: Fraction | None,
    attained: Fraction | None,
    tolerance: Fraction | None,
) -> str:
    """What a certificate asserts, in one sentence."""
    findings = [] if bound is None else [f"at most {written(bound)} everywhere"]
    findings += [] if attained is None else [f"at least {written(attained)} somewhere"]
    if tolerance is None:
        verdicts = {"refuted": "the inequality fails", "undecided": "the largest value is not known to 1%"}
        verdicts |= {"proved": "the inequality holds"} if claim.is_inequality else {}
    else:
        outcomes = {"proved": "met", "refuted": "exceeded", "undecided": "undecided"}
        verdicts = {key: f"the tolerance {written(tolerance)} is {word}" for key, word in outcomes.items()}
    whole = " (whole terms)" if "term" in claim.ranges and claim.is_yearly else ""
    found = " and ".join(findings) or "not bounded here"
    verdict = f"; {verdicts[status]}" if status in verdicts else ""
    return f"Under Makeham's law, for {place(claim.ranges)}{whole}, {subject(claim)} is {found}{verdict}."


def assumptions(claim: Claim) -> list[str]:
    """The meaning of the claim's words, and the conditions that are checked with each bound."""
    spellings = "".join(f", {meaning}" for name, meaning in _SPELLINGS.items() if name in claim.ranges)
    lines = [
        f"The force of mortality is mu(x) = A + B c^x at every age{spellings}; there is no limiting age.",
        "Every number is exact, and every range includes its ends.",
        *_definitions(claim),
    ]
    return lines + [f"Checked wherever a bound is given: {CONDITIONS[name]}." for name in claim.conditions]


def _definitions(claim: Claim) -> list[str]:
    if claim.is_inequality:
        manner = "yearly, the annuity in advance" if claim.is_yearly else "continuous"
        paid = "paid m times a year" if "frequency" in claim.options else "paid yearly (m = 1)"
        return [NOTATION[name].format(manner=manner, paid=paid) for name in KINDS[claim.kind].notation]
    error = "The error is the size of the true value less the approximation"
    lines = [f"{error}, over the true value." if claim.relative else f"{error}."]
    if claim.options.get("force") == "estimated":
        lines.append("The estimated force is -ln(p(x - 1) p(x)) / 2.")
    if claim.kind == "iff-series":
        lines.append("The series starts from values at the rate of interest and aims at the new rate.")
    if claim.kind == "euler":
        weight = "C(t + r, r)" if claim.period else "t^r / r!"
        lines.append(f"The annuity of order r pays {weight} at time t. Terms that are zero count as terms.")
    return lines
