"""From a file's bytes to its text, however it was saved.

A file with no mark that is not UTF-8 is in a code page. Unless that is stated, Shift-JIS and
Windows-1252 are tried, and the one that decodes to readable text is kept. Other code pages cannot
be told apart from a few names, so they are only recognised, to be named in a message.
"""

import codecs
import re
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from string import ascii_lowercase
from typing import IO, NamedTuple

from railway._errors import InputError
from railway._tables.notes import note

# UTF-32 comes first: its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)

_ACCENTED = "À-ÖØ-öø-ÿŒœŠš"

#: Those that two small letters in Windows-1252 come to, the first of them accented.
_RARE_KANJI = "".join(
    bytes((first, second)).decode("cp932", "ignore").strip(ascii_lowercase)
    for first in range(0xE0, 0xFD)
    for second in ascii_lowercase.encode()
)

#: What a wrong reading is full of, and a right one nearly free of.
_ODD = {
    "cp932": re.compile(
        rf"""[\x80-\xa0\ue000-\uf8ff]                 # no character, or a private one
        | (?<![ｦ-ﾟ]) [｡-ﾟ] (?![ｦ-ﾟ])               # a half-width kana alone
        | (?<=[a-z]) [^\0-\x7f] (?![^\0-\x7f])       # one character within a Latin word
        | (?<![^\0-\x7f]) [^\0-\x7f] (?=[a-z])
        | (?<![^\0-\x7f]) [｡-ﾟ]+ (?=[a-z])
        | (?<![^\0-\x7f]) [{_RARE_KANJI}] (?![^\0-\x7f])""",
        re.VERBOSE,
    ),
    "cp1252": re.compile(
        rf"""[ƒ†‡ˆ‹›˜‚¤¦¨¬¯¸¶Ÿ]                      # signs that are hardly ever typed
        | (?<=[^\0-\x7f]{{2}}) [^\0-\x7f]            # three in a row
        | (?<=[ÂÃ]) [^\0-\x7f{_ACCENTED}]            # UTF-8
        | [ŒŽŠ] [^\0-\x7f] | [a-z] [ŒŽŠ]
        | [‰•™] (?=[^\s\]),;.:"'/])
        | (?<![a-z0-9\s]) [–—”] (?=[a-z{_ACCENTED}])
        | (?<![\w\s]) [–—’”] (?=\w)
        | (?<=["',;\n]) [‘“„] (?=[^\0-\x7f]|\w["',;\n])""",
        re.VERBOSE,
    ),
}

#: Of the characters beyond ASCII, a reading may have one odd one in so many.
_ONE_ODD_IN = 5


#: For each other code page, the bytes of its common letters.
_OTHER_PAGES = {
    "gbk": re.compile(rb"(?:[\xa1-\xa3\xb0-\xf7][\xa1-\xfe])+"),
    "cp949": re.compile(rb"(?:[\xa1-\xa3\xb0-\xc8][\xa1-\xfe])+"),
    "big5": re.compile(rb"(?:[\xa1-\xc6\xc9-\xf9][\x40-\x7e\xa1-\xfe]){2,}"),
    "euc_jp": re.compile(rb"(?:[\xa1-\xa5\xb0-\xf4][\xa1-\xfe])+"),
    "cp1251": re.compile(rb"[\xa8\xb8\xc0-\xff]{3,}"),
}

#: Such letters must make up this share of what is not ASCII, apart from any in Latin words.
_COMMON_SHARE = 0.7

#: A code page is judged by this much of a file's lines that are not ASCII.
_SAMPLE_BYTES = 100_000
_CHUNK_BYTES = 1 << 20

_TITLES = {
    "cp932": "Shift-JIS",
    "cp1252": "Windows-1252",
    "gbk": "GBK",
    "cp949": "CP949",
    "big5": "Big5",
    "euc_jp": "EUC-JP",
    "cp1251": "Windows-1251",
}

_ASCII = bytes(range(128))
_LATIN = ascii_lowercase.encode()


class Encoding(NamedTuple):
    """The code page that a user has stated for a file, if any, and how they can state one."""

    stated: str | None = None
    how: str = ""

    @property
    def advice(self) -> str:
        """The end of a message."""
        return "save it as UTF-8" + f", or state its encoding: {self.how}" * bool(self.how)

    def advice_for(self, name: str) -> str:
        """The same, with a code page as the example."""
        return self.advice.replace("NAME", name)


class Reading(NamedTuple):
    """A file's text, with Unix line ends, if it is in some encoding."""

    encoding: str
    text: str


def check_encoding(name: str) -> str:
    """The name of an encoding, or `ValueError` if Python has none such for text."""
    try:
        b"a".decode(name, "ignore")
    except (LookupError, ValueError):
        raise ValueError(f"{name!r} is no known encoding; try {', '.join(_TITLES)}") from None
    return name


def readings(data: bytes, file: Path, encoding: Encoding) -> list[Reading]:
    """There are several if the code page is in doubt."""
    found = _decode(data, file, encoding)
    if "\0" in found[0].text:
        raise InputError(file, "", "is not a text file")
    return [Reading(name, text.replace("\r\n", "\n").replace("\r", "\n")) for name, text in found]


def note_guess(file: Path, reading: Reading, encoding: Encoding) -> None:
    """Say so if a code page was taken that nobody has stated."""
    if reading.encoding in _TITLES and not encoding.stated:
        title = _TITLES[reading.encoding]
        note("assumed", file, f"it is in {title}; if names look wrong, {encoding.advice}")


def undecided(file: Path, found: list[Reading], encoding: Encoding) -> InputError:
    """The refusal of a file whose readings do not come to the same."""
    lines = zip(*(each.text.split("\n") for each in found), strict=False)
    number, texts = next((n, texts) for n, texts in enumerate(lines, 1) if len(set(texts)) > 1)
    named = [(name, text) for (name, _), text in zip(found, texts, strict=True) if name in _TITLES]
    shown = ", and ".join(f"{text[:60]!r} in {_TITLES[name]}" for name, text in named)
    cause = f"is {shown}; {encoding.advice_for(named[0][0])}"
    return InputError(file, f"line {number}", cause)


def stream_encoding(stream: IO[bytes], file: Path, encoding: Encoding) -> str:
    """That of a file which is too large to hold, from its first lines that are not ASCII."""
    chunk, sample = stream.read(_CHUNK_BYTES), b""
    if marked := _marked(chunk):
        return marked
    while chunk and len(sample) < _SAMPLE_BYTES:
        sample += _beyond_ascii(chunk + stream.readline(_CHUNK_BYTES))
        chunk = stream.read(_CHUNK_BYTES)
    try:
        first, *others = found = readings(sample, file, encoding)
        if others:
            raise undecided(file, found, encoding)
    except InputError as error:  # its line is one of the sample's
        raise InputError(file, "", error.args[2]) from None
    note_guess(file, first, encoding)
    return first.encoding


def _beyond_ascii(data: bytes) -> bytes:
    lines = () if data.isascii() else data.splitlines(keepends=True)
    return b"".join(line for line in lines if not line.isascii())


def _marked(data: bytes) -> str | None:
    return next((name for mark, name in _MARKS if data.startswith(mark)), _wide(data))


def _decode(data: bytes, file: Path, encoding: Encoding) -> list[Reading]:
    marked = _marked(data)
    for name in [marked] if marked else filter(None, ("utf-8", encoding.stated)):
        try:
            return [Reading(name, data.decode(name))]
        except UnicodeError as error:
            line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
    if b"\0" in data and not marked:
        raise InputError(file, "", "is not a text file")
    if not marked and not encoding.stated and (found := _in_doubt(data)):
        return found
    known = (marked or encoding.stated or "").removesuffix("-sig").upper()
    cause = f"is not {known or 'UTF-8, Shift-JIS or Windows-1252'} text; {encoding.advice}"
    raise InputError(file, f"line {line}", cause)


def _wide(data: bytes) -> str | None:
    """In UTF-16, the high byte of every ASCII character is zero."""
    even, odd = data[0::2].count(0), data[1::2].count(0)
    if 8 * abs(even - odd) <= len(data):
        return None
    return "utf-16-le" if odd > even else "utf-16-be"


def _in_doubt(data: bytes) -> list[Reading]:
    """Another code page is never taken alone: the bytes as they are stand beside it."""
    sample = _beyond_ascii(data)[:_SAMPLE_BYTES]
    others = _decoded(data, (name for name in _OTHER_PAGES if _has_words(sample, name)))
    usual = _readable(_decoded(data, _ODD))
    return [*others, *(usual or _decoded(data, ["latin-1"] * bool(others)))]


def _decoded(data: bytes, names: Iterable[str]) -> list[Reading]:
    found = []
    for name in names:
        with suppress(UnicodeDecodeError):
            found.append(Reading(name, data.decode(name)))
    return found


def _has_words(sample: bytes, name: str) -> bool:
    common = 0
    for word in _OTHER_PAGES[name].finditer(sample):
        beside = (
            sample[max(word.start() - 1, 0) : word.start()] + sample[word.end() : word.end() + 1]
        )
        if beside == beside.translate(None, _LATIN):
            common += len(word[0].translate(None, _ASCII))
    return common >= _COMMON_SHARE * len(sample.translate(None, _ASCII))


def _readable(tried: list[Reading]) -> list[Reading]:
    found = []
    for reading in tried:
        encoding, text = reading
        oddities = len(_ODD[encoding].findall(text))
        if oddities * _ONE_ODD_IN <= len(text) - len(text.encode("ascii", "ignore")):
            found.append((oddities, reading))
    return [reading for oddities, reading in found if oddities == min(found)[0]]
