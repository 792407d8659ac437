"""The names of the files that `size` and `check` write."""

from collections.abc import Sequence

PROPOSAL = "proposal.ifc"
APPLIED = "applied-sizes.csv"
REPORTS = {"html": "report.html", "xlsx": "report.xlsx", "docx": "report.docx", "dxf": "schemes.dxf"}
ONE_FILE = {
    "json": "results.json",
    **REPORTS,
    "bcf": "findings.bcf",
    "csv": "values.csv",
    "graphml": "network.graphml",
}
FORMATS = ("ifc", *ONE_FILE)


def file_names(formats: Sequence[str], models: Sequence[str], applies: bool) -> list[str]:
    """All but the proposal, which only the calculation can tell of."""
    names = [ONE_FILE[one] for one in formats if one in ONE_FILE]
    names += [f"{model}.ifc" for model in models if "ifc" in formats]
    return [*names, *sized_names(models), APPLIED] if applies else names


def sized_names(models: Sequence[str]) -> list[str]:
    taken, names = {model.casefold() for model in models}, []
    for model in models:
        while (model := f"{model}-sized").casefold() in taken:
            pass
        taken.add(model.casefold())
        names.append(f"{model}.ifc")
    return names
