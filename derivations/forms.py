"""Formulas written once, as Python text, and then both typeset and tested.

SymPy orders terms and factors its own way. A form keeps the order in which it was written, so a
result can be shown as a textbook would show it. Inside a form, `[a, b]` marks a slip: the paper
has a where b is right.
"""

from __future__ import annotations

import ast
import operator
import re
from collections.abc import Collection, Iterable, Mapping
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef

_OPERATORS = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: operator.pow,
}
_STANDARD = {
    name: getattr(sp, name)
    for name in ("exp", "log", "sqrt", "cos", "acos", "factorial", "pi", "Integral", "Sum")
} | {"Gamma": sp.gamma, "W": sp.LambertW, "e": sp.E}
_SPELLED = {"lam": r"\lambda", "log": r"\log", "cos": r"\cos", "acos": r"\arccos"}
_NUMBER = re.compile(r"(\\boxed\{)?(\d|\\frac\{\d+\}\{\d+\})")
_LETTER = re.compile(r"\\?[A-Za-z]+(_\{\w\})?")
_SUM, _PRODUCT, _FRACTION, _POWER, _ATOM = range(5)
#: The width, in symbols, after which a sum goes on to a new line.
_LINE = 36


class Form:
    """One formula. Its methods take the slips to leave as printed, and mend the others."""

    def __init__(self, text: str) -> None:
        self.text = " ".join(text.split())
        self._tree = ast.parse(self.text, mode="eval").body
        self.slips = [node for node in ast.walk(self._tree) if isinstance(node, ast.List)]

    def expression(self, names: Mapping[str, Any], printed: Collection[ast.List] = ()) -> sp.Expr:
        """The formula in SymPy. Underscores in `names` do not count: `C0` finds `C_0`."""
        known = _STANDARD | {name.replace("_", ""): item for name, item in names.items()}

        def build(node: ast.expr) -> Any:
            match node:
                case ast.Constant(value=int(whole)):
                    return sp.Integer(whole)
                case ast.Name(id=name) if name.replace("_", "") in known:
                    return known[name.replace("_", "")]
                case ast.List(elts=[slip, right]):
                    return build(slip if node in printed else right)
                case ast.Tuple(elts=limits):
                    return tuple(map(build, limits))
                case ast.UnaryOp(op=ast.USub(), operand=operand):
                    return -build(operand)
                case ast.BinOp(left=left, op=op, right=right) if type(op) in _OPERATORS:
                    return _OPERATORS[type(op)](build(left), build(right))
                case ast.Call(func=function, args=arguments):
                    return build(function)(*map(build, arguments))
            raise ValueError(f"cannot read {ast.unparse(node)!r} in the form {self.text!r}")

        return sp.sympify(build(self._tree))

    def lines(self, printed: Collection[ast.List] = ()) -> list[str]:
        """The formula in TeX, with each slip boxed. A long sum takes several lines."""
        writer, node, tail = _Writer(printed), self._tree, []
        while isinstance(node, ast.BinOp) and isinstance(node.op, ast.Add | ast.Sub):
            tail.insert(0, node)
            node = node.left
        lines, used = [writer.tex(node)], writer.width(node)
        for step in tail:
            size = writer.width(step.right)
            if used + size > _LINE:
                lines.append("{}" + writer.signed(step))
                used = size
            else:
                lines[-1] += " " + writer.signed(step)
                used += size
        return lines


def names_in(expressions: Iterable[Any]) -> dict[str, Any]:
    """The symbols and unknown functions of some expressions, under the names that forms use."""
    found = {}
    for expression in map(sp.sympify, expressions):
        for atom in expression.atoms(sp.Symbol, AppliedUndef):
            found[atom.name.replace("lambda", "lam")] = atom if atom.is_Symbol else atom.func
    return found


class _Writer:
    def __init__(self, printed: Collection[ast.List]) -> None:
        self._printed = printed

    def tex(self, node: ast.expr, least: int = _SUM) -> str:
        """TeX for a node, in brackets if it binds less tightly than `least`."""
        text, binding = self._write(node)
        return text if binding >= least else _bracketed(text)

    def signed(self, node: ast.BinOp) -> str:
        """The last term of a sum, with its sign. The box round a slip takes in a plus sign."""
        if isinstance(node.op, ast.Sub):
            return f"- {self.tex(node.right, _PRODUCT)}"
        is_slip = isinstance(node.right, ast.List)
        text = self.tex(self._chosen(node.right) if is_slip else node.right)
        text = f"- {text[1:]}" if text.startswith("-") else f"+ {text}"
        if not is_slip:
            return text
        return r"\;\boxed{\phantom{+}}" if text == "+ 0" else rf"\;\boxed{{{{}}{text}}}"

    def width(self, node: ast.AST) -> int:
        """Roughly how many symbols wide a node is when typeset."""
        match node:
            case ast.List():
                return max(map(self.width, node.elts))
            case ast.BinOp(left=left, op=ast.Div(), right=right):
                return max(self.width(left), self.width(right))
            case ast.Name() | ast.Constant():
                return 1
            case ast.Add() | ast.Sub():
                return 2
        return sum(map(self.width, ast.iter_child_nodes(node))) + isinstance(node, ast.Call)

    def _exponent(self, node: ast.expr) -> str:
        match node:
            case ast.BinOp(left=left, op=ast.Div(), right=right):
                sign, left = _split_sign(left)
                return f"{sign}{self.tex(left, _PRODUCT)}/{self.tex(right, _POWER)}"
        return self.tex(node)

    def _chosen(self, slip: ast.List) -> ast.expr:
        return slip.elts[slip not in self._printed]

    def _write(self, node: ast.expr) -> tuple[str, int]:
        match node:
            case ast.Constant(value=int(whole)):
                return str(whole), _ATOM
            case ast.Name(id=name):
                stem = name.replace("_prime", "")
                text = _SPELLED.get(stem) or sp.latex(sp.Symbol(stem))
                return text + "'" * name.count("_prime"), _ATOM
            case ast.List():
                text, binding = self._write(self._chosen(node))
                return rf"\boxed{{{text}}}", binding
            case ast.UnaryOp(op=ast.USub(), operand=operand):
                return f"-{self.tex(operand, _PRODUCT)}", _SUM
            case ast.BinOp(left=left, op=ast.Add() | ast.Sub()):
                return f"{self.tex(left)} {self.signed(node)}", _SUM
            case ast.BinOp(op=ast.Mult() | ast.Div()) if _split_sign(node)[0]:
                return f"-{self.tex(_split_sign(node)[1])}", _SUM
            case ast.BinOp(left=left, op=ast.Mult(), right=right):
                return _product(self.tex(left, _PRODUCT), self.tex(right, _PRODUCT)), _PRODUCT
            case ast.BinOp(left=left, op=ast.Div(), right=right):
                return rf"\frac{{{self.tex(left)}}}{{{self.tex(right)}}}", _FRACTION
            case ast.BinOp(left=left, op=ast.Pow(), right=right):
                return f"{self.tex(left, _ATOM)}^{{{self._exponent(right)}}}", _POWER
            case ast.Call(func=ast.Name(id=name), args=arguments):
                return self._call(name, arguments)
        raise ValueError(f"cannot typeset {ast.unparse(node)!r}")

    def _call(self, name: str, arguments: list[ast.expr]) -> tuple[str, int]:
        match name, arguments:
            case "exp", [power]:
                return f"e^{{{self._exponent(power)}}}", _POWER
            case "sqrt", [square]:
                return rf"\sqrt{{{self.tex(square)}}}", _POWER
            case "factorial", [whole]:
                return f"{self.tex(whole, _ATOM)}!", _POWER
            case "Integral" | "Sum", [term, ast.Tuple(elts=limits)]:
                index, low, high = map(self.tex, limits)
                body = self.tex(term, _PRODUCT)
                if name == "Sum":
                    return rf"\sum_{{{index}={low}}}^{{{high}}} {body}", _PRODUCT
                return rf"\int_{{{low}}}^{{{high}}} {body}\,d{index}", _PRODUCT
        return self.tex(ast.Name(name)) + _bracketed(", ".join(map(self.tex, arguments))), _ATOM


def _split_sign(node: ast.expr) -> tuple[str, ast.expr]:
    """Take a leading minus sign off a product or a fraction."""
    match node:
        case ast.UnaryOp(op=ast.USub(), operand=operand):
            return "-", operand
        case ast.BinOp(left=left, op=ast.Mult() | ast.Div() as op, right=right):
            sign, left = _split_sign(left)
            return sign, ast.BinOp(left, op, right)
    return "", node


def _product(first: str, second: str) -> str:
    if r"\sum" in first:  # or the second factor would seem to be summed too
        first = _bracketed(first)
    if _NUMBER.match(second):
        return rf"{first} \cdot {second}"
    is_plain = _LETTER.fullmatch(second) or second.startswith("(")
    return f"{first} {second}" if is_plain else rf"{first}\,{second}"


def _bracketed(text: str) -> str:
    if any(mark in text for mark in (r"\frac", r"\int", r"\sum", r"\boxed")):
        return rf"\left({text}\right)"
    return rf"\bigl({text}\bigr)" if "(" in text else f"({text})"
