"""Soft, active filaments in viscous fluids.

run gives the checked results of a case, Simulation takes one through time, load reads what the program has written, and
Environment is for training controllers.
"""

from typing import TYPE_CHECKING, Any

from .errors import Error, InputError, SimulationError, SimulationWarning
from .results import Run, Sweep, load
from .simulation import Flow, SavedState, Simulation, run

if TYPE_CHECKING:
    from .environment import Environment

__all__ = ["Environment", "Error", "Flow", "InputError", "Run", "SavedState", "Simulation", "SimulationError",
           "SimulationWarning", "Sweep", "load", "run"]

if not TYPE_CHECKING:
    def __getattr__(name: str) -> Any:
        """Gymnasium is looked for only when it is needed."""
        if name != "Environment":
            raise AttributeError(f"module 'rodfsi' has no attribute {name!r}")
        from .environment import Environment
        return Environment

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
