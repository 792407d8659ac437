"""Each page's commands are run as they are printed, in order, in a folder with the files that they name."""

import os
import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest
from kit import run

from ifcplumb.sample_models import apartment_house

ROOT = Path(__file__).parents[2]
PAGES = [*sorted(ROOT.glob("README*.md")), *sorted(ROOT.glob("docs/*.md"))]
MODELS = ("model.ifc", "дом.ifc", "plumbing.ifc", "models/a.ifc", "модели/a.ifc", "archive/2020/b.ifc")
# `.ci/run` runs the set-up, and the audit's own tests start a cluster.
RUN_ELSEWHERE = re.compile(r"python3 -m venv |pip install |dask |ifcplumb audit .* --scheduler ")
PIECE = re.compile(r"```(\w*)\n(.*?)```|`(ifcplumb [^`]+)`", re.DOTALL)


def steps(page):
    """A command in a sentence counts if it is whole: it has an argument, and no PLACEHOLDER."""
    for language, block, inline in PIECE.findall(page.read_text(encoding="utf-8")):
        if language == "sh":
            yield from (("sh", line) for line in block.splitlines() if not RUN_ELSEWHERE.match(line))
        elif language == "toml" and page.name.startswith("tutorial"):
            yield "toml", block
        elif len(inline.split()) > 2 and not re.search(r"\b[A-Z]{3,}\b", inline):
            yield "sh", inline


def followed(page, folder):
    printed = []
    for kind, text in steps(page):
        if kind == "toml":
            (folder / "ifcplumb.toml").write_text(text, encoding="utf-8")
            continue
        first, *words = shlex.split(text, comments=True)
        if first == "ifcplumb":
            done = run(*words, cwd=folder)
        else:
            assert words[0] == "python", text
            variables = os.environ | dict([first.split("=")])
            done = subprocess.run(
                [sys.executable, *words[1:]], cwd=folder, env=variables, capture_output=True, text=True
            )
        assert done.returncode in ((0, 1) if words[0] in ("check", "audit") else (0,)), (text, done.stderr)
        assert "Traceback" not in done.stderr, text
        printed.append(done.stdout)
    return printed


@pytest.mark.parametrize(
    "page", [one for one in PAGES if any(steps(one)) and "tutorial" not in one.name], ids=lambda page: page.name
)
def test_the_commands_of_a_page(page, tmp_path):
    for name in (*MODELS, "house.ifc"):
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_bytes(apartment_house(2, 1))
    (tmp_path / "architecture.ifc").write_bytes(apartment_house(2, 1, pipes=False))
    assert followed(page, tmp_path)


def test_the_architects_tutorial(tmp_path):
    _, first, *_, last, _ = followed(ROOT / "docs/tutorial-architect.md", tmp_path)
    assert ("apartments-bath=35" in first, "Booster: not known" in first, "Насос: нужен" in last) == (True, True, True)
    assert len(list((tmp_path / "architect-ifcplumb").iterdir())) == 7


def test_the_plumbing_tutorial(tmp_path):
    assert "Pipes sized: 357 of 357" in followed(ROOT / "docs/tutorial-plumbing.md", tmp_path)[3]
    assert b"IfcPlumb_Pipe" in (tmp_path / "house-ifcplumb/house.ifc").read_bytes()
    assert (tmp_path / "house-ifcplumb/house-sized.ifc").exists()


def test_the_audits_tutorial(tmp_path):
    followed(ROOT / "docs/tutorial-audit.md", tmp_path)
    assert 'href="buildings/north/report.html"' in (tmp_path / "audit/portfolio.html").read_text(encoding="utf-8")


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(encoding="utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", one).lower().replace(" ", "-") for one in headings}


def test_every_link_leads_somewhere_and_every_page_is_linked():
    broken, reached = [], set()
    for page in PAGES:
        for name, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
            reached.add(target := (page.parent / name).resolve() if name else page)
            if not target.exists() or (anchor and anchor not in anchors(target)):
                broken.append((page.name, name, anchor))
    assert (broken, [page.name for page in PAGES if page not in reached]) == ([], [])
