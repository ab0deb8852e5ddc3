import itertools

import pytest

from support.program import simulate


@pytest.fixture
def run(tmp_path):
    """Runs a case into a new folder, and returns its Result."""
    numbers = itertools.count()
    return lambda case, *arguments, **options: simulate(tmp_path / f"run{next(numbers)}", case, *arguments, **options)
