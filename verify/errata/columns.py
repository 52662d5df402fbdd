"""The columns of a table whose file declares what they are."""

from verify.smoothness.model import Axis, Column, Kind
from verify.tables.model import RawTable

_KINDS: dict[str | None, Kind] = {"qx": "q", "lx": "l"}
_EARLIEST_YEAR = 1000


def declared_columns(raw: RawTable) -> list[Column]:
    """The columns of a table by age; none if it goes by duration or year alone."""
    declared = raw.declared
    if declared is None or declared.age_column is None:
        return []
    ages = [cell.number for cell in raw.column(declared.age_column)]
    columns = []
    for index, header in enumerate(raw.headers):
        cells = zip(ages, raw.column(index), strict=True)
        numbers = [(float(age), cell.number) for age, cell in cells if age and cell.number]
        if index == declared.age_column or not numbers:
            continue
        duration = declared.durations[index]
        position = _last_number(header) if duration is None else duration
        axis: Axis = "year" if (position or 0) >= _EARLIEST_YEAR else "duration"
        columns.append(
            Column(
                header if duration is None or not header.isdigit() else f"duration {header}",
                [age for age, _ in numbers],
                [number for _, number in numbers],
                _KINDS.get(declared.quantity, "value"),
                scale=declared.scaling,
                position=position,
                axis=axis,
            )
        )
    return columns


def _last_number(header: str) -> int | None:
    word = header.rpartition(" ")[2]
    return int(word) if word.isdecimal() else None
