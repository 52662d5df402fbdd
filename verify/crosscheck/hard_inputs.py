"""The worst inputs of earlier hunts, kept as hexadecimal floats and tried again in every hunt."""

import json
from importlib.resources import files
from pathlib import Path
from typing import TypeAlias

from references.errors import InputError
from verify.crosscheck.points import Stored
from verify.files import write_whole

FORMAT_VERSION = 1

HardInputs: TypeAlias = dict[str, dict[str, list[Stored]]]
"""Points by function and by region."""


def shipped() -> HardInputs:
    return _parsed((files("verify.crosscheck") / "hard_inputs.json").read_bytes(), "hard_inputs.json")


def read(path: Path) -> HardInputs:
    """The points in a user's file; none if it does not exist yet."""
    return _parsed(path.read_bytes(), str(path)) if path.exists() else {}


def _parsed(content: bytes, name: str) -> HardInputs:
    try:
        data = json.loads(content)
        version = data["format_version"]
        kept = {
            function: {region: [dict(point) for point in points] for region, points in regions.items()}
            for function, regions in data["hard_inputs"].items()
        }
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError):
        raise InputError(f"{name} is not a file of hard inputs, as --keep writes them") from None
    if version != FORMAT_VERSION:
        raise InputError(f"{name} has format version {version}; this release reads {FORMAT_VERSION}")
    return kept


def merged(*collections: HardInputs) -> HardInputs:
    everything: HardInputs = {}
    for collection in collections:
        for function, regions in collection.items():
            for region, points in regions.items():
                known = everything.setdefault(function, {}).setdefault(region, [])
                known += [point for point in points if point not in known]
    return everything


def write(path: Path, kept: HardInputs) -> None:
    write_whole(path, json.dumps({"format_version": FORMAT_VERSION, "hard_inputs": kept}, indent=1) + "\n")
