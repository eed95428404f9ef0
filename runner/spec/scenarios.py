"""From the values of one sweep point to what draws its instances: a scenario, or users' draws."""

import functools
import json
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from ...inputs.data_file import Folder
from ...inputs.errors import InputError, in_file, within
from ...inputs.units import in_unit_of, unknown_key
from ...solvers.core.problem import Problem
from ...solvers.core.scenario import BaseScenario
from ...solvers.own.outline import Signature, signature_of
from ..files.file_root import FileRoot
from ..own.code import OwnCode, as_json, find_code, with_data_of, written_name
from ..own.loading import load_function
from ..own.problems import ProblemCode
from ..own.trial import Trial
from .job import REVISION_LENGTH, Draw, Point, content_id


class _Function(NamedTuple):
    """A draw, before it has its arguments."""

    name: str
    code: OwnCode
    signature: Signature
    identity: Any
    is_problems: bool = False


class Scenarios:
    """Of one spec. `declared` are the files that it lists as the data of users' code."""

    def __init__(
        self,
        problem: Problem,
        seed: int,
        folder: Folder,
        own: ProblemCode | None = None,
        declared: Sequence[Path] = (),
        trial: Trial | None = None,
    ) -> None:
        self._problem, self._seed, self._folder, self._own = problem, seed, folder, own
        self._declared, self._trial = declared, trial or Trial(folder.path)
        self._identity = own and own.code.identity(folder.path, declared)
        has_scenario = problem.scenario is not BaseScenario
        self._defaults = problem.scenario().model_dump(mode="json") if has_scenario else None
        self._named: dict[Any, _Function] = {}
        self._with_data = functools.cache(self._code_with_data)

    def revisions(self, draw: Any = None) -> str:
        """What tells a store that the code has been edited. Empty for a built-in scenario."""
        parts = [self._identity, draw]
        return "".join(content_id(part)[:REVISION_LENGTH] for part in parts) * any(parts)

    def defaults(self, values: Mapping[str, Any]) -> dict[str, Any]:
        defaults = dict(self._scenario_defaults(values) or {})
        for function in self._functions(values):
            defaults = {**function.signature.defaults, **defaults}
        return defaults

    def point(self, values: Mapping[str, Any]) -> Point:
        """The built-in scenario and each draw get the values that they take."""
        functions, defaults = self._functions(values), self._scenario_defaults(values)
        given = {key: value for key, value in values.items() if key != "draw"}
        if functions:
            self._require_taken(given, functions, defaults or {})
        elif defaults is None:
            raise InputError(
                f"{self._problem.name} has no function draw; give it one, or name one here"
            )
        scenario, shown, content = None, {}, [self._problem.name, None, self._seed, {}]
        if defaults is not None:
            taken = {k: v for k, v in given.items() if k in defaults or not functions}
            scenario = self._problem.scenario.parse(taken, context=self._folder)
            shown = scenario.model_dump(mode="json")
            # Defaults are left out, so that a parameter added later renames no instance.
            changed = {key: value for key, value in shown.items() if value != defaults[key]}
            content = [self._problem.name, scenario.version, self._seed, changed]
        draws = tuple(self._draw(function, shown | given, shown) for function in functions)
        for function, draw in zip(functions, draws, strict=True):
            arguments = {**function.signature.defaults, **as_json(draw.arguments)}
            shown = shown | arguments | ({} if draw.is_problems else {"draw": draw.name})
            content += [function.identity, arguments, draw.code.data.identity(self._folder.path)]
        channel = next((each.identity for each in functions if not each.is_problems), None)
        point_id = self.revisions(channel) + content_id(*content, *filter(None, [self._identity]))
        return Point(point_id, "{}", scenario, json.dumps(shown), draws)

    def _scenario_defaults(self, values: Mapping[str, Any]) -> dict[str, Any] | None:
        return self._defaults if values.get("draw") is None else None

    def _functions(self, values: Mapping[str, Any]) -> list[_Function]:
        """A named draw replaces the problem's own, unless that only adds a variant's fields."""
        own, written = self._own, values.get("draw")
        with within("draw"):
            functions = [] if written is None else [self._named_function(written)]
        if own and own.outline.draw and (own.outline.variant_of or not functions):
            name = f"the draw of {own.name}"
            functions.append(_Function(name, own.code, own.outline.draw, None, is_problems=True))
        return functions

    def _named_function(self, written: Any) -> _Function:
        key = written if isinstance(written, str) else id(written)
        if key not in self._named:
            if (code := find_code(written, {}, self._folder.path, "draw")) is None:
                raise InputError(
                    f"needs file.py:function or package.module:function, not {written!r}"
                )
            name = written_name(written)
            if any(each.name == name for each in self._named.values()):  # Two callables.
                name += f" ({len(self._named) + 1})"
            self._trial.in_process |= code.unpicklable is not None
            with in_file(name):
                signature = self._trial.call(_signature, code)
            identity = code.identity(self._folder.path, self._declared)
            self._named[key] = _Function(name, code, signature, identity)
        return self._named[key]

    def _require_taken(
        self, given: Mapping[str, Any], functions: list[_Function], defaults: Mapping[str, Any]
    ) -> None:
        valid = [*defaults, *(name for each in functions for name in each.signature.names)]
        if not any(each.signature.takes_any for each in functions):
            for key in (key for key in given if key not in valid):
                kind = f"argument of {functions[0].name}"
                raise InputError(unknown_key(key, given[key], valid, kind), (key,))

    def _draw(
        self, function: _Function, values: Mapping[str, Any], others: Mapping[str, Any]
    ) -> Draw:
        """`others` are the scenario's, which a draw gets only by asking for them by name."""
        signature, arguments = function.signature, {}
        for key, value in values.items():
            if key in signature.names or (signature.takes_any and key not in others):
                with within(key):
                    arguments[key] = in_unit_of(key, value)
        for key in (key for key in signature.required if key not in arguments):
            raise InputError(f"is missing, and has no default in {function.name}", (key,))
        code = self._with_data(function.name, tuple(_texts(arguments)))
        return Draw(function.name, code, arguments, function.is_problems)

    def _code_with_data(self, name: str, texts: tuple[tuple[str, str], ...]) -> OwnCode:
        named = {function.name: function.code for function in self._named.values()}
        code = named.get(name) or (self._own and self._own.code)
        assert code is not None
        return with_data_of(code, texts, self._folder.path) if texts else code


def _signature(code: OwnCode) -> Signature:
    return signature_of(load_function(code, FileRoot()))


def _texts(arguments: Mapping[Any, Any]) -> list[tuple[str, str]]:
    """Those that may name files, each with its argument."""
    texts = []
    for key, value in arguments.items():
        if isinstance(value, str | Path):
            texts.append((key, str(value)))
        elif isinstance(value, Mapping | list | tuple):
            inner = value if isinstance(value, Mapping) else dict(enumerate(value))
            texts += [("", text) for _, text in _texts(inner)]
    return texts
