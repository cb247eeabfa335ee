"""Python 2 drops the remainder when it divides whole numbers, and Python 3 does not.

Each `/` of a module becomes a call, so that the operands themselves stay what they were.
"""

import ast
import operator
import sys

MYPY = False
if MYPY:
    from typing import Any, Callable, Dict, Optional  # noqa: F401

NAME = "_sculpt_division"


class Python2Division(object):
    def divide(self, dividend, divisor):
        # type: (Any, Any) -> Any
        return self._apply(operator.truediv, operator.floordiv, dividend, divisor)

    def divide_in_place(self, dividend, divisor):
        # type: (Any, Any) -> Any
        return self._apply(operator.itruediv, operator.ifloordiv, dividend, divisor)

    def parts_of(self, owner):
        # type: (Any) -> Parts
        return Parts(owner, self)

    def _apply(self, exactly, rounding_down, dividend, divisor):
        # type: (Any, Any, Any, Any) -> Any
        if _is_whole(dividend) and _is_whole(divisor):
            return rounding_down(dividend, divisor)
        if hasattr(dividend, "__div__") and not hasattr(dividend, "__truediv__"):
            return dividend.__div__(divisor)
        return exactly(dividend, divisor)


class Python3Division(Python2Division):
    """Divides as Python 3 does, and says so the first time that the testbed would differ."""

    def __init__(self, warn):
        # type: (Callable[[str], None]) -> None
        self._warn = warn
        self._has_warned = False
        self._last_line = None  # type: Optional[int]

    def _apply(self, exactly, rounding_down, dividend, divisor):
        # type: (Any, Any, Any, Any) -> Any
        quotient = exactly(dividend, divisor)
        if not self._has_warned and _is_whole(dividend) and _is_whole(divisor):
            frame = sys._getframe(2)
            self._last_line = (frame if NAME in frame.f_globals else sys._getframe(3)).f_lineno
            fraction = quotient % 1
            if fraction.any() if hasattr(fraction, "any") else fraction:
                self.warn_of_last()
        return quotient

    def warn_of_last(self):
        # type: () -> None
        if self._last_line is not None and not self._has_warned:
            self._has_warned = True
            self._warn(
                "line %d divides whole numbers, which gives a whole number on the testbed's Python "
                "2.7 but not here; to match, use --set program.python2_division=true"
                % self._last_line
            )


def _is_whole(value):
    # type: (Any) -> bool
    """This includes numpy's whole numbers, and arrays of them."""
    return isinstance(value, int) or getattr(getattr(value, "dtype", None), "kind", 0) in ("i", "u")


class Parts(object):
    """Takes the place of `a` in `a.b /= c` and `a[b] /= c`, where `a` and `b` must run only once."""

    def __init__(self, owner, division):
        # type: (Any, Python2Division) -> None
        object.__setattr__(self, "state", (owner, division))

    def __getattribute__(self, name):
        # type: (str) -> Dividend
        owner, division = object.__getattribute__(self, "state")
        return Dividend(getattr(owner, name), division)

    def __getitem__(self, key):
        # type: (Any) -> Dividend
        owner, division = object.__getattribute__(self, "state")
        return Dividend(owner[key], division)

    def __setattr__(self, name, value):
        # type: (str, Any) -> None
        setattr(object.__getattribute__(self, "state")[0], name, value)

    def __setitem__(self, key, value):
        # type: (Any, Any) -> None
        object.__getattribute__(self, "state")[0][key] = value


class Dividend(object):
    def __init__(self, value, division):
        # type: (Any, Python2Division) -> None
        self._value, self._division = value, division

    def __itruediv__(self, divisor):
        # type: (Any) -> Any
        return self._division.divide_in_place(self._value, divisor)


def rewrite(tree, names, division):
    # type: (ast.Module, Dict[str, Any], Python2Division) -> ast.Module
    """`names` are those of the module that the tree will be run in."""
    names[NAME] = division
    return ast.fix_missing_locations(DivisionsToCalls().visit(tree))


class DivisionsToCalls(ast.NodeTransformer):
    def visit_BinOp(self, node):
        # type: (ast.BinOp) -> ast.AST
        self.generic_visit(node)
        return (
            _call("divide", node, node.left, node.right) if isinstance(node.op, ast.Div) else node
        )

    def visit_AugAssign(self, node):
        # type: (ast.AugAssign) -> ast.AST
        self.generic_visit(node)
        target = node.target
        if not isinstance(node.op, ast.Div):
            return node
        if isinstance(target, ast.Name):
            quotient = _call("divide_in_place", node, ast.Name(target.id, ast.Load()), node.value)
            return ast.copy_location(ast.Assign([target], quotient), node)
        target.value = _call("parts_of", node, target.value)
        return node


def _call(method, place, *arguments):
    # type: (str, ast.AST, *ast.expr) -> ast.Call
    function = ast.Attribute(ast.Name(NAME, ast.Load()), method, ast.Load())
    return ast.copy_location(ast.Call(function, list(arguments), []), place)
