"""Earlier outputs that lie beside the new ones. They are named, never deleted: the user may have edited them."""

from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from ifcplumb.output_names import APPLIED, ONE_FILE, PROPOSAL
from ifcplumb.outputs import is_same_file

_FIXED_NAMES = (*ONE_FILE.values(), APPLIED, PROPOSAL, "peak.inp", "fire.inp")


class Leftovers:
    """Made before the run, and asked after it."""

    def __init__(self, folder: Path, inputs: Sequence[str]) -> None:
        self.folder = folder
        copies = (f"{Path(one).stem}{ending}.ifc" for one in inputs for ending in ("", "-sized"))
        paths = (folder / name for name in (*_FIXED_NAMES, *copies))
        self._stamps = {
            path: stamp
            for path in paths
            if (stamp := _stamp(path)) and not any(is_same_file(path, Path(one)) for one in inputs)
        }

    def names(self) -> tuple[str, ...]:
        return tuple(path.name for path, stamp in self._stamps.items() if _stamp(path) == stamp)


def _stamp(path: Path) -> tuple[int, int] | None:
    with suppress(OSError, ValueError):
        stat = path.stat()
        return stat.st_ino, stat.st_mtime_ns
    return None
