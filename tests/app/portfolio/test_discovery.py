import os
from pathlib import Path

import pytest
from kit import enrich

import ifcplumb
from ifcplumb.portfolio.discovery import Entry, _with_names, find_buildings
from ifcplumb.sample_models import apartment_house


@pytest.fixture
def found(tmp_path):
    def find(files, paths=(".",), by_folder=False):
        for name, content in files.items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        entries, find.skipped = find_buildings([tmp_path / path for path in paths], by_folder)
        find.entries = {entry.name: entry for entry in entries}
        return {entry.name: [model.name for model in entry.models] for entry in entries}

    return find


def test_a_file_is_a_building_and_namesakes_are_told_apart(found):
    files = ["a/ВК.ifc", "b/ВК.IFC", "Дом [1].ifczip", "c.ifc", "c.ifczip", "notes.txt", "._c.ifc", ".git/d.ifc"]
    assert list(found(dict.fromkeys(files, ""))) == ["a/ВК", "b/ВК", "c.ifc", "c.ifczip", "Дом [1]"]


def test_globs_files_and_folders_may_overlap(found):
    files = dict.fromkeys(["a/1.ifc", "a/deep/2.ifc", "b/3.ifc", "b/4.ifc", "[x].ifc"], "")
    assert list(found(files, ["a", "**/[23].ifc", "a/1.ifc", "[x].ifc"])) == ["1", "2", "3", "[x]"]
    with pytest.raises(ifcplumb.InputError, match="missing: there is no such file or folder"):
        found({}, ["a", "missing"])


def test_a_folder_may_be_one_building(found):
    files = dict.fromkeys(["k.1/ar.ifc", "k.1/vk.ifc", "k.1/ifcplumb.toml", "k.2/vk.ifc"], "")
    assert found(files, by_folder=True) == {"k.1": ["ar.ifc", "vk.ifc"], "k.2": ["vk.ifc"]}
    assert [bool(entry.project) for entry in found.entries.values()] == [True, False]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1251"])
def test_a_project_file_federates_its_models_and_no_others(found, encoding):
    files = dict.fromkeys(["k/ар.ifc", "k/сети/вк1.ifc", "k/сети/вк2.ifc", "k/other.ifc"], "")
    files |= {"k/ifcplumb.toml": "models = ['ар.ifc', 'сети\\*.ifc']\r\n".encode(encoding), "tool.toml": "models = 3"}
    assert found(files) == {"k": ["ар.ifc", "вк1.ifc", "вк2.ifc"], "other": ["other.ifc"]}
    assert found.entries["other"].project is None
    assert found({}, ["k/ар.ifc"]) == found({}, ["k/ifcplumb.toml"]) == {"k": ["ар.ifc", "вк1.ifc", "вк2.ifc"]}


def test_a_broken_project_file_fails_its_building_whole(found):
    assert found({"a.ifc": "", "b.ifc": "", "tower.toml": 'models = ["a.ifc", "b.ifc"]\ncod = 1'}) == {
        "tower": ["a.ifc", "b.ifc"]
    }
    assert "line 2: cod: unknown key" in str(found.entries["tower"].fault)


def test_our_outputs_are_skipped_and_a_users_enriched_model_is_not(found):
    plain = apartment_house(1, 1)
    ours = enrich(plain)
    files = {"a.ifc": plain, "results.json": "{}", "a-ifcplumb/a.ifc": ours, "x/a.ifc": ours, "x/proposal.ifc": ours}
    files |= {
        "kept/b.ifc": ours,
        "out/buildings/a/a.ifc": ours,
        "out/buildings/.ifcplumb": "",
        "out/buildings/c/c.ifc": ours,
        "portfolio.json": "",
    }
    assert list(found(files | {"buildings/d.ifc": plain})) == ["a", "b", "d"]
    assert len(found.skipped) == 3
    assert list(found({}, ["x/proposal.ifc"])) == ["proposal"]


def test_enriched_namesakes_with_no_plain_model_are_the_users_own(found):
    ours = enrich(apartment_house(1, 1))
    assert list(found(dict.fromkeys(["a/ВК.ifc", "b/ВК.ifc", "b/ВК-ifcplumb/ВК.ifc"], ours))) == ["a/ВК", "b/ВК"]


def test_a_project_files_glob_leaves_out_our_copies_of_its_models(found):
    plain = apartment_house(1, 1)
    files = {"k/ifcplumb.toml": 'models = ["**/*.ifc"]', "k/a.ifc": plain, "k/sized/a.ifc": enrich(plain)}
    files |= {"k/out/buildings/.ifcplumb": "", "k/out/buildings/k/gone.ifc": plain}
    assert found(files) == {"k": ["a.ifc"]}


def test_a_glob_may_start_in_a_folder_with_brackets(found, tmp_path, monkeypatch):
    assert list(found({"Дом [2024]/a.ifc": "", "Дом 2/b.ifc": ""}, ["Дом [2024]/*.ifc"])) == ["a"]
    monkeypatch.chdir(tmp_path)
    assert [entry.name for entry in find_buildings([Path("*/b.*")], False)[0]] == ["b"]


def test_a_shell_may_name_the_project_file_with_its_models(found):
    files = {"a.ifc": "", "ifcplumb.toml": "[supply]"}
    assert found(files, files) == {"a": ["a.ifc"]}
    assert found.entries["a"].project.name == "ifcplumb.toml"
    with pytest.raises(ifcplumb.InputError, match="list its models"):
        found({}, ["ifcplumb.toml"])


def test_two_buildings_of_one_folder_and_a_drives_root_get_plain_names(found, tmp_path):
    files = {"k/ifcplumb.toml": 'models = ["a.ifc"]', "k/a.ifc": "", "k/b.ifc": ""}
    assert found(files, by_folder=True) == {"k": ["a.ifc"], "k (2)": ["b.ifc"]}
    (root,) = _with_names([Entry(Path(tmp_path.anchor), ())])
    assert root.name == (tmp_path.drive or "/")


def test_a_closed_folder_fails_once(found, monkeypatch):
    def scandir(folder, real=os.scandir):
        if Path(folder).name == "closed":
            raise PermissionError(13, "Permission denied", folder)
        return real(folder)

    monkeypatch.setattr(os, "scandir", scandir)
    assert found({"closed/a.ifc": ""}, [".", "closed"]) == {"closed": []}
    assert "Permission denied" in str(found.entries["closed"].fault)
