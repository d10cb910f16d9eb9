"""Costs at 80 digits, from the plain sums and textbook forms that the package avoids."""

from functools import cache, wraps

import mpmath
from mpmath import mpf

from shopworn import StockMarkdown, TimedMarkdown


def precise(function):
    @wraps(function)
    def wrapped(*arguments):
        with mpmath.workdps(80):
            return function(*arguments)

    return wrapped


@cache
def poisson_sums(n, lam):
    """Σ x^k P(X = x) over x <= n for k = 0, 1, 2, leaving out only terms below 1e-60 of them."""
    x = min(n, int(lam + 20 * mpmath.sqrt(lam) + 60)) if lam else 0
    mass = mpmath.exp(-lam) * lam**x / mpmath.factorial(x)
    total = first = second = mpf(0)
    while x > 0 and mass > total * mpf("1e-60"):
        total, first, second = total + mass, first + x * mass, second + x * x * mass
        mass, x = mass * x / lam, x - 1
    return total + mass, first + x * mass, second + x * x * mass


def geometric_sums(n, lam):
    q = lam / (1 + lam)
    if n <= 300:
        return [mpmath.fsum(x**k * (1 - q) * q**x for x in range(n + 1)) for k in range(3)]
    # Given X > n, X is n + 1 plus a fresh copy of itself.
    beyond, square = q ** (n + 1), lam + 2 * lam**2
    return (
        1 - beyond,
        lam - beyond * (n + 1 + lam),
        square - beyond * ((n + 1) ** 2 + 2 * (n + 1) * lam + square),
    )


def _timed_per_cycle(n, lam):
    if lam == 0:
        return mpf(n + 1) / 2
    tail = [poisson_sums(shape - 1, lam)[0] for shape in (n, n - 1)]
    last = poisson_sums(n - 3, lam)[0] / (n - 2) if n > 2 else mpmath.e1(lam)
    return (n + 1) * tail[0] / 2 - n * lam * tail[1] / (n - 1) + lam**2 * last / 2


def _random_per_cycle(n, lam):
    if lam == 0:
        return mpf(n + 1) / 2
    q = lam / (1 + lam)
    last = (1 - q ** (n - 2)) / (n - 2) if n > 2 else -mpmath.log(q)
    return mpf(n + 1) / 2 - n * lam / (n - 1) + lam**2 * last + lam * q ** (n - 1) / (n - 1)


def _marked_stock(model, n, objective):
    if isinstance(model, StockMarkdown):
        k = mpf(model.markdown_stock)
        marked = k if objective == "published" else min(k, mpf(n))
        return marked * (marked + 1) / (2 * n)
    timed = isinstance(model, TimedMarkdown)
    lam = mpf(model.markdown_time if timed else model.mean_markdown_time) * model.demand_rate
    if objective == "per_cycle":
        return (_timed_per_cycle if timed else _random_per_cycle)(n, lam)
    total, first, second = (poisson_sums if timed else geometric_sums)(n, lam)
    if objective == "long_run":
        return (n * (n + 1) * total - (2 * n + 1) * first + second) / (2 * n)
    mean, square = first / total, second / total
    return mpf(n + 1) / 2 - lam * (n - mean) / (n - 1) - (square + mean) / (2 * n)


@precise
def markdown_cost(model, n, objective):
    fixed = (model.order_cost + n * mpf(model.unit_cost)) * model.demand_rate
    step = mpf(model.markdown_holding_cost) - model.holding_cost
    return (
        fixed / (n if objective == "long_run" else n - 1)
        + mpf(model.holding_cost) * (n + 1) / 2
        + step * _marked_stock(model, n, objective)
    )


def _decay_cost(model, cycle, bought, mean_stock):
    variable = model.unit_cost * bought / cycle + model.holding_cost * mean_stock
    return model.order_cost / cycle + model.demand_rate * variable


@precise
def continuous_cost(model, cycle):
    rate, cycle = mpf(model.decay_rate), mpf(cycle)
    if rate == 0:
        return _decay_cost(model, cycle, cycle, cycle / 2)
    bought = (mpmath.exp(rate * cycle) - 1) / rate
    return _decay_cost(model, cycle, bought, (bought - cycle) / (rate * cycle))


@precise
def lambert_cycle(model):
    rate = mpf(model.decay_rate)
    carrying = model.demand_rate * (model.unit_cost * rate + model.holding_cost)
    if rate == 0:
        return mpmath.sqrt(2 * model.order_cost / carrying)
    x = model.order_cost * rate**2 / carrying
    return (1 + mpmath.lambertw((x - 1) / mpmath.e)) / rate


@precise
def discrete_cost(model, cycle):
    rate, cycle = mpf(model.decay_rate), mpf(cycle)
    if rate == 0:
        return _decay_cost(model, cycle, cycle, cycle / 2)
    bought = ((1 - rate) ** -cycle - 1) / rate
    return _decay_cost(model, cycle, bought, (bought - cycle) / (rate * (cycle + 1)))
