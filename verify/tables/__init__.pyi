from .basis.choices import read_law, read_scale

__all__ = ["read_law", "read_scale"]
