"""Speed and memory of whole processes with default output, as ratios within this run: bench.py [PART]...

The parts are swimmers, baseline, cilia, triangles, duration, sweep and start. Run it on an otherwise idle machine.
"""

import os
import platform
import re
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Callable, Optional, Union

from support.program import CASES, PROGRAM, Case, Result, changed, shipped, write_case
from support.scenes import stroke

HERE = Path(__file__).resolve().parent
ONE_THREAD = {**os.environ, "OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1", "FF_LOADPATH": "/usr/lib/freefem++"}


@dataclass
class Cost:
    seconds: float
    megabytes: float
    output: str


def measure(*command: Union[str, Path]) -> Cost:
    with tempfile.TemporaryFile("w+") as output:
        start = time.perf_counter()
        child = subprocess.Popen(command, stdout=output, stderr=output, env=ONE_THREAD)
        _, status, usage = os.wait4(child.pid, 0)
        seconds = time.perf_counter() - start
        child.returncode = os.waitstatus_to_exitcode(status)
        output.seek(0)
        text = output.read()
    if child.returncode != 0:
        sys.exit(f"{command} failed:\n{text}")
    return Cost(seconds, usage.ru_maxrss / 1024, text)


def show(work: str, measured: str, target: str = "", met: Optional[bool] = None) -> None:
    verdict = {None: "", True: ", met", False: ", **missed**"}[met]
    print(f"| {work} | {measured} | {target}{verdict} |", flush=True)


class Bench:
    def __init__(self, scratch: Path) -> None:
        self.scratch = scratch

    def run(self, case: Case, threads: int = 1) -> tuple[Cost, Result]:
        folder = Path(tempfile.mkdtemp(dir=self.scratch))
        file = write_case(folder / "input.yaml", case)
        return measure(PROGRAM, file, "-o", folder / "run", "--quiet", "--threads", str(threads)), Result(folder / "run")

    def per_step(self, case: Case, threads: int = 1) -> tuple[float, Cost, Result]:
        cost, result = self.run(case, threads)
        return cost.seconds / result.summary["steps"], cost, result

    @staticmethod
    def phases(work: str, cost: Cost, result: Result) -> None:
        seconds: dict[str, float] = dict(result.summary["seconds"])
        seconds["start, end and the rest"] = cost.seconds - sum(seconds.values())
        shares = (f"{name} {value / cost.seconds:.0%}" for name, value in sorted(seconds.items(), key=lambda item: -item[1]))
        show(f"phases of {work}", ", ".join(shares))

    def swimmers(self) -> None:
        peer = measure("FreeFem++-nw", "-v", "0", HERE / "swimmer-fluid.edp", HERE / "swimmer-outline.txt", "320")
        triangles, milliseconds = re.findall(r"triangles (\d+) ms_per_step (\S+)", peer.output)[0]
        peer_seconds = 0.32 * float(milliseconds)
        show("the peer: FreeFEM's 320 steps of fluid work", f"{peer_seconds:.1f} s, {triangles} triangles")
        costs = {}
        for name in ("swimmer", "microswimmer"):
            cost, result = costs[name] = self.run(shipped(name))
            ratio = peer_seconds / cost.seconds
            accurate = name == "swimmer" or abs(stroke(result) / -0.01985 - 1) < 0.01
            show(f"`cases/{name}.yaml`", f"{cost.seconds:.2f} s, {ratio:.1f} times as fast as the peer, {cost.megabytes:.0f} MB; "
                 f"{result.summary['steps']} steps, {result['triangles'][0]:.0f} triangles, stroke {stroke(result):.5f}",
                 "10 times", ratio >= 10 and accurate)
        thinning, _ = costs["carreau-swimmer"] = self.run(shipped("carreau-swimmer"))
        ratio = thinning.seconds / costs["swimmer"][0].seconds
        show("`cases/carreau-swimmer.yaml`", f"{thinning.seconds:.2f} s, {ratio:.2f} times the Newtonian one", "at most 2.5", ratio <= 2.5)
        for name, (cost, result) in costs.items():
            self.phases(name, cost, result)

    def baseline(self) -> None:
        for name in ("swimmer", "carreau-swimmer"):
            step, _, _ = self.per_step(changed(shipped(name), {"time.end": 0.08, "solver.coupling": "reduced",
                                                               "mesh.remesh": "every-step"}))
            show(f"{name} with `reduced` and `every-step`, 8 steps", f"{step:.2f} s a step")

    def cilia(self) -> None:
        idle = measure(PROGRAM, "--version").megabytes

        def carpet(count: int) -> Case:
            return changed(shipped("cilia-carpet"), {"parameters.count": count, "time": {"end": 0.2, "step": 0.005},
                                                     "output.every": 0.03})  # the shipped case's interval

        (few, small, _), (many, large, result) = self.per_step(carpet(10)), self.per_step(carpet(100))
        memory = (large.megabytes - idle) / (small.megabytes - idle)
        show("100 cilia against 10, 40 steps", f"{many:.2f} s a step, {many / few:.1f} times; {large.megabytes:.0f} MB, "
             f"{memory:.1f} times above idle", "at most 13 and 11", many / few <= 13 and memory <= 11)
        self.phases("100 cilia", large, result)
        gain = many / self.per_step(carpet(100), threads=2)[0]
        show("100 cilia on 2 threads", f"{gain:.2f} times as fast as on 1", "1.4", gain >= 1.4)

    def triangles(self) -> None:
        case = changed(shipped("microswimmer"), {"time": {"end": 0.5, "step": 0.0025}, "output.every": 0.032})
        (coarse, _, first), (fine, _, second) = (self.per_step(changed(case, {"mesh.refinement": r})) for r in (1, 3.4))
        show("ten times the triangles, 200 steps", f"{second['triangles'][0] / first['triangles'][0]:.1f} times the triangles, "
             f"{fine / coarse:.1f} times the time a step", "at most 15", fine / coarse <= 15)

    def duration(self) -> None:
        (short, first, _), (long, second, _) = (self.per_step(changed(shipped("flutter"), {"time.end": end})) for end in (8, 80))
        show("`cases/flutter.yaml`, ten times as long", f"{long / short:.2f} times the time a step, {first.megabytes:.0f} MB "
             f"and {second.megabytes:.0f} MB", "flat", long / short < 1.1 and second.megabytes < 1.05 * first.megabytes)

    def sweep(self) -> None:
        values = "parameters.amplitude=" + ",".join(str(20 + k / 1000) for k in range(8))
        one, two = (measure(PROGRAM, "sweep", CASES / "microswimmer.yaml", "--vary", values, "--set", "time.end=1.6", "-j", jobs,
                            "-o", self.scratch / f"sweep{jobs}").seconds for jobs in ("1", "2"))
        show("a sweep of 8 equal runs, `-j 2` against `-j 1`", f"{two / one:.2f} of {one:.1f} s", "at most 0.6", two / one <= 0.6)

    def start(self) -> None:
        show("`rodfsi --help`", f"{min(measure(PROGRAM, '--help').seconds for _ in range(3)):.2f} s")
        show("`rodfsi check` on the swimmer", f"{min(measure(PROGRAM, 'check', CASES / 'swimmer.yaml').seconds for _ in range(3)):.2f} s")


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench(Path(scratch))
        parts: dict[str, Callable[[], None]] = {part.__name__: part for part in (
            bench.swimmers, bench.baseline, bench.cilia, bench.triangles, bench.duration, bench.sweep, bench.start)}
        if not set(sys.argv[1:]) <= set(parts):
            sys.exit(__doc__)
        models = re.findall(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text()) or [platform.machine()]
        print(f"{models[0]}, {os.cpu_count()} cores\n\n| work | measured | target |\n|---|---|---|")
        for name in sys.argv[1:] or parts:
            parts[name]()


if __name__ == "__main__":
    main()
