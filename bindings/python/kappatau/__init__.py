"""A solver for large linear programs."""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ._batch import solve_batch
    from ._block import Block
    from ._device_array import DeviceArray, to_device
    from ._errors import SolverWarning
    from ._iis import Subsystem
    from ._linprog import linprog, linprog_batch
    from ._matrices import CompressedMatrix
    from ._model import Model
    from ._results import Progress, Solution, Verification

    __version__: str
else:
    _HOMES = {
        "Block": "._block",
        "CompressedMatrix": "._matrices",
        "DeviceArray": "._device_array",
        "Model": "._model",
        "Progress": "._results",
        "Solution": "._results",
        "SolverWarning": "._errors",
        "Subsystem": "._iis",
        "Verification": "._results",
        "linprog": "._linprog",
        "linprog_batch": "._linprog",
        "solve_batch": "._batch",
        "to_device": "._device_array",
    }

    def __getattr__(name: str) -> object:
        """Imports on first use, so that the command starts without NumPy and SciPy."""
        if name == "__version__":
            return _import_module("._library", __name__).library().kt_version().decode()
        if name in _HOMES:
            return globals().setdefault(name, getattr(_import_module(_HOMES[name], __name__), name))
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]


__all__ = [
    "Block",
    "CompressedMatrix",
    "DeviceArray",
    "Model",
    "Progress",
    "Solution",
    "SolverWarning",
    "Subsystem",
    "Verification",
    "linprog",
    "linprog_batch",
    "solve_batch",
    "to_device",
]
