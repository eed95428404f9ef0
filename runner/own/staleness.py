"""Finds modules that were edited after this process imported them."""

import ast
import sys
from collections.abc import Collection, Iterator
from contextlib import suppress
from importlib.machinery import SourceFileLoader
from pathlib import Path
from types import CodeType, ModuleType

from ...channel.inputs.errors import InputError


def require_as_written(files: Collection[Path]) -> None:
    """A task is named by the files, so the code in memory must not answer for other code."""
    names = {path.name for path in files}
    for name, module in list(sys.modules.items()):
        loader = getattr(module, "__dict__", {}).get("__loader__")
        if name == "__main__" or type(loader) is not SourceFileLoader:
            continue
        path = Path(loader.path)
        if path.name in names and path.resolve() in files and _differs(module, path):
            raise InputError(
                f"the module {name} in memory differs from {path}; reload it, and import your "
                "function from it again"
            )


def _differs(module: ModuleType, path: Path) -> bool:
    """Compares its functions, and the plain constants that it assigns once."""
    try:
        tree = ast.parse(path.read_bytes())
    except SyntaxError:
        return True
    written = set(_nested(compile(tree, path, "exec", dont_inherit=True)))
    if any(code.co_filename == str(path) and code not in written for code in _functions(module)):
        return True
    stores = [n.id for n in ast.walk(tree) if isinstance(n, ast.Name) and type(n.ctx) is ast.Store]
    for statement in tree.body:
        match statement:
            case ast.Assign([ast.Name(name)], value) | ast.AnnAssign(ast.Name(name), _, value):
                with suppress(ValueError, TypeError):  # Not a literal, or one that may be mutated.
                    constant = ast.literal_eval(value) if value else []
                    if stores.count(name) == 1 and vars(module).get(name) not in {constant}:
                        return True
    return False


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
