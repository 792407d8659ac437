"""Portfolios for the tests, and ways to catch an audit midway."""

import json
import subprocess
import sys
import time
from contextlib import suppress

import psutil

from ifcplumb.sample_models import apartment_house

LOW_HEAD = "[supply]\nguaranteed_head_m = 2\n[severities]\nsupply-head = 'error'\n"


def houses(folder, count):
    """Small, and each of its own content."""
    folder.mkdir(parents=True, exist_ok=True)
    for number in range(count):
        (folder / f"house{number}.ifc").write_bytes(apartment_house(1, 1) + b"\n" * number)
    return folder


def started(*arguments):
    command = [sys.executable, "-m", "ifcplumb", "audit", "--lang", "en", *map(str, arguments)]
    return subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, encoding="utf-8")


def until(condition):
    deadline = time.monotonic() + 120
    while not (found := condition()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.02)
    return found


def workers_of(process):
    with suppress(psutil.Error, OSError):
        children = psutil.Process(process.pid).children(recursive=True)
        return [child for child in children if "ifcplumb.portfolio.worker" in child.cmdline()]
    return []


def has_ended(process):
    with suppress(psutil.NoSuchProcess):
        return process.status() == psutil.STATUS_ZOMBIE
    return True


def portfolio(folder):
    return json.loads((folder / "portfolio.json").read_text(encoding="utf-8"))


def column(audited, key):
    return [getattr(building, key) for building in audited.buildings]
