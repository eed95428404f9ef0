"""Finds modules that were edited after this process imported them."""

import ast
import inspect
import sys
from collections.abc import Collection, Iterator
from importlib.machinery import SourceFileLoader
from pathlib import Path
from types import CodeType, FunctionType, ModuleType

from ...inputs.errors import InputError

_PLAIN = (
    *(ast.Constant, ast.Tuple, ast.List, ast.Dict, ast.Load),
    *(ast.BinOp, ast.UnaryOp, ast.operator, ast.unaryop),
)


def require_as_written(files: Collection[Path]) -> None:
    """A task is named by the files, so the code in memory must not answer for other code."""
    names = {path.name for path in files}
    for name, module in list(sys.modules.items()):
        loader = getattr(module, "__dict__", {}).get("__loader__")
        if name == "__main__" or not isinstance(loader, SourceFileLoader):
            continue
        path = Path(loader.path)
        if path.name in names and path.resolve() in files and _differs(module, path):
            raise InputError(
                f"the module {name} in memory differs from {path}; reload it, and import your "
                "function from it again"
            )


def _differs(module: ModuleType, path: Path) -> bool:
    """Compares its functions, their plain defaults, and plain constants that it assigns once."""
    try:
        tree = ast.parse(path.read_bytes())
    except SyntaxError:
        return True
    written = set(_nested(compile(tree, path, "exec", dont_inherit=True)))
    if any(code.co_filename == str(path) and code not in written for code in _functions(module)):
        return True
    stores = [n.id for n in ast.walk(tree) if isinstance(n, ast.Name) and type(n.ctx) is ast.Store]
    live = vars(module)
    for statement in tree.body:
        match statement:
            case ast.Assign([ast.Name(name)], value) | ast.AnnAssign(ast.Name(name), _, value):
                if stores.count(name) == 1 and _contradicts(value, live.get(name)):
                    return True
            case ast.FunctionDef(name, arguments) if isinstance(live.get(name), FunctionType):
                function = inspect.unwrap(live[name])
                defaults = [*filter(None, arguments.defaults + arguments.kw_defaults)]
                values = [*(function.__defaults__ or ()), *(function.__kwdefaults__ or {}).values()]
                if len(defaults) == len(values) and any(map(_contradicts, defaults, values)):
                    return True
    return False


def _contradicts(written: ast.expr | None, value: object) -> bool:
    """Whether an expression of numbers and text alone has another value. An empty one may fill."""
    if written is None or not all(isinstance(node, _PLAIN) for node in ast.walk(written)):
        return False
    constant = eval(compile(ast.Expression(written), "<constant>", "eval"), {})
    return constant not in (None, [], {}) and repr(constant) != repr(value)


def _nested(code: CodeType) -> Iterator[CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _nested(constant)


def _functions(module: ModuleType) -> Iterator[CodeType]:
    for value in list(vars(module).values()):
        for member in vars(value).values() if isinstance(value, type) else (value,):
            code = getattr(getattr(member, "__wrapped__", member), "__code__", None)
            if isinstance(code, CodeType):
                yield code
