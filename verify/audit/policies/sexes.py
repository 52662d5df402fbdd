"""The law for each sex, where the names in a file of mortality say which is which."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from references.errors import InputError
from verify.quantities.columns import readings
from verify.tables.basis.choices import LawChoices
from verify.tables.model import RawTable, ReadOptions
from verify.tables.read import read_tables
from verify.tables.words import plain

_WORDS = {
    "male": r"males?|m[ae]n|mann(?:er|lich)?|hommes?|hombres?|varon(?:es)?|homem|homens|masculin[oe]?"
    r"|maschio?|uomo|uomini|[mhv]",
    "female": r"females?|wom[ae]n|weiblich|frau(?:en)?|femmes?|mujer(?:es)?|mulher(?:es)?|fem[ei]nin[oe]?"
    r"|femmin[ae]|donn[ae]|[fw]",
}
_ISO_5218 = {"1": "male", "2": "female"}
_MOST_LISTED = 6
_PREFERRED = ("death_probability", "survival", "survivors")


def laws_by_sex(choices: LawChoices, codes: Sequence[str]) -> dict[str, LawChoices]:
    """For each code that names a table. Empty if the choices name one law, which then serves all."""
    try:
        _ = choices.chosen
        return {}
    except InputError as error:
        refusal = error
    options: dict[str, dict[str, Any]] = {code: {} for code in codes if code}
    meanings = _meanings(codes)
    for option, path in choices.files.items():
        sheet, column = getattr(choices, f"{option}_sheet"), getattr(choices, f"{option}_column")
        try:
            tables = read_tables(path, ReadOptions(sheet=sheet))
        except InputError:
            raise refusal from None
        for code, given in options.items():
            names = {code.casefold(), meanings.get(code)}
            sheets = [raw for raw in tables if names & {raw.name.casefold(), _sex_in(raw.name)}]
            if len(tables) > 1 and len(sheets) == 1:
                given[f"{option}_sheet"] = sheets[0].name
            elif column is None and (header := _column_for(tables, names)):
                given[f"{option}_column"] = header
    found = {code: replace(choices, **given) for code, given in options.items() if given}
    if not found and options and "choose one with" in str(refusal):
        sexes = ", ".join(sorted(options)[:_MOST_LISTED])
        raise InputError(f"{refusal}. No name there is that of a sex among the policies ({sexes})")
    if not found:
        raise refusal
    return found


def require_law(choices: LawChoices) -> None:
    """Refuse choices that can serve no table, not even a file of policies by sex."""
    try:
        laws_by_sex(choices, list(_WORDS))
    except InputError:
        _ = choices.chosen


def _meanings(codes: Sequence[str]) -> dict[str, str]:
    letters = {plain(code) for code in codes}
    # Beside hombre or homem, M is mujer or mulher.
    is_iberian = letters & {"h", "v"} and not letters & {"f", "w"}
    numbered = {} if "0" in letters else _ISO_5218
    return {
        code: "female" if is_iberian and plain(code) == "m" else numbered.get(code) or _sex_in(code)
        for code in codes
        if code in numbered or _sex_in(code)
    }


def _sex_in(name: str) -> str:
    words = plain(name).split()
    found = [sex for sex, pattern in _WORDS.items() if any(re.fullmatch(pattern, word) for word in words)]
    return found[0] if len(found) == 1 else ""


def _column_for(tables: Sequence[RawTable], names: set[str | None]) -> str | None:
    every = list(dict.fromkeys(header for raw in tables for header in raw.headers if header))
    headers = [header for header in every if names & {header.casefold(), _sex_in(header)}]
    by_kind = (
        [h for h in headers if any(c.kind.name == kind for c in readings(h)[:1])] for kind in _PREFERRED
    )
    found = next(filter(None, by_kind), headers)
    return found[0] if len(found) == 1 else None
