"""Melting points and enthalpies of triglycerides, with what is known against each number.

The names in `__all__` are the public interface; docs/reference.md describes them. The rest may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from tpc_core.errors import InputError

if TYPE_CHECKING:
    from tpc_core.api.fat import blend
    from tpc_core.api.fats import fractionate, match_curve, read_fats, save_fats
    from tpc_core.api.measurements import accuracy, fit
    from tpc_core.api.melting import solid_fat_content
    from tpc_core.api.pairs import phase_diagram
    from tpc_core.api.recipes import formulate
    from tpc_core.api.tags import predict

__all__ = [
    "InputError",
    "accuracy",
    "blend",
    "fit",
    "formulate",
    "fractionate",
    "match_curve",
    "phase_diagram",
    "predict",
    "read_fats",
    "save_fats",
    "solid_fat_content",
]

# Loaded on first use, so that one prediction does not wait for SciPy.
_HOMES = {
    "accuracy": "api.measurements",
    "blend": "api.fat",
    "fit": "api.measurements",
    "formulate": "api.recipes",
    "fractionate": "api.fats",
    "match_curve": "api.fats",
    "phase_diagram": "api.pairs",
    "predict": "api.tags",
    "read_fats": "api.fats",
    "save_fats": "api.fats",
    "solid_fat_content": "api.melting",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'tpc_core' has no attribute {name!r}")
    return getattr(import_module(f"tpc_core.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
