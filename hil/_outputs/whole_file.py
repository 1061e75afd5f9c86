"""A file is replaced whole or not at all."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from railway import InputError


@contextmanager
def written_whole(target: Path) -> Iterator[Path]:
    """Gives an empty draft beside a file, which takes the file's place if all goes well."""
    try:
        draft = target.parent / f".railrig-{os.getpid()}.part{target.suffix.lower()}"
        draft.touch(exist_ok=False)
        try:
            yield draft
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(target, "", f"cannot be written: {error.strerror}") from None
