"""Whether a table is a file of policies, and which of its columns describe the policy."""

import math
import re
from dataclasses import dataclass
from itertools import pairwise

from verify.audit.cells.coordinates import axis_named
from verify.audit.cells.layout import declared_as
from verify.audit.spec import AGE, AXES, ROLES, Spec
from verify.tables.ages import read_ages
from verify.tables.model import RawTable
from verify.tables.words import mentions_age, names_age, names_identifier, names_rate, names_sex, plain

_SAMPLE = 2_000
_NUMBER = r"(?:id|no|nr|num|number|nummer|numero|ref|reference|n|code)"
_CONTRACT = (
    r"(?:pol|policy|contract|member|police|poliza|apolice|polizza|contrat+o?|vertrag|versicherungsschein)"
)
_HEADINGS = {
    "policy": rf"(?:{_NUMBER} (?:d[aei] |della )?)?{_CONTRACT}(?:[sn]? ?{_NUMBER})?",
    "sum_assured": r"sum (?:as|in)sured|sa|face(?: amount| value)?|(?:(?:annual|death) )?(?:benefit|amount)"
    r"(?: amount| insured)?|(?:annual |yearly )?pension|(?:versicherungs)?summe|vs|jahresrente|montant"
    r"|capitale?(?: assure| garanti| asegurado| segurado| assicurato)?"
    r"|(?:suma|somma|importancia) \w*ura[dt]a",
    "duration": r"(?:(?:policy|curtate|elapsed) )?dur(?:ation)?(?: if| in force)?"
    r"|(?:years )?(?:in force|elapsed)"
    r"|(?:abgelaufene |bestands)dauer|anciennete|antiguedad|antiguidade|antidurata"
    r"|\w+ (?:ecoulees?|transcurrid[ao]s?|decorrid[ao]s?|trascors[aoi])",
    "term": r"(?:(?:pol|policy|benefit|contract) )?term|(?:versicherungs|vertrags)dauer|duracion|duracao",
    "product": r"(?:\w+ )?(?:product|produkt|produit|produc?to|prodotto|plan|plano|tarif+a?|type?|tipo|kind)"
    r"(?: \w+){0,2}|contract|cover|modalidade?|(?:\w+ )?(?:frequency|freq|mode)|m|zahlweise"
    r"|smoker(?: status)?"
    r"|(?:premium|prem|payment|paying)(?: pay\w+)? (?:term|period)|(?:deferr|defer|guarantee)\w*(?: period)?",
}
_PATTERNS = {
    role: re.compile(rf"(?:{words})(?: (?:in )?(?:y|yrs|years|eur|usd|gbp|chf))?")
    for role, words in _HEADINGS.items()
}
_AT_ENTRY = re.compile(
    r"entry|issue|inception|(?:ein|bei)tritt|souscription|entree|adhesion"
    r"|entrada|emis+[ia]|contratac|ingress?o"
)
_ATTAINED = re.compile(r"attained|current|erreicht|aktuell|atteint|actu[ae]l|alcanzad|atual|raggiunt|attuale")


@dataclass(frozen=True)
class Roles:
    columns: dict[str, int]
    """By role: `age`, `attained` for a second column of it, and those of `AXES` and `ROLES`."""
    products: tuple[int, ...]
    """The columns by which policies may differ in what their values mean."""
    is_attained: bool | None
    """Whether the age is that now, and not at entry; None if its heading does not say."""

    @property
    def indices(self) -> set[int]:
        return {*self.columns.values(), *self.products}


def roles_in(raw: RawTable, spec: Spec) -> Roles | None:
    """None for a table by age or a grid, whose rows bear on each other."""
    if raw.declared:
        return None
    stated = [declared_as(raw, index, spec) for index in range(len(raw.headers))]
    said = [(j, role) for j, role in enumerate(stated) if role in (AGE, *AXES, *ROLES)]
    headed = [(j, _role_of(raw, j)) for j, role in enumerate(stated) if role is None]
    # Of several ages the one at entry leads, and a plain number of rows gives way to a policy's.
    headed.sort(key=lambda pair: (pair[1] == "row", not _AT_ENTRY.search(plain(raw.headers[pair[0]]))))
    columns, products = dict[str, int](), []
    for index, role in (*said, *headed):
        if role == "product":
            products.append(index)
        elif role == AGE and AGE in columns:
            is_other = axis_named(raw.headers[index]) == "second_age" and not _is_attained(raw, index)
            columns.setdefault("second_age" if is_other else "attained", index)
        elif role == "term" and role in columns and plain(raw.headers[index]) in ("duracion", "duracao"):
            columns.setdefault("duration", index)
        elif role:
            columns.setdefault(role, index)
    is_marked = any(role in ROLES for _, role in said) or "policy" in columns
    if AGE not in columns:
        if not (is_marked or (spec.relations and not _has_ages(raw, stated))):
            return None
    elif not (
        is_marked or ("sum_assured" in columns and len(columns) > 2) or _is_scattered(raw, columns, spec)
    ):
        return None
    if "row" in columns:
        columns.setdefault("policy", columns["row"])
    return Roles(columns, tuple(products), _is_attained(raw, columns[AGE]) if AGE in columns else None)


def _role_of(raw: RawTable, index: int) -> str | None:
    heading = raw.headers[index]
    words, texts = plain(heading), [text for text in raw.texts(index, 200) if text]
    numbers = sum(text.lstrip("-$€£ .")[:1].isdigit() for text in texts)
    for role in (role for role, pattern in _PATTERNS.items() if pattern.fullmatch(words)):
        # `Contract` heads the policy's number or its product.
        if role == "product" or (2 * len(set(texts)) > len(texts) if role == "policy" else numbers):
            return role
    if names_sex(heading) or names_identifier(heading):
        return "sex" if names_sex(heading) else "row"
    is_dated = mentions_age(heading) and (_AT_ENTRY.search(words) or _ATTAINED.search(words))
    if not numbers:
        return None
    if names_age(heading) or (is_dated and len(words.split()) <= 5):
        return AGE
    return "interest" if names_rate(heading) else axis_named(heading)


def _is_attained(raw: RawTable, index: int) -> bool | None:
    words = plain(raw.headers[index])
    return True if _ATTAINED.search(words) else False if _AT_ENTRY.search(words) else None


def _has_ages(raw: RawTable, stated: list[str | None]) -> bool:
    found = read_ages(raw, None, {index for index, said in enumerate(stated) if said})
    return bool(found.columns) and any(map(mentions_age, raw.heading_rows[found.columns[0]] or ["age"]))


def _is_scattered(raw: RawTable, columns: dict[str, int], spec: Spec) -> bool:
    """Whether the rows fill no grid. Tables that stand under each other repeat their ages, but in order."""
    if not (spec.law or spec.relations):
        return False
    axes = [raw.texts(index, _SAMPLE) for role, index in columns.items() if role in (AGE, *AXES)]
    rows, ages = len(axes[0]), [_leading_number(text) for text in raw.texts(columns[AGE], _SAMPLE)]
    falls = sum(later < age for age, later in pairwise(ages))
    rises = sum(later > age for age, later in pairwise(ages))
    places = len(set(zip(*axes, strict=True)))
    repeats = 4 * places <= 3 * rows
    is_sparse = 4 * places < math.prod(len(set(texts)) for texts in axes)
    is_described = bool(columns.keys() & {"row", "sex", "sum_assured"})
    is_shuffled = 4 * min(falls, rises) > rows
    is_whole = all(age.is_integer() for age in ages if age == age)
    if is_shuffled:
        return repeats or is_sparse or is_described or not is_whole
    return (repeats or is_sparse) and (is_described or (repeats and bool(spec.relations)))


def _leading_number(text: str) -> float:
    found = re.match(r"[0-9]+(?:[.,][0-9]+)?", text)
    return float(found[0].replace(",", ".")) if found else math.nan
