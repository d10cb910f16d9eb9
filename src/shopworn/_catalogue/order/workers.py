"""Solving a long list in several processes."""

from collections.abc import Iterable

from ..._perishable.today import Advice, Situation, advise

#: A shorter list is done before other processes would repay their start.
_LONG_LIST, _MOST_CORES = 1_000, 8


def answers(cases: list[Situation]) -> Iterable[Advice | ValueError]:
    """In order. A long list is shared among the processor's cores, with the same results."""
    if len(cases) < _LONG_LIST:
        return map(_advice_or_refusal, cases)
    import joblib

    cores = min(joblib.cpu_count(), _MOST_CORES)
    shared = joblib.Parallel(cores, return_as="generator", batch_size=25)
    found: Iterable[Advice | ValueError] = shared(map(joblib.delayed(_advice_or_refusal), cases))
    return found


def _advice_or_refusal(case: Situation) -> Advice | ValueError:
    try:
        return advise(case)
    except ValueError as error:
        return error
