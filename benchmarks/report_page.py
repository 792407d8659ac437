"""Measures what the reports add to a run on 25,000 pipes, and how soon the page answers in Chromium.

Run it as `python benchmarks/report_page.py`. It needs the `test` extra, Chromium, and Linux or macOS.
"""

import argparse
import shutil
import tempfile
import time
from pathlib import Path
from statistics import median

from playwright.sync_api import sync_playwright
from size_house import FLATS_FOR_25_000_PIPES, generate, measure

REPORTS = {"html": "report.html", "xlsx": "report.xlsx", "docx": "report.docx", "dxf": "schemes.dxf"}
PAINTED = "new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))"


def answer_seconds(path: Path) -> dict[str, float]:
    """Each time runs from the act to the next painted frame, in a browser that has opened nothing else."""
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=shutil.which("chromium")).new_page()
        table = page.locator("[data-table=water-pipes]")
        acts = {
            "open": lambda: (page.goto(path.as_uri()), page.wait_for_selector("html.live")),
            "show the view": lambda: (page.click("#fit"), page.wait_for_selector("[data-painted]")),
            "select": lambda: (page.press("#stage", "PageDown"), page.click("#to-table")),
            "sort": lambda: table.locator("th").nth(3).click(),
            "filter": lambda: page.select_option("#system", index=1),
            "search": lambda: (page.fill("#search", "В1.100"), page.wait_for_selector("#found a")),
        }
        seconds = {}
        for name, act in acts.items():
            start = time.perf_counter()
            act()
            page.evaluate(PAINTED)
            seconds[name] = time.perf_counter() - start
    return seconds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=3)
    rounds = parser.parse_args().rounds
    with tempfile.TemporaryDirectory() as temporary:
        folder = Path(temporary)
        pipes = generate(folder / "house.ifc", FLATS_FOR_25_000_PIPES, True)
        command = ["-m", "ifcplumb", "size", str(folder / "house.ifc"), "-o", str(folder / "out"), "--formats"]
        runs = [{one: measure([*command, f"ifc,json,{one}"]).seconds for one in ("", *REPORTS)} for _ in range(rounds)]
        print(f"{pipes} pipes, with no report: {median(run[''] for run in runs):.1f} s")
        for one, name in REPORTS.items():
            ratio, megabytes = median(run[one] / run[""] for run in runs), (folder / "out" / name).stat().st_size / 1e6
            print(f"{name:12} {ratio:.2f} times as long, {megabytes:.1f} MB" + " (targets 1.5, 10)" * (one == "html"))
        answers = [answer_seconds(folder / "out" / "report.html") for _ in range(rounds)]
    for act in answers[0]:
        print(f"{act:14} {median(answer[act] for answer in answers):.1f} s (target 3)")


if __name__ == "__main__":
    main()
