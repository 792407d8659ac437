"""Reads the gettext catalogues in `locale/`."""


def read_catalogue(name: str) -> dict[str, str]:
    # Late, so that English help loads neither.
    from importlib.resources import files

    from babel.messages.pofile import read_po

    with files("ifcplumb.export").joinpath(f"locale/{name}.po").open("rb") as stream:
        return {str(entry.id): str(entry.string) for entry in read_po(stream) if entry.id}
