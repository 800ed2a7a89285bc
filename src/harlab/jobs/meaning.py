"""A digest of what a source file does. Comments, docstrings and layout are no part of it."""

import ast
import re
from functools import cache

from harlab.storage import short_digest

# It is only ever recorded, so a release need not train anything again.
_VERSION = "__version__"
_TEMPLATE_COMMENT = re.compile(r"\{#.*?#\}\n?", re.DOTALL)


@cache
def module_digest(source: bytes) -> str:
    try:
        return short_digest(_plain(ast.parse(source)))
    except SyntaxError:  # The job that imports it will say where.
        return short_digest(source)


def template_digest(text: str) -> str:
    return short_digest(_TEMPLATE_COMMENT.sub("", text))


def _plain(node: object) -> object:
    """As JSON values. `ast.dump` would differ between versions of Python, which add fields."""
    if isinstance(node, list):
        return [_plain(each) for each in node if not _does_nothing(each)]
    if isinstance(node, ast.Constant):
        return ascii(node.value)
    if isinstance(node, ast.JoinedStr):  # Some versions pad these with empty strings.
        return ["f", *_plain_parts(node.values)]
    if isinstance(node, ast.AST):
        fields = {name: _plain(value) for name, value in ast.iter_fields(node)}
        return [type(node).__name__, {name: value for name, value in fields.items() if value}]
    return node


def _plain_parts(parts: list[ast.expr]) -> list[object]:
    return [_plain(each) for each in parts if not isinstance(each, ast.Constant) or each.value]


def _does_nothing(node: object) -> bool:
    match node:
        case ast.Pass() | ast.Expr(ast.Constant()):
            return True
        case ast.Assign([ast.Name(name)], ast.Constant()):
            return name == _VERSION
    return False
