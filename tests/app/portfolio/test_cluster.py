import json
import socket
import subprocess
import sys
from contextlib import ExitStack

import pytest
from audits import column, houses, portfolio, started, until, workers_of

import ifcplumb
from ifcplumb.portfolio import runners


@pytest.fixture
def cluster(tmp_path):
    """Starts one on loopback, and gives its address, its scheduler and its workers."""
    contact = tmp_path / "scheduler.json"
    with ExitStack() as stack:

        def dask(*arguments):
            common = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
            command = [sys.executable, "-m", "dask", *arguments, *common, "--scheduler-file", str(contact)]
            process = stack.enter_context(subprocess.Popen(command, cwd=tmp_path))
            stack.callback(process.kill)
            return process

        def start(count):
            scheduler = dask("scheduler", "--port", "0")
            workers = [dask("worker", "--nthreads", "1", "--no-nanny") for _ in range(count)]
            until(lambda: contact.exists() and contact.read_text().strip().endswith("}"))
            return json.loads(contact.read_text())["address"], scheduler, workers

        yield start


def test_a_cluster_that_loses_a_worker_gives_the_same_portfolio(tmp_path, cluster, request):
    models, (address, _, workers) = houses(tmp_path / "models", 4), cluster(2)
    (models / "broken.ifc").touch()
    audit = started(models, "-o", tmp_path / "far", "--scheduler", address)
    request.addfinalizer(audit.kill)
    until(lambda: [worker for worker in workers if workers_of(worker)])[0].kill()
    assert "Failed: 1." in audit.communicate(timeout=240)[0]
    ifcplumb.audit(models, output=tmp_path / "near")
    assert portfolio(tmp_path / "far") == portfolio(tmp_path / "near")


def test_a_lost_scheduler_is_told_in_one_line_and_what_was_done_is_kept(tmp_path, cluster, request):
    models, out, (address, scheduler, _) = houses(tmp_path / "models", 3), tmp_path / "out", cluster(1)
    audit = started(models, "-o", out, "--scheduler", address)
    request.addfinalizer(audit.kill)
    until(lambda: list(out.glob("cache/*.json")))
    scheduler.kill()
    (line,) = audit.communicate(timeout=240)[1].splitlines()
    assert (audit.returncode, f"{address}: the scheduler was lost" in line) == (2, True)
    assert set(column(ifcplumb.audit(models, output=out), "cached")) == {True, False}


def test_an_audit_does_not_wait_for_ever_once_all_workers_are_lost(tmp_path, cluster, monkeypatch):
    address, _, (worker,) = cluster(1)

    def progress(stage, done, *_):
        if stage == "auditing" and done:
            monkeypatch.setattr(runners, "_WITHOUT_WORKERS_S", 1)
            worker.kill()

    with pytest.raises(ifcplumb.InputError, match="the scheduler has no workers"):
        ifcplumb.audit(houses(tmp_path / "models", 3), output=tmp_path / "out", scheduler=address, progress=progress)


def test_a_job_that_the_cluster_cannot_run_fails_its_building(tmp_path, cluster, monkeypatch):
    monkeypatch.setattr(runners, "run_apart", len)
    audited = ifcplumb.audit(houses(tmp_path / "models", 1), output=tmp_path / "out", scheduler=cluster(1)[0])
    assert audited.buildings[0].reason.startswith("The cluster could not run it: TypeError")


@pytest.mark.parametrize(
    ("scheme", "cause"), [("tcp", "no Dask scheduler answers"), ("tls", "TLS configuration"), ("http", "cannot use")]
)
def test_an_address_with_no_scheduler_is_refused(tmp_path, monkeypatch, scheme, cause):
    monkeypatch.setattr(runners, "_CONNECT_S", 1)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        address = f"{scheme}://127.0.0.1:{deaf.getsockname()[1]}"
        with pytest.raises(ifcplumb.InputError, match=cause):
            ifcplumb.audit(houses(tmp_path, 1), output=tmp_path / "out", scheduler=address)
