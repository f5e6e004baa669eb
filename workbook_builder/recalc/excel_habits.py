"""Rewrites a formula, for an engine's own use, so that it has two of Excel's habits.

Excel compares numbers at 15 digits, and gives 0 where a formula's or a SUM's last addition
leaves only binary noise. An engine without these could take the other branch of an IF.
"""

import re
from itertools import pairwise

from workbook_builder.common.rounding import fifteen_digits, snapped

DIGITS, SNAP = "ASCOMPARED", "ASSNAPPED"

_TOKEN = re.compile(
    r"""(?:"[^"]*"|'[^']*'|\{[^}]*\}|(?<![\w.$])[\d.]+[eE][-+]\d|[^-+*/^&<>=(),"'{\s])+\(?"""
    r"|<=|>=|<>|\s+|."
)
_COMPARISONS = frozenset(["=", "<>", "<", "<=", ">", ">="])
_OPERATORS = frozenset("+-*/^&") | _COMPARISONS
_RANGE_START = re.compile(r"\$?[A-Z]+\$?\d+:(?=\$?[A-Z]+\$?\d+$)")
_HAS_WORK = re.compile(r"[-+<>=]|SUM\(")


def as_compared(value: object) -> object:
    return fifteen_digits(value) if isinstance(value, float) else value


def as_snapped(result: object, last: object) -> object:
    if isinstance(result, float) and isinstance(last, int | float):
        return snapped(result, last)
    return result


def with_habits(formula: str) -> str:
    """`formula` has no opening `=`. One that is malformed is left for the engine to refuse."""
    if not _HAS_WORK.search(formula):
        return formula
    # For each open bracket: what opened it, its arguments so far, and the next one's pieces.
    opened: list[tuple[str, list[str], list[str]]] = [("", [], [])]
    for token in _TOKEN.findall(formula):
        function, arguments, pieces = opened[-1]
        if token.endswith("("):
            opened.append((token, [], []))
        elif token in (",", ")"):
            if not function:
                return formula
            arguments.append(_compared(pieces))
            pieces.clear()
            if token == ")":
                opened.pop()
                opened[-1][2].append(_call(function, arguments))
        else:
            pieces.append(token)
    return _whole(opened[0][2]) if len(opened) == 1 else formula


def _compared(pieces: list[str]) -> str:
    signs = [at for at, piece in enumerate(pieces) if piece in _COMPARISONS]
    if len(signs) == 1:
        left, right = "".join(pieces[: signs[0]]), "".join(pieces[signs[0] + 1 :])
        # No rounding to 15 digits changes how a number stands to 0.
        if "0" not in (left, right) and not any(map(_is_range, pieces)):
            left, right = (s if s.isdecimal() else f"{DIGITS}({s})" for s in (left, right))
            return left + pieces[signs[0]] + right
    return "".join(pieces)


def _is_range(piece: str) -> bool:
    return ":" in piece and not piece.endswith(")")


def _call(function: str, arguments: list[str]) -> str:
    text = f"{function}{','.join(arguments)})"
    if function != "SUM(":
        return text
    last = _RANGE_START.sub("", arguments[-1])
    return text if _is_range(last) or not last else f"{SNAP}({text},{last})"


def _whole(pieces: list[str]) -> str:
    if not _COMPARISONS.isdisjoint(pieces) or "&" in pieces:
        return _compared(pieces)
    filled = [(at, piece) for at, piece in enumerate(pieces) if piece.strip()]
    signs = [
        at
        for (_, before), (at, piece) in pairwise(filled)
        if piece in ("+", "-") and before not in _OPERATORS
    ]
    text = "".join(pieces)
    return f"{SNAP}({text},{''.join(pieces[signs[-1] + 1 :])})" if signs else text
