"""The laws that several derivations share, and sums over them."""

from __future__ import annotations

from functools import cache

import sympy as sp

x = sp.Symbol("x", integer=True, nonnegative=True)
theta, lam, q = sp.symbols("theta lambda q", positive=True)
F = sp.Function("F")

POISSON = sp.exp(-lam) * lam**x / sp.factorial(x)
GEOMETRIC = (1 - q) * q**x

_top = sp.Dummy("m", integer=True, positive=True)


def gamma_density(shape: sp.Expr, t: sp.Expr) -> sp.Expr:
    """The density of a sum of `shape` exponential gaps of mean θ (see cycle.ipynb)."""
    return t ** (shape - 1) * sp.exp(-t / theta) / (theta**shape * sp.gamma(shape))


def poisson_sum(polynomial: sp.Expr, top: sp.Expr) -> sp.Expr:
    """Sum polynomial(x) P(X = x) over x = 0..top, in terms of the distribution function F."""
    rest, total = sp.Poly(polynomial, x), sp.S.Zero
    while not rest.is_zero:
        degree, coefficient = rest.degree(), rest.LC()
        total += coefficient * _poisson_falling_sum(degree).subs(_top, top)
        rest -= sp.Poly(coefficient * sp.ff(x, degree).expand(func=True), x)
    return total


def geometric_sum(polynomial: sp.Expr, top: sp.Expr) -> sp.Expr:
    """Sum polynomial(x) P(X = x) over x = 0..top, in terms of λ and a power of q = λ/(1 + λ)."""
    terms = sp.Poly(polynomial, x).terms()
    return sum(c * _geometric_power_sum(degree).subs(_top, top) for (degree,), c in terms)


def in_gamma_functions(expression: sp.Expr) -> sp.Expr:
    """Write the Poisson distribution function as a regularised incomplete gamma function."""
    return expression.replace(F, lambda m: sp.uppergamma(m + 1, lam) / sp.gamma(m + 1))


def in_distribution_function(expression: sp.Expr) -> sp.Expr:
    """Write incomplete gamma functions of λ in terms of the Poisson distribution function."""
    expression = expression.replace(sp.lowergamma, lambda a, _: sp.gamma(a) * (1 - F(a - 1)))
    return sp.gammasimp(sp.expand(expression.rewrite(sp.factorial).rewrite(sp.gamma)))


def in_last_term(expression: sp.Expr, top: sp.Symbol, last: sp.Expr) -> sp.Expr:
    """Write each F(top - j) in terms of F(top) and `last` = P(X = top), for Poisson X."""

    def step_down(m: sp.Expr) -> sp.Expr:
        ratios = (POISSON.subs(x, top - j) / POISSON.subs(x, top) for j in range(top - m))
        return F(top) - last * sum(sp.gammasimp(sp.powsimp(ratio)) for ratio in ratios)

    return expression.replace(F, step_down)


def in_power(expression: sp.Expr) -> sp.Expr:
    """Write q in terms of λ, and each power such as q**n as one symbol, for a rational function."""
    expression = sp.expand_power_exp(expression)
    powers = (p for p in expression.atoms(sp.Pow) if p.base == q and not p.exp.is_number)
    expression = expression.xreplace({p: sp.Symbol(f"q^{p.exp}", positive=True) for p in powers})
    return sp.cancel(expression.subs(q, lam / (1 + lam)))


@cache
def _poisson_falling_sum(degree: int) -> sp.Expr:
    # The first `degree` terms vanish, and SymPy needs the rest with the factorials cancelled.
    term = sp.combsimp(sp.ff(x, degree) * POISSON)
    return in_distribution_function(sp.summation(term, (x, degree, _top)))


@cache
def _geometric_power_sum(degree: int) -> sp.Expr:
    total = sp.summation(x**degree * q**x, (x, 0, _top))
    total = sp.piecewise_fold(total).args[-1].expr * (1 - q)  # the last branch is q ≠ 1
    power = sp.Dummy()
    total = sp.expand(total).subs(q**_top, power).subs(q, lam / (1 + lam))
    return sp.collect(sp.expand(sp.cancel(total)), power, sp.factor).subs(power, q**_top)
