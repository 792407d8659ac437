import json
import subprocess
import sys
from contextlib import ExitStack

from audits import houses, portfolio, started, until, workers_of

import ifcplumb


def test_a_cluster_that_loses_a_worker_gives_the_same_portfolio(tmp_path):
    models, contact = houses(tmp_path / "models", 4), tmp_path / "scheduler.json"
    (models / "broken.ifc").touch()
    with ExitStack() as stack:

        def dask(*arguments):
            common = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
            command = [sys.executable, "-m", "dask", *arguments, *common, "--scheduler-file", str(contact)]
            process = stack.enter_context(subprocess.Popen(command, cwd=tmp_path))
            stack.callback(process.kill)
            return process

        dask("scheduler", "--port", "0")
        workers = [dask("worker", "--nthreads", "1", "--no-nanny") for _ in range(2)]
        until(lambda: contact.exists() and contact.read_text().strip().endswith("}"))
        audit = started(models, "-o", tmp_path / "far", "--scheduler", json.loads(contact.read_text())["address"])
        stack.callback(audit.kill)
        until(lambda: [worker for worker in workers if workers_of(worker)])[0].kill()
        assert "Failed: 1." in audit.communicate(timeout=240)[0]
    ifcplumb.audit(models, output=tmp_path / "near")
    assert portfolio(tmp_path / "far") == portfolio(tmp_path / "near")
