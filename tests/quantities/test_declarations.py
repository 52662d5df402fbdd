"""Every public function is declared once, and its three implementations agree."""

import inspect
import json
from decimal import Decimal

import pytest
from mpmath import mp

import references
from references.exact import exact
from verify import certify, fast
from verify.cli import run
from verify.cli.value import command, example_line, keywords, offered
from verify.crosscheck import crosscheck
from verify.quantities import quantities
from verify.tables.basis.choices import LawChoices

QUANTITIES = quantities()
TWINNED = [name for name, quantity in QUANTITIES.items() if quantity.no_twin is None]
ENCLOSED = [name for name, quantity in QUANTITIES.items() if quantity.no_enclosure is None]


def test_every_public_function_has_a_twin_or_a_reason():
    functions = {name for name in references.__all__ if inspect.isfunction(getattr(references, name))}
    assert functions - {"parse_law"} == set(QUANTITIES)
    assert sorted(fast.__all__) == TWINNED
    assert set(ENCLOSED) <= set(certify.__all__)
    assert all(q.regions and q.promised_ulp if q.no_twin is None else q.no_twin for q in QUANTITIES.values())


@pytest.mark.parametrize("name", QUANTITIES)
def test_one_vocabulary(name):
    def parameters(function):
        return [(p.name, p.kind, p.default) for p in inspect.signature(function).parameters.values()]

    declared = parameters(getattr(references, name))
    if name in TWINNED:
        assert parameters(getattr(fast, name)) == declared
    if name in ENCLOSED:
        assert parameters(getattr(certify, name))[:-1] == declared
    assert getattr(references, name).__doc__


@pytest.mark.parametrize("name", TWINNED)
def test_the_twin_keeps_its_promise(name, effort):
    # The quick run takes one region; `make report` takes all.
    regions = [QUANTITIES[name].regions[0].name] if effort == 1 else []
    result = crosscheck(name, points=4 * effort**2, seed=effort, regions=regions)
    assert result.passed, result.functions[0].worst


@pytest.mark.parametrize("name", offered())
def test_the_example_of_value_holds_the_reference(name, capsys):
    line = example_line(QUANTITIES[name])
    assert run([*line, "--format", "json"]) == 0
    shown = json.loads(capsys.readouterr().out)
    assert shown["value"]
    assert shown["proved"] or name not in ENCLOSED
    if shown["proved"]:
        typed = command.get_command(None, name).make_context(name, line[2:]).params
        if "born" in typed:
            typed["law"] = LawChoices(typed["law"])
        with mp.workdps(40):
            true = exact(QUANTITIES[name].reference(**keywords(QUANTITIES[name], typed)))
        lower, upper = Decimal(shown["lower"]), Decimal(shown["upper"])
        assert lower <= true <= upper
        assert upper - lower <= abs(upper) * Decimal("1e-20")
