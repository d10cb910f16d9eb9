"""The errata ledger is complete, points at real evidence, and has the right figures."""

import re
import sys
from collections import Counter
from pathlib import Path

import numpy as np
import pytest
from scipy import optimize

import shopworn
from shopworn import papers

sys.path.insert(0, str(Path(__file__).parents[2] / "derivations"))
import ledger

ENTRIES = ledger.entries()
NOTEBOOKS = sorted(ledger.HERE.glob("*.ipynb"))

# Every label that can be read in our copies, and those that the numbering implies.
EQUATIONS = {
    "stock": [f"3.{number}" for number in range(1, 9)],
    "timed": [*(f"1.3.{number}" for number in range(1, 7)), "5.3.7"],
    "random": [f"6.3.{number}" for number in range(1, 7)],
    "continuous": list(range(1, 10)),
    "discrete": list(range(1, 15)),
}


def appendix_program(model):
    """The timed paper's program: it starts from 15,000,000 and reports the lot that rose."""
    if model.cost(2, "published") >= 15e6:
        return 2
    return int(papers.scan(model).lot_sizes[-1])


PAPER_ORDERS = {
    "stock-objective": lambda model: papers.viete_root(model).lot_size,
    "stock-small-lots": lambda model: papers.viete_root(model).lot_size,
    "timed-objective": lambda model: papers.scan(model).lot_size,
    "timed-final": lambda model: papers.scan(model).lot_size,
    "timed-program-output": appendix_program,
    "timed-program-start": appendix_program,
    "random-objective": lambda model: model.optimum("per_cycle").lot_size,
    "random-final": lambda model: papers.scan(model).lot_size,
    "random-example": lambda model: 32,  # as printed
    "continuous-condition": papers.printed_cycle,
    "continuous-taylor": lambda model: papers.taylor_cycle(model, printed=True),
    "discrete-phi": lambda model: papers.phi_cycle(model, printed=True),
}


def sections(notebook):
    return [
        ledger.slug(title) for cell in ledger.cells(notebook) for title in ledger.headings(cell)
    ]


def markdown(notebook):
    """A notebook's prose and its Markdown outputs."""
    for cell in ledger.cells(notebook):
        if cell["cell_type"] == "markdown":
            yield "".join(cell["source"])
        for output in cell.get("outputs", []):
            yield "".join(output.get("data", {}).get("text/markdown", ""))


@pytest.mark.parametrize("name", ENTRIES)
def test_entry_is_filled_in_and_points_to_a_section(name):
    entry = ENTRIES[name]
    assert entry.verdict in ledger.VERDICTS
    assert all([entry.paper, entry.place, entry.subject, entry.right, entry.effect])
    assert bool(entry.printed) == (entry.verdict != ledger.CONFIRMED)
    notebook, section = entry.section.split("#")
    assert section in sections(ledger.HERE / notebook)


def test_every_legible_entry_has_one_witness_in_its_section():
    found = Counter((witness.entry, witness.section) for witness in ledger.witnesses())
    wanted = Counter(
        (entry.id, entry.section) for entry in ENTRIES.values() if entry.verdict != ledger.ILLEGIBLE
    )
    assert found == wanted


@pytest.mark.parametrize("paper", ledger.PAPERS)
def test_every_numbered_equation_has_an_entry(paper):
    covered = set()
    for entry in ENTRIES.values():
        if entry.paper != ledger.PAPERS[paper]:
            continue
        if entry.place.startswith("equation"):
            covered.update(re.findall(r"\(([\d.]+)\)", entry.place))
        if entry.verdict == ledger.ILLEGIBLE:
            covered.update(re.findall(r"\(([\d.]+)\)", entry.printed))
    assert covered == set(map(str, EQUATIONS[paper]))


@pytest.mark.parametrize(
    ("name", "decision"),
    [
        pytest.param(entry.id, decision, id=f"{entry.id}:{decision.case}")
        for entry in ENTRIES.values()
        for decision in entry.decisions
    ],
)
def test_figures_of_effect(name, decision):
    case = ledger.case(decision.case)
    del case["title"]
    model = getattr(shopworn, case.pop("model"))(**case)

    def cost(order):
        return model.cost(order, decision.objective) if decision.objective else model.cost(order)

    if isinstance(model, shopworn.ContinuousDecay):
        best = optimize.minimize_scalar(cost, bounds=(0.1, 100), method="bounded").x
    else:
        orders = np.arange(2 if decision.objective == "per_cycle" else 1, 1_000)
        best = orders[np.argmin(cost(orders))]
    paper = PAPER_ORDERS[name](model)

    stated = decision.paper_order, decision.paper_cost, decision.best_order, decision.best_cost
    assert [round(float(figure), 2) for figure in (paper, cost(paper), best, cost(best))] == list(
        stated
    )


def test_the_errors_listed_first_do_change_an_order():
    changing = {
        entry.id
        for entry in ENTRIES.values()
        if any(figures.paper_order != figures.best_order for figures in entry.decisions)
    }
    assert changing == {entry.id for entry in ENTRIES.values() if entry.decisions}
    assert changing == set(PAPER_ORDERS)


def test_errata_page_quotes_the_current_ledger_and_witnesses():
    page = "\n".join(markdown(ledger.HERE / "errata.ipynb"))
    for entry in ENTRIES.values():
        assert entry.right in page, entry.id
        assert f"]({entry.section})" in page, entry.id
    for witness in ledger.witnesses():
        if ENTRIES[witness.entry].verdict != ledger.CONFIRMED:
            assert witness.evidence in page, witness.entry


@pytest.mark.parametrize("notebook", NOTEBOOKS, ids=lambda path: path.stem)
def test_links_lead_somewhere(notebook):
    own = sections(notebook)
    assert len(own) == len(set(own))
    links = re.findall(r"\]\(([^)#]*)#?([^)]*)\)", "\n".join(markdown(notebook)))
    assert links
    for file, section in links:
        target = notebook.parent / file if file else notebook
        assert target.is_file(), file
        assert not section or section in sections(target), f"{file}#{section}"
