"""The checks that the derivation notebooks rest on fail when they should."""

import checks
import laws
import mpmath
import pytest
import sympy as sp
import typeset

n = sp.Symbol("n", integer=True, positive=True)
a, b = sp.symbols("a b", positive=True)


def test_prove_tells_an_identity_from_a_sign_slip():
    checks.prove((a - b) ** 2, a**2 - 2 * a * b + b**2)
    with pytest.raises(AssertionError, match="differ"):
        checks.prove((a - b) ** 2, a**2 + 2 * a * b + b**2)


def test_prove_positive_refuses_one_negative_coefficient():
    checks.prove_positive(sp.Poly((a + b) ** 2, a, b))
    with pytest.raises(AssertionError, match="not positive"):
        checks.prove_positive(sp.Poly((a - b) ** 2, a, b))


def test_conclude_shows_the_usual_form_only_if_it_is_the_derived_one(shown):
    checks.conclude({"y": (sp.expand((a - b) ** 2), "(b - a)**2")})
    assert "y &= (b - a)^{2}" in shown[0]
    with pytest.raises(AssertionError, match="differ"):
        checks.conclude({"y": (a, "1001*a/1000")})


@pytest.mark.parametrize("computed", [1 + 2e-9, -1.0, float("nan"), float("inf")])
def test_agree_refuses_any_case_that_is_off(computed):
    with pytest.raises(AssertionError, match="cost"):
        checks.agree({"cost": [(2, 2.0), (mpmath.mpf(1), computed)]})


@pytest.mark.parametrize("derived", [mpmath.inf, -mpmath.inf, mpmath.nan, sp.oo, float("inf")])
@pytest.mark.parametrize("computed", [1.0, float("inf")])
def test_agree_refuses_a_derived_value_that_is_not_finite(derived, computed):
    with pytest.raises(AssertionError, match="cost"):
        checks.agree({"cost": [(derived, computed)]})


def test_agree_refuses_a_comparison_of_nothing():
    with pytest.raises(AssertionError, match="no case"):
        checks.agree({"cost": iter([])})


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


def test_in_power_keeps_different_powers_apart():
    q, lam = laws.q, laws.lam
    assert laws.in_power(q ** (n + 1) - q**n * lam / (1 + lam)) == 0
    assert laws.in_power(q**n - q**laws.x) != 0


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
