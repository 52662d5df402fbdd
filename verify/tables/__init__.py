"""Table files in and out. Nothing here judges a number."""

__all__: list[str] = []
