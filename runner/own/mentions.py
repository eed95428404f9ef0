"""The texts in a solver's code that may name files, and what the code does with each.

A text is followed through path arithmetic, variables and arguments to where a file is opened.
Variables are known by their bare names, in whichever scope or module. That can only add uses, and
a use that is not understood counts as a read, so a doubt leads to a rerun and never to a stale row.
"""

import ast
import glob
import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from enum import Flag, auto
from typing import NamedTuple


class Use(Flag):
    NONE = 0
    READ = auto()
    WRITE = auto()
    OTHER = auto()


class Mention(NamedTuple):
    text: str
    use: Use
    is_pattern: bool = False
    """For `glob`, as in f"weights_{n}.npz"."""


_WRITERS = re.compile(
    r"write\w*|save\w*|dump|to_(csv|json|parquet|pickle|excel|hdf)|tofile|touch|unlink|remove"
    r"|mkdir|makedirs|basicConfig|\w*FileHandler|\w*Writer"
)
_READERS = re.compile(r"\w*load\w*|read\w*|genfromtxt|fromfile|r?glob|iglob|CDLL")
_OPENERS = {"open", "File", "ZipFile"}
_PATH_MAKERS = {
    *("Path", "PurePath", "str", "fspath", "join", "joinpath", "with_name"),
    *("resolve", "absolute", "abspath", "realpath", "normpath", "expanduser"),
}
_ONLOOKERS = {"exists", "is_file", "isfile", "print", "parent", "dirname", "stat", "getsize"}

_Function = ast.FunctionDef | ast.AsyncFunctionDef


class Mentions:
    """Of some modules, less what runs only when one of them is a script."""

    def __init__(self, modules: Iterable[ast.Module], entry: str = "") -> None:
        nodes = [
            node for statement in _imported_parts(modules, entry) for node in ast.walk(statement)
        ]
        self._parent = {child: node for node in nodes for child in ast.iter_child_nodes(node)}
        self._readers: dict[str, list[ast.AST]] = defaultdict(list)
        self._functions: dict[str, list[_Function]] = defaultdict(list)
        for node in nodes:
            if isinstance(node, _Function):
                self._functions[node.name].append(node)
            elif isinstance(node, ast.Name | ast.Attribute) and isinstance(node.ctx, ast.Load):
                self._readers[_name(node)].append(node)
        self._nodes = nodes

    def __iter__(self) -> Iterator[Mention]:
        for node in self._nodes:
            if isinstance(node, ast.JoinedStr):
                pieces = (_text(piece) for piece in node.values)
                pattern = "".join("*" if text is None else glob.escape(text) for text in pieces)
                yield Mention(pattern, self._use(node, set()), is_pattern=True)
            if text := _text(node):
                yield Mention(text, self._use(node, set()), is_pattern="*" in text)

    def of_variable(self, name: str, text: str) -> Mention:
        """A text that the code is given, as an option or a global."""
        return Mention(text, self._use_of_name(name, set()) if name in self._readers else Use.OTHER)

    def _use(self, node: ast.AST, followed: set[str]) -> Use:
        match parent := self._parent.get(node):
            case ast.BinOp() | ast.JoinedStr() | ast.FormattedValue() | ast.BoolOp():
                return self._use(parent, followed)
            case ast.IfExp(test) if test is not node:
                return self._use(parent, followed)
            case ast.Assign([ast.Name() | ast.Attribute() as target]) | ast.AnnAssign(target):
                return self._use_of_name(_name(target), followed)
            case ast.arguments():
                return self._use_of_name(_parameter_with_default(parent, node), followed)
            case ast.keyword(keyword):
                return self._use_in_call(self._parent[parent], keyword, followed)
            case ast.Call(_, arguments) if node in arguments:
                return self._use_in_call(parent, [*map(id, arguments)].index(id(node)), followed)
            case ast.Attribute(_, attribute):
                return self._use_in_call(self._parent.get(parent), None, followed, attribute)
            case ast.Return():
                return self._use_of_name(_name(self._enclosing_function(parent)), followed)
            case ast.Call():
                return self._use(parent, followed)  # A function that returns the path is called.
            case ast.Expr() | ast.Compare() | ast.If() | ast.IfExp() | ast.UnaryOp():
                return Use.NONE
        return Use.OTHER

    def _use_of_name(self, name: str, followed: set[str]) -> Use:
        use = Use.NONE if name else Use.OTHER
        if name not in followed:
            followed.add(name)
            for node in self._readers.get(name, ()):
                use |= self._use(node, followed)
        return use

    def _use_in_call(
        self, call: ast.AST | None, place: int | str | None, followed: set[str], method: str = ""
    ) -> Use:
        """The path is the argument at `place`, or else the object whose `method` is called."""
        if not isinstance(call, ast.Call):
            return Use.NONE if method in _ONLOOKERS else Use.OTHER
        name = method or _name(call.func)
        if name in _OPENERS:
            return _use_by_mode(call, position=0 if method else 1)
        if name in _PATH_MAKERS:
            return self._use(call, followed)
        if place is not None and isinstance(call.func, ast.Name) and name in self._functions:
            use = Use.NONE
            for function in self._functions[name]:
                use |= self._use_of_name(_parameter(function.args, place), followed)
            return use
        if _READERS.fullmatch(name):
            return Use.READ
        if _WRITERS.fullmatch(name):
            return Use.WRITE
        return Use.NONE if name in _ONLOOKERS else Use.OTHER

    def _enclosing_function(self, node: ast.AST) -> ast.AST:
        while not isinstance(node, _Function) and node in self._parent:
            node = self._parent[node]
        return node


def _imported_parts(modules: Iterable[ast.Module], entry: str) -> list[ast.stmt]:
    """Without `if __name__ == "__main__"`, and the functions that nothing else calls."""
    statements = [statement for module in modules for statement in module.body]
    script = [each for each in statements if _is_main_block(each)]
    rest = [each for each in statements if each not in script]
    unused = _names(script) - _names(rest) - {entry}
    return [each for each in rest if not (isinstance(each, _Function) and each.name in unused)]


def _is_main_block(statement: ast.stmt) -> bool:
    is_bare_if = isinstance(statement, ast.If) and not statement.orelse
    return is_bare_if and ast.unparse(statement).startswith("if __name__ == '__main__':")


def _names(statements: Collection[ast.stmt]) -> set[str]:
    nodes = (node for statement in statements for node in ast.walk(statement))
    return {_name(node) for node in nodes if not isinstance(node, _Function)}


def _name(node: ast.AST) -> str:
    return getattr(node, "id", "") or getattr(node, "attr", "") or getattr(node, "name", "") or ""


def _text(node: ast.AST) -> str | None:
    return node.value if isinstance(node, ast.Constant) and isinstance(node.value, str) else None


def _use_by_mode(call: ast.Call, position: int) -> Use:
    given = [*call.args[position:][:1], *(k.value for k in call.keywords if k.arg == "mode")]
    mode = _text(given[0]) if given else "r"
    if mode is None:
        return Use.OTHER
    if "+" in mode and "w" not in mode:
        return Use.READ | Use.WRITE
    return Use.READ if set(mode).isdisjoint("wax") else Use.WRITE


def _parameter(parameters: ast.arguments, place: int | str) -> str:
    positional = [each.arg for each in (*parameters.posonlyargs, *parameters.args)]
    if isinstance(place, int):
        return "".join(positional[place : place + 1])
    return place if place in (*positional, *(each.arg for each in parameters.kwonlyargs)) else ""


def _parameter_with_default(parameters: ast.arguments, default: ast.AST) -> str:
    names = [*parameters.posonlyargs, *parameters.args, *parameters.kwonlyargs]
    defaults = [*parameters.defaults, *parameters.kw_defaults]
    return next(n.arg for n, d in zip(names[::-1], defaults[::-1], strict=False) if d is default)
