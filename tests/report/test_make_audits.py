"""`make report AUDITS=DIR` rebuilds what has changed, and nothing else."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
SPEC = 'format_version = 1\nfile = "{}"\nlaw = "demoivre:omega=100"\n'


@pytest.mark.skipif(sys.platform == "win32", reason="needs make")
def test_only_what_changed_is_rebuilt(tmp_path):
    source, out, venv = tmp_path / "my tables", tmp_path / "out" / "audits", tmp_path / "venv"
    source.mkdir()
    venv.mkdir()
    (venv / ".installed").touch()
    for name in ("one", "two $(words)"):
        (source / f"{name}.csv").write_text("x,qx\n50,0.02000\n60,0.02500\n")
        (source / f"{name}.toml").write_text(SPEC.format(f"{name}.csv"))

    def made():
        variables = [
            f"AUDITS={source}",
            f"OUT={out.parent}",
            f"VENV={venv}",
            f"BIN={Path(sys.executable).parent}",
        ]
        environment = {name: value for name, value in os.environ.items() if not name.startswith("MAKE")}
        done = subprocess.run(
            ["make", "-j2", "report", *variables], cwd=ROOT, env=environment, capture_output=True
        )
        return done.returncode, {page.name[:3]: page.stat().st_mtime_ns for page in out.glob("*.html")}

    status, first = made()
    assert (status, set(first)) == (0, {"one", "two", "ind"})
    assert made() == (0, first)

    (source / "one.csv").write_text("x,qx\n50,0.02000\n60,0.05200\n")
    status, second = made()
    assert {name for name in first if first[name] != second[name]} == {"one", "ind"}
    assert "1 of 2 audits passed" in (out / "index.html").read_text()

    (source / "one.csv").write_bytes(b"\0\1\2")
    assert made() == (2, second)
    assert not list(out.rglob("*.part"))
