"""Files of policies. Their values come from plain sums over the years, which share nothing with the audit."""

import json
import math
import random
from functools import cache

import pytest
from hypothesis import given
from hypothesis import strategies as st

from references.errors import InputError
from verify.audit import audit, audit_files
from verify.audit.policies import screening
from verify.cli import run
from verify.report.rendering import render

LAW = "makeham:A=0.0005,B=0.00003,c=1.1"
BASIS = {"law": LAW, "interest": "4%"}
HEADINGS = [
    "Policy,Age,Term,Duration,Sum assured,Annuity,Assurance,Premium,Reserve",
    "POL_ID,AGE_AT_ENTRY,POL_TERM,DURATION_IF,SUM_ASSURED,pv1,pv2,pv3,pv4",
    "Vertragsnummer,Eintrittsalter,Laufzeit,abgelaufene Dauer,Versicherungssumme,Leibrente,Barwert,Prämie,DK",
    "N° de police,Âge à la souscription,Durée,Ancienneté,Capital assuré,Rente,Assurance,Prime,Provision",
    "Póliza,Edad,Plazo,Años transcurridos,Suma asegurada,Renta,Seguro,Prima,Reserva",
    "Apólice,Idade,Prazo,Duração,Capital segurado,Anuidade,Seguro,Prêmio,Reserva",
    "Polizza,Età,Durata,Antidurata,Capitale assicurato,Rendita,Assicurazione,Premio,Riserva",
]


def alive(age, years, share=1):
    return math.exp(-share * (0.0005 * years + 0.00003 * 1.1**age * (1.1**years - 1) / math.log(1.1)))


@cache
def sums(age, term, endowment=True, share=1, rate=0.04):
    """The annuity in advance and the assurance."""
    chances = [alive(age, k, share) for k in range((120 if term is None else term) + 1)]
    v = [(1 + rate) ** -k for k in range(len(chances))]
    deaths = math.fsum(v[k] * (chances[k - 1] - chances[k]) for k in range(1, len(v)))
    return math.fsum(a * b for a, b in zip(v[:-1], chances, strict=False)), deaths + endowment * v[
        -1
    ] * chances[-1]


def values(age, term, duration, amount, endowment=True):
    annuity, assurance = sums(age, term, endowment)
    later, cover = sums(age + duration, term and term - duration, endowment)
    premium = assurance / annuity
    return later, cover, amount * premium, amount * (cover - premium * later)


def portfolio(seed, count, is_real=False, endowment=True, is_attained=False, unrounded=False):
    draw, rows = random.Random(seed), []
    for number in range(count):
        age = round(draw.uniform(25, 60), 2) if is_real else draw.randint(25, 60)
        term = None if draw.random() < 0.15 else draw.randint(5, 30)
        duration, amount = draw.randrange(term or 20), 1000 * draw.randint(5, 300)
        found = values(age, term, duration, amount, endowment)
        texts = map(repr, found) if unrounded else map("{:z.{}f}".format, found, (4, 6, 2, 2))
        shown = round(age + duration * is_attained, 2)
        rows.append([f"P{number}", str(shown), str(term or ""), str(duration), str(amount), *texts])
    return rows


def csv(heading, rows):
    return "\n".join([heading, *(",".join(map(str, row)) for row in rows)]).encode()


def plant(rows, seed, count):
    """Each slip is at least 3 units, and in a row of its own."""
    draw, slips = random.Random(seed), set()
    for row in draw.sample(rows, count):
        column = draw.randint(5, 8)
        decimals = len(row[column].partition(".")[2])
        size = draw.choice([-1, 1]) * draw.choice([3, 9, 50, 700, 9000]) * 10**-decimals
        row[column] = f"{float(row[column]) + size:z.{decimals}f}"
        slips.add((row[0], column))
    return slips


def blamed(result):
    (table,) = result.tables
    return {
        (c.coordinates["policy"], column.index) for column in table.columns for c in column.having("wrong")
    }


@given(st.integers(0, 10**6), st.integers(0, 4), st.sampled_from(HEADINGS), st.booleans(), st.booleans())
def test_slips_are_found_and_nothing_else_is_blamed(seed, count, heading, endowment, is_real):
    is_attained = seed % 2 and heading.split(",")[1] in ("Age", "Edad", "Idade", "Età")
    rows = portfolio(seed, 12 if is_real else 60, is_real, endowment, is_attained)
    slips = plant(rows, seed, count)
    result = audit(csv(heading, rows), **BASIS)
    assert blamed(result) == slips
    assert result.summary["ok"] == 4 * len(rows) - count
    assert not result.findings


@pytest.mark.parametrize("heading", HEADINGS)
def test_headings_in_six_languages(heading):
    result = audit(csv(heading, portfolio(1, 8)), **BASIS)
    assert result.summary["ok"] == len(result.cells) == 32


@pytest.mark.parametrize("is_real", [False, True])
def test_floats_screen_as_arb_decides(is_real, monkeypatch):
    rows = portfolio(2, 210 if is_real else 400, is_real)
    slips = plant(rows, 2, 2)
    for row in rows[::9]:
        row[5] = f"{float(row[5]) + 1e-4:.4f}"
    monkeypatch.setattr(screening, "ALL_IN_ARB", 0)
    screened = audit(csv(HEADINGS[0], rows), **BASIS)
    assert ("the fast path passed" if is_real else "in floats passed") in screened.tables[0].assumptions[
        -1
    ].message
    assert blamed(screened) == slips
    assert screened.summary["last-digit"] >= 20
    if not is_real:
        monkeypatch.setattr(screening, "ALL_IN_ARB", 10**6)
        decided = audit(csv(HEADINGS[0], rows), **BASIS)
        assert [(c.verdict, c.corrected) for c in screened.cells] == [
            (c.verdict, c.corrected) for c in decided.cells
        ]


def test_a_faulty_screen_is_set_aside(monkeypatch):
    rows = portfolio(3, 30)
    monkeypatch.setattr(screening, "ALL_IN_ARB", 0)
    monkeypatch.setattr(
        "verify.audit.policies.values.Values._twin", lambda self, meaning, rows: rows * 0.0 + 7
    )
    rows[5][5] = "7.0000"
    assert blamed(audit(csv(HEADINGS[0], rows), **BASIS)) == {("P5", 5)}


def test_what_arb_does_not_reach_is_unchecked_and_fails(monkeypatch):
    monkeypatch.setattr(screening, "ALL_IN_ARB", 0)
    monkeypatch.setattr(screening, "MOST_IN_ARB", 2)
    rows = portfolio(3, 30)
    for row, size in zip(rows, (1, 5, 2, 4, 3), strict=False):
        row[7] = f"{float(row[7]) + size:.2f}"
    result = audit(csv(HEADINGS[0], rows), **BASIS)
    assert blamed(result) == {("P1", 7), ("P3", 7)}
    assert result.summary["unchecked"] == 3
    assert "3 cells are left undecided" in result.findings[0].message


def test_a_long_file_makes_few_cells():
    rows = [[f"P{j}", *row[1:]] for j, row in enumerate(portfolio(4, 300) * 400)]
    slips = plant(rows, 4, 3)
    result = audit(csv(HEADINGS[0], rows), **BASIS, columns={"Assurance": "skip"})
    assert "skipped, as --column asks (120,000 cells)" in render(result, "text")
    assert blamed(result) == {slip for slip in slips if slip[1] != 6}
    assert len(result.tables[0].raw.rows.made) < 3_000


def test_unrounded_output_and_tolerances():
    rows = portfolio(5, 40, unrounded=True)
    assert audit(csv(HEADINGS[0], rows), **BASIS).summary["ok"] == 160
    rows[3][7], rows[4][7] = repr(float(rows[3][7]) + 0.004), repr(float(rows[4][7]) * (1 - 2e-4))
    data = csv(HEADINGS[0], rows)
    assert blamed(audit(data, **BASIS)) == {("P3", 7), ("P4", 7)}
    assert blamed(audit(data, **BASIS, tolerance=0.005)) == {("P4", 7)}
    assert blamed(audit(data, **BASIS, tolerance="0.019%")) == {("P4", 7)}
    result = audit(data, **BASIS, tolerance="0.021%")
    premium = result.tables[0].columns[2]
    assert result.passed
    assert premium.largest_difference == pytest.approx(-2e-4 * float(rows[4][7]), rel=1e-3)
    assert premium.total_difference == pytest.approx(premium.largest_difference + 0.004)


def test_a_column_that_is_near_is_one_finding():
    rows = [[*row[:5], repr(float(row[5]) * (1 + 1e-6))] for row in portfolio(6, 20, unrounded=True)]
    data = csv("Policy,Age,Term,Duration,Sum assured,Annuity", rows)
    result = audit(data, **BASIS)
    assert not result.wrong
    assert ["--tolerance" in finding.message for finding in result.findings] == [True]
    assert audit(data, **BASIS, tolerance="0.001%").passed
    assert audit(data, **BASIS, columns={"Annuity": "annuity_due"}).summary["wrong"] == 20


def test_products_are_told_apart_and_never_blamed_for_each_other():
    rows = [[*row, "E"] for row in portfolio(7, 30)] + [[*r, "T"] for r in portfolio(8, 9, endowment=False)]
    result = audit(csv(HEADINGS[0] + ",Product", rows), **BASIS)
    assert result.summary["ok"] == 4 * 39
    assert result.tables[0].columns[2].quantity == "premium; term_premium(term=n)"
    unnamed = csv(HEADINGS[0] + ",Q", rows)
    result = audit(unnamed, **BASIS)
    assert not result.wrong
    assert "HEADER=product" in result.findings[0].message
    assert audit(unnamed, **BASIS, columns={"Q": "product"}).passed


def by_sex(codes):
    draw = random.Random(9)
    rows = [(f"P{j}", j % 2, draw.randint(40, 60), draw.randint(5, 20)) for j in range(12)]
    rows = [[p, codes[f], x, n, f"{sums(x, n, share=1 - f / 2)[0]:.5f}"] for p, f, x, n in rows]
    return csv("Policy,Sex,Age,Term,Annuity", rows)


def mortality(path, heading):
    rows = [[x, *(f"{1 - alive(x, 1, share):.12f}" for share in (1, 0.5))] for x in range(30, 100)]
    path.write_bytes(csv(heading, [*rows, [100, 1, 1]]))
    return path


@pytest.mark.parametrize(
    ("codes", "heading"),
    [("MF", "x,qx male,qx female"), ("HM", "x,Hombres,Mujeres"), ("12", "x,Männer,Frauen")],
)
def test_sex_chooses_the_column_of_mortality(codes, heading, tmp_path):
    law = mortality(tmp_path / "law.csv", heading)
    assert audit(by_sex(codes), law=law, interest="4%").summary["ok"] == 12


def test_one_column_of_mortality_blames_no_policy_of_the_other_sex(tmp_path):
    law = mortality(tmp_path / "law.csv", "x,qx A,qx B")
    with pytest.raises(InputError, match=r"--law-column. No name there .*\(F, M\)"):
        audit(by_sex("MF"), law=law, interest="4%")
    for column in ("qx A", "qx B"):
        result = audit(by_sex("MF"), law=law, interest="4%", law_column=column)
        assert (result.summary["ok"], result.summary["unchecked"]) == (6, 6)


def test_sex_chooses_the_scale_of_improvement_too(tmp_path):
    law = mortality(tmp_path / "law.csv", "x,Male qx,Female qx")
    (scale := tmp_path / "s.csv").write_bytes(
        csv("Age,Male,Female", [(x, "0.0", 0.01) for x in range(30, 101)])
    )
    result = audit(by_sex("MF"), law=law, interest="4%", improvement=scale, base_year=2000, year=2020)
    assert [each.improvement_column for each in result.laws] == ["Male", "Female"]
    assert {cell.coordinates["population"] for cell in result.wrong} == {"F"}


def test_sex_chooses_the_sheet_and_a_swap_is_wrong(tmp_path):
    rows = [
        [s, x, f"{1 - alive(x, 1, k):.12f}" if x < 100 else 1]
        for s, k in (("Males", 1), ("Females", 0.5))
        for x in range(30, 101)
    ]
    (law := tmp_path / "law.csv").write_bytes(csv("Sex,Age,qx", rows))
    (file := tmp_path / "policies.csv").write_bytes(
        by_sex("MF").replace(b"P3,F", b"P3,M").replace(b"P4,M", b"P4,U")
    )
    (result,) = audit_files([file], law=law, interest="4%", jobs=2).audits
    assert blamed(result) == {("P3", 4)}
    assert [cell.label for cell in result.cells if cell.verdict == "unchecked"] == ["Annuity at policy P4"]


def test_rates_by_row_and_no_identifier():
    draw = random.Random(10)
    rows = [(draw.randint(30, 60), draw.randint(5, 30), draw.choice([2, 3])) for _ in range(20)]
    rows = [[x, n, f"{i}%", f"{1000 * sums(x, n, rate=i / 100)[1]:.2f}"] for x, n, i in rows]
    rows[7][3] = "999.99"
    result = audit(csv("age,term,interest,value", rows), law=LAW)
    assert [cell.label for cell in result.wrong] == ["value at line 9"]
    assert result.summary["ok"] == 19


def test_policies_whose_ages_come_in_runs_stay_one_table():
    rows = [(j, "MF"[j % 2], 30 + j % 11, 5 + j % 3) for j in range(80)]
    result = audit(
        csv("id,sex,age,term,value", [[*row, f"{sums(*row[2:])[0]:.4f}"] for row in rows]), **BASIS
    )
    assert (len(result.tables), result.summary["ok"], result.passed) == (1, 80, True)


def test_rows_that_cannot_be_valued_say_why():
    rows = portfolio(11, 12)
    rows[0][1], rows[1][2], rows[2][3], rows[3][3], rows[4][4] = "?", "7.5", "1.5", "2000", "many"
    rows[5][5], rows[6][5] = "#DIV/0!", ""
    result = audit(csv(HEADINGS[0], rows), **BASIS)
    annuity = result.tables[0].columns[0]
    words = ("no age", "its term", "duration is no", "past its term", "sum assured", "unreadable at line 7")
    assert all(word in cell.cause for word, cell in zip(words, annuity.having("unchecked"), strict=True))
    assert sum(annuity.cells.reasons().values()) == 6
    assert (len(annuity.cells), result.wrong, len(result.findings)) == (11, [], 1)


@pytest.mark.parametrize(("choices", "word"), [({}, "--law"), ({"law": LAW}, "--interest")])
def test_a_missing_basis_is_named(choices, word):
    result = audit(csv(HEADINGS[0], portfolio(1, 8)), **choices)
    assert not result.checked
    assert all(word in cell.cause for cell in result.cells)


def test_every_output(tmp_path):
    rows = portfolio(12, 10)
    right, rows[2][7] = rows[2][7], "1.00"
    (file := tmp_path / "p.csv").write_bytes(csv(HEADINGS[0], rows))
    command = ["audit", str(file), "--law", LAW, "--interest", "4%", "--tolerance", "0.001"]
    for ending in ("json", "html", "xlsx", "xml", "md"):
        assert run([*command, "--out", str(tmp_path / f"out.{ending}")]) == 1
    data = json.loads((tmp_path / "out.json").read_text())
    (cell,) = [cell for cell in data["cells"] if cell["verdict"] == "wrong"]
    assert cell["place"] == "line 4, column 8"
    assert {"policy": "P2", "age": int(rows[2][1]), "duration": int(rows[2][3])}.items() <= cell[
        "coordinates"
    ].items()
    assert data["tables"][0]["columns"][2]["largest_difference"] == pytest.approx(1 - float(right), abs=0.01)
    run([*command, "--corrected", str(tmp_path / "c.csv"), "--save-spec", str(tmp_path / "s.toml")])
    assert run(["audit", str(tmp_path / "c.csv"), "--spec", str(tmp_path / "s.toml")]) == 0
