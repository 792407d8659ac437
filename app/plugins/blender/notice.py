"""What the panel has to tell the user."""


class Notice(Exception):
    """`template` is translated when it is drawn. `detail` is the command's own text, and is shown as it is."""

    def __init__(self, template: str, detail: str = "", is_error: bool = True, **values: object) -> None:
        super().__init__(template)
        self.template, self.detail, self.is_error, self.values = template, detail, is_error, values


class NoCommand(Notice):
    """The panel offers the command's path under it."""


class Modified(Notice):
    """The panel offers to go on with the file as it was last saved."""
