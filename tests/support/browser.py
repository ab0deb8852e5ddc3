"""Opens a report in headless Chromium or Firefox, straight from its file, as a user would."""

import os
import shutil
import tempfile
import time
from pathlib import Path
from typing import Any, Callable, Optional

from selenium import webdriver
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.firefox.service import Service as FirefoxService
from selenium.webdriver.common.by import By
from selenium.webdriver.support.select import Select
from selenium.webdriver.support.wait import WebDriverWait

from support.program import PROGRAM

FLAGS = ["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
         "--disable-component-update", "--disable-sync", "--disable-dev-shm-usage", "--window-size=1300,1000"]


def geckodriver() -> Optional[str]:
    """Debian has none, so `./dev` takes conda-forge's if it can."""
    return shutil.which("geckodriver") or shutil.which("geckodriver", path=PROGRAM.parent / "geckodriver" / "bin")


def chromium(downloads: str) -> Any:
    program, driver = shutil.which("chromium"), shutil.which("chromedriver")
    assert program and driver, "install chromium and chromium-driver"
    options: Any = webdriver.ChromeOptions()
    options.binary_location = program
    # Chromium does not start as root with its sandbox on.
    for flag in FLAGS + (["--no-sandbox"] if os.geteuid() == 0 else []):
        options.add_argument(flag)
    options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
    started: Any = webdriver.Chrome(service=Service(driver), options=options)
    started.execute_cdp_cmd("Browser.setDownloadBehavior", {"behavior": "allow", "downloadPath": downloads})
    return started


def firefox(downloads: str) -> Any:
    options: Any = webdriver.FirefoxOptions()
    options.binary_location = shutil.which("firefox-esr")
    for flag in ("-headless", "--width=1300", "--height=1000"):
        options.add_argument(flag)
    for name, value in {"browser.download.folderList": 2, "browser.download.dir": downloads, "network.manage-offline-status": False,
                        "browser.download.alwaysOpenPanel": False, "media.autoplay.default": 0}.items():
        options.set_preference(name, value)
    return webdriver.Firefox(service=FirefoxService(str(geckodriver()), log_path=os.devnull), options=options)


class Browser:
    def __init__(self, start: Callable[[str], Any] = chromium) -> None:
        self.downloads = tempfile.TemporaryDirectory()
        self.driver = start(self.downloads.name)

    def open(self, folder: Path) -> None:
        self.visit((folder / "report.html").as_uri())

    def visit(self, address: str) -> None:
        self.driver.get(address)
        self.wait_for("document.body.dataset.ready")

    def open_narrow(self, folder: Path, width: int) -> None:
        """A window cannot be as narrow as a phone, but a frame can."""
        page = folder.parent / "narrow.html"
        page.write_text(f'<iframe src="{(folder / "report.html").as_uri()}" width="{width}" height="900" style="border: 0"></iframe>')
        self.driver.get(page.as_uri())
        self.driver.switch_to.frame(0)
        self.wait_for("document.body?.dataset.ready")

    def wait_for(self, condition: str) -> None:
        def holds(_: Any) -> Any:
            assert self.errors() == []
            return self.value(condition)

        WebDriverWait(self.driver, 60, poll_frequency=0.05).until(holds)

    def errors(self) -> list[str]:
        """What the console has got since the last call. Only Chromium tells."""
        if self.driver.name == "firefox":
            return []
        return [entry["message"] for entry in self.driver.get_log("browser") if entry["level"] == "SEVERE"]

    def value(self, expression: str) -> Any:
        return self.driver.execute_script("return " + expression)

    def find(self, selector: str) -> Any:
        return self.driver.find_element(By.CSS_SELECTOR, selector)

    def choose(self, selector: str, text: str) -> None:
        menu: Any = Select(self.find(selector))
        menu.select_by_index([option.text for option in menu.options].index(text))

    def save(self, button: str, folder: Path) -> Path:
        """The file that a button downloads into a new folder."""
        folder.mkdir()
        time.sleep(0.15)  # Chromium drops downloads beyond ten a second
        self.find(button).click()

        def finished(_: Any) -> list[Path]:
            files = list(Path(self.downloads.name).iterdir())
            return files if len(files) == 1 and files[0].suffix in (".svg", ".png", ".webm") and files[0].stat().st_size else []

        return Path(shutil.move(WebDriverWait(self.driver, 120, poll_frequency=0.05).until(finished)[0], folder))

    def charts(self) -> set[str]:
        """The ids of those that can be seen."""
        return set(self.value("[...document.querySelectorAll('canvas')].filter(c => c.offsetParent).map(c => c.id)"))

    def chart(self, name: str, expression: str) -> Any:
        """An expression of `chart`, the Chart.js object."""
        return self.value(f"(chart => {expression})(Chart.getChart('{name}'))")

    def curves(self, name: str) -> dict[str, list[list[float]]]:
        return dict(self.chart(name, "chart.data.datasets.map(set => [set.label, set.data.map(p => [p.x, p.y])])"))

    def colour(self, name: str, x: float, y: float) -> list[int]:
        """Of the pixel at a point of the axes."""
        place = f"chart.scales.x.getPixelForValue({x}), chart.scales.y.getPixelForValue({y})"
        return list(self.chart(name, f"[...chart.ctx.getImageData({place}, 1, 1).data.slice(0, 3)]"))
