"""Reports for the tests, and the programs that open them."""

import shutil
import subprocess
import tempfile
from unittest import mock

import pytest
from kit import residents

import ifcplumb
from ifcplumb.export.report.files import ReportFiles
from ifcplumb.export.step_writer import encode
from ifcplumb.sample_models import apartment_house

needs_libreoffice = pytest.mark.skipif(not shutil.which("soffice"), reason="needs LibreOffice")
BOOSTED = residents(200, supply={"guaranteed_head_m": 10})
HOSTILE = {
    "Kitchen sink": "</td></script><img src=x onerror=alert(1)> <!-- {0} {{ 7*7 }} & Мойка",
    "Bath": "=1+1",
    "Basin": "%%c \\P \ue0000\ue000 _x0041_",
    "WC": "<r>bold</r>",
    "Storey 1": "bell\x07 escape\x1b[31m turn\u202e \uffff end\x00",
    "Storey 2": "Ж" * 10_000,
}


def hostile_house():
    content = apartment_house(3, 2)
    for name, text in HOSTILE.items():
        assert f"'{name}'".encode() in content
        content = content.replace(f"'{name}'".encode(), encode(text).encode())
    return content


def described(model, project=None, lang="en"):
    """The results, and the report before any format has rendered it."""
    seen = []
    with (
        tempfile.TemporaryDirectory() as folder,
        mock.patch.object(ReportFiles, "xlsx", lambda files: seen.append(files.report) or []),
    ):
        results = ifcplumb.size(model, project=project, output=folder, formats=["xlsx"], lang=lang)
    return results, seen[0]


def blocks(report, kind):
    return [block for chapter in report.chapters for block in chapter.blocks if isinstance(block, kind)]


def converted(path, kind):
    """The file as LibreOffice saves it."""
    folder = path.parent / "converted"
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    arguments = ["soffice", profile, "--headless", "--convert-to", kind, "--outdir", folder, path]
    subprocess.run(arguments, check=True, capture_output=True, timeout=240)
    return folder / f"{path.stem}.{kind}"
