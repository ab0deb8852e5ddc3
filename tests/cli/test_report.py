"""The reports of runs and sweeps, in a real browser."""

import csv
import itertools
import json
import signal
import time
from xml.etree import ElementTree

import numpy as np
import pytest
from selenium.webdriver import ActionChains, Keys

from support.browser import Browser
from support.fluids import COUETTE, SPACE, polymer, sphere
from support.interruptions import has_written, interrupt, run_command
from support.program import CASES, changed, rodfsi, shipped, simulate, write_case
from support.scenes import BOX, CHANNEL, CRAWLER, DRAG, rod

MARKUP = '<b>&"x'
VIRIDIS = {0: [68, 1, 84], 0.25: [59, 82, 139], 0.5: [33, 145, 140], 0.75: [94, 201, 98], 1: [253, 231, 37]}
ALL_CHARTS = {"motion", "shapes", "path", "curvature", "energy", "power", "history"}
WAVE = {"curvature": "4*sin(2*pi*(s - t))"}
SWIMMER = changed(shipped("microswimmer"), {"time": {"end": 0.1, "step": 0.005}})


@pytest.fixture(scope="module")
def chromium():
    opened = Browser()
    yield opened
    opened.driver.quit()


@pytest.fixture
def browser(chromium):
    chromium.errors()
    yield chromium
    assert chromium.errors() == []


def near(colour):
    return pytest.approx(colour, abs=6)


def snapshots(folder):
    return [json.loads(line) for line in (folder / "snapshots.jsonl").read_text().splitlines()[1:]]


def picture(browser, name):
    return browser.chart(name, "chart.canvas.toDataURL()")


def megabytes(path):
    return path.stat().st_size / 1e6


def test_a_swimmer_has_every_picture_and_the_controls_work(run, browser):
    result = run(SWIMMER)
    browser.open(result.folder)
    assert browser.charts() == ALL_CHARTS | {"mean", "mesh"}
    for name in ALL_CHARTS:
        assert all(browser.chart(name, "Object.values(chart.scales).map(scale => scale.options.title.text)"))
    assert browser.value("performance.getEntriesByType('resource').length") == 0
    assert browser.find("#case").text == (result.folder / "case.yaml").read_text().strip()
    assert f"mean dissipation {result.summary['mean_dissipation']:.4g}" in browser.find("#numbers").text
    assert np.allclose(browser.curves("energy")["energy"], np.c_[result["t"], result["energy"]], rtol=1e-7)
    assert np.allclose(browser.curves("power")["dissipation"], np.c_[result["t"], result["dissipation"]][1:], rtol=1e-7)
    assert np.allclose(browser.curves("path")["swimmer"], result.point("swimmer.center"), rtol=1e-9)
    unit = "(scale => scale.getPixelForValue(2) - scale.getPixelForValue(1))"
    width, height = browser.chart("motion", f"[chart.scales.x, chart.scales.y].map{unit}")
    assert width == pytest.approx(-height, rel=0.005)

    assert browser.find("#clock").text == "t = 0.1"
    browser.find("#time").send_keys(Keys.HOME)
    assert browser.find("#clock").text == "t = 0"
    assert browser.colour("motion", 1.5, 1.5) == [255, 255, 255]
    browser.find("#time").send_keys(Keys.RIGHT, Keys.RIGHT)
    assert browser.find("#clock").text == "t = 0.01"
    for chart, control, option in [("motion", "zoom", "wide"), ("motion", "speed-scale", "each frame"),
                                   ("shapes", "span", "the whole run"), ("path", "point", "the end, s = L"),
                                   ("history", "column", "iterations")]:
        before = picture(browser, chart)
        browser.choose("#" + control, option)
        assert picture(browser, chart) != before, control
    browser.find("#play").click()
    browser.wait_for("document.getElementById('time').value > 2")
    assert browser.find("#play").text == "Pause"
    browser.find("#play").click()
    paused = browser.find("#clock").text
    time.sleep(0.3)
    assert (browser.find("#clock").text, browser.find("#play").text) == (paused, "Play")


@pytest.mark.parametrize("element", ["p2-p1", "p1-p1"])
def test_colours_are_the_speed_of_a_known_steady_flow(run, browser, element):
    boundaries = {side: {"velocity": ["2*y", "x"]} for side in ("left", "right", "bottom", "top")}
    domain = {"box": {"min": [0, 0], "max": [4, 1.5]}, "boundaries": boundaries}
    browser.open(run({"domain": domain, "fluid": {"viscosity": 1, "element": element}}).folder)
    assert browser.charts() == {"motion", "mesh"}
    assert not browser.find("#play").is_displayed()
    browser.find("#lines").click()
    top = browser.chart("motion", "chart.scales.colours.max")
    assert top == pytest.approx(5, rel=0.01)
    for share, y in [(0.25, 0.1), (0.25, 0.6), (0.5, 0.2), (0.5, 1.2), (0.75, 1)]:
        assert browser.colour("motion", np.sqrt((share * top)**2 - 4 * y**2), y) == near(VIRIDIS[share])


def test_the_last_mesh_is_shown(run, browser):
    result = run(changed(COUETTE, {"fluid.viscosity": 1, "domain.boundaries": {"top": {"velocity": [1, 0]}}, "time.end": 1}))
    browser.open(result.folder)
    assert browser.find("#mesh-title").text == "Mesh at t = 1"
    corners = browser.value("readScene(byId('snapshot-data').textContent).then(scene => scene.snapshots.at(-1).corners)")
    a, b, c = np.array([complex(point["x"], point["y"]) for point in corners]).reshape(-1, 3).T
    assert len(a) == result["triangles"][-1] and np.sum(((b - a).conj() * (c - a)).imag) / 2 == pytest.approx(1, rel=1e-4)
    middle = (a[0] + b[0] + c[0]) / 3
    assert browser.colour("mesh", middle.real, middle.imag) == [255, 255, 255]


def test_curvature_has_its_sign_and_place_and_names_stay_text(run, browser):
    names = [MARKUP, "</script><!--{{data}}"]
    rods = [rod(name=names[0], spontaneous={"curvature": "t*(1 - 2*s)"}),
            rod(name=names[1], position=[1, 3], spontaneous={"curvature": "-t"})]
    result = run({"fluid": {"friction": 1e-4}, "rods": rods, "time": {"end": 1, "step": 0.05}})
    browser.open(result.folder)
    assert browser.charts() == ALL_CHARTS
    assert browser.value("document.querySelectorAll('b').length") == 0
    assert all(name in browser.find("#numbers").text.splitlines() for name in names)
    assert browser.find("#curvature-title").text == "Curvature of " + MARKUP
    assert browser.chart("curvature", "chart.scales.colours.max") == pytest.approx(1, rel=0.03)

    def redness(t, s):
        red, _, blue = browser.colour("curvature", t, s)
        return red - blue

    assert redness(0.95, 0.05) > redness(0.3, 0.05) > 10 > abs(redness(0.95, 0.5))
    assert redness(0.95, 0.95) < -80
    browser.choose("#rod", names[1])
    assert redness(0.95, 0.05) < -80
    assert list(browser.curves("path")) == [names[1]]


def test_shapes_cover_the_last_beat(run, browser):
    browser.open(run(CRAWLER).folder)
    assert browser.chart("shapes", "[chart.scales.colours.min, chart.scales.colours.max]") == pytest.approx([3, 4])


def test_a_small_rod_in_a_huge_domain_in_si_units(run, browser):
    small = rod(position=[0, 0], length=1e-5, thickness=3e-7, stiffness={"axial": 1e-3, "bending": 1e-17},
                spontaneous={"curvature": "4e5*sin(2*pi*(s/1e-5 - 20*t))"})
    case = {"domain": {"box": {"min": [-1e-3, -1e-3], "max": [1e-3, 1e-3]}}, "fluid": {"viscosity": 1e-3},
            "rods": [small], "time": {"end": 0.01, "step": 0.002}}
    browser.open(run(case).folder)
    browser.choose("#zoom", "wide")
    assert 1e-5 < browser.chart("motion", "chart.scales.x.max - chart.scales.x.min") < 4e-5
    assert browser.chart("motion", "chart.scales.x.options.title.text") == "x  (×10⁻⁶)"
    for name in ALL_CHARTS:
        for labels in browser.chart(name, "Object.values(chart.scales).map(s => s.ticks.map(tick => tick.label))"):
            assert len(set(labels)) == len(labels) >= 2, name


def test_a_body_over_an_endless_wall_has_its_pictures_and_numbers(run, browser):
    result = run(changed(shipped("squirmer"), {"time.end": 2, "output.average": None}))
    browser.open(result.folder)
    assert {"motion", "shapes", "path"} <= browser.charts() and not {"curvature", "energy"} & browser.charts()
    assert "last angular velocity" in browser.find("#numbers").text
    x, y = result["cell.x"][-1], result["cell.y"][-1]
    assert browser.colour("motion", x, y + 0.5)[:3] == [255, 255, 255] != browser.colour("motion", x, y + 1.3)


def test_a_hundred_rods_stay_within_a_few_megabytes(run, browser):
    rods = [rod(repeat={"count": 100, "offset": [0, 0.5]}, elements=2, spontaneous=WAVE)]
    folder = run(changed(CRAWLER, {"rods": rods, "contact": "off", "time.end": 6})).folder
    assert megabytes(folder / "report.html") < 3.5
    browser.open(folder)
    assert len(browser.curves("path")) == 100
    assert browser.find("#clock").text == "t = 6"


def test_a_long_history_keeps_its_peaks_and_ends(run, browser):
    folder = run(CRAWLER).folder
    header = (folder / "history.csv").read_text().splitlines()[0]
    rows = np.ones((100_000, header.count(",") + 1))
    rows[:, 0] = rows[:, header.split(",").index("rod.center_x")] = np.arange(len(rows))
    rows[[33_333, 77_777], 2] = [9, -5]
    np.savetxt(folder / "history.csv", rows, "%g", ",", header=header, comments="")
    assert rodfsi("report", folder).returncode == 0
    assert megabytes(folder / "report.html") < 1.5
    browser.open(folder)
    energy = browser.curves("energy")["energy"]
    assert all(point in energy for point in ([0, 1], [33_333, 9], [77_777, -5], [99_999, 1]))
    x = np.array(browser.curves("path")["rod"])[:, 0]
    assert (x[0], x[-1]) == (0, 99_999)
    assert len(set(np.diff(x[:-1]))) == 1 and len(x) > 1000


def test_a_failed_run_ends_with_the_state_in_which_it_failed(run, browser):
    pushed = rod(name=MARKUP, position=[1.6, 1.5], load={"force": [10, 0]})
    result = run({"domain": CHANNEL, "fluid": DRAG, "rods": [pushed], "time": {"end": 1000, "step": 0.003}}, expect=3)
    browser.open(result.folder)
    assert browser.find("#status").text == "failed"
    assert browser.find("#messages .failed").text == result.summary["message"]
    assert MARKUP in result.summary["message"]
    assert browser.find("#clock").text == f"t = {result['t'][-1]:.4g}"


def test_a_run_that_fails_in_its_first_step_shows_its_start(run, browser):
    result = run(changed(SWIMMER, {"time.scheme": "explicit", "rods.0.load": {"force": [1e9, 0]}}), expect=3)
    assert result.summary["steps"] == 0
    browser.open(result.folder)
    assert browser.charts() == {"motion"}
    assert browser.colour("motion", 1.5, 1.5) != browser.colour("motion", 1.5, 1.55)


def test_the_command_writes_the_same_report_from_a_moved_folder(run, tmp_path):
    folder = run(CRAWLER).folder.rename(tmp_path / "moved")
    written = (folder / "report.html").read_bytes()
    (folder / "report.html").unlink()
    assert rodfsi("report", folder).stdout == f"{folder}/report.html\n"
    assert (folder / "report.html").read_bytes() == written
    assert b"Released under the MIT License" in written


def test_damaged_snapshots_cost_only_their_pictures(run, browser):
    folder = run(CRAWLER).folder
    file = folder / "snapshots.jsonl"
    file.write_bytes(file.read_bytes()[:5000] + b"\0\xff</script>" + file.read_bytes()[9000:-100])
    assert rodfsi("report", folder).returncode == 0
    browser.open(folder)
    assert browser.charts() == ALL_CHARTS | {"beat"}
    file.unlink()
    assert rodfsi("report", folder).returncode == 0
    browser.open(folder)
    assert browser.charts() == {"path", "energy", "power", "history"}


@pytest.mark.parametrize("name, text, complaint", [
    ("notes.txt", "", "neither summary.json nor sweep.csv"),
    ("summary.json", "{", "summary.json' is damaged"),
    ("sweep.csv", "a,b\n", "sweep.csv:1: expected the columns"),
    ("sweep.csv", "run,k,status\nrun-0,1,failed\nrun-1,2\n", "sweep.csv:3: expected 3 values"),
])
def test_a_folder_without_results_is_bad_input(tmp_path, name, text, complaint):
    (tmp_path / name).write_text(text)
    done = rodfsi("report", tmp_path)
    assert done.returncode == 2 and complaint in done.stderr
    assert not (tmp_path / "report.html").exists()


def test_a_report_that_cannot_be_written_is_made_up_for_by_resuming(tmp_path):
    obstacle = tmp_path / "run" / ".report.html.part"
    simulate(obstacle.parent, CRAWLER)
    obstacle.mkdir()
    (obstacle / "mine").touch()
    longer = ["--resume", "--set", "time.end=5"]
    assert simulate(obstacle.parent, CRAWLER, *longer, expect=4).summary["status"] == "failed"
    obstacle.rename(tmp_path / "away")
    simulate(obstacle.parent, CRAWLER, *longer)
    assert '"time":5.0' in (obstacle.parent / "report.html").read_text()


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGKILL])
def test_a_resumed_run_has_the_snapshots_of_an_unbroken_one(run, tmp_path, browser, stop):
    case = {"domain": BOX, "fluid": {"viscosity": 1, "element": "p1-p1"}, "mesh": {"near": 0.1, "far": 1},
            "rods": [rod(spontaneous=WAVE, thickness=0.1, elements=4)], "time": {"end": 0.26, "step": 0.001}}
    folder = tmp_path / "broken"
    history = folder / "history.csv"
    interrupt(run_command(write_case(tmp_path / "case.yaml", case), folder), folder, has_written(folder, 12_000), stop)
    if stop == signal.SIGINT:
        browser.open(folder)
        assert browser.find("#status").text == "interrupted"
        assert snapshots(folder)[-1]["t"] == float(history.read_text().splitlines()[-1].split(",")[0])
        assert "flow" in snapshots(folder)[-1]
    simulate(folder, case, "--resume")
    assert snapshots(folder) == snapshots(run(case).folder)
    assert [entry["t"] for entry in snapshots(folder)] == pytest.approx(np.arange(261) / 1000)
    assert sum("flow" in entry for entry in snapshots(folder)) == 101


def test_snapshots_thin_out_as_a_run_is_made_longer_and_move_with_it(tmp_path):
    folder = tmp_path / "run"
    for end in (20, 40, 60):
        simulate(folder, changed(CRAWLER, {"time.end": end}), "--resume")
        times = np.array([entry["t"] for entry in snapshots(folder)])
        assert (times[0], times[-1], len(times)) == (0, end, 1001)
        assert 0 < np.diff(times).min() and np.diff(times).max() < end / 500
    simulate(folder, CRAWLER)
    assert (snapshots(folder / "previous-1")[-1]["t"], snapshots(folder)[-1]["t"]) == (60, 4)


def test_results_lead_and_a_held_rod_in_a_wide_scene_has_its_numbers(run, browser):
    result = run(changed(shipped("flap"), {"domain.box.max": [2.8, 1],
                                           "output.results": {MARKUP: "last(deflection)", "beat": "frequency(flap.start_x)"}}))
    browser.open(result.folder)
    lines = browser.find("main > section").text.splitlines()
    assert lines[:4] == ["Results", MARKUP, f"{result.summary['results'][MARKUP]:.6g}", "beat"] and "at rest" in lines[4]
    assert f"moment on its start's support −{-result['flap.start_moment'][-1]:.4g}" in browser.find("#numbers").text
    browser.choose("#zoom", "wide")
    browser.wait_for("Chart.getChart('motion').chartArea.width > 0.7*document.body.clientWidth")
    assert browser.chart("motion", "chart.chartArea.height/chart.height") > 0.7
    assert list(browser.curves("history")) == ["deflection"]


def test_a_spike_at_the_start_does_not_flatten_the_power(run, browser):
    result = run(changed(CRAWLER, {"rods.0.stiffness.bending": 1, "time": {"end": 4}}))
    browser.open(result.folder)
    later = result["dissipation"][result["t"] > 1].max()
    assert np.nanmax(result["dissipation"]) > 100 * later
    assert later < browser.chart("power", "chart.scales.y.max") < 10 * later
    assert "beat" in browser.charts() and browser.find("#power-note").is_displayed()


def test_streamlines_are_those_of_a_known_flow(run, browser):
    strain = {"velocity": ["x", "-y"]}
    browser.open(run({"domain": {"box": {"min": [1, 1], "max": [3, 2]},
                                 "boundaries": dict.fromkeys(("left", "right", "top", "bottom"), strain)},
                      "fluid": {"viscosity": 1}, "time": {"end": 1, "step": 0.5}}).folder)
    lines = browser.value("unpackFlow(JSON.parse(byId('mean-data').textContent)).then(flow => streamlines(flow, flow.view))")
    assert len(lines) > 10
    for line in lines:
        x, y = np.array([[point["x"], point["y"]] for point in line]).T
        assert x * y == pytest.approx(x[0] * y[0], rel=0.01) and x[-1] > x[0]


def test_every_figure_saves_and_the_animation_becomes_a_video(run, browser, tmp_path):
    browser.open(run(changed(SWIMMER, {"time.end": 0.5, "time.step": 0.02, "output.columns": {MARKUP: "t"}})).folder)
    assert browser.charts() == ALL_CHARTS | {"mean", "mesh", "beat"}
    for name in browser.charts():
        svg = ElementTree.parse(browser.save(f"#{name}-svg", tmp_path / f"{name}-svg"))
        titles = browser.chart(name, "Object.values(chart.scales).map(scale => scale.options.title.text)")
        assert set(titles) <= {text.text for text in svg.findall(".//{*}text")}
        assert name == "curvature" or max(path.get("d").count("L") for path in svg.findall(".//{*}path")) > 20
        png = browser.save(f"#{name}-png", tmp_path / f"{name}-png").read_bytes()
        assert int.from_bytes(png[16:20], "big") == 3 * browser.chart(name, "chart.width")
    video = browser.save("#motion-video", tmp_path / "video")
    browser.driver.get(video.as_uri())
    browser.wait_for("document.querySelector('video').currentTime > 0.5")


def sweep(folder, keys, statuses):
    """A sweep whose run k has the dissipation k and the velocity (-3 k, 4 k)."""
    with open(folder / "sweep.csv", "w", newline="") as file:
        table = csv.writer(file)
        table.writerow(["run", *keys, "status", "wall_seconds", "mean_dissipation",
                        MARKUP + ".mean_velocity_x", MARKUP + ".mean_velocity_y"])
        for k, values in enumerate(itertools.product(*keys.values())):
            status = statuses.get(k, "completed")
            results = [""] * 4 if status == "pending" else [1, k, -3 * k, 4 * k]
            table.writerow([f"run-{k:04}", *values, status, *results])
    assert rodfsi("report", folder).returncode == 0
    return folder


def test_a_sweep_of_one_key_is_a_line_that_leads_to_the_runs(tmp_path, browser):
    simulate(tmp_path / "run-0001", CRAWLER)
    browser.open(sweep(tmp_path, {"fluid.viscosity": [10, 1, 0.1, 100, 1000]}, {3: "failed", 4: "pending"}))
    curves = browser.curves("sweep")
    assert curves[f"|{MARKUP}.mean_velocity|"] == [[0.1, 10], [1, 5], [10, 0], [100, None], [1000, None]]
    assert ([x for x, _ in curves["failed"]], [x for x, _ in curves["unfinished"]]) == ([100], [1000])
    assert browser.chart("sweep", "chart.scales.x.type") == "logarithmic"
    assert browser.value("document.querySelectorAll('b').length") == 0
    assert browser.value("[...document.links].map(link => link.href)") == [
        (tmp_path / f"run-{k:04}" / "report.html").as_uri() for k in range(4)]
    browser.choose("#result", MARKUP + ".mean_velocity_x")
    assert browser.curves("sweep")[MARKUP + ".mean_velocity_x"][:2] == [[0.1, -6], [1, -3]]

    point = "chart.getDatasetMeta(0).data[1]"
    offset = browser.chart("sweep", f"[{point}.x - chart.width / 2, {point}.y - chart.height / 2]")
    ActionChains(browser.driver).move_to_element_with_offset(browser.find("#sweep"), *offset).click().perform()
    browser.wait_for("document.body.dataset.ready && document.getElementById('title').textContent === 'run-0001'")


def test_the_reports_of_a_sweep_and_its_runs_show_the_bars(tmp_path, browser):
    assert rodfsi("sweep", CASES / "oar.yaml", "--vary", "parameters.sperm_number=1,2", "-o", tmp_path, "-j", "1").returncode == 0
    bars = [json.loads((run / "summary.json").read_text())["errors"]["thrust"] for run in sorted(tmp_path.glob("run-*"))]
    browser.open(tmp_path)
    assert browser.chart("sweep", "chart.data.datasets[0].data.map(point => point.bar)") == pytest.approx(bars)
    browser.open(tmp_path / "run-0001")
    shown = next(line for line in browser.find("main > section").text.splitlines() if "±" in line)
    assert f"± {bars[0]:.1e}".partition("e")[0] in shown


def test_a_sweep_of_more_keys_is_a_heat_map_of_the_chosen_two(tmp_path, browser):
    keys = {"a": [1, 2], "law": [MARKUP, "'=x, y", "two\nlines"], "c": [5, 6]}
    browser.open(sweep(tmp_path, keys, {10: "failed"}))
    browser.choose("#result", "mean_dissipation")
    assert browser.chart("sweep", "chart.scales.y.ticks.map(tick => tick.label)") == [MARKUP, "=x, y", "two\nlines"]
    for (x, y), share in {(0, 0): 0, (0, 1): 0.25, (0, 2): 0.5, (1, 0): 0.75, (1, 1): 1}.items():
        assert browser.colour("sweep", x + 0.3, y + 0.3) == near(VIRIDIS[share])
    assert browser.curves("sweep")["failed"] == [[1, 2]]
    red, green, _ = browser.colour("sweep", 1, 2)
    assert red > green + 100

    browser.choose("#fixed label:last-child select", "6")
    browser.choose("#style", "lines")
    assert browser.curves("sweep")["law = " + MARKUP] == [[1, 1], [2, 7]]
    browser.choose("#across", "law")
    browser.choose("#second", "nothing else")
    assert browser.curves("sweep") == {"mean_dissipation": [[0, 1], [1, 3], [2, 5]]}


@pytest.mark.parametrize("keys", [{"a": [1]}, {"a": [1, 2], "b": [3]}, {"a": []}, {}])
def test_a_sweep_without_any_result_still_opens(tmp_path, browser, keys):
    browser.open(sweep(tmp_path, keys, {0: "pending", 1: "running"}))
    assert browser.find("#title").text == tmp_path.name
    assert browser.value("document.links.length") == 0


def test_a_periodic_cell_shows_its_species_its_tracers_and_both_images_of_a_body(run, browser):
    case = {"domain": {"box": {"min": [0, 0], "max": [2, 1]}, "boundaries": {"left": "periodic", "right": "periodic"}},
            "fluid": {"viscosity": 1}, "bodies": [{"name": "b", "position": [6, 0.5], "circle": {"radius": 0.2}}],
            "species": [{"name": MARKUP, "diffusivity": 1e-6, "initial": "5 + 2*y"}],
            "tracers": [{"name": "dye", "points": [[3, 0.5]]}], "time": {"end": 1, "step": 0.5}}
    browser.open(run(case).folder)
    assert browser.colour("motion", 1, 0.25) == near(VIRIDIS[0.25])
    assert browser.colour("motion", 1, 0.5) == near([255, 90, 140])
    assert [browser.colour("motion", x, 0.6) for x in (0.1, 1.9)] == [[255, 255, 255]] * 2
    browser.choose("#field", "the speed")
    assert browser.colour("motion", 1, 0.25) == near(VIRIDIS[0])
    browser.choose("#field", MARKUP)


def test_a_polymer_and_a_round_body_show_their_flows_and_say_what_their_forces_are(run, browser):
    browser.open(run({**COUETTE, "fluid": polymer(0.5, 1), "time": {"end": 1, "step": 0.5}}).folder)
    assert "polymer's stretch" in browser.find("#field").text and "are per unit depth" in browser.find("#messages").text
    browser.open(run({**SPACE, "bodies": [sphere(force=[1, 0])], "time": {"end": 1, "step": 0.5}}).folder)
    assert "are whole" in browser.find("#messages").text
    assert browser.colour("motion", 0, 1.3) != browser.colour("motion", 0, 2.8)


def test_the_fit_is_drawn_over_a_trace(browser, tmp_path):
    result = simulate(tmp_path / "run", CASES / "measured-beat.yaml", "--set", "time.end=0.003")
    browser.open(result.folder)
    assert browser.find("#waveform").is_displayed() and "2 were reversed" in browser.find("#waveform-note").text
