"""A digest of what source code does, without its comments, layout and the wording of errors."""

import ast
import copy
import re
from collections.abc import Iterator
from functools import cache

from harlab.storage import short_digest

_TEMPLATE_COMMENT = re.compile(r"\{#.*?#\}\n?", re.DOTALL)
_ERROR = "HarlabError"


@cache
def parse(source: bytes, function: str = "") -> ast.AST:
    """A module's syntax tree, or only the statements that one of its functions needs."""
    try:
        tree = ast.parse(source)
    except SyntaxError:  # The job that imports it will say where.
        return ast.Constant(source)
    if not function:
        return tree
    statements = list(_statements(tree))
    wanted, kept = {function}, set[ast.stmt]()
    while more := [s for s, bound in statements if s not in kept and (bound & wanted or not bound)]:
        kept.update(more)
        wanted |= {node.id for s in more for node in ast.walk(s) if isinstance(node, ast.Name)}
    return ast.Module([statement for statement, _ in statements if statement in kept], [])


@cache
def module_digest(source: bytes, function: str = "") -> str:
    return short_digest(_plain(parse(source, function)))


def template_digest(text: str) -> str:
    return short_digest(_TEMPLATE_COMMENT.sub("", text))


def _statements(tree: ast.Module) -> Iterator[tuple[ast.stmt, set[str]]]:
    """Each top-level statement with the names that it defines, and each import on its own."""
    for node in tree.body:
        match node:
            case ast.Import(aliases) | ast.ImportFrom(_, aliases):
                for alias in aliases:
                    single = copy.copy(node)
                    single.names = [alias]
                    yield single, {alias.asname or alias.name.partition(".")[0]}
            case ast.FunctionDef(name) | ast.ClassDef(name):
                yield node, {name}
            case ast.Assign([target]) | ast.AnnAssign(target):
                yield node, {each.id for each in ast.walk(target) if isinstance(each, ast.Name)}
            case ast.If(ast.Compare(ast.Name("__name__"))):  # It only starts the command.
                pass
            case _:
                yield node, set()


def _plain(node: object) -> object:
    """A tree as JSON values. `ast.dump` would differ between versions of Python."""
    match node:
        case list():
            return [_plain(each) for each in node if not _does_nothing(each)]
        case ast.Constant(value):
            return ascii(value)
        case ast.JoinedStr(parts):  # Some versions pad these with empty strings.
            return ["f", *(_plain(each) for each in parts if getattr(each, "value", None) != "")]
        case ast.Call(ast.Name(name)) if name == _ERROR:
            return name
        case ast.AST():
            fields = {name: _plain(value) for name, value in ast.iter_fields(node)}
            return [type(node).__name__, {name: value for name, value in fields.items() if value}]
    return node


def _does_nothing(node: object) -> bool:
    is_docstring = isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)
    return is_docstring or isinstance(node, ast.Pass)
