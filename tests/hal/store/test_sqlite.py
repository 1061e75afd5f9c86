import shutil
import sqlite3
import subprocess
import sys
from contextlib import closing

import pytest

from hal._store import SqliteStore
from railway import InputError

RECORDS = {"line": "{}", "held/1": "[123456, 654321]", "order/'); DROP TABLE record; --": "駅"}


@pytest.fixture
def file(tmp_path):
    with closing(SqliteStore(tmp_path / "wayside.db")) as store:
        assert store.load() == {}
        store.commit({**RECORDS, "held/1": "older", "gone": "soon"})
        store.commit({"held/1": RECORDS["held/1"], "gone": None, "never there": None})
    return tmp_path / "wayside.db"


def load(file):
    with closing(SqliteStore(file)) as store:
        return store.load(), store.damage


def execute(file, statement):
    with closing(sqlite3.connect(file)) as database, database:
        database.execute(statement)


def test_what_was_committed_is_there_after_reopening(file):
    assert load(file) == (RECORDS, None)


def test_a_commit_survives_a_kill_that_follows_it_at_once(file):
    code = (
        "import os, sys, pathlib; from hal._store.sqlite import SqliteStore;"
        "store = SqliteStore(pathlib.Path(sys.argv[1])); store.load();"
        "store.commit({'late': 'yes'}); os.kill(os.getpid(), 9)"
    )
    assert subprocess.run([sys.executable, "-c", code, file], check=False).returncode == -9
    assert load(file) == (RECORDS | {"late": "yes"}, None)


@pytest.mark.parametrize(
    "damage",
    [
        lambda file: file.write_bytes(file.read_bytes().replace(b"654321", b"154321")),
        lambda file: file.write_bytes(file.read_bytes()[:5000]),
        lambda file: file.write_bytes(b"not a database" * 500),
        lambda file: execute(file, "DELETE FROM record WHERE key = 'held/1'"),
        lambda file: execute(file, "DROP TABLE seal"),
    ],
    ids=["a digit changed", "cut short", "overwritten", "a row lost", "a table lost"],
)
def test_a_damaged_store_yields_nothing_and_is_kept_aside(file, damage):
    damage(file)
    damaged = file.read_bytes()
    records, why = load(file)
    assert (records, "wayside.db.damaged-1" in why) == ({}, True)
    assert file.with_name("wayside.db.damaged-1").read_bytes() == damaged


def test_no_changed_byte_makes_it_yield_other_records(file, tmp_path):
    data = file.read_bytes()
    for at in (at for at, byte in enumerate(data) if byte):
        folder = tmp_path / "trial"
        folder.mkdir()
        (folder / "s.db").write_bytes(data[:at] + bytes([data[at] ^ 0x81]) + data[at + 1 :])
        try:
            assert load(folder / "s.db")[0] in (RECORDS, {})
        except InputError as refusal:
            assert "s.db" in str(refusal)
        shutil.rmtree(folder)


@pytest.mark.parametrize(
    ("statement", "message"),
    [
        ("PRAGMA user_version = 2", "format: is 2, and this railrig reads format 1"),
        ("PRAGMA application_id = 0", "not a wayside's store"),
    ],
)
def test_a_newer_store_or_another_programs_database_is_left_alone(file, statement, message):
    execute(file, statement)
    before = file.read_bytes()
    with pytest.raises(InputError, match=message):
        load(file)
    assert file.read_bytes() == before


def test_two_waysides_cannot_share_a_store(file):
    with closing(SqliteStore(file)) as first:
        first.load()
        with pytest.raises(InputError, match="in use by another program"):
            load(file)
