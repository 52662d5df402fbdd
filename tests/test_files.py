import os

import pytest

from references.errors import InputError
from verify.cli import run
from verify.files import write_whole


def test_an_input_is_never_replaced_even_through_a_link(tmp_path):
    table = tmp_path / "table.csv"
    table.write_text("mine")
    (tmp_path / "link.csv").symlink_to(table)
    with pytest.raises(InputError, match="is an input"):
        write_whole(tmp_path / "link.csv", "report", keep=[table])
    assert table.read_text() == "mine"


def test_an_interrupted_write_leaves_the_old_file_alone(tmp_path, monkeypatch):
    def interrupted(*_):
        raise KeyboardInterrupt

    write_whole(tmp_path / "report", "old")
    monkeypatch.setattr(os, "replace", interrupted)
    with pytest.raises(KeyboardInterrupt):
        write_whole(tmp_path / "report", "new")
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("report", "old")]


def test_a_path_that_cannot_be_written_is_named(tmp_path):
    with pytest.raises(InputError, match="cannot write"):
        write_whole(tmp_path, "report")


def test_a_private_file_stays_private(tmp_path):
    (path := tmp_path / "report").touch(0o600)
    write_whole(path, "new")
    assert (path.read_text(), path.stat().st_mode & 0o777) == ("new", 0o600)


@pytest.mark.parametrize("option", ["--out", "--keep"])
def test_an_output_that_cannot_be_written_is_refused_before_the_work(option, tmp_path, capsys):
    (tmp_path / "file").touch()
    assert run(["crosscheck", "--points", "1000000000", option, str(tmp_path / "file" / "a" / "b.json")]) == 2
    assert "file is not a folder" in capsys.readouterr().err


@pytest.mark.parametrize(
    "line",
    [
        "value annuity --age 60 --out",
        "audit t.csv --corrected",
        "audit t.csv --save-spec",
        "certify woolhouse --age 60 --certificate",
    ],
)
def test_the_file_of_the_law_is_an_input_too(line, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    rates = "x,qx\n60,0.1\n61,0.5\n62,1\n"
    for name in ("t.csv", "law.csv"):
        (tmp_path / name).write_text(rates)
    assert run([*line.split(), "law.csv", "--law", "law.csv", "--interest", "4%"]) == 2
    assert "law.csv is an input" in capsys.readouterr().err
    assert (tmp_path / "law.csv").read_text() == rates
