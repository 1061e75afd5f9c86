"""Damages the example of each file format. It must then be read, or be refused with a message."""

import io
import shutil
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from zipfile import ZipFile

from hil._scenario import load_scenario
from railway import InputError
from railway._files.importers.osm.packing import check_size

_EXAMPLES = Path(__file__).parents[2] / "examples/imports"

_LINE = """duration_s = 1
train = [{ id = "T", start_m = 200 }]
line = { length_m = 3000, speed_limits = [{ from_m = 0, kmh = 80 }], gradients_csv = "table" }"""
_TABLE = b"Title\nFrom (km);Gradient;Note\n0+000;1 in 80 F;x\n1,250;2,5 %;\n2k300m;level\nTotal;3\n"
_ODS = b"""<a xmlns:o="urn:oasis:names:tc:opendocument:xmlns:office:1.0"
xmlns:t="urn:oasis:names:tc:opendocument:xmlns:table:1.0"
xmlns:x="urn:oasis:names:tc:opendocument:xmlns:text:1.0"><t:table t:name="G">
<t:table-row><t:c><x:p>km</x:p></t:c><t:c><x:p>slope<x:s/>%</x:p></t:c></t:table-row>
<t:table-row t:number-rows-repeated="1"><t:c o:value-type="float" o:value="0.5"
t:number-columns-repeated="2"/></t:table-row></t:table></a>"""
_PBF = b"\0\0\0\x0d\x0a\x09OSMHeader\x18\x06\x10\x80\x01\x1a\x01x"


def fuzz(data: bytes) -> None:
    """The first byte picks the file. Edits follow: a place, how much to cut, and what to put in."""
    if not data:
        return

    def damaged(sound: bytes) -> bytes:
        edits = data[1:]
        while len(edits) >= 3:
            at, (cut, put) = int.from_bytes(edits[:2]) % (len(sound) + 1), divmod(edits[2], 16)
            sound, edits = sound[:at] + edits[3 : 3 + put] + sound[at + cut :], edits[3 + put :]
        return sound

    with TemporaryDirectory() as name, suppress(InputError):
        _TARGETS[data[0] % len(_TARGETS)](Path(name), damaged)


_Damage = Callable[[bytes], bytes]
_Target = Callable[[Path, _Damage], None]


def _example(scenario: str, name: str) -> _Target:
    def target(folder: Path, damaged: _Damage) -> None:
        shutil.copytree(_EXAMPLES, folder, dirs_exist_ok=True)
        (folder / name).write_bytes(damaged((folder / name).read_bytes()))
        load_scenario(folder / scenario)

    return target


def _table(folder: Path, content: bytes) -> None:
    (folder / "table").write_bytes(content)
    (folder / "line.toml").write_text(_LINE, encoding="utf-8")
    load_scenario(folder / "line.toml")


def _packed(content: bytes) -> bytes:
    data = io.BytesIO()
    with ZipFile(data, "w") as archive:
        archive.writestr("content.xml", content)
    return data.getvalue()


def _blocks(folder: Path, damaged: _Damage) -> None:
    (folder / "map").write_bytes(damaged(2 * _PBF))
    check_size(folder / "map", "pbf")


_FEED = ("stops", "routes", "trips", "stop_times", "calendar", "calendar_dates", "frequencies")
_TARGETS: tuple[_Target, ...] = (
    lambda folder, damaged: _table(folder, damaged(_TABLE)),
    lambda folder, damaged: _table(folder, _packed(damaged(_ODS))),
    lambda folder, damaged: _table(folder, damaged(_packed(_ODS))),
    _blocks,
    *(_example("fork.toml", name) for name in ("fork.toml", "fork.json", "railcar.json")),
    *(_example("harbour.toml", name) for name in ("harbour.toml", "harbour.osm")),
    *(_example("harbour.toml", f"harbour-feed/{name}.txt") for name in _FEED),
)
