import codecs

import pytest

from railway import InputError
from railway._tables import read_json, read_yaml
from railway._tables.documents import read_toml

JAPANESE = """仙石線 東京 あおば通 榴ケ岡 北 南 西 港 A駅 さくら ｾﾝﾀﾞｲ 新横浜 表参道 八丁堀 京都
大阪 名古屋 品川 上野 渋谷 新宿 池袋 博多 札幌 津 堺 柏 蕨 呉 １番線 T1号 下り本線 御茶ノ水"""
WESTERN = """Zürich Genève Köln Århus Besançon Été Größe São Málaga Châtelet Île Øresund Tromsø
Créteil Nord–Süd King’s “North” 5‰ Gärdet Élysées Œuvre Neuchâtel München Straße Öst Logroño
L’Étang"""


@pytest.mark.parametrize(
    ("mark", "encoding"),
    [
        (b"", "utf-8"),
        (codecs.BOM_UTF8, "utf-8"),
        (codecs.BOM_UTF16_LE, "utf-16-le"),
        (codecs.BOM_UTF16_BE, "utf-16-be"),
        (b"", "utf-16-le"),
        (b"", "utf-16-be"),
        (codecs.BOM_UTF32_LE, "utf-32-le"),
    ],
)
def test_every_unicode_encoding_and_windows_line_ends_read_alike(write, mark, encoding):
    file = write(mark + 'name = "仙石線"\r\nseed = 2\r\n'.encode(encoding))
    assert read_toml(file) == {"name": "仙石線", "seed": 2}


@pytest.mark.parametrize(("encoding", "names"), [("cp932", JAPANESE), ("cp1252", WESTERN)])
def test_a_code_page_is_told_from_a_single_name(write, encoding, names):
    for name in names.split():
        assert read_toml(write(f'name = "{name}"\n'.encode(encoding))) == {"name": name}


def test_two_readings_that_differ_are_both_shown(write):
    with pytest.raises(InputError, match=r"line 2: .* in Shift-JIS, and .*A–B.* in Windows-1252"):
        read_toml(write('seed = 1\nname = "A–B"'.encode("cp1252")))


def test_two_readings_that_differ_only_in_a_comment_are_one(write):
    assert read_toml(write("seed = 1 # A–B".encode("cp1252"))) == {"seed": 1}


@pytest.mark.parametrize(
    "data",
    ['name = "Zürich"\n# '.encode() + b"\xe9", 'name = "Москва"'.encode("cp866")],
)
def test_a_file_that_gives_no_words_is_refused_and_not_misread(write, data):
    with pytest.raises(InputError, match="save it as UTF-8"):
        read_toml(write(data))


def laughs():
    rows = [f"k{n}: &k{n} [{', '.join([f'*k{n - 1}'] * 9)}]" for n in range(1, 12)]
    return "\n".join(["k0: &k0 [1]", *rows])


@pytest.mark.parametrize(
    ("reader", "text", "message"),
    [
        (read_toml, "a = " + "[" * 100_000, "nested more than 32"),
        (read_toml, "a = " + "[" * 40 + "]" * 40, "nested more than 32"),
        (read_toml, "a" + ".a" * 100_000 + " = 1", "nested more than 32"),
        (read_json, '{"a":' * 40 + "1" + "}" * 40, "nested more than 32"),
        (read_yaml, "a: " + "[" * 40 + "]" * 40, "nested more than 32"),
        (read_yaml, laughs(), "aliases that stand for more than 1000000 values"),
        (read_yaml, "a: &a [*a]", "aliases that stand for more"),
        (read_yaml, "#" * 2_000_001, "larger than 2 MB"),
        (read_toml, "#" * 20_000_001, "larger than 20 MB"),
        (read_toml, "\x89PNG\0\0\0\0\0\0\0\0", "not a text file"),
    ],
    ids=range(10),
)
def test_a_file_beyond_a_limit_is_refused(write, reader, text, message):
    with pytest.raises(InputError, match=message):
        reader(write(text))


def test_aliases_within_the_limit_are_read(write):
    assert read_yaml(write("a: &a [1, 2]\nb: *a")) == {"a": [1, 2], "b": [1, 2]}


def test_a_first_line_states_the_code_page_of_a_toml_file(write):
    text = 'name = "서울"\n'
    with pytest.raises(InputError, match=r"'name = \"서울\"' in CP949.*`# encoding: "):
        read_toml(write(text.encode("cp949")))
    assert read_toml(write(f"# encoding: cp949\n{text}".encode("cp949"))) == {"name": "서울"}
