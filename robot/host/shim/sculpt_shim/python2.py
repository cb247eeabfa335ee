"""Rewrites Python 2's syntax for Python 3. Every line keeps its number."""

import re
import sys

MYPY = False
if MYPY:
    from typing import Any, Iterator, List, Set, Tuple  # noqa: F401

PRINT = "_sculpt_print"
# Python's own tokenizer refuses Python 2's numbers and backticks.
TOKEN = re.compile(
    r"""[a-zA-Z]{0,2}(\'\'\'|\"\"\")(?:\\.|[^\\])*?\1 | [a-zA-Z]{0,2}(['"])(?:\\.|(?!\2)[^\\\n])*\2
    | \#[^\n]* | (?:\d+\.?\d*|\.\d+)[eE][-+]?\d+ | \d*\.\d+ | \d+\. | \w+
    | \n[ \t]* | \\\n | <> | >> | .""",
    re.VERBOSE | re.DOTALL,
)


def translated(source):
    # type: (bytes) -> str
    text = source.decode("utf-8-sig", "replace")
    has_print_function = bool(re.search(r"from\s+__future__\s+import[^#]*?print_function", text))
    parts = []
    for statement in _statements([match.group() for match in TOKEN.finditer(text)]):
        first = statement[0][0]
        if first == "print" and not has_print_function:
            parts.append(_print(_joined(statement[1:])))
        elif first == "except":
            parts.append(" as".join(_split_at_commas(statement)))
        elif first == "raise" and len(_split_at_commas(statement)) == 2:
            parts.append("%s(%s)" % tuple(_split_at_commas(statement)))
        else:
            parts.append(_joined(statement))
    return "".join(parts)


def _statements(tokens):
    # type: (List[str]) -> Iterator[List[Tuple[str, int]]]
    """Each token has its depth in brackets. What lies between statements comes a token at a time."""
    statement = []  # type: List[Tuple[str, int]]
    depth, is_in_backticks = 0, False
    for token in tokens + ["\n"]:
        if token == "`":
            token, is_in_backticks = ")" if is_in_backticks else "repr(", not is_in_backticks
        depth += (token in ("(", "[", "{", "repr(")) - (token in (")", "]", "}"))
        is_in_print = statement[:1] == [("print", 0)]
        is_end = depth == 0 and (token[0] in "\n;#" or (token == ":" and not is_in_print))
        if is_end and statement:
            yield statement
            statement = []
        if is_end or (not statement and token.isspace()):
            # Python 2 allows tabs and spaces to be mixed, with a tab stop at every eighth column.
            yield [(token.expandtabs(8), depth)]
        else:
            statement.append((_respelt(token), depth))
    if statement:
        yield statement


def _respelt(token):
    # type: (str) -> str
    token = re.sub(r"^(\d+|0[xX][\da-fA-F]+)[lL]$", r"\1", token)
    token = re.sub(r"^0([0-7]+)$", r"0o\1", token)
    return "!=" if token == "<>" else re.sub(r"^[uU]([rR]['\"])", r"\1", token)


def _joined(tokens):
    # type: (List[Tuple[str, int]]) -> str
    return "".join(token for token, _ in tokens)


def _split_at_commas(tokens):
    # type: (List[Tuple[str, int]]) -> List[str]
    parts = [""]
    for token, depth in tokens:
        if (token, depth) == (",", 0):
            parts.append(" ")
        else:
            parts[-1] += token
    return parts


def _print(rest):
    # type: (str) -> str
    items = rest.strip(" \t")
    # A file may be Python 3's in all but its indentation.
    if re.match(r"[=.]|\((\*|\)|(.*,)?\s*(end|file|flush|sep)\s*=)", items, re.DOTALL):
        return "print" + rest
    items = items[2:] if items.startswith(">>") else "None, " + items
    return "%s(%s, %s)" % (PRINT, not rest.rstrip().endswith(","), items)


_lines_begun = set()  # type: Set[int]


def print_statement(ends_line, file, *items):
    # type: (bool, Any, *Any) -> None
    file = sys.stdout if file is None else file
    for item in items:
        text = "%.12g" % item if isinstance(item, float) else str(item)
        text += ".0" * (isinstance(item, float) and text.lstrip("-").isdigit())
        file.write(" " * (id(file) in _lines_begun) + text)
        _lines_begun.add(id(file))
        if text.endswith(("\n", "\t")):
            _lines_begun.discard(id(file))
    if ends_line:
        file.write("\n")
        _lines_begun.discard(id(file))
