"""Finds the ifcplumb command and runs it in the background."""

import os
import shutil
import signal
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

from .notice import NoCommand, Notice

_DRAFTS = f".{'[0-9a-f]' * 12}.tmp"
_TAIL_BYTES, _TAIL_LINES = 4000, 6
_NO_WINDOW = getattr(subprocess, "CREATE_NO_WINDOW", 0)


def find_command(given: Path | None) -> Path:
    """`given` is the command, its folder or its virtual environment."""
    # Windows would pass a batch file's arguments through a shell.
    name = "ifcplumb.exe" if sys.platform == "win32" else "ifcplumb"
    if given is None:
        # Started from a desktop icon, Blender may lack the folder that pipx and uv install into.
        found = shutil.which(name) or shutil.which(Path.home() / ".local" / "bin" / name)
        if found:
            return Path(found).absolute()
        raise NoCommand("The ifcplumb command was not found. Install it as its README says, and give its path below.")
    for path in (given, given / name, given / "Scripts" / name, given / "bin" / name):
        if stamp(path) and path.is_file() and path.suffix.lower() not in (".bat", ".cmd"):
            return path
    raise NoCommand("There is no ifcplumb command at {path}. Correct its path below.", path=given)


def stamp(path: Path) -> tuple[int, int, int] | None:
    """Changes whenever the file is written or replaced."""
    try:
        found = path.stat()
    except (OSError, ValueError):
        return None
    return found.st_ino, found.st_mtime_ns, found.st_size


def _environment() -> dict[str, str]:
    """What is set for Blender's Python would break the command's."""
    kept = {key: value for key, value in os.environ.items() if not key.startswith("PYTHON") or key == "PYTHONUSERBASE"}
    return kept | {"PYTHONIOENCODING": "utf-8"}


class Run:
    def __init__(self, command: Path, action: str, arguments: list[str], folder: Path) -> None:
        self.action, self.results, self.started = action, folder / "results.json", time.monotonic()
        self._earlier = stamp(self.results)
        # A file, since a pipe that nobody reads fills up and stops the command.
        self._log = tempfile.TemporaryFile()  # noqa: SIM115 (it lives as long as the run)
        try:
            self._child = subprocess.Popen(
                [str(command), action, *arguments, "-o", str(folder)],
                stdin=subprocess.DEVNULL,
                stdout=subprocess.DEVNULL,
                stderr=self._log,
                env=_environment(),
                creationflags=_NO_WINDOW,
                start_new_session=True,
            )
        except OSError as error:
            self._log.close()
            raise NoCommand(
                "{path} cannot be started. Give the path of the ifcplumb command below.", str(error), path=command
            ) from error

    def is_running(self) -> bool:
        return self._child.poll() is None

    def finish(self) -> Path:
        """The results that this very run wrote."""
        code = self._child.wait()
        with self._log as log:
            log.seek(max(0, log.seek(0, os.SEEK_END) - _TAIL_BYTES))
            said = "\n".join(log.read().decode(errors="replace").strip().splitlines()[-_TAIL_LINES:])
        # `check` exits with 1 when it finds errors, but so does a crash: only a new file tells them apart.
        is_new = stamp(self.results) not in (None, self._earlier)
        if is_new and (code == 0 or (code == 1 and self.action == "check")):
            return self.results
        if code == 2:
            raise Notice("ifcplumb stopped. Correct what it names below, and run again.", said)
        raise Notice(
            "ifcplumb failed with exit code {code}. Check the command's path in the preferences, "
            "or run it in a terminal to see all that it says.",
            said,
            code=code,
        )

    def cancel(self) -> None:
        """Ends the command's own children too: on Windows it is only a launcher of Python."""
        if self.is_running():
            with suppress(OSError, subprocess.TimeoutExpired):
                self._end_tree()
            self._child.kill()
            self._child.wait()
            with suppress(OSError):
                for draft in self.results.parent.glob(_DRAFTS):
                    draft.unlink()
        self._log.close()

    def _end_tree(self) -> None:
        if sys.platform == "win32":
            program = Path(os.environ.get("SYSTEMROOT", "C:/Windows"), "System32", "taskkill.exe")
            arguments = [str(program), "/PID", str(self._child.pid), "/T", "/F"]
            subprocess.run(arguments, capture_output=True, creationflags=_NO_WINDOW, timeout=10, check=False)
        else:
            os.killpg(self._child.pid, signal.SIGKILL)
