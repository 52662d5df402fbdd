"""A claim in words.

The wording is part of the format. A certificate must hold exactly these sentences, so to reword one is to
reject the certificates that people have stored. Words for people alone belong in the views.
"""

from fractions import Fraction
from itertools import groupby

from verify.recheck.claims import LIMITS, Claim, Point, Ranges, Status
from verify.recheck.kinds import KINDS
from verify.recheck.mortality import Formula, Mortality, Table
from verify.recheck.numbers import written

CONDITIONS = {
    "falling": "mu(x) + delta > 0 at the age of entry, so that discounted survival falls",
    "mortal": "mu(x) > 0 at the age of entry",
    "interest": "the rate of interest is positive",
    "theta": "0 < A + delta < ln c",
    "decay": "A + delta > 0",
    "stieltjes": "A + delta > -ln c",
}
# The same on a table or a formula. A yearly inequality sees the force only through the rates q.
YEAR_BY_YEAR = {
    "rising": ("the force of mortality never falls", "the rate q never falls"),
    "falling": ("mu + delta is positive", "v (1 - q) is below 1"),
    "mortal": ("the force of mortality is not negative", "the rate q is not negative"),
    "interest": (CONDITIONS["interest"],) * 2,
}
_BETWEEN = {
    "udd": ("uniform deaths", "l"),
    "constant-force": ("a constant force", "ln l"),
    "balducci": ("Balducci's assumption", "1/l"),
}
_PIECES_SHOWN = 6
_TABLE_VALUES = (
    "a(r) and A(r) are the annuity and the death cover of order r ({manner}), for the term or for life; "
    "a(-1) = 1. E is the pure endowment, and mu the force of mortality just after the age of entry."
)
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
    force = f" and the {options.get('force', 'estimated')} force of mortality" * (options.get("terms") == 3)
    method = {
        "woolhouse": f"Woolhouse's formula with {terms}{force}",
        "udd": "the approximation by alpha(m) and beta(m)",
        "iff": "Iff's approximation",
        "iff-series": f"the change-of-interest series with {terms}",
        "euler": f"the generalised Euler sum formula of order {options.get('order')} with {terms}",
        "fraction": f"{_EXPANSIONS.get(options.get('expansion', ''))} with {terms}",
    }[options.get("approximation", claim.kind)]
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
    if claim.mortality:
        whole = " (whole ages and terms)" if "term" in claim.ranges else " (whole ages)"
    law = _mortality(claim.mortality)
    return f"{law}, for {place(claim.ranges)}{whole}, {subject(claim)} is {found}{verdict}."


def ages_in_words(ages: list[int]) -> str:
    """
    >>> ages_in_words([7]), ages_in_words([1, 2, 3, 9, 10])
    ('age 7', 'ages 1 to 3, 9, 10')
    """
    runs = [[age for _, age in run] for _, run in groupby(enumerate(ages), lambda pair: pair[1] - pair[0])]
    parts = (f"{run[0]} to {run[-1]}" if len(run) > 2 else ", ".join(map(str, run)) for run in runs)
    return f"age{'s' * (len(ages) > 1)} {', '.join(parts)}"


def _mortality(mortality: Mortality | None) -> str:
    if mortality is None:
        return "Under Makeham's law"
    if isinstance(mortality, Formula):
        return f"Under the law with the fingerprint {mortality.fingerprint}"
    table = (
        f"the {'select' if mortality.select else 'life'} table with the fingerprint {mortality.fingerprint}"
    )
    if mortality.between != "any":
        return f"On {table}, with {_BETWEEN[mortality.between][0]} between whole ages"
    excepted = f", except at {ages_in_words(mortality.falls)}" if mortality.falls else ""
    return f"Under any survival curve through {table} whose force does not fall{excepted}"


def _table(table: Table) -> list[str]:
    last = table.start + len(table.q) - 1
    lines = [
        f"The certificate holds the rates q from age {table.start} ({_rate(table.q[0])}) to age {last} "
        f"({_rate(table.q[-1])})."
    ]
    if table.between == "any":
        lines.append(
            "The curve l passes through the table at whole ages and never rises, and ln l is concave. In a "
            "year with q = 1, the deaths may come at once."
        )
        if table.falls:
            lines.append(
                f"The table itself breaks that condition: q is lower than a year before at "
                f"{ages_in_words(table.falls)}. So the force may fall at the start of such a year."
            )
    else:
        lines.append(
            f"Within each year of age, {_BETWEEN[table.between][1]} is taken to be linear, and that gives "
            "the true value. In a year with q = 1, deaths are uniform."
        )
    return lines


def _rate(q: Fraction) -> str:
    text = written(q)
    return text if len(text) <= 20 else f"about {written(round(q, 10))}"


def _formula(formula: Formula) -> list[str]:
    own = formula.select[min(formula.select)] if formula.select else ()
    lines = [
        f"From age {written(start)} to {written(end)}{whose}, the force of mortality at age x is {text}."
        for pieces, whose in ((formula.pieces, ""), (own, ", for the youngest life"))
        for start, end, text in pieces
    ]
    if len(lines) > _PIECES_SHOWN:
        lines = ["The certificate holds the force of mortality as formulas, piece by piece."]
    end = written(formula.end)
    if formula.dies_out:
        lines.append(f"Nobody reaches age {end}. In the last 1e-12 of a year, survival may fall in any way.")
    if formula.tail is not None:
        lines.append(f"From age {end} on, the force may be anything of at least {written(formula.tail)}.")
    return lines


def _on_mortality(claim: Claim, mortality: Mortality) -> list[str]:
    lines = _table(mortality) if isinstance(mortality, Table) else _formula(mortality)
    if mortality.select:
        lines.append("The age is the age at selection, and each has its own first years in the certificate.")
    lines += ["Every number is exact, and every range includes its ends.", *_definitions(claim)]
    if claim.uses_force and not claim.estimates_force:
        lines.append("The exact force at a whole age is the force just after it.")
    checked = (YEAR_BY_YEAR[name][claim.is_yearly] for name in claim.conditions)
    return lines + [f"Checked in the years of the term that the certificate holds: {c}." for c in checked]


def assumptions(claim: Claim) -> list[str]:
    """The meaning of the claim's words, and the conditions that are checked with each bound."""
    if claim.mortality:
        return _on_mortality(claim, claim.mortality)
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
        notation = NOTATION | {"values": _TABLE_VALUES} if claim.mortality else NOTATION
        return [notation[name].format(manner=manner, paid=paid) for name in KINDS[claim.kind].notation]
    error = "The error is the size of the true value less the approximation"
    lines = [f"{error}, over the true value." if claim.relative else f"{error}."]
    if claim.estimates_force:
        lines.append("The estimated force is -ln(p(x - 1) p(x)) / 2.")
    if claim.kind == "iff-series":
        lines.append("The series starts from values at the rate of interest and aims at the new rate.")
    if claim.kind == "euler":
        weight = "C(t + r, r)" if claim.period else "t^r / r!"
        lines.append(f"The annuity of order r pays {weight} at time t. Terms that are zero count as terms.")
    return lines
