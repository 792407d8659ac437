import csv
import errno
import io
import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace
from xml.etree import ElementTree

import openpyxl
import psutil
import pytest
from audits import LOW_HEAD, column, has_ended, houses, portfolio, started, until, workers_of
from kit import enrich, run

import ifcplumb
from ifcplumb import cli
from ifcplumb.export.portfolio import files
from ifcplumb.portfolio import auditing, isolation, progress
from ifcplumb.sample_models import apartment_house


def test_the_real_models_and_three_bad_files(shared, tmp_path):
    bad = tmp_path / "bad"
    bad.mkdir()
    (bad / "empty.ifc").touch()
    (bad / "cut.ifc").write_bytes(apartment_house(1, 1)[:5000])
    (bad / "letter.ifc").write_text("Dear Sir")
    assert run("audit", shared / "models", bad, "-o", tmp_path / "out", "--jobs", "2", "--lang", "en").returncode == 1
    buildings = {one["name"]: one for one in portfolio(tmp_path / "out")["buildings"]}
    for name, cause in {"empty": "is empty", "cut": "is truncated", "letter": "not an IFC"}.items():
        failed = buildings.pop(name)
        assert (failed["status"], f"{name}.ifc" in failed["reason"], cause in failed["reason"]) == (
            "failed",
            True,
            True,
        )
    assert set(buildings) == {path.stem for path in (shared / "models").glob("*.ifc*")}
    assert [one["reason"] for one in buildings.values()] == [None] * len(buildings)
    assert buildings["ddscad_heating_2x3"]["status"] == "ok"  # it has no plumbing
    checked, audited = ifcplumb.check(shared / "models" / "renga_flat_vk.ifc"), buildings["renga_flat_vk"]
    assert (audited["status"], audited["errors"]) == ("findings", checked.count("error"))
    assert [one["id"] for one in audited["findings"]] == [one.id for one in checked.findings]


def test_a_second_run_does_only_what_changed(tmp_path, monkeypatch):
    models, out = houses(tmp_path / "models", 2), tmp_path / "out"
    (houses(models / "east", 1) / "house0.ifc").rename(models / "east" / "wing.ifc")
    (models / "broken.ifc").touch()

    def audit():
        return ifcplumb.audit(models, output=out)

    assert column(audit(), "cached") == [False] * 4
    (models / "house1.ifc").rename(models / "house2.ifc")
    again = audit()
    assert (column(again, "cached"), again.removed) == ([True] * 4, ("house1",))
    assert [change and change.status for change in column(again, "change")] == [None] * 4
    (models / "east" / "ifcplumb.toml").write_text(LOW_HEAD)
    (models / "house0.ifc").write_bytes(apartment_house(1, 2))
    third = audit()
    assert column(third, "cached") == [True, False, True, False]
    wing = third.buildings[-1]
    assert {one.rule for one in wing.findings if one.id in wing.change.new} == {"supply-head"}
    for entry in (out / "cache").glob("*.json"):
        entry.write_text('{"outcome": {"findings": 3')
    assert ifcplumb.audit(models / "broken.ifc", output=out).buildings[0].cached is False
    monkeypatch.setattr(auditing, "program_fingerprint", lambda: "9.9")
    upgraded = ifcplumb.audit(models / "broken.ifc", output=out).buildings[0]
    assert (upgraded.cached, "the audit has 9.9" in upgraded.reason) == (False, True)


def test_reports_and_enriched_models_are_written_again_if_lost(tmp_path):
    models = houses(tmp_path, 1)

    def audit():
        return ifcplumb.audit(models, output=models / "out", reports=True, enrich=True).buildings

    report = models / "out" / audit()[0].report
    assert b"IfcPlumb_Pipe" in report.with_name("house0.ifc").read_bytes()
    assert [one.cached for one in audit()] == [True]
    report.unlink()
    assert [one.cached for one in audit()] == [False]
    assert report.exists()


@pytest.mark.parametrize(
    ("fault", "reason"),
    [
        ("import os; os.abort()", "The worker crashed"),
        ("raise OSError('нет места')", "OSError: нет места"),
        ("import time; time.sleep(600)", "time limit of 3 s"),
        ("import time; held = b'x' * 400_000_000; time.sleep(600)", "memory limit of 200 MB"),
    ],
)
def test_a_crash_a_hang_or_greed_fails_the_building_and_is_not_remembered(tmp_path, monkeypatch, fault, reason):
    models, limits = houses(tmp_path / "models", 1), {"timeout_s": 3 if "time l" in reason else 100, "memory_mb": 200}
    with monkeypatch.context() as patch:
        patch.setenv("PYTHONIOENCODING", "cp1251")
        patch.setattr(isolation, "_WORKER", [sys.executable, "-c", fault])
        (failed,) = ifcplumb.audit(models, output=tmp_path / "out", **limits).buildings
    assert (failed.status, reason in failed.reason) == ("failed", True)
    assert not [child for child in psutil.Process().children() if fault in child.cmdline()]
    assert not list((tmp_path / "out" / "cache").glob("*.json"))


def test_a_killed_worker_fails_its_building_alone(tmp_path):
    audit = started(houses(tmp_path / "models", 2), "-o", tmp_path / "out", "--jobs", 1)
    until(lambda: workers_of(audit))[0].kill()
    printed, _ = audit.communicate()
    assert (audit.returncode, "house1: The worker crashed" in printed) == (1, True)
    assert [one["status"] == "failed" for one in portfolio(tmp_path / "out")["buildings"]] == [False, True]


def test_a_killed_run_leaves_no_worker_and_resumes(tmp_path):
    models, out = houses(tmp_path / "models", 3), tmp_path / "out"
    audit = started(models, "-o", out, "--jobs", 1)
    until(lambda: list(out.glob("cache/*.json")))
    workers = until(lambda: workers_of(audit))
    audit.kill()
    audit.communicate()
    until(lambda: all(map(has_ended, workers)))
    done = len(list(out.glob("cache/*.json")))
    resumed = ifcplumb.audit(models, output=out)
    assert 1 <= sum(column(resumed, "cached")) == done < 3
    assert resumed.count("failed") == 0


@pytest.mark.skipif(os.name == "nt", reason="Ctrl+C cannot be sent to one process")
def test_ctrl_c_ends_the_workers_and_says_how_to_go_on(tmp_path):
    # A shell starts a job in the background with the signal ignored, and a child inherits that.
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    audit = started(houses(tmp_path / "models", 2), "-o", tmp_path / "out", "--jobs", 1)
    signal.signal(signal.SIGINT, before)
    workers = until(lambda: workers_of(audit))
    audit.send_signal(signal.SIGINT)
    assert audit.communicate() == ("", "The audit was interrupted. Run it again: it goes on from here.\n")
    assert (audit.returncode, all(map(has_ended, workers))) == (130, True)


def test_two_runs_into_one_folder_take_turns(tmp_path):
    audits = [started(houses(tmp_path / "models", 2), "-o", tmp_path / "out")]
    audits.append(started(tmp_path / "models", "-o", tmp_path / "out"))
    assert sorted(audit.communicate()[0].split()[-1] for audit in audits) == ["0.", "2."]  # from the cache
    assert [audit.returncode for audit in audits] == [0, 0]


def test_a_write_that_fails_midway_leaves_the_last_portfolio_whole(tmp_path, monkeypatch):
    models, out = houses(tmp_path / "models", 1), tmp_path / "out"
    ifcplumb.audit(models, output=out)
    before = {path: path.read_bytes() for path in out.iterdir() if path.is_file()}
    houses(models, 2)

    def until_the_disk_is_full():
        yield "half"
        raise OSError(errno.ENOSPC, "No space left on device")

    with monkeypatch.context() as patch:
        whole = auditing.portfolio_files
        patch.setattr(auditing, "portfolio_files", lambda *of: whole(*of) | {"junit.xml": until_the_disk_is_full()})
        with pytest.raises(ifcplumb.InputError, match=r"junit\.xml: cannot be written: No space"):
            ifcplumb.audit(models, output=out)
    assert {path: path.read_bytes() for path in out.iterdir() if path.is_file()} == before
    assert column(ifcplumb.audit(models, output=out), "cached") == [True, True]


def test_the_changes_outlive_a_workbook_that_was_held_open(tmp_path):
    def removed():
        return ifcplumb.audit(tmp_path, output=tmp_path / "out").removed

    for name in ("a.ifc", "b.ifc"):
        (tmp_path / name).touch()
    removed()
    (tmp_path / "b.ifc").unlink()
    workbook = tmp_path / "out" / "portfolio.xlsx"
    workbook.unlink()
    workbook.mkdir()  # no more to be replaced than a file that Excel holds
    with pytest.raises(ifcplumb.InputError, match="close it and run again"):
        removed()
    workbook.rmdir()
    assert [removed(), removed()] == [("b",), ()]


@pytest.mark.skipif(sys.platform != "linux", reason="other systems have no such names")
def test_a_name_in_another_code_page_is_known_again(tmp_path):
    (tmp_path / os.fsdecode("Дом.ifc".encode("cp866"))).touch()
    ifcplumb.audit(tmp_path, output=tmp_path / "out")
    again = ifcplumb.audit(tmp_path, output=tmp_path / "out")
    assert (again.removed, column(again, "change")) == ((), [None])


def test_a_users_folder_of_buildings_is_audited_and_never_written_to(tmp_path):
    (tmp_path / "buildings").mkdir()
    (tmp_path / "buildings" / "a.ifc").touch()
    for _ in range(2):
        assert column(ifcplumb.audit(tmp_path, output=tmp_path), "name") == ["a"]
    with pytest.raises(ifcplumb.InputError, match="buildings: the audit needs this folder"):
        ifcplumb.audit(tmp_path, output=tmp_path, reports=True)
    assert os.listdir(tmp_path / "buildings") == ["a.ifc"]  # noqa: PTH208


def test_a_glob_reaches_the_audit_unexpanded_on_windows_too(tmp_path, monkeypatch, capsys):
    def as_on_windows(windows_expand_args=True, app=cli.app, **options):
        assert not windows_expand_args
        return app(**options)

    (tmp_path / "a.ifc").touch()
    for name in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(name, str(tmp_path))
    monkeypatch.setattr(cli, "app", as_on_windows)
    monkeypatch.setattr(cli.gc, "freeze", lambda: None)
    monkeypatch.setattr(sys, "argv", ["ifcplumb", "--lang", "en", "audit", "~/*.ifc", "-o", "~/out"])
    with pytest.raises(SystemExit, match="1"):
        cli.main()
    assert "Buildings: 1." in capsys.readouterr().out
    assert (tmp_path / "out" / "portfolio.json").exists()


def test_a_time_left_of_days_is_in_hours(monkeypatch):
    times = iter([0, 3601])
    with monkeypatch.context() as patch:
        clock = progress._Clock(ifcplumb.api.wording("ru"))
        patch.setattr(progress, "time", SimpleNamespace(monotonic=lambda: next(times)))
        assert clock.line("auditing", 1, 32, 1 / 32).endswith("Осталось около 31:00:31.")


@pytest.fixture(scope="module")
def written(tmp_path_factory):
    folder = tmp_path_factory.mktemp("audit")
    (houses(folder / "low", 2) / "ifcplumb.toml").write_text(LOW_HEAD)
    (folder / "low" / "house0.ifc").rename(folder / "low" / "=1+1 & #Дом; 5%.ifc")
    (folder / "low" / "house1.ifc").rename(folder / "a sound one.ifc")
    (folder / "broken.ifc").touch()
    return ifcplumb.audit(folder, output=folder / "out", reports=True, lang="ru"), folder / "out"


def test_the_tables_rank_the_buildings_and_keep_names_as_text(written):
    audited, out = written
    errors = audited.buildings[0].errors
    assert (out / "portfolio.csv").read_bytes().startswith(b"\xef\xbb\xbf")
    rows = list(csv.reader((out / "portfolio.csv").read_text(encoding="utf-8-sig").splitlines(), delimiter=";"))
    assert [(row[0], row[2]) for row in rows[1:]] == [
        ("broken", ""),
        ("'=1+1 & #Дом; 5%", str(errors)),
        ("a sound one", "0"),
    ]
    sheet = openpyxl.load_workbook(out / "portfolio.xlsx")["Здания"]
    assert (sheet["A5"].value, sheet["A5"].data_type, sheet["C5"].value, sheet["E5"].value) == (
        "=1+1 & #Дом; 5%",
        "s",
        errors,
        100,
    )
    cases = ElementTree.parse(out / "junit.xml").findall("testsuite/testcase")
    assert [case[0].tag for case in cases] == ["failure", "system-out", "error"]
    assert portfolio(out) == ifcplumb.to_dict(audited)


def test_a_table_too_long_for_a_worksheet_goes_on_in_the_next(written, monkeypatch):
    monkeypatch.setattr(files, "_ROWS_TO_A_SHEET", 2)
    (content,) = files.portfolio_files(written[0], ifcplumb.api.wording("en"))["portfolio.xlsx"]
    book = openpyxl.load_workbook(io.BytesIO(content))
    assert [[cell.value for cell in book[name]["A"][2:]] for name in ("Buildings (1)", "Buildings (2)")] == [
        ["Building", "broken", "=1+1 & #Дом; 5%"],
        ["Building", "a sound one"],
    ]
    listed = [cell.value for sheet in book if sheet.title.startswith("Every finding") for cell in sheet["E"][3:]]
    assert sorted(listed) == sorted(finding.id for one in written[0].buildings for finding in one.findings)


def test_the_dashboard_loads_no_geometry():
    code = "import sys, ifcplumb.portfolio.auditing; print({'numpy', 'shapely', 'ifcopenshell'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"


@pytest.mark.skipif(not shutil.which("chromium"), reason="needs Chromium")
def test_the_dashboard_is_offline_and_links_to_the_reports(written):
    from playwright.sync_api import expect, sync_playwright

    url, events = (written[1] / "portfolio.html").as_uri(), []
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=shutil.which("chromium")).new_page()
        page.on("request", lambda request: events.append(request.url))
        page.on("console", lambda message: events.append(message.text))
        page.goto(url)
        expect(page.locator("[data-table=audit-rules] tbody tr").first).to_contain_text("supply-head")
        expect(page.locator("[data-table=audit-buildings] tbody tr")).to_have_class(["failed", "severity-3", "ok"])
        assert events == [url]
        page.locator("[data-table=audit-buildings] a").first.click()
        expect(page.locator("h1")).to_contain_text("=1+1 & #Дом; 5%")


@pytest.mark.parametrize(("options", "cause"), [({"jobs": 0}, "--jobs must be"), ({}, "no IFC model was found")])
def test_an_audit_of_nothing_is_refused(tmp_path, options, cause):
    with pytest.raises(ifcplumb.InputError, match=cause):
        ifcplumb.audit(tmp_path, output=tmp_path / "out", **options)
    assert not Path(tmp_path / "out").exists()


def test_an_audit_of_our_outputs_alone_says_so(tmp_path):
    (tmp_path / "proposal.ifc").write_bytes(enrich(apartment_house(1, 1)))
    with pytest.raises(ifcplumb.InputError, match="only outputs of ifcplumb"):
        ifcplumb.audit(tmp_path, output=tmp_path / "out")


def test_an_audit_names_its_editions_and_takes_one_for_all(tmp_path):
    models, out = houses(tmp_path / "models", 1), tmp_path / "out"
    (houses(models / "new", 1) / "ifcplumb.toml").write_text('code = "sp30-2020"')
    assert sorted(column(ifcplumb.audit(models, output=out), "code")) == ["snip-1985", "sp30-2020"]
    assert "Calculated by SNiP 2.04.01-85*, SP 30.13330.2020." in (out / "portfolio.html").read_text(encoding="utf-8")
    run("audit", models, "-o", out, "--code", "SP30-2020")
    assert [one["code"] for one in portfolio(out)["buildings"]] == ["sp30-2020"] * 2
    with pytest.raises(ifcplumb.InputError, match="no edition 'sp30'"):
        ifcplumb.audit(models, output=out, code="sp30")
