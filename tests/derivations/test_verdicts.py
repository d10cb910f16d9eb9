"""A ledger entry that does not match the derivation stops the notebook."""

import ledger
import pytest
import sympy as sp
import verdicts

a, b = sp.symbols("a b", positive=True)
DERIVED = {"y": a + b}
NAME = "stock-trial"


def entry(verdict, **fields):
    return ledger.Entry(id=NAME, place="here", subject="a trial", verdict=verdict, **fields)


@pytest.fixture
def record(monkeypatch, shown):
    def put(verdict, form=None):
        trial = entry(verdict, forms={"y": form} if form else {})
        monkeypatch.setattr(ledger, "entries", lambda: {NAME: trial})

    return put


def test_a_slip_is_quoted_as_printed_and_then_mended(record, shown):
    record("typo", "a + [2*b, b]")
    verdicts.formula(NAME, DERIVED)
    assert shown[0].index(r"\boxed{{}+ 2 b}") < shown[0].index(r"\boxed{{}+ b}")


@pytest.mark.parametrize(
    ("verdict", "form", "message"),
    [
        ("confirmed", "a - b", "right form"),
        ("confirmed", "a + 1001*b/1000", "right form"),
        ("confirmed", "a + [2*b, b]", "does not agree"),
        ("confirmed", None, "no form"),
        ("remark", "a - b", "right form"),
        ("illegible in our copy", "a - b", "right form"),
        ("typo", "a + b", "agrees"),
        # Differing from the derived form is not enough: the rest of the line must be right.
        ("typo", "2*a + [2*b, b]", "right form"),
        ("typo", "a + [b, 2*b]", "right form"),
        ("typo", "a + [b, b]", "changes nothing"),
        ("typo", "[2*a, a] + [b, b]", "changes nothing"),
        ("typo", "[a + 1, a] + [b - 1, b]", "changes nothing"),
        ("typo", "a + b*[cos(2*a) + 2 - 2*cos(a)**2, 1]", "changes nothing"),
        ("typo", "a + [0/0, b]", "changes nothing"),
    ],
)
def test_formula_refuses(record, verdict, form, message):
    record(verdict, form)
    with pytest.raises(AssertionError, match=message):
        verdicts.formula(NAME, DERIVED)


def test_a_form_must_have_the_left_side_that_was_derived(record):
    record("confirmed", "a + b")
    with pytest.raises(AssertionError, match="nothing was derived for y"):
        verdicts.formula(NAME, {"z": a + b})


@pytest.mark.parametrize(
    ("verdict", "agrees"), [("confirmed", False), ("confirmed", None), ("typo", True)]
)
def test_claim_refuses_a_result_that_contradicts_the_verdict(record, verdict, agrees):
    record(verdict)
    with pytest.raises(AssertionError, match=NAME):
        verdicts.claim(NAME, agrees, "", "here")


@pytest.mark.parametrize("derived", [DERIVED, None])
def test_claim_tests_the_forms_too(record, derived):
    record("choice of model", "a - b")
    with pytest.raises(AssertionError, match=NAME):
        verdicts.claim(NAME, False, "", "here", derived)


@pytest.mark.parametrize("field", ["right", "effect"])
@pytest.mark.parametrize("prose", ["$1=2$", r"It is $n\theta$.", "$F(n - 1)$", "A lot of 40."])
def test_prose_may_hold_no_untested_formula(field, prose):
    entry("typo", **{field: r"Equation (3.6) and step 2 have $C_0$, $\phi$ and $F(n)$."})
    with pytest.raises(ValueError, match="no check would reach"):
        entry("typo", **{field: prose})


@pytest.mark.parametrize(
    ("verdict", "fields", "message"),
    [
        ("mistaken", {}, "not one of"),
        ("wrong", {}, "kinder reading"),
        ("wrong", {"reading": "None helps.", "by_reading": True}, "computed check"),
        ("confirmed", {"by_reading": True}, "computed check"),
        ("typo", {"forms": {"y": "a"}, "by_reading": True}, "computed check"),
    ],
)
def test_a_verdict_needs_its_grounds(verdict, fields, message):
    with pytest.raises(ValueError, match=message):
        entry(verdict, **fields)
