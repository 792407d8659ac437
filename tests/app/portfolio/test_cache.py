import os
from dataclasses import replace
from pathlib import Path

import pytest
from audits import column, houses

import ifcplumb
from ifcplumb.export.portfolio.records import Outcome
from ifcplumb.ifc_import import reader
from ifcplumb.portfolio.cache import Cache
from ifcplumb.portfolio.job import Job, digests_of, program_fingerprint
from ifcplumb.portfolio.worker import audit_one

DONE = Outcome(summary="done", is_lasting=True)
OUTPUTS = {"html": "report.html", "json": "results.json", "ifc": "house0.ifc"}


@pytest.fixture
def job(tmp_path):
    model = houses(tmp_path, 1) / "house0.ifc"
    return Job((str(model),), None, (str(model),), digests_of([model]), program_fingerprint(), "en", None, (), 60, 999)


@pytest.fixture
def cache(tmp_path):
    return Cache(tmp_path / "cache")


def asking(job, *formats):
    return replace(job, folder=str(Path(job.models[0]).with_name("outputs")), formats=formats)


def write(job, *formats):
    Path(job.folder).mkdir(exist_ok=True)
    for one in formats:
        Path(job.folder, OUTPUTS[one]).touch()


def test_asking_for_less_runs_nothing_and_for_more_or_another_language_does(job, cache):
    full = asking(job, *OUTPUTS)
    write(full, *OUTPUTS)
    cache.put(full, DONE)
    Path(full.folder, "house0.ifc").unlink()
    assert (cache.get(job), cache.get(asking(job, "json", "html"))) == (DONE, DONE)
    assert (cache.get(full), cache.get(replace(job, language="ru"))) == (None, None)


def test_outputs_that_never_arrived_are_not_taken_for_written(job, cache):
    reports = asking(job, "json", "html")
    write(reports, "json")
    cache.put(reports, DONE)
    assert cache.get(reports) is None


@pytest.mark.parametrize("damage", ["", "{}", "[" * 100_000, '{"findings": 3, "is_lasting": true}'], ids=len)
def test_a_damaged_entry_is_none(job, cache, tmp_path, damage):
    cache.put(job, DONE)
    (entry,) = (tmp_path / "cache").iterdir()
    entry.write_text(damage)
    assert cache.get(job) is None


def test_an_entry_that_cannot_be_written_does_not_end_the_audit(tmp_path):
    (tmp_path / "empty.ifc").touch()
    ifcplumb.audit(tmp_path, output=tmp_path / "out")
    (entry,) = tmp_path.glob("out/cache/*.json")
    entry.unlink()
    entry.mkdir()
    assert "is empty" in ifcplumb.audit(tmp_path, output=tmp_path / "out").buildings[0].reason


def test_an_audit_drops_the_entries_that_were_not_used_for_a_month(job, cache, tmp_path):
    def aged(days):
        for file in (tmp_path / "cache").glob("*.json"):
            then = file.stat().st_mtime - days * 24 * 3600
            os.utime(file, (then, then))

    old, recent = (replace(job, program=name) for name in ("old", "recent"))
    for one in (job, old):
        cache.put(one, DONE)
    (tmp_path / "cache" / "mine.json").touch()
    aged(20)
    cache.put(recent, DONE)
    aged(20)
    assert column(ifcplumb.audit(job.models, output=tmp_path), "cached") == [True]
    assert [cache.get(one) for one in (job, recent, old)] == [DONE, DONE, None]
    assert (tmp_path / "cache" / "mine.json").exists()


def test_a_finding_that_names_its_file_follows_a_new_name(tmp_path):
    model = houses(tmp_path / "models", 1) / "house0.ifc"
    lost = b"#9999999=IFCAXIS2PLACEMENT3D(#9999998,$,$);\nENDSEC;"
    model.write_bytes(lost.join(model.read_bytes().rsplit(b"ENDSEC;", 1)))
    for name in ("first.ifc", "second.ifc"):
        model = model.rename(model.with_name(name))
        (building,) = ifcplumb.audit(model, output=tmp_path / "out").buildings
        assert [one.message.split(":")[0] for one in building.findings if ".ifc" in one.message] == [name]


def test_a_refused_output_is_not_held_against_the_model(job):
    reports = asking(job, "json")
    Path(reports.folder).touch()
    outcome = audit_one(reports)
    assert ("this is a file" in outcome.reason, outcome.is_lasting) == (True, False)


def test_a_want_of_memory_is_not_held_against_the_model(job, monkeypatch):
    def parse(*_):
        raise MemoryError

    monkeypatch.setattr(reader, "parse", parse)
    outcome = audit_one(job)
    assert ("not enough memory" in outcome.reason, outcome.is_lasting) == (True, False)
