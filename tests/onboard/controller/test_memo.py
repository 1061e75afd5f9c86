"""The memo's file. A scenario's rig keeps the memo in memory, so no case of `conform` gets here."""

from contextlib import closing

import pytest

from onboard._controller import Memo, MemoFile
from railway import InputError

MEMO = Memo((1000, 5000), (-3, 22_000), (990_000, 995_000), 2, True)


@pytest.fixture
def file(tmp_path):
    with closing(MemoFile(tmp_path / "memo", "mine", place=True)) as placed:
        placed.write(MEMO)
    return tmp_path / "memo"


@pytest.mark.parametrize(("place", "found"), [(False, MEMO), (True, None)])
def test_it_is_kept_until_the_train_is_placed_anew(file, place, found):
    with closing(MemoFile(file, "mine", place=place)) as opened:
        assert opened.read() == found


def test_two_programs_cannot_share_it(file):
    with closing(MemoFile(file, "mine")), pytest.raises(InputError, match="is in use"):
        MemoFile(file, "mine")


def test_a_missing_one_is_told_from_one_that_cannot_be_opened(tmp_path):
    with pytest.raises(InputError, match="is missing"):
        MemoFile(tmp_path / "memo", "mine")
    with pytest.raises(InputError, match="cannot be opened"):
        MemoFile(tmp_path, "mine")


def test_a_path_is_kept_too_and_a_shorter_one_replaces_a_longer(file):
    with closing(MemoFile(file, "mine")) as opened:
        for path in (b"a long path", b"short"):
            opened.write(MEMO._replace(path=path))
            assert opened.read() == MEMO._replace(path=path)
