"""The book, built afresh and read from disk."""

import re
import subprocess
import sys
from functools import cache
from html import unescape
from urllib.parse import unquote, urlsplit

import pytest
import reproduce
from book_pages import solutions
from browsing import open_page
from items import ROOT

from shopworn._registry import MODELS

pytestmark = pytest.mark.xdist_group("site")

INSPECT = r"""() => {
  const article = document.querySelector("article"), faults = [];
  const report = (kind, nodes) => nodes.forEach(
    node => faults.push(`${kind}: ${(node.src || node.textContent).slice(0, 60)}`));
  const all = selector => [...article.querySelectorAll(selector)];
  const overflowing = node => node.scrollWidth > node.clientWidth + 2;
  report("MathJax error", all("mjx-merror, mjx-mtext[style*=red]"));
  report("maths not typeset", all(".math").filter(node => !node.querySelector("mjx-container")));
  report("broken image", all("img").filter(image => !image.naturalWidth));
  report("no alt text", all("img").filter(image => !image.alt || image.alt.endsWith(".png")));
  report("too wide", all("mjx-container[display=true]").filter(overflowing).filter(
    () => innerWidth > 1000));
  report("wide table", all(".table-wrapper").filter(overflowing).filter(() => innerWidth > 1000));
  if (overflowing(document.documentElement)) faults.push("the page scrolls sideways");
  const prose = article.cloneNode(true);
  prose.querySelectorAll("pre, code, mjx-container").forEach(node => node.remove());
  const raw = prose.textContent.match(/.{0,20}(\\[a-zA-Z(\[]|\$|\*\*|`|\| :?--|<IPython).{0,20}/g);
  return faults.concat((raw || []).map(text => `raw markup: ${text}`));
}"""


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("site")
    command = [sys.executable, ROOT / "tools/build_site.py", folder]
    build = subprocess.run(command, capture_output=True, text=True)
    assert build.returncode == 0, build.stderr
    return folder


def pages(site):
    return sorted(page for page in site.rglob("*.html") if "_static" not in page.parts)


@cache
def text(page):
    return page.read_text(encoding="utf-8")


def links(page, html=None):
    return map(unescape, re.findall(r'\b(?:href|src)="([^"]*)"', html or text(page)))


def article_links(page):
    return " ".join(links(page, re.search(r"(?s)<article.*</article>", text(page))[0]))


def visit(page, path):
    page.goto(path.as_uri())
    page.wait_for_selector("body[data-maths=ready]")


def test_every_notebook_and_manual_page_is_in_the_book(site):
    for source in [*reproduce.all_notebooks(), *ROOT.glob("docs/*.md"), ROOT / "book/notation.md"]:
        if source.parent.name != "solutions":
            assert str(source.relative_to(ROOT).with_suffix(".html")) in links(site / "index.html")


@pytest.mark.parametrize("path", sorted(ROOT.glob("solutions/*.ipynb")), ids=lambda path: path.stem)
def test_each_solution_is_folded_under_its_exercise(site, path):
    html = text(site / f"notebooks/{path.stem}.html")
    before, *folded = html.split('<details class="solution">')
    for number, cells in solutions(path.stem).items():
        assert f"<strong>{number}. " in before
        inside, _, before = folded.pop(0).rpartition("</details>")
        code = [cell for cell in cells if cell.cell_type == "code"]
        assert inside.count('class="cell_input') == len(code) > 0
        assert inside.count('class="cell_output') == sum(bool(cell.outputs) for cell in code)
    assert not folded


def test_each_derivation_is_listed_under_its_chapter(site):
    sidebar = re.search(r'(?s)"sidebar-tree".*<article', text(site / "index.html"))[0]
    entries = {
        page: entry
        for entry in sidebar.split("toctree-l1")
        for page in re.findall(r'href="(\w+/\w+)\.html"', entry)[:1]
    }
    for name in [*MODELS, "priced_markdown", "season", "perishable"]:
        assert f"derivations/{name}.html" in entries[f"notebooks/{name}"]


def test_no_link_is_broken(site):
    broken = []
    for page in pages(site):
        for link in map(urlsplit, links(page)):
            target = (page.parent / unquote(link.path)).resolve() if link.path else page
            if not link.scheme and not (
                target.is_file() and (not link.fragment or f'id="{link.fragment}"' in text(target))
            ):
                broken.append(f"{page.name}: {link.geturl()}")
    assert not broken


@pytest.mark.parametrize("model", MODELS)
def test_result_leads_to_derivation_and_erratum_and_back(site, model):
    assert f"derivations/{model}.html" in article_links(site / f"notebooks/{model}.html")
    assert "errata.html#" in article_links(site / f"derivations/{model}.html")
    assert f"{model}.html#" in article_links(site / "derivations/errata.html")
    assert f"notebooks/{model}.html#" in article_links(site / "figures/index.html")


def test_every_page_reads_offline_wide_and_narrow(site):
    with open_page(site.as_uri()) as (page, faults):
        for path in pages(site):
            visit(page, path)
            page.evaluate("document.querySelectorAll('.solution').forEach(s => s.open = true)")
            for width in 1280, 390:
                page.set_viewport_size({"width": width, "height": 800})
                page.evaluate("fitMaths()")
                faults += [f"{path.name} at {width}: {fault}" for fault in page.evaluate(INSPECT)]
        assert not faults, "\n".join(faults)


def test_the_inspection_notices_faults(site):
    with open_page(site.as_uri()) as (page, _):
        visit(page, site / "notebooks/timed_markdown.html")
        page.evaluate(r"""async () => {
          const article = document.querySelector("article");
          article.insertAdjacentHTML("beforeend", String.raw`
            <p>$\alpha$</p><img src="missing.png"><div class="math">\[\frac{1}\]</div>`);
          await MathJax.typesetPromise([article.lastElementChild]);
        }""")
        found = {fault.split(":")[0] for fault in page.evaluate(INSPECT)}
    assert {"raw markup", "broken image", "MathJax error"} <= found


def test_the_front_page_says_it_in_one_screen(site):
    with open_page(site.as_uri()) as (page, _):
        visit(page, site / "index.html")
        assert page.locator(".front tbody tr").count() == len(MODELS)
        closing = page.locator(".front + p").bounding_box()
        assert closing["y"] + closing["height"] <= page.viewport_size["height"]


def test_search_works_from_disk(site):
    with open_page(site.as_uri()) as (page, faults):
        page.goto(f"{(site / 'search.html').as_uri()}?q=Lambert")
        page.wait_for_selector("#search-results a[href*='derivations/continuous_decay']")
        assert not faults
