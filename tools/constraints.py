"""Renew constraints.txt with the newest releases that pyproject.toml allows. Nothing is installed."""

import json
import re
import subprocess
import sys
import tomllib
from pathlib import Path
from typing import Any

ROOT = Path(__file__).parent.parent
HEADER = """\
# The releases that make installs, so that the committed reports come out the same to the byte.
# `make constraints` writes this file. It binds Python {python} alone, as a newer one may need newer releases.
# A package that is not listed is left free, and `pip install .` does not read this file.
"""


def constraints(report: dict[str, Any], python: str) -> str:
    """The file for pip's report of an installation. It keeps names and versions, and no address."""
    packages = [item["metadata"] for item in report["install"] if not item["is_direct"]]
    versions = {re.sub(r"[-_.]+", "-", package["name"]).lower(): package["version"] for package in packages}
    pins = [f'{name}=={versions[name]} ; python_version == "{python}"\n' for name in sorted(versions)]
    return HEADER.format(python=python) + "".join(pins)


def main() -> None:
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    oldest = project["requires-python"].removeprefix(">=")
    if f"{sys.version_info.major}.{sys.version_info.minor}" != oldest:
        sys.exit(f"The constraints are for Python {oldest}: set PYTHON=python{oldest}")
    everything = f".[{','.join(project['optional-dependencies'])}]"
    options = ["--dry-run", "--ignore-installed", "--quiet", "--disable-pip-version-check", "--report", "-"]
    command = [sys.executable, "-m", "pip", "install", *options, everything]
    resolved = subprocess.run(command, cwd=ROOT, stdout=subprocess.PIPE, check=False)
    if resolved.returncode:
        sys.exit("pip could not resolve the dependencies; constraints.txt is as it was")
    (ROOT / "constraints.txt").write_text(constraints(json.loads(resolved.stdout), oldest), encoding="utf-8")


if __name__ == "__main__":
    main()
