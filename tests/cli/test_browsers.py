"""What a reader does with a report, in Chromium and in Firefox."""

import json

import numpy as np
import pytest
from selenium.webdriver import ActionChains, Keys

from support import browser as browsers
from support.program import changed, rodfsi, shipped, simulate, write_case
from support.scenes import CRAWLER, DRAG, rod
from support.sweeps import DRAGGED

SHORT_CRAWL = changed(CRAWLER, {"time.end": 1})
SHORT_FLAP = changed(shipped("flap"), {"time": {"end": 0.1, "step": 0.05}})


@pytest.fixture(scope="module", params=["chromium", "firefox"])
def browser(request):
    if request.param == "firefox" and not browsers.geckodriver():
        pytest.skip("geckodriver is not installed")
    opened = browsers.Browser(getattr(browsers, request.param))
    yield opened
    opened.driver.quit()


def view(browser, chart):
    return browser.value("[...document.querySelectorAll('select')].map(menu => menu.value)"), browser.curves(chart)


def require_view_is_kept(browser, chart):
    chosen, address = view(browser, chart), browser.driver.current_url
    browser.find("#runs a").click()
    browser.wait_for("document.body.dataset.ready && document.getElementById('numbers')")
    for move in (browser.driver.back, browser.driver.refresh):
        move()
        browser.wait_for("document.body.dataset.ready && document.getElementById('runs')")
        assert view(browser, chart) == chosen
    browser.driver.get("about:blank")
    browser.visit(address)
    assert view(browser, chart) == chosen


def test_a_sweep_keeps_its_view_and_its_runs_tell_their_values(browser, tmp_path):
    varied = ["--vary", "parameters.pull=1,2", "--vary", "rods.rod.length=1,2", "--vary", "time.end=1,2"]
    assert rodfsi("sweep", write_case(tmp_path / "a.yaml", DRAGGED), *varied, "-j", "1", "-o", tmp_path / "out").returncode == 0
    browser.open(tmp_path / "out")
    first = view(browser, "sweep")
    for control, option in [("#result", "mean_dissipation"), ("#across", "time.end"), ("#style", "lines"), ("#fixed select", "2")]:
        browser.choose(control, option)
    assert view(browser, "sweep")[1] != first[1]
    require_view_is_kept(browser, "sweep")
    browser.open(tmp_path / "out" / "run-0003")
    assert browser.find("#caption").text == "run-0003: parameters.pull = 1, rods.rod.length = 2, time.end = 1"


def test_an_optimization_keeps_its_view_and_its_marks_differ(browser, tmp_path):
    write_case(tmp_path / "a.yaml", changed(DRAGGED, {"output.results": {"U": "mean(rod.velocity_x)"}}))
    goal = {"case": "a.yaml", "maximize": "U", "vary": {"parameters.pull": {"from": 1, "to": 2}, "rods.rod.length": {"from": 3, "to": 4}},
            "max_runs": 6}
    assert rodfsi("optimize", write_case(tmp_path / "goal.yaml", goal), "-j", "1", "-o", tmp_path / "out").returncode == 0
    browser.open(tmp_path / "out")
    marks = browser.chart("progress", "chart.legend.legendItems.map(item => item.strokeStyle)")
    assert len(set(marks)) == len(marks) == 3
    browser.choose("#across", "rods.rod.length")
    assert all(x >= 3 for x, _ in browser.curves("landscape")["runs"])
    require_view_is_kept(browser, "landscape")


def test_a_video_has_every_frame_at_an_even_pace_on_a_busy_machine(browser, tmp_path):
    browser.open(simulate(tmp_path / "run", SHORT_CRAWL).folder)
    browser.value("""Chart.register({id: 'busy', afterUpdate() {
        for (const end = performance.now() + 150 * Math.random() ** 4; performance.now() < end;);
        (window.shown ??= new Set()).add(document.getElementById('clock').textContent);
    }})""")
    video = browser.save("#motion-video", tmp_path / "video")
    assert browser.value("window.shown.size") == 51
    assert times_of_blocks(video.read_bytes()) == list(range(0, 101 * 41, 41))
    browser.driver.get(video.as_uri())
    browser.wait_for("document.querySelector('video').currentTime > 0.5")
    assert browser.value("document.querySelector('video').duration") == pytest.approx(4.141)


def times_of_blocks(data):
    """In milliseconds, from the elements of a Matroska file."""
    segment, cluster, timestamp, block = 0x18538067, 0x1f43b675, 0xe7, 0xa3
    times, place, start = [], 0, 0
    while place < len(data):
        numbers = []
        for _ in range(2):
            width = 9 - data[place].bit_length()
            numbers.append(int.from_bytes(data[place:place + width], "big"))
            place += width
        name, size = numbers[0], numbers[1] % 2**(7 * width)
        if name == timestamp:
            start = int.from_bytes(data[place:place + size], "big")
        if name == block:
            times.append(start + int.from_bytes(data[place + 1:place + 3], "big"))
        place += 0 if name in (segment, cluster) else size
    return times


def test_a_saved_frame_has_its_time(browser, tmp_path):
    browser.open(simulate(tmp_path / "run", SHORT_CRAWL).folder)
    last = browser.save("#motion-svg", tmp_path / "last")
    browser.find("#time").send_keys(Keys.LEFT)
    earlier = browser.save("#motion-svg", tmp_path / "earlier")
    assert (last.name, earlier.name) == ("run-motion-t1.svg", "run-motion-t0.98.svg")
    assert ">t = 0.98<" in earlier.read_text()


@pytest.mark.parametrize("case", [SHORT_FLAP, shipped("pillars")], ids=["flap", "pillars"])
def test_every_column_can_be_reached(browser, tmp_path, case):
    result = simulate(tmp_path / "run", case)
    header, *rows = (result.folder / "history.csv").read_text().splitlines()
    names = header.split(",")[1:]
    browser.open(result.folder)
    browser.find("summary").click()
    shown = dict(browser.value("[...document.querySelectorAll('#last tr')].map(row => [...row.cells].map(cell => cell.textContent))"))
    assert list(shown) == names and len(names) > 32
    largest = max(names, key=lambda name: np.nan_to_num(result[name][-1]))
    assert shown[largest] == f"{result[largest][-1]:.6g}"
    if len(rows) > 1:
        assert sorted(browser.value("[...document.getElementById('column').options].map(option => option.text)")) == sorted(names)
        browser.choose("#column", names[-8])
        assert np.array(browser.curves("history")[names[-8]])[-1, 1] == pytest.approx(result[names[-8]][-1])


def test_a_phone_shows_a_large_flow_with_whole_titles_and_words(browser, tmp_path):
    browser.open_narrow(simulate(tmp_path / "run", SHORT_FLAP).folder, 390)
    browser.choose("#zoom", "wide")
    assert browser.value("document.documentElement.scrollWidth") <= 390
    assert browser.chart("motion", "chart.chartArea.width") > 260
    for name in browser.charts():
        for ticks, title, room in browser.chart(name, """Object.values(chart.scales).map(scale => {
                chart.ctx.font = '14px system-ui, sans-serif';
                const room = scale.isHorizontal() ? chart.width : chart.height;
                return [scale.ticks.length, chart.ctx.measureText(scale.options.title.text).width, room]; })"""):
            assert ticks >= 2 and title < room, name
    assert browser.value("""[...document.querySelectorAll('#numbers th, #results dt')].flatMap(cell =>
        [...cell.textContent.matchAll(/\\w+/g)].filter(word => {
            const range = new Range();
            range.setStart(cell.firstChild, word.index);
            range.setEnd(cell.firstChild, word.index + word[0].length);
            return range.getClientRects().length > 1;
        }).map(word => word[0]))""") == []


def test_the_mean_flow_is_around_a_body_that_has_travelled(browser, tmp_path):
    result = simulate(tmp_path / "run", changed(shipped("squirmer"), {"time.end": 24, "output.average": None}))
    low_x, low_y, high_x, high_y = json.loads((result.folder / "mean_flow.json").read_text())["window"]
    assert result["cell.x"][0] < low_x < result.at("cell.x", 12) and low_y < result.at("cell.y", 12) < high_y
    assert result["cell.x"][-1] < high_x
    browser.open(result.folder)
    white = browser.chart("mean", """(({left, top, width, height}) => new Uint32Array(chart.ctx.getImageData(left, top, width, height)
        .data.buffer).filter(pixel => pixel === 0xffffffff).length / (width * height))(chart.chartArea)""")
    assert white * (high_x - low_x) * (high_y - low_y) == pytest.approx(np.pi, rel=0.25)


def test_no_chart_is_all_zero(browser, tmp_path):
    browser.open(simulate(tmp_path / "run", {"fluid": DRAG, "rods": [rod(stiffness="rigid")], "time": {"end": 1}}).folder)
    assert not browser.charts() & {"energy", "power", "curvature"}
    browser.choose("#column", "dissipation")
    assert "history" not in browser.charts() and browser.find("#history-note").text == "It is zero throughout."


def test_the_view_in_space_turns_zooms_and_is_kept(browser, run):
    def picture():
        return browser.value("document.getElementById('space').toDataURL()")

    browser.open(run(changed(shipped("bacterium"), {"time.end": 3})).folder)
    seen, canvas = [picture()], browser.find("#space")
    browser.value("document.getElementById('space').scrollIntoView()")
    ActionChains(browser.driver).drag_and_drop_by_offset(canvas, 80, 20).perform()
    seen.append(picture())
    browser.find("#magnify").send_keys(Keys.RIGHT)
    seen.append(picture())
    assert len(set(seen)) == 3
    browser.driver.refresh()
    browser.wait_for("document.body.dataset.ready")
    assert picture() == seen[-1]
