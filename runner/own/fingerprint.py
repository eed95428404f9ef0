"""Names a Python object by its content, the same way in every process."""

import dis
import hashlib
import io
from types import CodeType, FunctionType, ModuleType
from typing import Any

import cloudpickle
from cloudpickle import cloudpickle as cloudpickle_state


class Fingerprint(cloudpickle.Pickler):
    """A hash of what would be pickled, without the parts of a pickle that change by themselves."""

    def __init__(self, value: Any) -> None:
        stream = io.BytesIO()
        super().__init__(stream)
        self.modules: set[str] = set()
        """Those that the value refers to. A pickle holds only their names, and not their code."""
        self.imports: set[str] = set()
        """The modules that its functions import when they run."""
        self.functions: list[FunctionType] = []
        """Those that are pickled whole, as a notebook's are."""
        self.dump(value)
        self.digest = hashlib.sha256(stream.getvalue()).hexdigest()

    def reducer_override(self, obj: Any) -> Any:
        if isinstance(obj, ModuleType):
            self.modules.add(obj.__name__)
        elif isinstance(obj, FunctionType | type):
            self.modules.add(obj.__module__ or "")
        elif isinstance(obj, CodeType):
            steps = dis.get_instructions(obj)
            self.imports |= {step.argval for step in steps if step.opname == "IMPORT_NAME"}
            # Without its file's name, which changes at each start of a notebook.
            return tuple, ((obj.co_code, obj.co_consts, obj.co_names, obj.co_varnames),)
        elif type(obj).__module__.startswith("numba.") and hasattr(obj, "py_func"):
            return tuple, ((obj.py_func, obj.targetoptions),)
        reduced = super().reducer_override(obj)
        if isinstance(obj, FunctionType) and reduced is not NotImplemented:
            self.functions.append(obj)
        return reduced

    def persistent_id(self, obj: Any) -> Any:
        if type(obj) in (set, frozenset) and all(isinstance(item, str | bytes) for item in obj):
            return sorted(map(repr, obj))  # The order of a set of strings is random.
        random_class_ids = getattr(cloudpickle_state, "_DYNAMIC_CLASS_TRACKER_BY_ID", ())
        return "class" if type(obj) is str and obj in random_class_ids else None
