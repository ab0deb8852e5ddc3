"""Speed and memory of whole processes with default output, as ratios within this run: bench.py [PART]...

The parts are swimmers, fast_paths, paper, cilia, thousand, bodies, transport, fluids, space, layers, beats, triangles, duration,
results, accuracy, quick, sweep, control and start, and build, which is done only if it is named.
Run it on an otherwise idle machine.
Runs that are compared take turns, and the best round of each counts, because a shared machine's speed drifts.
"""

import csv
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

from support.fluids import SPACE, polymer
from support.layers import double_layer_on_a_slanted_wall, gel_on_a_disc, gel_on_a_wall, reaction_on_a_post
from support.program import CASES, PROGRAM, ROOT, Case, Result, changed, shipped, write_case
from support.scenes import stroke
from support.traces import swimmer as flagellum
from support.transport import CILIUM

ROUNDS = 3
FIRST_RELEASE = "b924cc7"
SOFT_CILIA = {"rods.0.stiffness": {"axial": 5000, "bending": 2},
              "rods.0.spontaneous.curvature": "0.8 + 3.5*(1 - 0.5*s)*sin(2*pi*t - 4*s + lag*i)"}
HERE = Path(__file__).resolve().parent
ONE_THREAD = {**os.environ, "OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1", "FF_LOADPATH": "/usr/lib/freefem++"}


@dataclass
class Cost:
    seconds: float
    megabytes: float
    output: str


@dataclass
class Run:
    cost: Cost
    folder: Path

    @property
    def result(self) -> Result:
        return Result(self.folder)

    @property
    def per_step(self) -> float:
        return self.cost.seconds / int(self.result.summary["steps"])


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


def unpack(commit: str, folder: Path) -> Path:
    folder.mkdir(parents=True, exist_ok=True)
    archive = subprocess.run(["git", "-C", ROOT, "archive", commit], capture_output=True, check=True).stdout
    subprocess.run(["tar", "-x", "-C", folder], input=archive, check=True)
    return folder


def first_release() -> Path:
    """Its program, which is built once."""
    folder = ROOT / "build" / "baseline"
    if not (folder / "build" / "rodfsi").exists():
        measure(unpack(FIRST_RELEASE, folder) / "dev", "build")
    return folder / "build" / "rodfsi"


def carpet(count: int) -> Case:
    return changed(shipped("cilia-carpet"), {"parameters.count": count, "time": {"end": 0.2, "step": 0.005},
                                             "output": {"every": 0.03}, **SOFT_CILIA})


def in_turn(*jobs: Callable[[], Run]) -> list[Run]:
    runs = [job() for _ in range(ROUNDS) for job in jobs]
    return [min(runs[k::len(jobs)], key=lambda run: run.cost.seconds) for k in range(len(jobs))]


def show(work: str, measured: str, target: str = "", met: Optional[bool] = None) -> None:
    verdict = {None: "", True: ", met", False: ", **missed**"}[met]
    print(f"| {work} | {measured} | {target}{verdict} |", flush=True)


class Bench:
    def __init__(self, scratch: Path) -> None:
        self.scratch = scratch

    def job(self, case: Case, threads: int = 1, program: Path = PROGRAM, checked: bool = False) -> Callable[[], Run]:
        """Unless it is checked it is one run, so that a ratio does not jump with the rounds of refining."""
        def run() -> Run:
            folder = Path(tempfile.mkdtemp(dir=self.scratch))
            file = write_case(folder / "input.yaml", case if checked or program != PROGRAM else {**case, "accuracy": "off"})
            measure(program, "--version")  # the system may have dropped the libraries from its cache while the peer ran
            return Run(measure(program, file, "-o", folder / "run", "--quiet", "--threads", str(threads)), folder / "run")
        return run

    def peer(self) -> Run:
        """Only the time of its loop counts."""
        cost = measure("FreeFem++-nw", "-v", "0", HERE / "swimmer-fluid.edp", HERE / "swimmer-outline.txt", "320")
        cost.seconds = 0.32 * float(re.findall(r"ms_per_step (\S+)", cost.output)[0])
        return Run(cost, self.scratch)

    @staticmethod
    def phases(work: str, run: Run) -> None:
        seconds: dict[str, float] = dict(run.result.summary["seconds"])
        seconds["start, end and the rest"] = run.cost.seconds - sum(seconds.values())
        show(f"seconds of {work}", ", ".join(f"{name} {value:.2f}" for name, value in seconds.items()))

    def swimmers(self) -> None:
        names = ("swimmer", "microswimmer", "carreau-swimmer")
        peer, checked, *ours = in_turn(self.peer, self.job(shipped("microswimmer"), checked=True),
                                       *(self.job(shipped(name)) for name in names))
        runs = dict(zip(names, ours))
        triangles = re.findall(r"triangles (\d+)", peer.cost.output)[0]
        show("the peer: FreeFEM's 320 steps of fluid work", f"{peer.cost.seconds:.1f} s, {triangles} triangles")
        for name, target in (("swimmer", 16), ("microswimmer", 25)):
            cost, result = runs[name].cost, runs[name].result
            ratio = peer.cost.seconds / cost.seconds
            accurate = name == "swimmer" or abs(stroke(result) / -0.01985 - 1) < 0.01
            show(f"`cases/{name}.yaml`", f"{cost.seconds:.2f} s, {ratio:.1f} times as fast as the peer, {cost.megabytes:.0f} MB; "
                 f"{result.summary['steps']} steps, {result['triangles'][0]:.0f} triangles, stroke {stroke(result):.5f}",
                 f"{target} times", ratio >= target and accurate)
        show("the same, checked and refined",
             f"{checked.cost.seconds:.1f} s, {peer.cost.seconds / checked.cost.seconds:.1f} times as fast, "
             f"{checked.cost.megabytes:.0f} MB; {checked.result.summary['steps']} steps, {checked.result['triangles'][0]:.0f} triangles")
        thinning = runs["carreau-swimmer"].cost.seconds
        ratio = thinning / runs["swimmer"].cost.seconds
        show("`cases/carreau-swimmer.yaml`", f"{thinning:.2f} s, {ratio:.2f} times the Newtonian one", "at most 2.5", ratio <= 2.5)
        for name, run in runs.items():
            self.phases(name, run)

    def fast_paths(self) -> None:
        """Each on the shipped case that it is for. The runs have no output."""
        def without(path: str, name: str) -> Callable[[], Run]:
            return lambda: Run(measure(PROGRAM.parent / "tests" / "fast_paths", path, CASES / f"{name}.yaml", "time.end=0.8"), self.scratch)

        for path, name in (("kernels", "carreau-swimmer"), ("kernels", "microswimmer"), ("ldlt", "swimmer"), ("ldlt", "microswimmer")):
            fast, plain = (run.cost.seconds for run in in_turn(without("none", name), without(path, name)))
            gain = plain / fast
            show(f"{name} to t = 0.8 without the fast path `{path}`", f"{gain:.2f} times as long", "at least 1.3", gain >= 1.3)

    def paper(self) -> None:
        names = ("swimmer", "carreau-swimmer")
        as_in_paper = {"time.end": 0.08, "solver.coupling": "reduced", "mesh.remesh": "every-step"}
        for name, run in zip(names, in_turn(*(self.job(changed(shipped(name), as_in_paper)) for name in names))):
            show(f"{name} with `reduced` and `every-step`, 8 steps", f"{run.per_step:.2f} s a step")

    def cilia(self) -> None:
        idle = measure(PROGRAM, "--version").megabytes
        few, many, shared, before = in_turn(self.job(carpet(10)), self.job(carpet(100)), self.job(carpet(100), 2),
                                            self.job(carpet(100), 2, first_release()))
        ratio = many.per_step / few.per_step
        memory = (many.cost.megabytes - idle) / (few.cost.megabytes - idle)
        show("100 cilia against 10, 40 steps", f"{many.per_step:.2f} s a step, {ratio:.1f} times; {many.cost.megabytes:.0f} MB, "
             f"{memory:.1f} times above idle", "at most 13 and 11", ratio <= 13 and memory <= 11)
        gain = many.per_step / shared.per_step
        show("100 cilia on 2 threads", f"{gain:.2f} times as fast as on 1", "1.5", gain >= 1.5)
        share = shared.cost.seconds / before.cost.seconds
        show("the same against the first release", f"{share:.2f} of its {before.cost.seconds:.1f} s", "half", share <= 0.5)
        self.phases("100 cilia", many)
        self.phases("100 cilia on 2 threads", shared)

    def thousand(self) -> None:
        idle = measure(PROGRAM, "--version").megabytes
        few, many = (self.job(carpet(count), 2)() for count in (100, 1000))
        ratio = many.cost.seconds / few.cost.seconds
        memory = (many.cost.megabytes - idle) / (few.cost.megabytes - idle)
        show("1000 cilia against 100, on 2 threads, one round", f"{many.cost.seconds:.0f} s, {ratio:.1f} times; "
             f"{many.cost.megabytes:.0f} MB, {memory:.1f} times above idle", "at most 13 and 11", ratio <= 13 and memory <= 11)
        self.phases("1000 cilia on 2 threads", many)

    def bodies(self) -> None:
        swimmer = shipped("microswimmer")
        boxed, unbounded, alga = (run.cost.seconds for run in in_turn(
            self.job(swimmer), self.job(changed(swimmer, {"domain": {"unbounded": "plane"}})),
            self.job(changed(shipped("alga"), {"time.end": 2}))))
        show("the microswimmer in the unbounded plane", f"{unbounded / boxed:.2f} times its box", "at most 1.5", unbounded <= 1.5 * boxed)
        show("`cases/alga.yaml` to t = 2", f"{alga / boxed:.2f} times the microswimmer", "at most 3", alga <= 3 * boxed)

        def school(count: int) -> Case:
            squirmer = {"name": "cell", "position": ["5*floor(i/5)", "5*mod(i, 5)"], "angle_degrees": "137.5*i", "circle": {"radius": 1},
                        "slip": "sin(theta) + 0.5*sin(2*theta)", "repeat": {"count": count}}
            return {"domain": {"unbounded": "plane"}, "fluid": {"viscosity": 1}, "bodies": [squirmer], "time": {"end": 2}}

        few, many = in_turn(self.job(school(5)), self.job(school(50)))
        ratio = many.cost.seconds / few.cost.seconds
        show("50 squirmers against 5", f"{many.cost.seconds:.1f} s, {ratio:.1f} times", "at most 13", ratio <= 13)

    def transport(self) -> None:
        # With room for the cilia to lean in, so that both domains hold the same scene.
        cell = changed(shipped("metachronal-wave"), {"domain.box": {"min": [-0.6, 0], "max": [4, 2.5]}, "time.end": 1})
        periodic, walled = in_turn(self.job(cell), self.job(changed(cell, {"domain.boundaries": {"top": "slip"}})))
        ratio = periodic.cost.seconds / walled.cost.seconds
        show("a periodic cell with five cilia", f"{ratio:.2f} times the same box with walls", "at most 1.3", ratio <= 1.3)

        # The tips' speed is about 4, so the Peclet number on the cilia's length is 100.
        mixer = changed(shipped("cilia-mixer"),
                        {"parameters": None, "rods.0.spontaneous.curvature": "0.5 + 2.5*(1 - 0.5*s)*sin(2*pi*t - 4*s + i*pi/2)",
                         "species": None, "tracers": None, "output": None, "time.end": 2})
        dyed = changed(mixer, {"species": [{"name": "dye", "diffusivity": 0.04, "initial": "y > 0.75"}]})
        traced = changed(mixer, {"tracers": [{"name": "dust", "grid": {"min": [0.05, 1.05], "max": [2.55, 1.45], "counts": [250, 40]}}]})
        runs = in_turn(*map(self.job, (mixer, dyed, traced)))
        species, tracers = (run.cost.seconds / runs[0].cost.seconds for run in runs[1:])
        show("`cases/cilia-mixer.yaml` with one species at a Péclet number of 100",
             f"{species:.2f} times the run without it", "at most 1.5", species <= 1.5)
        show("the same with 10,000 tracers", f"{tracers:.2f} times", "at most 1.3", tracers <= 1.3)
        for name, run in zip(("the mixer", "one species", "10,000 tracers"), runs):
            self.phases(f"{name}, {run.result.summary['steps']} steps", run)

    def fluids(self) -> None:
        swimmer = shipped("microswimmer")
        viscoelastic = changed(swimmer, {"fluid": polymer(0.5, 0.25)})
        # A head must be a sphere in three dimensions, and the domain open.
        planar = changed(swimmer, {"domain": {"unbounded": "plane"}, "rods.0.end.height": None})
        runs = in_turn(*map(self.job, (swimmer, viscoelastic, planar, changed(planar, SPACE))))
        ratio = runs[1].cost.seconds / runs[0].cost.seconds
        show("the microswimmer in Oldroyd-B, De = 1, half of it solvent", f"{ratio:.2f} times the Newtonian run", "at most 4", ratio <= 4)
        ratio = runs[3].cost.seconds / runs[2].cost.seconds
        show("the same with a round head, by `slender_body`", f"{ratio:.2f} times the planar flow", "below 1", ratio < 1)
        lawn = self.job({**SPACE, "domain": {"unbounded": "half-plane"}, "time": {"end": 0.1, "step": 0.01}, "output": {"every": 0.05},
                         "rods": [{**CILIUM, "repeat": {"count": 50, "offset": [0.7, 0]}}]})()
        show("50 round cilia on a wall, 10 steps", f"{lawn.cost.megabytes:.0f} MB, {lawn.cost.seconds:.0f} s", "under 1 GB",
             lawn.cost.megabytes < 1000)
        for name, run in zip(("Newtonian", "Oldroyd-B", "planar", "`slender_body`", "50 round cilia"), (*runs, lawn)):
            self.phases(f"{name}, {run.result.summary['steps']} steps", run)

    def space(self) -> None:
        planar = changed(shipped("undulator"), {"time": {"end": 20}})
        runs = in_turn(*map(self.job, (planar, {"dimensions": 3, **planar}, shipped("microswimmer"), shipped("bacterium"))))
        ratio = runs[1].cost.seconds / runs[0].cost.seconds
        show("the undulator in space, 20 beats", f"{ratio:.2f} times the planar one", "at most 3", ratio <= 3)
        ratio = runs[3].cost.seconds / runs[2].cost.seconds
        show("the bacterium, with `accuracy: off`", f"{ratio:.2f} times the microswimmer", "at most 1", ratio <= 1)
        swimmer, bacterium = (self.job(shipped(name), checked=True)() for name in ("microswimmer", "bacterium"))
        ratio = bacterium.cost.seconds / swimmer.cost.seconds
        show("the bacterium, as shipped, one round", f"{ratio:.2f} times the microswimmer", "at most 1", ratio <= 1)
        short, long = (self.job(changed(shipped("conical-beat"), {"time": {"end": end}}))() for end in (40, 400))
        show("`cases/conical-beat.yaml`, ten times as long", f"{short.cost.megabytes:.0f} MB and {long.cost.megabytes:.0f} MB", "flat",
             long.cost.megabytes < 1.05 * short.cost.megabytes)
        for name, run in zip(("planar undulator", "undulator in space", "microswimmer", "bacterium"), runs):
            self.phases(f"{name}, {run.result.summary['steps']} steps", run)

    def layers(self) -> None:
        for layer in (gel_on_a_wall, double_layer_on_a_slanted_wall, gel_on_a_disc, reaction_on_a_post):
            thick, thin = in_turn(*(self.job(layer(width)[0]) for width in (1e-2, 1e-4)))
            ratio = thin.cost.seconds / thick.cost.seconds
            show(f"{layer.__name__.replace('_', ' ')}, 1e-4 against 1e-2", f"{ratio:.1f} times; {thin.result['triangles'][0]:.0f} "
                 f"against {thick.result['triangles'][0]:.0f} triangles", "at most 10", ratio <= 10)
        box = {"box": {"min": [0, 0], "max": [1, 1]}, "boundaries": {"top": {"velocity": [1, 0]}}}
        cavity = self.job({"domain": box, "fluid": polymer(0.5, 1), "time": {"end": 0.1}})()
        show("a lid-driven cavity of Oldroyd-B, Wi = 1, to t = 0.1, one round",
             f"{cavity.cost.seconds:.1f} s, {cavity.result.summary['steps']} steps, {cavity.result['triangles'][-1]:.0f} triangles")
        self.phases("that cavity", cavity)

    def beats(self) -> None:
        # The shipped one is so soft that it bends far less than it strives to, which is another motion.
        planar = changed(shipped("microswimmer"), {"time.end": 1, "parameters.amplitude": 8,
                                                   "rods.0.stiffness": {"axial": 1e6, "bending": 250}})
        wave = {"spontaneous": {"curvature": "6*sin(2*pi*(1.5*s - t))"}}
        local = changed(flagellum(**wave, stiffness={"axial": 1e5, "bending": 100}), {"time.end": 40})
        for name, case in (("a stiff microswimmer of amplitude 8, to t = 1", planar), ("a flagellum in `drag`, 40 beats", local)):
            elastic, rigid = in_turn(self.job(case), self.job(changed(case, {"rods.0.stiffness": "rigid"})))
            ratio = rigid.cost.seconds / elastic.cost.seconds
            show(f"{name}, with `stiffness: rigid`", f"{ratio:.2f} times the elastic rod", "at most 1", ratio <= 1)
        plain, motors = in_turn(*(self.job(shipped(name)) for name in ("microswimmer", "motors")))
        ratio = motors.cost.seconds / plain.cost.seconds
        show("`cases/motors.yaml`", f"{ratio:.2f} times the microswimmer", "at most 3", ratio <= 3)

    def triangles(self) -> None:
        case = changed(shipped("microswimmer"), {"time": {"end": 0.5, "step": 0.0025}, "output.every": 0.032})
        coarse, fine = in_turn(*(self.job(changed(case, {"mesh.refinement": r})) for r in (1, 3.4)))
        ratio = fine.per_step / coarse.per_step
        show("ten times the triangles, 200 steps", f"{fine.result['triangles'][0] / coarse.result['triangles'][0]:.1f} times the "
             f"triangles, {ratio:.1f} times the time a step", "at most 15", ratio <= 15)

    def duration(self) -> None:
        short, long = in_turn(*(self.job(changed(shipped("flutter"), {"time.end": end})) for end in (8, 80)))
        ratio = long.per_step / short.per_step
        show("`cases/flutter.yaml`, ten times as long", f"{ratio:.2f} times the time a step, {short.cost.megabytes:.0f} MB "
             f"and {long.cost.megabytes:.0f} MB", "flat", ratio < 1.1 and long.cost.megabytes < 1.05 * short.cost.megabytes)

    def results(self) -> None:
        own = {"output.columns": {"span": "swimmer.end_x - swimmer.start_x"}, "output.results.beat": "frequency(span)",
               "output.results.late": "lag(swimmer.start_y, swimmer.end_y)", "output.results.bend": "highest(swimmer.max_curvature)"}
        for name in ("microswimmer", "purcell"):
            case = changed(shipped(name), {"time.end": 8})
            without, with_own = in_turn(self.job(changed(case, {"output.results": None})), self.job(changed(case, own)))
            ratio = with_own.cost.seconds / without.cost.seconds
            show(f"{name} with a column and {len(with_own.result.summary['results'])} results", f"{ratio:.2f} times the time without",
                 "at most 1.05", ratio <= 1.05)

    def accuracy(self) -> None:
        for name in ("microswimmer", "undulator", "flap", "sperm"):
            for threads, target in ((1, 1.6), (2, 1.2)):
                checked, plain = in_turn(self.job(shipped(name), threads, checked=True), self.job(shipped(name), threads))
                ratio = checked.cost.seconds / plain.cost.seconds
                refined = ", refined" if checked.result.summary["refined"] else ""
                show(f"the check of {name} on {threads} of the cores", f"{ratio:.2f} times the time without{refined}",
                     "" if refined else f"at most {target}", None if refined else ratio <= target)

    def quick(self) -> None:
        def study(name: str) -> Callable[[], Run]:
            def run() -> Run:
                folder = Path(tempfile.mkdtemp(dir=self.scratch))
                return Run(measure(PROGRAM, "converge", CASES / f"{name}.yaml", "--quick", "--threads", "1", "-o", folder), folder)
            return run

        for name in ("microswimmer", "undulator", "flap"):
            one, whole = (best.cost.seconds for best in in_turn(self.job(shipped(name)), study(name)))
            show(f"`converge --quick` on {name}", f"{whole / one:.1f} times one run", "at most 4", whole / one <= 4)

    def sweep(self) -> None:
        values = "parameters.amplitude=" + ",".join(str(20 + k / 1000) for k in range(8))

        def run(jobs: str) -> Run:
            folder = Path(tempfile.mkdtemp(dir=self.scratch)) / "sweep"
            return Run(measure(PROGRAM, "sweep", CASES / "microswimmer.yaml", "--vary", values, "--set", "time.end=1.6", "-j", jobs,
                               "--set", "accuracy=off", "-o", folder), folder)

        one, two = (best.cost.seconds for best in in_turn(lambda: run("1"), lambda: run("2")))
        show("a sweep of 8 equal runs, `-j 2` against `-j 1`", f"{two / one:.2f} of {one:.1f} s", "at most 0.6", two / one <= 0.6)
        for jobs in (1, 2):
            folder = Path(tempfile.mkdtemp(dir=self.scratch)) / "sweep"
            whole = measure(PROGRAM, "sweep", CASES / "microswimmer.yaml", "--set", "time={end: 0.02, step: 0.001}", "-j", str(jobs),
                            "-o", folder, "--vary", "parameters.amplitude={from: 19, to: 20, count: 100}").seconds
            inside = sum(float(row["wall_seconds"]) for row in csv.DictReader((folder / "sweep.csv").read_text().splitlines()))
            ratio = jobs * whole / inside
            show(f"a sweep of 100 runs of {inside / 100:.2f} s, `-j {jobs}`", f"{ratio:.2f} times the time inside the runs",
                 "at most 1.2", ratio <= 1.2)

    def control(self) -> None:
        beyond, step, steps, early, late = map(float, measure(sys.executable, HERE / "control.py").output.split())
        show("1000 control intervals of a swimmer in `drag`, from Python",
             f"{1e3 * beyond:.2f} ms each beyond their {steps:.0f} steps of {1e3 * step:.2f} ms", "at most 1 ms", beyond <= 1e-3)
        show("its memory after 100 and 1000 resets", f"{early:.0f} MB and {late:.0f} MB", "flat", late < early + 1)
        seconds = measure(sys.executable, CASES / "learn-gait.py").seconds
        show("`cases/learn-gait.py`", f"{seconds:.0f} s", "under a minute", seconds < 60)

    def start(self) -> None:
        def call(program: Path, arguments: list[str]) -> Callable[[], Run]:
            return lambda: Run(measure(program, *arguments), self.scratch)

        before = first_release()
        small = str(before.parents[1] / "cases" / "microswimmer.yaml")
        for work, arguments in {"`rodfsi --help`": ["--help"], "`rodfsi check` on the microswimmer": ["check", small]}.items():
            now, then = (best.cost.seconds for best in in_turn(call(PROGRAM, arguments), call(before, arguments)))
            show(work, f"{now:.2f} s, {now / then:.2f} of the first release's", "a third", 3 * now <= then)

    def build(self) -> None:
        def first_run(commit: str) -> float:
            folder = unpack(commit, self.scratch / commit)
            return measure("env", "CCACHE_DISABLE=1", folder / "dev", "run", folder / "cases" / "microswimmer.yaml",
                           "-o", folder / "out").seconds

        now, then = first_run("HEAD"), first_run(FIRST_RELEASE)
        show("the first `./dev run`, one round", f"{now:.0f} s, {now / then:.2f} of the first release's", "no longer", now <= then)


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench(Path(scratch))
        parts: dict[str, Callable[[], None]] = {part.__name__: part for part in (
            bench.swimmers, bench.fast_paths, bench.paper, bench.cilia, bench.thousand, bench.bodies, bench.transport, bench.fluids,
            bench.space, bench.layers, bench.beats, bench.triangles, bench.duration, bench.results, bench.accuracy, bench.quick,
            bench.sweep, bench.control, bench.start, bench.build)}
        if not set(sys.argv[1:]) <= set(parts):
            sys.exit(__doc__)
        models = re.findall(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text()) or [platform.machine()]
        print(f"{models[0]}, {os.cpu_count()} cores\n\n| work | measured | target |\n|---|---|---|")
        for name in sys.argv[1:] or list(parts)[:-1]:
            parts[name]()


if __name__ == "__main__":
    main()
