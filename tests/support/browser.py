"""Opens a report in headless Chromium, straight from its file, as a user would."""

import os
import shutil
import time
from pathlib import Path
from typing import Any

from selenium import webdriver
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.common.by import By
from selenium.webdriver.support.select import Select
from selenium.webdriver.support.wait import WebDriverWait

FLAGS = ["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
         "--disable-component-update", "--disable-sync", "--disable-dev-shm-usage", "--window-size=1300,1000"]


class Browser:
    def __init__(self) -> None:
        program, driver = shutil.which("chromium"), shutil.which("chromedriver")
        assert program and driver, "install chromium and chromium-driver"
        options: Any = webdriver.ChromeOptions()
        options.binary_location = program
        # Chromium does not start as root with its sandbox on.
        for flag in FLAGS + (["--no-sandbox"] if os.geteuid() == 0 else []):
            options.add_argument(flag)
        options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
        self.driver: Any = webdriver.Chrome(service=Service(driver), options=options)

    def open(self, folder: Path) -> None:
        self.driver.get((folder / "report.html").as_uri())
        self.wait_for("document.body.dataset.ready")

    def wait_for(self, condition: str) -> None:
        def holds(_: Any) -> Any:
            assert self.errors() == []
            return self.value(condition)

        WebDriverWait(self.driver, 60, poll_frequency=0.05).until(holds)

    def errors(self) -> list[str]:
        """What the console has got since the last call."""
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
        self.driver.execute_cdp_cmd("Browser.setDownloadBehavior", {"behavior": "allow", "downloadPath": str(folder)})
        time.sleep(0.15)  # Chromium drops downloads beyond ten a second
        self.find(button).click()

        def finished(_: Any) -> list[Path]:
            return [path for path in folder.iterdir() if path.suffix in (".svg", ".png", ".webm")]

        return Path(WebDriverWait(self.driver, 60, poll_frequency=0.05).until(finished)[0])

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
