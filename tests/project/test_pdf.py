"""The parts of the PDF's builder that need no TeX."""

import build_pdf
import pytest


def test_links_lead_to_printed_pages_or_name_the_file():
    text = (
        "[a](../book/notation.md#terms) [$E[T]$](season.ipynb) [b](../docs/orders.md#columns) "
        "[c](https://example.org) [d](#here)\n````python\nrules[0](x)\n````"
    )
    printed = "book/notation", "notebooks/season"
    assert build_pdf.relink(text, "notebooks/perishable", printed) == (
        "[a](../book/notation.md#terms) [$E[T]$](season.md) b (`docs/orders.md`) "
        "[c](https://example.org) [d](#here)\n````python\nrules[0](x)\n````"
    )
    with pytest.raises(SystemExit, match="links to docs/gone.md"):
        build_pdf.relink("[a](../docs/gone.md)", "notebooks/season", printed)


@pytest.mark.parametrize(
    "line",
    [
        r"Overfull \hbox (12.5pt too wide) in paragraph at lines 3--4",
        r"Overfull \vbox (30.0pt too high) detected at line 9",
        "Missing character: There is no 漢 (U+6F22) in font FreeSerif!",
        "Formula too wide, even at 60 per cent, at line 7",
        "LaTeX Warning: Hyper reference `a:b' on page 3 undefined on input line 5.",
        "! Undefined control sequence.",
    ],
)
def test_a_fault_in_the_log_is_reported_with_its_page(line):
    assert build_pdf.faults(f"[1] [2\n\n]\n{line}\n[3]") == [f"near page 3: {line}"]


def test_missing_tex_is_named(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(SystemExit, match="Cannot find latexmk or xelatex. The PDF needs TeX Live"):
        build_pdf.build(tmp_path / "book.pdf")
    assert not any(tmp_path.iterdir())
