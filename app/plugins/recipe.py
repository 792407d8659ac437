"""The IfcPatch recipe `SizePlumbing`. IfcPatch finds this file through IFCPATCH_RECIPE_DIR."""

import logging
import os
import shutil
import sys
import tempfile
from pathlib import Path

import ifcopenshell

import ifcplumb


class Patcher:
    def __init__(
        self,
        file: ifcopenshell.file,
        logger: logging.Logger | None = None,
        project: str = "",
        lang: str = "en",
        output: str = "",
        code: str = "",
    ) -> None:
        """Size the plumbing, and add the results to the model as property sets

        :param project: The project file, or "" for none.
        :filter_glob project: *.toml
        :param lang: The language of the texts: en or ru.
        :param output: A folder for results.json, report.html and any proposal.ifc, or "" for none.
        :param code: snip-1985 or sp30-2020, or "" for the project's edition.
        """
        self.file, self.logger = file, logger or logging.getLogger("IFCPatch")
        # A shell may drop an empty argument, so a dash stands for one too.
        self._project, self._output, self._code = (None if one in ("", "-") else one for one in (project, output, code))
        self._lang = "en" if lang in ("", "-") else lang

    def patch(self) -> None:
        if (path := self._path_on_command_line()) is None:
            self._size(self.file, self._output, in_place=True)
            return
        with tempfile.TemporaryDirectory() as scratch:
            folder = Path(self._output or scratch)
            try:
                self._size(path, folder, in_place=False)
            except ifcplumb.InputError as error:
                print(ifcplumb.describe(error, self._lang if self._lang == "ru" else "en"), file=sys.stderr)
                raise SystemExit(2) from None
            handle, self.file_patched = tempfile.mkstemp(".ifc")  # IfcPatch moves it to its output
            os.close(handle)
            names = (
                (f"{path.stem}-enriched.ifc", f"{path.stem}.ifc")
                if path.stem.casefold() == "proposal"
                else (f"{path.stem}.ifc",)
            )
            shutil.copy(next(folder / name for name in names if (folder / name).exists()), self.file_patched)

    def _size(self, model: "Path | ifcopenshell.file", output: Path | str | None, in_place: bool) -> None:
        formats = ("ifc", "json", "html") if self._output else ("ifc",)
        self.results = results = ifcplumb.size(
            model,
            project=self._project,
            output=output,
            formats=formats,
            lang=self._lang,
            code=self._code,
            in_place=in_place,
        )
        self.logger.info("%s", ifcplumb.describe(results.summary, self._lang))
        for finding in results.findings:
            level = logging.INFO if finding.severity == "info" else logging.WARNING
            self.logger.log(level, "%s: %s", finding.rule, ifcplumb.describe(finding.message, self._lang))

    def _path_on_command_line(self) -> Path | None:
        """ifcopenshell drops unescaped Cyrillic as it opens a file, so the file itself is read where it is known."""
        main = sys.modules.get("__main__")
        given = getattr(main, "args", None) if getattr(main, "__package__", None) == "ifcpatch" else None
        return Path(given["input"]) if isinstance(given, dict) and given.get("file") is self.file else None
