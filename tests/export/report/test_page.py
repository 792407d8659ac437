"""The page, driven in Chromium. Every test also fails on an error in the console, a dialog or a request."""

import io
import shutil
from contextlib import contextmanager

import numpy as np
import pytest
from kit import Model
from matplotlib.image import imread
from playwright.sync_api import expect, sync_playwright
from reports import BOOSTED, HOSTILE, hostile_house

import ifcplumb
from ifcplumb.export.report.page import data
from ifcplumb.sample_models import apartment_house

pytestmark = pytest.mark.skipif(not shutil.which("chromium"), reason="needs Chromium")
COLD, HOT, ERROR, SELECTED = (0x15, 0x60, 0xBD), (0xD6, 0x27, 0x18), (0xC6, 0x28, 0x28), (0xC4, 0x00, 0xD6)
NO_WEBGL = """const own = HTMLCanvasElement.prototype.getContext;
HTMLCanvasElement.prototype.getContext = function (kind, ...rest) {
  return kind === "2d" ? own.call(this, kind, ...rest) : null;
};"""


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=shutil.which("chromium"))


def written(folder, content, project=None, lang="en"):
    (folder / "house.ifc").write_bytes(content)
    results = ifcplumb.size(folder / "house.ifc", project=project, output=folder / "out", formats=["html"], lang=lang)
    return results, (folder / "out" / "report.html").as_uri()


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    return written(tmp_path_factory.mktemp("page"), apartment_house(3, 2), BOOSTED)


@contextmanager
def opened(browser, url, script=None, **options):
    page, requests, faults = browser.new_page(**options), [], []
    page.set_default_timeout(20_000)
    page.on("request", lambda request: requests.append(request.url))
    page.on("console", lambda message: message.type == "error" and faults.append(message.text))
    page.on("pageerror", faults.append)
    page.on("dialog", faults.append)
    if script:
        page.add_init_script(script)
    page.goto(url)
    yield page
    page.close()
    assert (requests, faults) == ([url], [])


@pytest.fixture
def page(browser, report):
    with opened(browser, report[1]) as page:
        yield page


def rows(page, table):
    return page.locator(f"[data-table={table}] tbody tr")


def column(page, table, number):
    return rows(page, table).locator(f"td:nth-child({number})").all_text_contents()


def pixels(page, colour):
    """Where the view shows a colour, as (y, x)."""
    page.locator("#stage").scroll_into_view_if_needed()
    page.wait_for_selector("#stage[data-painted]")
    picture = imread(io.BytesIO(page.locator("#stage").screenshot()))[..., :3] * 255
    return np.argwhere(np.abs(picture - colour).max(axis=2) < 12)


def test_the_first_screen_has_the_verdict_the_figures_and_the_assumptions(page, report):
    expect(page.locator(".verdict.error")).to_be_in_viewport()
    expect(page.locator(".figures")).to_contain_text(f"{report[0].supplies[0].required_head_m:.1f} m")
    expect(rows(page, "assumptions").first).to_be_in_viewport()


@pytest.mark.parametrize(("script", "painter"), [(None, "webgl"), (NO_WEBGL, "canvas")], ids=["webgl", "canvas"])
def test_clicking_a_pipe_selects_its_row_and_shows_its_working(browser, report, script, painter):
    results, url = report
    with opened(browser, url, script) as page:
        page.select_option("#system", label="В1 cold water")
        blue = pixels(page, COLD)
        assert page.get_attribute("#stage", "data-painter") == painter
        assert len(pixels(page, HOT)) == 0
        y, x = blue[blue[:, 1].argmin()]  # the outer end of the inlet
        page.locator("#stage").click(position={"x": int(x) + 2, "y": int(y)})
        inlet = next(pipe for pipe in results.pipes if pipe.guid == results.supplies[0].path[0])
        expect(page.locator("#details")).to_contain_text(inlet.guid)
        expect(page.locator("[aria-selected=true]")).to_contain_text(inlet.guid)
        expect(rows(page, "path").and_(page.locator(".related"))).to_contain_text(inlet.section)
        working = page.locator(".working").text_content()
        assert f"={inlet.flow_l_s:.3f}\xa0l/s" in working
        assert f"={inlet.required.head_loss_m:.3f}\xa0m" in working
        assert f"={inlet.modelled.velocity_m_s:.3f}\xa0m/s" in working
        page.get_by_role("button", name="In the table").click()
        expect(page.locator("[aria-selected=true]")).to_be_in_viewport()


def test_a_finding_selects_its_pipes_and_a_pipe_shows_its_finding(page, report):
    number, finding = next(pair for pair in enumerate(report[0].findings) if pair[1].rule == "meter-size")
    assert len(pixels(page, SELECTED)) == 0
    rows(page, "findings").nth(number).click()
    expect(page.locator("#details")).to_contain_text(finding.id)
    assert len(pixels(page, SELECTED)) > 20
    expect(rows(page, "meters").and_(page.locator(".related")).first).to_be_attached()
    rows(page, "meters").and_(page.locator(".related")).first.click()
    expect(page.locator("#details .finding").first).to_contain_text("11.3")
    page.keyboard.press("Escape")
    expect(page.locator("#details")).to_be_hidden()
    expect(page.locator(".related")).to_have_count(0)


def test_the_view_is_coloured_by_system_velocity_or_finding(page):
    assert min(len(pixels(page, COLD)), len(pixels(page, HOT))) > 50
    page.select_option("#colouring", "finding")
    assert len(pixels(page, COLD)) == 0
    assert len(pixels(page, ERROR)) > 10
    page.select_option("#colouring", "velocity")
    expect(page.locator("#legend")).to_contain_text("0.7 to 1.2 m/s")


def test_filters_and_search_narrow_the_tables(page, report):
    results = report[0]
    page.select_option("#storey", label="Storey 2")
    page.select_option("#system", label="Т3 hot water")
    expected = {pipe.guid for pipe in results.pipes if (pipe.storey, pipe.system) == ("Storey 2", "hot")}
    assert set(column(page, "water-pipes", 13)) == expected
    assert rows(page, "drains").count() == 0
    assert set(column(page, "bill", 2)) == {"Т3", ""}
    expect(page.locator("#shown")).to_have_text(": Storey 2, Т3 hot water")
    assert rows(page, "fixtures").count() == 6  # all but the two WCs
    page.select_option("#storey", label="All storeys")
    page.select_option("#system", label="All systems")
    page.fill("#search", "k1-2")  # in Latin letters
    expect(rows(page, "outlets")).to_have_count(1)
    page.fill("#search", results.pipes[-1].guid)
    page.locator("#found a").last.click()
    expect(page.locator("tr:focus")).to_contain_text(results.pipes[-1].guid)
    page.fill("#search", "no such thing")
    expect(page.locator("#found")).to_have_text("Nothing is found.")


def test_a_table_sorts_all_its_pages(page, report):
    lengths = sorted(round(pipe.length_m, 2) for pipe in report[0].pipes if pipe.system in ("cold", "hot"))
    page.locator("summary", has_text="Water pipes").click()
    table = page.locator("details", has=page.locator("[data-table=water-pipes]"))
    heading = table.get_by_role("button", name="Length, m")
    heading.click()
    assert list(map(float, column(page, "water-pipes", 4))) == lengths[:50]
    heading.click()
    table.get_by_role("button", name="Next").click()
    assert list(map(float, column(page, "water-pipes", 4))) == lengths[::-1][50:100]


def test_it_works_by_keyboard(page):
    rows(page, "path").first.focus()
    for key in ("ArrowDown", "Enter"):
        page.keyboard.press(key)
    expect(rows(page, "path").nth(1)).to_have_attribute("aria-selected", "true")
    page.keyboard.press("Escape")
    before = pixels(page, COLD)
    page.locator("#stage").focus()
    page.keyboard.press("ArrowLeft")
    assert not np.array_equal(before, pixels(page, COLD))
    page.keyboard.press("PageDown")
    expect(page.locator(".working")).to_be_visible()


def test_it_fits_a_phone(browser, report):
    with opened(browser, report[1], viewport={"width": 360, "height": 700}, has_touch=True, is_mobile=True) as page:
        assert page.evaluate("document.documentElement.scrollWidth") == 360
        rows(page, "stacks").first.locator("td").first.tap()
        expect(page.get_by_role("button", name="Close")).to_be_in_viewport(ratio=1)


def test_paper_shows_what_a_filter_hides(page, report):
    page.fill("#search", "no such thing")
    expect(rows(page, "rules")).to_have_count(0)
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    page.emulate_media(media="print")
    expect(rows(page, "rules")).to_have_count(len(report[0].rules))
    expect(page.locator(".toolbar")).to_be_hidden()


def test_the_figures_can_be_read_without_scripts(browser, report):
    with opened(browser, report[1], java_script_enabled=False) as page:
        assert column(page, "indicators", 3)[0] == "36.00"  # 200 residents at 180 l
        assert page.locator("figure svg").count() == 7  # each water's heads and booster; roof, yard and profile


@pytest.mark.parametrize("is_packed", [False, True])
def test_a_models_text_stays_text(browser, tmp_path, monkeypatch, is_packed):
    if is_packed:
        monkeypatch.setattr(data, "_LONGEST_UNPACKED", 0)
    with opened(browser, written(tmp_path, hostile_house(), BOOSTED, "ru")[1]) as page:
        page.wait_for_selector("html.live")
        page.locator("summary", has_text="Санитарные приборы").click()
        assert set(column(page, "fixtures", 1)) == {HOSTILE[name] for name in ("Kitchen sink", "Bath", "Basin", "WC")}
        assert HOSTILE["Storey 2"] in column(page, "fixtures", 3)
        rows(page, "fixtures").filter(has_text="onerror").first.click()
        expect(page.locator("#details-title")).to_contain_text(HOSTILE["Kitchen sink"])
        assert page.locator("img").count() == 0
        assert page.evaluate("document.documentElement.scrollWidth") == page.viewport_size["width"]


def test_a_model_with_no_plumbing_has_a_page_that_says_so(browser, tmp_path):
    with opened(browser, written(tmp_path, Model().content)[1]) as page:
        expect(page.locator(".verdict")).to_contain_text("No plumbing was found")
