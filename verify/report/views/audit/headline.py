"""The outcome of an audit in a sentence or two."""

from collections.abc import Mapping, Sequence
from fractions import Fraction

from verify.audit.judge import Verdict
from verify.audit.result import AuditedTable, AuditResult, AuditsResult
from verify.report.views.audit.headings import short_headings
from verify.report.wording import counted

_NEARLY_ALL = Fraction(9, 10)
"""With no more than this checked, "No fault found" would promise too much."""
_MOST_NAMED = 3

FAULTS, NOT_CHECKED, TOO_LITTLE = "FAULTS", "NOT CHECKED", "TOO LITTLE CHECKED"
PARTLY, SOUND = "PARTLY CHECKED", "No fault found"


def outcome(result: AuditResult) -> str:
    """The first words of the headline."""
    if result.summary["wrong"] or result.findings:
        return FAULTS
    if not result.passed:
        return TOO_LITTLE if result.checked else NOT_CHECKED
    return PARTLY if result.share_checked <= _NEARLY_ALL or _unchecked_columns(result) else SOUND


def tone(result: AuditResult | AuditsResult) -> str:
    """The colour of the headline on a page."""
    audits = result.audits if isinstance(result, AuditsResult) else [result]
    return "bad" if not result.passed else "good" if all(outcome(a) == SOUND for a in audits) else "partly"


def headline(result: AuditResult) -> str:
    kind, counts = outcome(result), result.summary
    if kind == NOT_CHECKED:
        return f"{kind}: none of its {counted(sum(counts.values()), 'cell')} could be checked."
    parts = [kind + (f": {faults(counts['wrong'], len(result.findings))}." if kind == FAULTS else ".")]
    if kind == PARTLY:
        parts = [f"{kind}: no cell that could be checked is wrong."]
    parts.append(tally(counts))
    if result.share_checked < result.spec.least_checked:
        parts.append(f"--min-checked asks for {float(100 * result.spec.least_checked):.10g}%.")
    if result.checked and (unchecked := _unchecked_columns(result)):
        parts.append(f"Nothing was checked in {unchecked}.")
    return " ".join(parts)


def headline_of_many(result: AuditsResult) -> str:
    kinds = [outcome(each) for each in result.audits]
    files = counted(len(kinds) + len(result.refused), "file")
    others = {
        "could not be audited": len(result.refused),
        "not checked": kinds.count(NOT_CHECKED),
        "checked less than --min-checked asks": kinds.count(TOO_LITTLE),
        "partly checked": kinds.count(PARTLY),
    }
    rest = ", ".join(f"{count:,} {what}" for what, count in others.items() if count)
    if FAULTS in kinds:
        found = faults(result.summary["wrong"], sum(len(each.findings) for each in result.audits))
        first = f"{FAULTS} in {kinds.count(FAULTS):,} of {files}: {found}." + (
            f" Other files: {rest}." if rest else ""
        )
    elif rest:
        first = (
            f"{PARTLY if any(each.checked for each in result.audits) else NOT_CHECKED}. Of {files}: {rest}."
        )
    else:
        first = f"{SOUND} in {files}."
    return f"{first} {tally(result.summary)}" if kinds else first


def faults(wrong: int, findings: int) -> str:
    pairs = (wrong, "wrong cell"), (findings, "finding")
    return " and ".join(counted(count, noun) for count, noun in pairs if count)


def tally(counts: Mapping[Verdict, int]) -> str:
    """How much was checked, and with what verdicts."""
    cells, left = sum(counts.values()), counts["unchecked"]
    verdicts = ", ".join(f"{n:,} {verdict}" for verdict, n in counts.items() if n and verdict != "unchecked")
    if not verdicts:
        return f"Checked none of {counted(cells, 'cell')}."
    if not left:
        return f"Checked {'all ' if cells > 1 else ''}{counted(cells, 'cell')}: {verdicts}."
    return f"Checked {cells - left:,} of {cells:,} cells ({share_checked(counts)}): {verdicts}."


def share_checked(counts: Mapping[Verdict, int]) -> str:
    """Rounded down, so that it is 100% only if all were checked.

    >>> share_checked({"ok": 9999, "unchecked": 1}), share_checked({"ok": 9, "unchecked": 1})
    ('99.9%', '90%')
    """
    cells = sum(counts.values())
    return f"{1000 * (cells - counts['unchecked']) // max(cells, 1) / 10:g}%"


def _unchecked_columns(result: AuditResult) -> str:
    tables: Sequence[AuditedTable] = result.tables
    short = short_headings(tables)
    headers = [short[column.header] for table in tables for column in table.columns if column.is_unchecked]
    names = list(dict.fromkeys(headers))
    if not names:
        return ""
    where = sum(any(column.is_unchecked for column in table.columns) for table in tables)
    named = f"column{'s' if len(names) > 1 else ''} {', '.join(names)}"
    what = named if len(names) <= _MOST_NAMED else counted(len(names), "column")
    return what if len(tables) == 1 else f"{what} of {counted(where, 'table')}"
