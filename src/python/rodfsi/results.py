"""Reads the folders that the program writes. A table is a dict of arrays by column, as pandas.DataFrame takes it."""

import csv
import io
import json
import os
from collections.abc import Callable
from functools import cached_property
from pathlib import Path
from typing import Any, Optional, Union

import numpy as np
import numpy.typing as npt

from .errors import InputError

Table = dict[str, npt.NDArray[Any]]

FORMAT = 1


def _text(cell: str) -> str:
    """Without the apostrophe that keeps a spreadsheet from taking it for a formula."""
    return cell[1:] if cell[:1] == "'" and cell[1:2] in ("=", "+", "-", "@") else cell


def _numbers(cells: tuple[str, ...]) -> npt.NDArray[Any]:
    return np.array([float(cell or "nan") for cell in cells])


def _texts(cells: tuple[str, ...]) -> npt.NDArray[Any]:
    return np.array([_text(cell) for cell in cells], dtype=str)


def _numbers_or_texts(cells: tuple[str, ...]) -> npt.NDArray[Any]:
    try:
        values = _numbers(cells)
    except ValueError:
        return _texts(cells)
    return values if np.isfinite(values).all() else _texts(cells)


Converter = Callable[[tuple[str, ...]], npt.NDArray[Any]]


def _read_table(path: Path, converter: Callable[[list[str], int], Converter], is_whole: bool = True) -> Table:
    try:
        text = path.read_bytes().decode("utf-8-sig", "replace")
    except OSError as error:
        raise InputError(f"cannot read '{path}': {error.strerror}; run the case again") from None
    # A run that is going, or was killed, may have written a part of its last row.
    reader = csv.reader(io.StringIO(text if is_whole else text[:text.rfind("\n") + 1], newline=""))
    try:
        names = [_text(name) for name in next(reader, [])]
        rows = []
        for row in filter(any, reader):
            if len(row) != len(names):
                raise csv.Error(f"expected {len(names)} values, not {len(row)}")
            rows.append(row)
    except csv.Error as error:
        raise InputError(f"{path}:{reader.line_num}: {error}; give the file as rodfsi wrote it") from None
    table: Table = {}
    for k, cells in enumerate(zip(*rows) if rows else [()] * len(names)):
        try:
            values = converter(names, k)(cells)
        except ValueError as error:
            raise InputError(f"{path}: the column {names[k]!r}: {error}; give the file as rodfsi wrote it") from None
        name, copies = names[k], 0
        while name in table:
            copies += 1
            name = f"{names[k]}.{copies}"
        table[name] = values
    if not table:
        raise InputError(f"{path}:1: it has no header; give the file as rodfsi wrote it")
    return table


def _read_json(path: Path) -> dict[str, Any]:
    try:
        content = json.loads(path.read_bytes())
    except (OSError, ValueError) as error:
        raise InputError(f"cannot read '{path}': {error}; run it again to restore the file") from None
    if not isinstance(content, dict) or content.get("format") not in range(1, FORMAT + 1):
        raise InputError(f"'{path}' is not rodfsi's, or is from a later one; use a newer rodfsi")
    return content


def _is_search(folder: Path) -> bool:
    """The folder of a plain sweep may hold a user's own file of that name."""
    path = folder / "optimum.json"
    return path.is_file() and b'"goal"' in path.read_bytes()


class Run:
    """A result folder. Each table is read when it is first asked for; NaN stands for an empty cell."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.summary = _read_json(folder / "summary.json")
        """The contents of summary.json. Look at its "status" and its "warnings"."""

    def __repr__(self) -> str:
        return f"<rodfsi.Run {str(self.folder)!r}, {self.summary.get('status')}>"

    @property
    def results(self) -> dict[str, Optional[float]]:
        """Each of the case's `output.results`; None if it has no value."""
        return dict(self.summary.get("results", {}))

    @property
    def errors(self) -> dict[str, float]:
        """The error bar of each result and mean, in its own unit; none with `accuracy: off`."""
        return dict(self.summary.get("errors", {}))

    @cached_property
    def history(self) -> Table:
        """history.csv: a row for each step."""
        return _read_table(self.folder / "history.csv", lambda names, k: _numbers, self._is_whole())

    @cached_property
    def shapes(self) -> Optional[Table]:
        """shapes.csv, or None if the case has no `output.shapes`."""
        return self._named_rows("shapes.csv")

    @cached_property
    def tracers(self) -> Optional[Table]:
        """tracers.csv, or None if the case has no tracers."""
        return self._named_rows("tracers.csv")

    def _named_rows(self, name: str) -> Optional[Table]:
        path = self.folder / name
        return _read_table(path, lambda names, k: _texts if k == 1 else _numbers, self._is_whole()) if path.exists() else None

    def _is_whole(self) -> bool:
        return self.summary.get("status") == "completed"


class Sweep:
    """The folder of a sweep or of an optimization."""

    def __init__(self, folder: Path) -> None:
        def converter(names: list[str], k: int) -> Converter:
            if names[0] != "run" or "status" not in names:
                raise ValueError("expected the columns 'run' and 'status'")
            status = names.index("status")
            return _texts if k in (0, status) else _numbers_or_texts if k < status else _numbers

        self.folder = folder
        self.table = _read_table(folder / "sweep.csv", converter)
        """sweep.csv: a row for each run."""
        self.optimum = _read_json(folder / "optimum.json") if _is_search(folder) else None
        """The contents of optimum.json, or None for a plain sweep."""

    def __repr__(self) -> str:
        return f"<rodfsi.Sweep {str(self.folder)!r}, {len(self.table['run'])} runs>"

    @cached_property
    def runs(self) -> list[Optional[Run]]:
        """One for each row of the table; None if it has not started, or its case was refused."""
        started = (self.table["status"] != "pending") & (self.table["wall_seconds"] != 0)
        folders = [self.folder / name for name in self.table["run"]]
        return [Run(folder) if has and (folder / "summary.json").exists() else None for folder, has in zip(folders, started)]

    @property
    def best(self) -> Optional[Run]:
        """The best run of an optimization, if it has found one."""
        return Run(self.folder / self.optimum["run"]) if self.optimum and self.optimum["run"] else None


def load(folder: Union[str, "os.PathLike[str]"]) -> Any:
    """Opens a result folder as a Run, or that of a sweep or an optimization as a Sweep."""
    path = Path(folder).absolute()
    if (path / "summary.json").is_file():
        return Run(path)
    if (path / "sweep.csv").is_file():
        return Sweep(path)
    if not path.is_dir():
        raise InputError(f"'{os.fspath(folder)}' is no folder; give the result folder of a run or a sweep")
    raise InputError(f"'{os.fspath(folder)}' has neither summary.json nor sweep.csv; give the result folder of a run or a sweep")
