"""The papers' chapters: what they say where a result is missing, and how little they repeat."""

import re
from itertools import combinations

import pytest
from notebook_runs import load, run_notebook

from shopworn._report import output


@pytest.mark.parametrize(
    ("name", "parameters", "sentences"),
    [
        (
            "discrete_decay",
            {},
            [
                "$B$ must be below 0.980. It is 5, so **no lot equals its own order**",
                "Where $K$ = 300, the exact $T^*$ is 1 for $q$ from 0 to 20",
                "Where $K$ = 300, halving or doubling any one parameter leaves the best cycle at 1",
                "Where $K$ = 150,000:\n\n| Parameter |",
            ],
        ),
        # q = (10 + 0.48q)/0.98 at q = 20
        ("discrete_decay", {"demand_slope": 0.48}, ["equals its own order is $q$ = 20.00"]),
        # A cycle of 2 pays from K = 3,109, so doubling this order cost moves the cycle.
        ("discrete_decay", {"order_cost": 2_000}, ["Where $K$ = 2,000:\n\n| Parameter |"]),
        ("discrete_decay", {"base_demand": 0, "decay_rate": 0.6}, ["not apply", "out of range"]),
        ("random_markdown", {"order_cost": 1e19}, ["the scan would take too long"]),
    ],
    ids=lambda value: ",".join(value) if isinstance(value, dict) else None,
)
def test_a_missing_or_constant_result_is_a_sentence(
    name, parameters, sentences, tmp_path, monkeypatch
):
    monkeypatch.setattr(output, "png", lambda figure: b"")
    text = run_notebook(name, tmp_path, **parameters).text
    assert not [sentence for sentence in sentences if sentence not in text]
    assert not re.search(r"; got |use optimum", text)


def sentences_of(name):
    cells = load(name).cells
    text = "\n\n".join(cell.source for cell in cells if cell.cell_type == "markdown")
    text = text.replace("*", "")
    found = (" ".join(part.split()) for part in re.split(r"\n\n|(?<=[.?])\s", text))
    return {sentence for sentence in found if " " in sentence and sentence.endswith((".", "?"))}


@pytest.mark.parametrize(("first", "second"), [*combinations(["stock", "timed", "random"], 2)])
def test_the_markdown_chapters_share_no_sentence(first, second):
    assert not sentences_of(f"{first}_markdown") & sentences_of(f"{second}_markdown")
