"""Small turns of phrase that several reports use."""


def counted(count: int, noun: str) -> str:
    """The count with its noun.

    >>> counted(1, "cell"), counted(1200, "cell")
    ('1 cell', '1,200 cells')
    """
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
