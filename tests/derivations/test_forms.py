"""A form is typeset as the formula that is tested."""

import pytest
import sympy as sp
from forms import Form, names_in

a, b, c = sp.symbols("a b c", positive=True)
NAMES = {"a": a, "b": b, "c": c}


@pytest.mark.parametrize(
    ("text", "expression", "tex"),
    [
        ("b - a", b - a, "b - a"),
        ("a - (b - c)", a - b + c, "a - (b - c)"),
        ("a - -b", a + b, "a - (-b)"),
        ("a + -2*b", a - 2 * b, "a - 2 b"),
        ("-(a + b)", -a - b, "-(a + b)"),
        ("-(a + b)*c", -(a + b) * c, "-(a + b) c"),
        ("a*(-b)", -a * b, "a (-b)"),
        ("a*2", 2 * a, r"a \cdot 2"),
        ("1/2*a", a / 2, r"\frac{1}{2} a"),
        ("2*(1/3)", sp.Rational(2, 3), r"2 \cdot \frac{1}{3}"),
        ("a/(b*c)", a / b / c, r"\frac{a}{b c}"),
        ("(a*b)**c", (a * b) ** c, "(a b)^{c}"),
        ("(a/b)**c", (a / b) ** c, r"\left(\frac{a}{b}\right)^{c}"),
        ("(a**b)**c", a ** (b * c), "(a^{b})^{c}"),
        ("(-a)**2", a**2, "(-a)^{2}"),
        ("-a**2", -(a**2), "-a^{2}"),
        ("-a/b*c", -a / b * c, r"-\frac{a}{b} c"),
        ("c - -a/b", c + a / b, r"c - \left(-\frac{a}{b}\right)"),
        ("exp(-a/(b*c))", sp.exp(-a / b / c), "e^{-a/(b c)}"),
        ("a**((a + b)/c)", a ** ((a + b) / c), "a^{(a + b)/c}"),
        ("exp(a)**2", sp.exp(2 * a), "(e^{a})^{2}"),
        ("factorial(a - 1)", sp.factorial(a - 1), "(a - 1)!"),
        ("Sum(a + b, (a, 1, c))", sp.Sum(a + b, (a, 1, c)), r"\sum_{a=1}^{c} (a + b)"),
        ("Sum(a, (a, 1, c))*b", b * sp.Sum(a, (a, 1, c)), r"\left(\sum_{a=1}^{c} a\right) b"),
    ],
)
def test_expression_and_tex_mean_the_same(text, expression, tex):
    assert Form(text).expression(NAMES) == expression
    assert Form(text).lines() == [tex]


@pytest.mark.parametrize(
    ("text", "printed", "right", "printed_tex", "right_tex"),
    [
        ("[a + b, b]*c", (a + b) * c, b * c, r"\left(\boxed{a + b}\right) c", r"\boxed{b} c"),
        ("a + [b, -b]", a + b, a - b, r"a \;\boxed{{}+ b}", r"a \;\boxed{{}- b}"),
        ("a - [b + c, b]", a - b - c, a - b, r"a - \left(\boxed{b + c}\right)", r"a - \boxed{b}"),
    ],
)
def test_a_slip_has_two_readings(text, printed, right, printed_tex, right_tex):
    form = Form(text)
    assert (form.expression(NAMES, form.slips), form.expression(NAMES)) == (printed, right)
    assert form.lines(form.slips) + form.lines() == [printed_tex, right_tex]


def test_a_long_sum_is_broken_between_terms_and_loses_none():
    lines = Form(" - ".join(f"{j}*a*b*c*(a + b)" for j in range(2, 12))).lines()
    assert len(lines) > 1
    assert " ".join(lines).replace("{}", "") == " - ".join(
        f"{j} a b c (a + b)" for j in range(2, 12)
    )


@pytest.mark.parametrize("text", ["z", "0.5*a", "a^b", "a == b", "a.real", "[a, b, c]"])
def test_what_cannot_be_read_is_refused(text):
    with pytest.raises(ValueError, match="cannot read"):
        Form(text).expression(NAMES)


def test_names_find_subscripts_lambda_and_functions():
    derived = sp.Symbol("C_0") * sp.Function("F")(sp.Symbol("lambda"))
    assert Form("C0*F(lam)").expression(names_in([derived])) == derived
