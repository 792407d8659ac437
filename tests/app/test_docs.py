"""The examples in the manual work as they are printed."""

import re
from dataclasses import replace
from pathlib import Path

import ifcplumb
from ifcplumb.project.loading import load_project

DOCS = Path(__file__).parents[2] / "docs"


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (DOCS / page).read_text(encoding="utf-8"), re.DOTALL)


def test_the_python_example(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    exec(blocks("commands.md", "python")[0], {})
    assert capsys.readouterr().out.splitlines()[-1].startswith("2.05")


def test_the_project_files(tmp_path):
    path, empty = tmp_path / "ifcplumb.toml", load_project({})
    for block in (*blocks("project-file.md", "toml"), *blocks("checking.md", "toml"), *blocks("audit.md", "toml")):
        path.write_text(block, encoding="utf-8")
        project = load_project(path)
        project = replace(project, design=replace(project.design, origin=empty.design.origin))
        assert project.design != empty.design or project.overrides != empty.overrides or project.hints.boundaries


def test_every_public_name_and_rule_is_in_the_manual():
    manual = "".join(page.read_text(encoding="utf-8") for page in DOCS.glob("*.md"))
    names = [*ifcplumb.__all__, *(row["id"] for row in ifcplumb.list_rows("rules"))]
    assert [name for name in names if f"`{name}" not in manual] == []
