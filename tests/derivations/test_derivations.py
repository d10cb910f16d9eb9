"""The checks that the derivation notebooks rest on fail when they should."""

import sys
from pathlib import Path

import mpmath
import pytest
import sympy as sp

sys.path.insert(0, str(Path(__file__).parents[2] / "derivations"))
import checks
import laws
import typeset

n = sp.Symbol("n", integer=True, positive=True)
a, b = sp.symbols("a b", positive=True)
CONFIRMED, TYPO = "stock-gap-share", "stock-cubic"


@pytest.fixture(autouse=True)
def shown(monkeypatch):
    texts = []
    monkeypatch.setattr(typeset, "display", lambda data, **_: texts.append(data["text/markdown"]))
    return texts


def test_prove_tells_an_identity_from_a_sign_slip():
    checks.prove((a - b) ** 2, a**2 - 2 * a * b + b**2)
    with pytest.raises(AssertionError, match="differ"):
        checks.prove((a - b) ** 2, a**2 + 2 * a * b + b**2)


def test_prove_positive_refuses_one_negative_coefficient():
    checks.prove_positive(sp.Poly((a + b) ** 2, a, b))
    with pytest.raises(AssertionError, match="not positive"):
        checks.prove_positive(sp.Poly((a - b) ** 2, a, b))


@pytest.mark.parametrize(("name", "printed"), [(CONFIRMED, a - b), (TYPO, a + b)])
def test_a_result_that_contradicts_the_ledger_fails(name, printed):
    with pytest.raises(AssertionError, match=name):
        checks.formula(name, printed, a + b)


def test_an_erratum_shows_its_residual(shown):
    checks.formula(TYPO, a - b, a + b)
    assert "Printed minus derived is $- 2 b$" in shown[0]


@pytest.mark.parametrize("printed", [a**2, sp.nan])
def test_a_counterexample_must_be_one(printed):
    with pytest.raises(AssertionError, match="no counterexample"):
        checks.formula(TYPO, printed, 2 * a, at={a: 2})


def test_an_unsimplified_zero_is_not_taken_for_an_erratum():
    with pytest.raises(AssertionError, match="cannot decide"):
        checks.formula(TYPO, sp.atan(a) + sp.atan(1 / a), sp.pi / 2)


@pytest.mark.parametrize("computed", [1 + 2e-9, -1.0, float("nan")])
def test_agree_refuses_any_case_that_is_off(computed):
    with pytest.raises(AssertionError, match="cost"):
        checks.agree({"cost": [(2, 2.0), (mpmath.mpf(1), computed)]})


def test_value_keeps_the_digits_that_double_precision_loses():
    # The series is 1/2 + a/6 + ...
    assert float(checks.value((sp.exp(a) - 1 - a) / a**2, {a: 1e-18})) == 0.5


@pytest.mark.parametrize("lot", [3, 7])
@pytest.mark.parametrize(
    ("total", "mass"), [(laws.poisson_sum, laws.POISSON), (laws.geometric_sum, laws.GEOMETRIC)]
)
def test_closed_sums_equal_the_sums_term_by_term(total, mass, lot):
    polynomial = 5 - 3 * laws.x + 2 * laws.x**2
    point = {laws.lam: 4, laws.q: sp.Rational(4, 5), n: lot}
    direct = sum((polynomial * mass).subs(laws.x, sold) for sold in range(lot + 1))
    closed = laws.in_gamma_functions(total(polynomial, n))
    assert sp.expand((closed - direct).subs(point)) == 0


@pytest.mark.parametrize(
    ("expression", "expected"),
    [
        (b - a, "b - a"),
        (-a - b, "- a - b"),
        (-n * (a - b), r"n \left(b - a\right)"),
        (-2 * n * (a - b), r"2 n \left(b - a\right)"),
        (-n * (a + b), r"- n \left(a + b\right)"),
        (-n / (a - b), r"- \frac{n}{a - b}"),
        (-n * (a - b) ** 2, r"- n \left(a - b\right)^{2}"),
    ],
)
def test_tidying_signs_keeps_the_value(expression, expected):
    assert typeset.tex(expression) == expected


def test_by_factor_keeps_every_term_and_sign():
    assert typeset.by_factor(3 - (n + 1) * a + b, a, b) == r"3 - \left(n + 1\right)\, a + b"
