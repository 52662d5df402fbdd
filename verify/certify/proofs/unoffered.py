"""Why a formula of the papers is not among the inequalities that can be certified."""

from references.errors import InputError
from references.exact import one_of
from references.papers.index import formulas, papers
from verify.recheck.kinds import INEQUALITIES

_NO_BASIS = "is about numbers alone, with no mortality or interest to range over"
_FACTORS = "is a product of positive factors, with no two sides to compare"
_RESTATES = "only restates a condition on the constants, with no two sides to compare"
_AUXILIARY = "bounds an auxiliary function, not a value on a basis; certify its consequence, friedli1918.70"


def _follows(source: str, where: str = "at the ages from x to x + t") -> str:
    return f"follows from friedli1918.II.{source} {where}; certify that"


_REASONS = {
    "friedli1918.II.9": _RESTATES,
    "friedli1918.II.lambda-below-one": _RESTATES,
    "friedli1918.II.comparison-slope": _FACTORS,
    "friedli1918.II.force-by-c": _FACTORS,
    "friedli1918.II.47a": _follows("48a"),
    "friedli1918.II.47b": _follows("48a", "at the ages from x to x + t, with a range of g"),
    "friedli1918.II.49": _follows("48a"),
    "friedli1918.II.reserve-by-c": _follows("52a"),
    "friedli1918.II.li-inequality": _follows("60d", "under Gompertz's law without interest"),
    "friedli1918.II.dormoy-reserve": "concerns the limit B = 0, and the lemmas need B > 0",
    "friedli1918.68a": _AUXILIARY,
    "friedli1918.69": _AUXILIARY,
    "friedli1918.practical-accuracy": "is a tolerance: give it to `verify certify woolhouse --frequency inf`",
    "rufener1953.binomial-inequality": _NO_BASIS,
    "rufener1955.binomial-bound": _NO_BASIS,
    "rufener1959.mean-i": "is about every quasi-arithmetic mean, not about a value on a basis",
}


def offered_inequality(name: str) -> str:
    """`name`, if it can be certified. Any other formula of the papers is refused with the reason."""
    paper = str(name).partition(".")[0]
    if name in INEQUALITIES or paper not in papers() or name not in formulas(paper):
        return one_of(name, "the inequality", INEQUALITIES)
    kind = formulas(paper)[name].kind
    if name in _REASONS:
        reason = _REASONS[name]
    elif name.startswith("friedli1918.I."):
        reason = "concerns de Moivre's law, and the lemmas hold for Makeham's only"
    elif kind in ("approximation", "series", "continued-fraction"):
        reason = f"is no inequality ({kind}); `verify certify --help` lists the errors that can be bounded"
    else:
        reason = f"is no inequality between two values ({kind}); see `verify papers {paper}`"
    raise InputError(f"{name} cannot be certified: it {reason}")
