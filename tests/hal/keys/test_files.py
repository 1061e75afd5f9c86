import json
import stat

import pytest

import hil
from hal._keys import make_keys, read_keys
from hil._recording import Recording
from tests.runs import line, railrig, scenario, toml, train


def test_each_train_gets_its_own_key_and_the_wayside_all_readable_by_the_owner_alone(tmp_path):
    wayside, first, second = make_keys(tmp_path / "keys", ["A", "../B"])
    assert {file.parent for file in (wayside, first, second)} == {tmp_path / "keys"}
    assert {stat.S_IMODE(file.stat().st_mode) for file in (wayside, first, second)} == {0o600}
    keys = read_keys(wayside, ["A", "../B"])
    assert keys == read_keys(first, ["A"]) + read_keys(second, ["../B"])
    assert keys[0] != keys[1]
    with pytest.raises(hil.InputError, match=r"keys\.\.\./B: is missing"):
        read_keys(first, ["../B"])


def test_no_key_file_is_overwritten_and_none_is_left_half_made(tmp_path):
    (tmp_path / "train-B.keys").write_text("mine")
    with pytest.raises(hil.InputError, match="never overwritten"):
        make_keys(tmp_path, ["A", "B"])
    assert [(file.name, file.read_text()) for file in tmp_path.iterdir()] == [
        ("train-B.keys", "mine")
    ]


@pytest.mark.parametrize(
    ("mode", "content", "message"),
    [
        (0o640, {"format": 1, "keys": {"A": "ab" * 32}}, "can be read by others"),
        (0o600, {"format": 2, "keys": {"A": "ab" * 32}}, "format: is not a railrig key file"),
        (0o600, {"format": 1, "keys": {"A": "abab" * 8}}, "keys.A: must be 64 hexadecimal"),
    ],
)
def test_a_bad_key_file_is_refused_without_showing_the_key(write, mode, content, message):
    file = write(json.dumps(content), "a.keys")
    file.chmod(mode)
    with pytest.raises(hil.InputError, match=message) as refusal:
        read_keys(file, ["A"])
    assert "abab" not in str(refusal.value)


def test_a_run_uses_the_key_file_and_records_no_key(write, tmp_path):
    radio = {"keys": "keys/wayside.keys"}
    file = write(toml(scenario(line(stations=[900]), [train()], radio=radio)))
    assert railrig("check", file).exit_code == 2
    assert railrig("keys", file, "--out", tmp_path / "keys").exit_code == 0
    assert hil.run(file, tmp_path / "out").trains["T"].left_s
    (key,) = read_keys(tmp_path / "keys/wayside.keys", ["T"])
    recording = Recording(tmp_path / "out/recording.rrec")
    written = [output.read_bytes() for output in (tmp_path / "out").iterdir()]
    written += [json.dumps(recording.header).encode(), *map(bytes, recording.blocks())]
    assert not any(key in data or key.hex().encode() in data for data in written)
