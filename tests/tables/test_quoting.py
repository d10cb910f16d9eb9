"""However a file is quoted, each of its lines is planned, reported as bad or noted as left out."""

import re

import pytest
from cli_support import rows_of
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

NAMES = ["Pan", 'Pan 12"', '"Best" pan', '12" by 9"', "Pan, lid; cup", "Pan\nlid", "8,10\n12", '"']
QUOTING = {
    "proper": lambda cell: '"' + cell.replace('"', '""') + '"',
    "undoubled": lambda cell: f'"{cell}"',
    "spaced": lambda cell: ' "' + cell.replace('"', '""') + '" ',
    "unclosed": lambda cell: f'"{cell}',
    "none": lambda cell: cell.replace("\n", " "),
}
TEXT = st.tuples(st.sampled_from(NAMES), st.sampled_from(list(QUOTING)))
ROW = st.one_of(
    st.tuples(TEXT, TEXT), st.tuples(TEXT, TEXT), st.sampled_from(["# new", "Total", ""])
)
TERMS = [
    "-p",
    "holding_cost",
    2,
    "-p",
    "demand_rate",
    1,
    "-p",
    "unit_cost",
    1,
    "-p",
    "model",
    "eoq",
]


@settings(max_examples=300, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(
    st.lists(ROW, min_size=1, max_size=6),
    st.sampled_from(",;\t|"),
    st.sampled_from(["\n", "\r\n", "\r"]),
    st.booleans(),
)
def test_no_line_goes_missing(plan, rows, delimiter, end, names_model):
    lines, items, remarks = [delimiter.join(["item", "name", "model", "order_cost", "own"])], {}, []
    for row in rows:
        line = sum(text.count("\n") + 1 for text in lines) + 1
        if isinstance(row, str):
            lines.append(row)
            remarks += [line] * bool(row)
            continue
        name, own = (QUOTING[how](text) for text, how in row)
        # Each item's lot is the number of its line.
        lines.append(delimiter.join([f"A{line}", name, "eoq" * names_model, str(line**2), own]))
        items[line] = row
    outcome = plan("\n".join([*lines, ""]).replace("\n", end), *TERMS, "--keep-going")
    sound = all(how in ("proper", "spaced") for row in items.values() for _, how in row)
    if not outcome.out:
        assert outcome.status == 1
        assert not (sound and items)
        assert re.search("opens a quotation mark|no items", outcome.err)
        return
    planned = {row["item"]: row for row in rows_of(outcome.out)}
    listed = re.findall(r"(?:^|left out )lines? ([\d, ]+)", outcome.err, re.MULTILINE)
    named = {int(line) for line in re.findall(r"\d+", " ".join(listed))}
    # Two stray marks can make what is a well-formed cell after all.
    spans = re.findall(r"(\d+)-(\d+)", outcome.err) * (not sound)
    joined = {line for first, last in spans for line in range(int(first), int(last) + 1)}
    assert named | joined >= set(remarks)
    for line, ((name, _), _) in items.items():
        row = planned.get(f"A{line}", {})
        if line in joined:
            continue
        if row.get("lot_size"):
            assert float(row["lot_size"].replace(",", ".")) == pytest.approx(line)
        else:
            assert line in named
        if sound:
            assert (row["name"], bool(row["lot_size"])) == (name.replace("\n", end), True)


@pytest.mark.parametrize("after", ['"Mill A"', '""', "Mill A"])
def test_an_inch_mark_moves_no_cell(plan, after):
    text = f'item,maker,order_cost,stock\n"Pan 12"",{after},9,4\n"Lid","Mill B",16,4\n'
    outcome = plan(text, *TERMS)
    assert [row["item"] for row in outcome.rows] == ['Pan 12"', "Lid"]
    assert outcome.lots == pytest.approx([3, 4])
    assert "stray quotation mark on line 2" in outcome.err


def test_a_row_is_not_swallowed_where_no_cell_names_a_model(plan):
    text = 'item,order_cost,stock\n"Pan 12"",9,4\nLid 9",16,4\n'
    assert plan(text, *TERMS).lots == pytest.approx([3, 4])
    assert "line 2 opens a quotation mark" in plan(text.replace('""', ""), *TERMS).refusal
