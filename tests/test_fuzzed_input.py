"""Whatever is typed or stored gives a result or a refusal, never an internal error.

Sound inputs are spoiled in a few places, since text from scratch seldom gets past the first check.
"""

import io
import json
import re
import signal
from contextlib import chdir, contextmanager, redirect_stderr, redirect_stdout, suppress
from pathlib import Path

import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from references import Basis, InputError
from references.laws.parsing import EXAMPLES, LAWS
from verify.audit import audit
from verify.cli import run
from verify.recheck import Malformed, recheck

TESTS = Path(__file__).parent
LAW = "makeham:A=0.0005,B=3e-5,c=1.1"
ROWS = [
    "60,100000,0.01003,14.1346",
    "61,98997,0.01098,13.7984",
    "62,97910,0.01202,13.4581",
    "63,96732,0.01317,13.1141",
]
TABLE = "\n".join(["x,lx,qx,ax", *ROWS, ""])
SECONDS = 3

NUMERALS = [
    *("0", "1", "-1", "2", "12", "0.5", "-0", ".5", "5.", "1/3", "1/0", "100%", "-100%", "1e3", "1000"),
    *("1e-400", "1e400", "1e9999", "1e-9999", "1e" + "9" * 20, "9" * 30, "9" * 5000),
    *("inf", "-inf", "nan", "snan", "1_0", "0x1", "1,5", "1 000", "²", "½", "٣"),
]
MARKS = [*"()[]{},;:=.%/+-^_*@#'\"\\|$‰ \t\n\0xyaeE", "..", "", "\u0304", "\u0308", "\u2212", "\udcff"]
SOUND_LAWS = [f"{name}:{EXAMPLES[name]}" for name in LAWS if name in EXAMPLES]
SOUND_LAWS += [
    "makeham:s=0.999,g=0.9996,log10_c=0.04,shift=2",
    "table:l=100;60;0,start=60,assumption=balducci",
]
HEADINGS = [
    *[
        "lx",
        "1000 qx",
        "q(x) per 100,000",
        "äx:10",
        "10Ex",
        "A1x:5",
        "ä(12)x",
        "q[x]+1",
        "axy+5",
        "e°x",
        "Dx 4%",
    ],
    *[
        "\\ddot{a}_{x:\\angl{10}}",
        "10^5 mu(x)",
        "2Ax",
        "(IA)x",
        "5qx",
        "Number living l(x)",
        "Age",
        "Males 2020",
    ],
]
COLUMNS = [
    *HEADINGS,
    *["assurance(term=10,scale=1000,moment=2)", "annuity_due(frequency=12,gap=3)", "age", "skip"],
    "death_probability(select=true,duration=1,offset=-1)",
]
RANGES = ["60..63", "61..", "..62", "1%..5%", "4%", "60", "100000@60", "period=2,factor=0.9"]
SPECS = [
    (TESTS / "audit" / "stored" / "spec_v1.toml").read_text(),
    f'format_version = 1\nfile = "t.csv"\nlaw = "{LAW}"\n'
    'interest = 0.04\nage = "60..62"\n[columns]\nax = "äx"\n',
]
CERTIFICATES = [path.read_text() for path in sorted((TESTS / "recheck" / "certificates").glob("*.json"))]


@st.composite
def spoiled(draw, sound):
    """One of the texts, with up to three of its numbers, words or marks replaced or added to."""
    pieces = re.findall(r"\d[\d.]*(?:e-?\d+)?|[^\W\d]+|.", draw(st.sampled_from(sound)), re.DOTALL)
    anything = (
        st.sampled_from(NUMERALS) | st.sampled_from(MARKS) | st.sampled_from(pieces) | st.text(max_size=3)
    )
    for _ in range(draw(st.integers(1, 3))):
        numbers = [j for j, piece in enumerate(pieces) if piece[:1].isdigit()]
        if numbers and draw(st.booleans()):
            pieces[draw(st.sampled_from(numbers))] = draw(st.sampled_from(NUMERALS))
        else:
            place = draw(st.integers(0, len(pieces) - 1))
            pieces[place] = draw(st.sampled_from(["", pieces[place]])) + draw(anything)
    return "".join(pieces)


class TooSlow(BaseException):
    """A sound but extreme problem may take long, which is no fault of a parser."""


@contextmanager
def briefly():
    def stop(*_):
        raise TooSlow

    before = signal.signal(signal.SIGPROF, stop)
    try:
        with suppress(TooSlow):
            signal.setitimer(signal.ITIMER_PROF, SECONDS, SECONDS)
            yield
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)
        signal.signal(signal.SIGPROF, before)


@pytest.fixture(scope="module", autouse=True)
def _in_a_folder_with_a_table(tmp_path_factory):
    with chdir(tmp_path_factory.mktemp("fuzz")):
        Path("t.csv").write_text(TABLE)
        # The first call loads the libraries, which must not be cut short.
        audit("t.csv", law=LAW, interest="4%")
        audit("t.csv")
        yield


def ends_well(*arguments):
    with briefly(), redirect_stdout(io.StringIO()), redirect_stderr(io.StringIO()) as errors:
        status = run(arguments)
        assert status in (0, 1, 2), errors.getvalue()
        assert status != 2 or errors.getvalue().count("\n") == 1


def encoded(text):
    return text.encode("utf-8", "surrogateescape")


@given(spoiled(HEADINGS), st.integers(0, 3), st.sampled_from([None, LAW]))
def test_headings(heading, place, law):
    names = ["x", "lx", "qx", "ax"]
    names[place] = '"' + heading.replace('"', '""') + '"'
    with briefly(), suppress(InputError):
        assert audit(encoded("\n".join([",".join(names), *ROWS])), law=law, interest="4%").tables


@given(spoiled([TABLE, TABLE.replace(",", ";").replace(".", ","), TABLE.replace(",", "   ")]), st.booleans())
@example(TABLE.replace("100000", "0").replace("98997", "1e400").replace("60,", "-1,"), False)
def test_numerals_in_a_table(table, by_law):
    Path("n.csv").write_bytes(encoded(table))
    ends_well("audit", "n.csv", "--corrected", "copy.csv", *["--law", LAW, "--interest", "4%"] * by_law)


@given(spoiled(COLUMNS), st.sampled_from(["ax", "qx", "#2", "x"]))
def test_columns(column, header):
    ends_well("audit", "t.csv", "--interest=4%", f"--column={header}={column}")
    ends_well("table", f"--law={LAW}", "--interest=4%", "--age=60..61", f"--columns={column}")


@given(spoiled(SOUND_LAWS))
@example("table:q=2;0.5,start=1e9999")
@example("table:l=100;60;1e-9999,start=97")
def test_laws(law):
    with briefly(), suppress(InputError):
        assert str(Basis(law, "4%"))
    ends_well("value", "annuity", f"--law={law}", "--interest=4%", "--age=98", "--term=2")
    ends_well("certify", "udd", f"--law={law}", "--interest=4%", "--age=60", "--budget=0")


OPTIONS = {
    "audit t.csv": "age interest radix select sheet separator decimal encoding rounded",
    "table --age=60..61": "age step radix decimals digits interest select",
    "value annuity --age=60": "age term deferral frequency interest select mortality age-rating",
    "certify woolhouse --age=60 --budget=0": "age term interest frequency terms tolerance",
}


@given(
    st.sampled_from([(line, option) for line, options in OPTIONS.items() for option in options.split()]),
    spoiled(RANGES) | st.sampled_from(NUMERALS),
)
@example(("table --age=60..61", "decimals"), "1e9999")
@example(("certify woolhouse --age=60 --budget=0", "terms"), "1e9999")
def test_ranges_and_numbers_in_options(typed, text):
    line, option = typed
    ends_well(*line.split(), f"--law={LAW}", "--interest=4%", f"--{option}={text}")


@given(spoiled(SPECS))
def test_specs(spec):
    Path("spec.toml").write_bytes(encoded(spec))
    ends_well("audit", "t.csv", "--spec", "spec.toml")


@st.composite
def reshaped(draw):
    """A certificate that is still JSON, with one part replaced."""
    root = [json.loads(draw(st.sampled_from(CERTIFICATES)))]
    holder, key = root, 0
    while (
        isinstance(part := holder[key], dict | list) and part and (holder is root or draw(st.integers(0, 4)))
    ):
        holder, key = part, draw(st.sampled_from(list(part) if isinstance(part, dict) else range(len(part))))
    plain = st.none() | st.booleans() | st.integers() | st.floats() | st.sampled_from(NUMERALS)
    holder[key] = draw(plain | st.lists(plain, max_size=3) | st.dictionaries(st.just("age"), plain))
    return json.dumps(root[0])


@given(spoiled(CERTIFICATES) | reshaped())
def test_certificates(certificate):
    Path("proof.json").write_bytes(encoded(certificate))
    with briefly(), suppress(Malformed):
        assert recheck("proof.json", budget=0.05).verdict in ("confirmed", "rejected", "unconfirmed")
