"""The one error that bad input raises."""

from os import PathLike


class InputError(Exception):
    """Input that cannot be used. Its text names the file, the key or line, and the cause."""

    def __init__(self, file: str | PathLike[str], key: str, cause: str) -> None:
        super().__init__(str(file), key, cause)

    def __str__(self) -> str:
        return ": ".join(part for part in self.args if part)
