"""From folders, files and globs to buildings."""

import glob
import mmap
import os
import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from ifcplumb.project.loading import DEFAULT_NAME, load_project
from ifcplumb.project.text_file import read_text
from ifcplumb.topology.errors import InputError
from ifcplumb.topology.system_causes import system_cause

BUILDINGS = "buildings"  # an audit's folder of reports and enriched models
MARK = ".ifcplumb"  # a file in it, which tells it from a user's folder of that name
_MODEL_SUFFIXES = (".ifc", ".ifczip", ".ifcxml")  # the last cannot be read, and must not go unmentioned
_LISTS_MODELS = re.compile(r"""^[ \t\xa0"']*models["']?\s*=""", re.MULTILINE | re.IGNORECASE)


@dataclass(frozen=True, slots=True)
class Entry:
    """One building. `place` is the file or the folder that it is named after; with a `fault`, it is not run."""

    place: Path
    models: tuple[Path, ...]
    project: Path | None = None
    fault: InputError | None = None
    name: str = ""


def find_buildings(paths: Sequence[Path], by_folder: bool) -> tuple[list[Entry], list[Path]]:
    """The buildings, by name, and the outputs of ours that were passed over."""
    found: dict[Path, Path] = {}  # by its real path, so that no file counts twice
    named: set[Path] = set()
    unreadable: dict[Path, Entry] = {}
    for path in paths:
        is_literal = os.path.lexists(path)
        matches = [path] if is_literal else _globbed(path)
        if not matches:
            raise InputError("{file}: there is no such file or folder.", file=path)
        for match in map(_absolute, matches):
            if os.path.isdir(match):  # noqa: PTH112 (never raises)
                for file in _walked(match, unreadable):
                    found.setdefault(_real(file), file)
            elif is_literal or (_is_wanted(match) and not _is_audit_output(match)):
                found.setdefault(_real(match), match)
                named |= {match} if is_literal else set()
    models = [file for file in found.values() if file.suffix.casefold() != ".toml"]
    candidates = [*(file for file in found.values() if file.suffix.casefold() == ".toml"), *map(_beside, models)]
    # A shell makes of `models/*` the models and their project file.
    standing_alone = named - set(map(_beside, models))
    federations = {file: _federation(file, file in standing_alone) for file in dict.fromkeys(candidates)}
    entries = list(unreadable.values())
    wanted = {_real(model) for model in models}
    for file, entry in federations.items():
        if entry and (_real(file) in found or not wanted.isdisjoint(map(_real, entry.models))):
            entries.append(entry)
    taken = {_real(model) for entry in entries for model in entry.models}
    loose = [model for model in models if _real(model) not in taken]
    skipped = _outputs_among(models).intersection(loose) - named
    groups: dict[Path, list[Path]] = defaultdict(list)
    for model in sorted(set(loose) - skipped):
        groups[model.parent if by_folder else model].append(model)
    for place, group in groups.items():
        project = _beside(group[0])
        # A project file that lists its models says nothing of another building.
        is_own = os.path.isfile(project) and not federations[project]  # noqa: PTH113 (never raises)
        entries.append(Entry(place, tuple(group), project if is_own else None))
    return _with_names(entries), sorted(skipped)


def _absolute(path: Path) -> Path:
    return Path(os.path.abspath(path))  # noqa: PTH100 (keeps links and drive letters, which other machines may need)


def _real(path: Path) -> Path:
    return Path(os.path.realpath(path))


def _beside(model: Path) -> Path:
    return model.parent / DEFAULT_NAME


def _globbed(pattern: Path) -> list[Path]:
    """As much of the pattern as is a folder is taken literally: the brackets of "Tower [2024]/*.ifc" are its name."""
    base = next(filter(os.path.isdir, pattern.parents), Path(pattern.anchor))
    matches = glob.glob(str(pattern.relative_to(base)), root_dir=base, recursive=True)  # noqa: PTH207
    return sorted(base / one for one in matches)


def _is_wanted(file: Path) -> bool:
    """Names that start with these belong to editors' locks, and to macOS."""
    return file.suffix.casefold() in (*_MODEL_SUFFIXES, ".toml") and not file.name.startswith(("._", "~$", ".~"))


def _is_audit_output(path: Path) -> bool:
    return any(folder.name == BUILDINGS and os.path.lexists(folder / MARK) for folder in (path, *path.parents))


def _walked(root: Path, unreadable: dict[Path, Entry]) -> Iterator[Path]:
    """Links are followed, each folder once. A folder that cannot be read is a failed entry: it may hold buildings."""

    def refuse(error: OSError) -> None:
        fault = InputError("{file}: cannot be read: {cause}.", file=error.filename, cause=system_cause(error))
        unreadable[Path(error.filename)] = Entry(Path(error.filename), (), fault=fault)

    seen = set()
    for name, folders, files in os.walk(root, onerror=refuse, followlinks=True):
        folder = Path(name)
        if _real(folder) in seen or _is_audit_output(folder):
            folders.clear()
            continue
        seen.add(_real(folder))
        folders[:] = sorted(one for one in folders if not one.startswith(".") and one != "__MACOSX")
        yield from filter(_is_wanted, (folder / file for file in sorted(files)))


def _outputs_among(models: Iterable[Path]) -> set[Path]:
    """An enriched model that stands alone, with no plain one of its name, has become the user's own."""
    by_name: dict[str, list[Path]] = defaultdict(list)
    for model in models:
        by_name[model.stem.casefold()].append(model)
    outputs: set[Path] = set()
    for namesakes in by_name.values():
        enriched = [one for one in namesakes if (len(namesakes) > 1 or _lies_as_ours(one)) and _is_enriched(one)]
        outputs.update(enriched if len(enriched) < len(namesakes) else filter(_lies_as_ours, enriched))
    return outputs


def _lies_as_ours(model: Path) -> bool:
    folder = model.parent
    return model.name == "proposal.ifc" or folder.name.endswith("-ifcplumb") or os.path.lexists(folder / "results.json")


def _is_enriched(model: Path) -> bool:
    if not os.path.isfile(model):  # noqa: PTH113 (never raises)
        return False
    try:
        with model.open("rb") as stream, mmap.mmap(stream.fileno(), 0, access=mmap.ACCESS_READ) as content:
            return any(content.rfind("'IfcPlumb_".encode(codec)) >= 0 for codec in ("ascii", "utf-16-le"))
    except (OSError, ValueError):
        return False


def _federation(file: Path, is_named: bool) -> Entry | None:
    """The building of a project file that lists its models. Any other TOML file that was found is none of ours."""
    is_default = file.name.casefold() == DEFAULT_NAME
    place = file.parent if is_default else file
    try:
        text = read_text(file) if os.path.isfile(file) else ""  # noqa: PTH113 (never raises)
    except InputError as error:
        return Entry(place, (), file, error) if is_named else None
    if not _LISTS_MODELS.search(text) or not (is_default or is_named or ".ifc" in text.casefold()):
        if is_named:
            raise InputError('{file}: to audit a project file, list its models: models = ["house.ifc"].', file=file)
        return None
    try:
        listed = load_project(file).models
    except InputError as error:
        # Its models are not audited one by one instead: that would give numbers for half a building.
        names = re.findall(r"""["']([^"'\n]+\.ifc\w*)["']""", text, re.IGNORECASE)
        return Entry(place, _listed_models(file, names), file, error)
    return Entry(place, _listed_models(file, listed), file)


def _listed_models(project: Path, names: Iterable[str]) -> tuple[Path, ...]:
    models = []
    for name in (Path(one.replace("\\", "/")) for one in names):
        path = project.parent / name
        matches = [] if os.path.lexists(path) else _globbed(path)
        own = [one for one in matches if _is_wanted(one) and one.suffix != ".toml" and not _is_audit_output(one)]
        models += sorted(set(own) - _outputs_among(own)) or [path]
    return tuple(dict.fromkeys(map(_absolute, models)))


def _with_names(entries: list[Entry]) -> list[Entry]:
    """A file's stem or a folder's name, with as much of its path as tells it from the others."""

    def name(entry: Entry, depth: int) -> str:
        place = entry.place
        is_file = place in (*entry.models, entry.project)
        own = place.stem if is_file and stems[place.parent, place.stem.casefold()] == 1 else place.name
        parts = (*place.parent.parts, own)[-depth - 1 :] if own else place.parts  # a drive or a share has no name
        return "/".join(part.strip("/\\") for part in parts) or "/"

    stems = Counter((entry.place.parent, entry.place.stem.casefold()) for entry in entries)
    depths, places = [0] * len(entries), [str(entry.place).casefold() for entry in entries]
    for _ in range(max((len(entry.place.parts) for entry in entries), default=0)):
        names = [name(entry, depth).casefold() for entry, depth in zip(entries, depths, strict=True)]
        # No path tells apart two buildings of one place.
        uses = Counter(own for own, _ in set(zip(names, places, strict=True)))
        depths = [depth + (uses[own] > 1) for own, depth in zip(names, depths, strict=True)]
    named, uses = [], Counter()
    for entry, depth in zip(entries, depths, strict=True):
        own = name(entry, depth)
        uses[own.casefold()] += 1
        named.append(replace(entry, name=own if uses[own.casefold()] == 1 else f"{own} ({uses[own.casefold()]})"))
    return sorted(named, key=lambda entry: entry.name.casefold())
