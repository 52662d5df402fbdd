"""The closing lines of a report: how to make it again."""

import platform
import shlex
from contextlib import suppress
from importlib.metadata import PackageNotFoundError, version

from verify.report.document import JSON, Provenance

_PACKAGES = ("actuarial-verify", "mpmath", "python-flint", "numpy", "numba")


def versions() -> dict[str, str]:
    """The releases that can have a bearing on a result."""
    found = {"python": platform.python_version()}
    for package in _PACKAGES:
        with suppress(PackageNotFoundError):
            found[package] = version(package)
    return found


def command_line(provenance: Provenance) -> str:
    return shlex.join(provenance.command)


def details(provenance: Provenance) -> list[str]:
    """One line each for the seed, the checksums and the versions."""
    lines = [] if provenance.seed is None else [f"Seed: {provenance.seed}"]
    lines += [f"SHA-256 of {name}: {digest}" for name, digest in provenance.checksums.items()]
    if provenance.with_versions:
        lines.append("Versions: " + ", ".join(f"{name} {release}" for name, release in versions().items()))
    return lines


def as_data(provenance: Provenance) -> JSON:
    return {
        "command": command_line(provenance),
        "seed": provenance.seed,
        "checksums": provenance.checksums,
        "versions": versions(),
    }
