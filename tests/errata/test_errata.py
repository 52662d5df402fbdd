"""`verify errata` on a small database."""

import csv
import math
import re
from xml.etree import ElementTree
from xml.sax.saxutils import escape

import pytest

from verify.cli import run

RATES = {age: f"{1 - math.exp(-0.0007 - 0.00005 * 1.1**age):.6f}" for age in range(20, 101)}


def xtbml(name, rates, content="Population Mortality"):
    values = "".join(f'<Y t="{age}">{rate}</Y>' for age, rate in rates.items())
    return (
        f"<XTbML><ContentClassification><ContentType>{content}</ContentType>"
        f"<TableName>{escape(name)}</TableName></ContentClassification><Table><MetaData>"
        f'<AxisDef id="Age"/></MetaData><Values><Axis>{values}</Axis></Values></Table></XTbML>'
    )


@pytest.fixture(scope="module")
def written(tmp_path_factory):
    folder = tmp_path_factory.mktemp("database")
    files = {
        "t1.xml": xtbml("Sound", RATES),
        "t2.xml": xtbml("=<b>Slight</b>", RATES | {60: "0.015768"}),
        "t3.xml": xtbml("Gross", RATES | {80: "1.097970"}),
        "t4.xml": xtbml(
            "Gross, from 30", {age: q for age, q in RATES.items() if age >= 30} | {80: "1.097970"}
        ),
        "t5.xml": "<XTbML><Table>",
        "t6.xml": xtbml("Sound", RATES),
        "t10.xml": xtbml("Sound by another name", {age: f"{rate}00" for age, rate in RATES.items()}),
        "t11.xml": xtbml("Costs", {x: f"{10 * 1.015**x:.2f}" for x in RATES} | {60: "2443"}, "Claim Cost"),
    }
    for name, text in files.items():
        (folder / name).write_text(text, encoding="utf-8")
    assert run(["errata", str(folder), "--out", str(folder / "out"), "--jobs", "1"]) == 0
    with (folder / "out/errata.csv").open(encoding="utf-8") as listing:
        return list(csv.DictReader(listing)), (folder / "out/errata.html").read_text(encoding="utf-8")


def test_the_listing(written):
    rows = [(row["kind"], row["file"], row["age"], row["likely"]) for row in written[0]]
    assert rows == [
        ("suspect", "t3.xml", "80", RATES[80]),
        ("copy", "t4.xml", "80", RATES[80]),
        ("suspect", "t11.xml", "60", "24.43"),
        ("suspect", "t2.xml", "60", RATES[60]),
        ("impossible", "t3.xml", "80", ""),
        ("impossible", "t4.xml", "80", ""),
        ("repeat", "t6.xml", "", ""),
        ("repeat", "t10.xml", "", ""),
        ("unread", "t5.xml", "", ""),
    ]
    assert written[0][3]["title"] == "'=<b>Slight</b>"


def test_the_page_plots_each_suspect_and_keeps_titles_as_text(written):
    page = written[1]
    plots = [ElementTree.fromstring(svg) for svg in re.findall("<svg.*?</svg>", page, re.S)]
    assert [plot.find("path/title").text[:7] for plot in plots] == ["age 80:", "age 60:", "age 60:"]
    assert "&lt;b&gt;Slight" in page
    assert "<b>" not in page


def test_an_empty_folder_is_refused(tmp_path, capsys):
    assert run(["errata", str(tmp_path), "--out", str(tmp_path / "out")]) == 2
    assert "holds no XTbML files" in capsys.readouterr().err
