"""Takes a case through time."""

import json
import math
import os
import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from types import MappingProxyType
from typing import Any, NamedTuple, Optional, Union

import numpy as np
import numpy.typing as npt

from .errors import InputError, SimulationWarning, UnknownColumn
from .results import Run

Array = npt.NDArray[np.float64]
Case = Union[str, "os.PathLike[str]", Mapping[str, Any]]


class Flow(NamedTuple):
    """The flow at some points: velocity[..., 0] and [..., 1], and the pressure. NaN marks a point outside the fluid."""

    velocity: Array
    pressure: Array


@dataclass(frozen=True)
class SavedState:
    """What Simulation.save returns. It can be pickled."""

    time: float
    data: bytes = field(repr=False)


def _to_plain(value: Any) -> Any:
    if isinstance(value, (np.ndarray, np.generic)):
        return value.tolist()
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if isinstance(value, Mapping):
        return dict(value)
    raise TypeError(f"it holds a {type(value).__name__}")


def _to_yaml(value: Any, subject: str) -> str:
    try:
        return json.dumps(value, default=_to_plain, ensure_ascii=False, allow_nan=False, indent=1)
    except (TypeError, ValueError) as error:
        raise InputError(f"{subject}: {error}; give finite numbers, expressions as text, lists and dicts") from None


def _number(value: Any, subject: str) -> float:
    if isinstance(value, (str, bytes)) or np.ndim(value) > 0 or not hasattr(value, "__float__"):
        raise InputError(f"{subject} is {value!r}; give a number")
    return float(value)


def _for_core(case: Case, overrides: Optional[Mapping[str, Any]]) -> tuple[bytes, bool, list[str]]:
    if not isinstance(overrides or {}, Mapping):
        raise InputError("the overrides are no dict; write them as in {'time.end': 10}")
    source = _to_yaml(case, "the case").encode() if isinstance(case, Mapping) else os.fsencode(case)
    assignments = [f"{key}={_to_yaml(value, f'the override {key!r}')}" for key, value in (overrides or {}).items()]
    return source, isinstance(case, Mapping), assignments


def run(case: Case, folder: Union[str, "os.PathLike[str]"], overrides: Optional[Mapping[str, Any]] = None) -> Run:
    """Runs a case into a result folder as the program does, so its results are checked and have error bars."""
    from . import _core

    messages: list[str] = []
    path = Path(folder).absolute()  # the working folder may change meanwhile
    try:
        _core.run(*_for_core(case, overrides), messages, os.fsencode(folder and path))
    finally:
        for message in dict.fromkeys(messages):
            warnings.warn(message, SimulationWarning, stacklevel=2)
    return Run(path)


class Simulation:
    """A case that you take through time, as one run that is not checked. It writes no files.

    `case` is a file, or a dict with a file's keys. `overrides` changes dotted keys as --set does; None removes one.
    A mistake raises an InputError, and a step that fails a SimulationError.
    """

    __slots__ = ("_core", "_warnings", "__weakref__")  # so that `simulation.amplitude = 3` does not pass in silence

    def __init__(self, case: Case, overrides: Optional[Mapping[str, Any]] = None) -> None:
        from . import _core  # it loads the solver's libraries, which those who only read results need not wait for

        self._warnings: list[str] = []
        with self._warning():
            self._core = _core.Simulation(*_for_core(case, overrides), self._warnings)

    def _warn(self, depth: int = 3) -> None:
        while self._warnings:
            warnings.warn(self._warnings.pop(0), SimulationWarning, stacklevel=depth)

    @contextmanager
    def _warning(self) -> Iterator[None]:
        try:
            yield
        finally:
            self._warn(5)

    def __reduce__(self) -> Any:
        raise TypeError("a Simulation cannot be pickled or copied; make another of the same case, and restore what save() returns")

    @property
    def time(self) -> float:
        """The time now."""
        return self._core.time()

    @property
    def end_time(self) -> float:
        """The case's `time.end`, or 0 if it has no `time`."""
        return self._core.end_time()

    @property
    def is_finished(self) -> bool:
        """Whether `time.end` or `time.until` has ended the run."""
        return self._core.is_finished()

    @property
    def columns(self) -> list[str]:
        """The columns of history.csv."""
        return self._core.columns()

    @property
    def rods(self) -> list[str]:
        """The rods' names."""
        return self._core.rod_names()

    @property
    def parameters(self) -> Mapping[str, float]:
        """Their values now, to read."""
        return MappingProxyType({name: self._core.parameter(name) for name in self._core.parameter_names()})

    def __getitem__(self, column: str) -> float:
        """A column's value now; NaN where history.csv would be empty, as for a rate at t = 0."""
        try:
            value = self._core.value(column)
        except InputError as error:
            raise UnknownColumn(*error.args) from None
        return math.nan if value is None else value

    def __contains__(self, column: object) -> bool:
        return column in self.columns

    def __iter__(self) -> Iterator[str]:
        return iter(self.columns)

    def keys(self) -> list[str]:
        """The columns, so that dict(simulation) is the history's row of now."""
        return self.columns

    def step(self) -> None:
        """Takes the step that the program would take, or the one solve of a case without `time`."""
        with self._warning():
            self._core.step()

    def advance(self, duration: float) -> None:
        """Steps until it lands on that much later, or until `time.until` ends the run.

        To pass `time.end` is an InputError. Ctrl-C stops it after a whole step, and it can go on from there.
        """
        with self._warning():
            self._core.advance(_number(duration, "the duration"), self._warn)

    def set_parameter(self, name: str, value: float) -> None:
        """From now on every function of time reads this value, as after a jump. Parameters defined by it follow.

        One that shapes the geometry, a stiffness or anything else that cannot depend on time is an InputError.
        """
        self._core.set_parameter(name, _number(value, f"the value of {name!r}"))

    def centerline(self, rod: str, points: int = 51) -> Array:
        """A row (x, y), or in space (x, y, z), for each of so many points, at equal steps of s from a rod's start to its end."""
        if not isinstance(points, (int, np.integer)) or points > 10**7:
            raise InputError(f"a centreline cannot have {points!r} points; give a whole number, up to 10,000,000")
        return self._core.centerline(rod, points)

    def flow(self, points: npt.ArrayLike) -> Flow:
        """The last step's flow, as probes read it. The last axis of `points` has x and y, and in space z."""
        places = np.asarray(points, dtype=np.float64)
        count = self._core.dimensions()
        if places.shape[-1:] != (count,):
            wanted = "pairs, as in [[1.0, 2.0]]" if count == 2 else "triples, as in [[1.0, 2.0, 0.0]]"
            raise InputError(f"the points have the shape {places.shape}; give {wanted}")
        rows = self._core.flow(places.reshape(-1, count))
        return Flow(rows[:, :count].reshape(places.shape), rows[:, 3].reshape(places.shape[:-1]))

    def save(self) -> SavedState:
        """The whole state, with the parameters. Saving changes nothing."""
        return SavedState(self.time, self._core.save())

    def restore(self, saved: SavedState) -> None:
        """Goes to a state of any simulation of the same case, also after a failure. It then repeats that one to the last bit."""
        if not isinstance(saved, SavedState):
            raise InputError(f"cannot restore a {type(saved).__name__}; give what save() has returned")
        self._core.restore(saved.data)
