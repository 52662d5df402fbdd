"""Each public function is documented, and the reference in docs/functions/ is what the code writes."""

import inspect
import pydoc

import pytest

import references
from tools.function_reference import FOLDER, pages
from verify import certify, fast
from verify.cli import run
from verify.cli.value import offered
from verify.quantities import quantities
from verify.quantities.topics import TOPICS


def test_the_reference_is_current():
    committed = {path.name: path.read_text(encoding="utf-8") for path in FOLDER.glob("*.md")}
    written = pages()
    stale = [name for name in committed | written if committed.get(name) != written.get(name)]
    assert not stale, "run `make docs`"


def test_each_quantity_stands_under_one_topic():
    assert sorted(name for topic in TOPICS for name in topic.names) == list(quantities())


def test_each_reference_gives_a_source():
    assert [name for name, quantity in quantities().items() if "Source:" not in quantity.description] == []


def test_each_function_has_an_example():
    functions = [getattr(package, name) for package in (fast, certify) for name in package.__all__]
    functions += [quantity.reference for quantity in quantities().values() if quantity.no_enclosure]
    without = [f.__name__ for f in functions if not inspect.isclass(f) and ">>>" not in f.__doc__]
    assert not without, "run `make docs`, or write one"


@pytest.mark.parametrize("package", [references, fast, certify], ids=lambda package: package.__name__)
def test_help_shows_a_plain_signature(package):
    for name in quantities().keys() & set(package.__all__):
        signature = pydoc.plain(pydoc.render_doc(getattr(package, name))).splitlines()[2]
        assert signature.startswith(f"{name}(")
        assert ":" not in signature
    shown = pydoc.plain(pydoc.render_doc(package.survival))
    assert f"survival(basis, age, term=1{', *, digits=20' if package is certify else ''})" in shown


def test_the_help_of_value_lists_whole_summaries_by_topic(capsys):
    assert run(["value", "--help"]) == 0
    shown = "".join(capsys.readouterr().out.split())
    assert shown.index("Jointlives:") < shown.index("joint_annuity") < shown.index("Commutationnumbers")
    for name, quantity in offered().items():
        assert name + "".join(quantity.summary.split()) in shown
