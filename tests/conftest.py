import itertools

import pytest

from support.program import simulate


@pytest.fixture
def run(tmp_path):
    """Runs a case into a new folder, and returns its Result."""
    numbers = itertools.count()
    return lambda case, *arguments, **options: simulate(tmp_path / f"run{next(numbers)}", case, *arguments, **options)


@pytest.fixture
def compare(request):
    """Requires a value to be within a relative or absolute tolerance of a known answer, and lists both at the end."""
    def check(name, ours, known, rel=0.0, within=0.0):
        request.node.user_properties.append(("compared", f"{name}: {ours:.6g} (known: {known:.6g})"))
        assert abs(ours - known) <= rel * abs(known) + within, f"{name}: {ours:.6g}, but the known answer is {known:.6g}"
    return check


@pytest.fixture
def note(request):
    """Lists a measured figure at the end."""
    return lambda text: request.node.user_properties.append(("compared", text))


def pytest_terminal_summary(terminalreporter):
    reports = terminalreporter.getreports("passed") + terminalreporter.getreports("failed")
    for report in sorted(reports, key=lambda report: (report.location[:2], report.nodeid)):
        for _, line in report.user_properties:
            terminalreporter.write_line(line)
