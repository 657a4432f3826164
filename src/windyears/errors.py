"""The one error that users are meant to see."""

ERROR_PREFIX = "windyears: error: "
WARNING_PREFIX = "windyears: warning: "


class InputError(Exception):
    """A fault in the user's settings or files: where it is, its cause and its cure."""

    def __init__(self, where: object, cause: str, cure: str) -> None:
        super().__init__(str(where), cause, cure)
        self.where, self.cause, self.cure = str(where), cause, cure

    def __str__(self) -> str:
        return one_line(f"{self.where}: {self.cause.rstrip('.')}. {self.cure.rstrip('.')}.")


def one_line(text: str) -> str:
    """Replace line breaks and control characters, which quoted user text may hold."""
    return "".join(character if character.isprintable() else " " for character in text)
