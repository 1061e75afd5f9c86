"""From a file's bytes to its text, however it was saved.

A file with no mark that is not UTF-8 is taken as Shift-JIS or Windows-1252, whichever gives words.
"""

import codecs
import re
from pathlib import Path
from string import ascii_lowercase

from railway._errors import InputError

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


def readings(data: bytes, file: Path) -> list[str]:
    """The text, with Unix line ends. There are two if both code pages read as well."""
    texts = _decode(data, file)
    if "\0" in texts[0]:
        raise InputError(file, "", "is not a text file")
    return [text.replace("\r\n", "\n").replace("\r", "\n") for text in texts]


def undecided(file: Path, texts: list[str]) -> InputError:
    """The refusal of a file whose two readings do not come to the same."""
    lines = zip(*(text.split("\n") for text in texts), strict=False)
    number, (one, other) = next((n, two) for n, two in enumerate(lines, 1) if two[0] != two[1])
    cause = f"is {one[:60]!r} in Shift-JIS, and {other[:60]!r} in Windows-1252; save it as UTF-8"
    return InputError(file, f"line {number}", cause)


def _decode(data: bytes, file: Path) -> list[str]:
    marked = next((name for mark, name in _MARKS if data.startswith(mark)), _wide(data))
    try:
        return [data.decode(marked or "utf-8")]
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
    if b"\0" in data and not marked:
        raise InputError(file, "", "is not a text file")
    if not marked and (texts := _code_pages(data)):
        return texts
    known = marked.removesuffix("-sig").upper() if marked else "UTF-8, Shift-JIS or Windows-1252"
    raise InputError(file, f"line {line}", f"is not {known} text; save it as UTF-8")


def _wide(data: bytes) -> str | None:
    """In UTF-16, the high byte of every ASCII character is zero."""
    even, odd = data[0::2].count(0), data[1::2].count(0)
    if 8 * abs(even - odd) <= len(data):
        return None
    return "utf-16-le" if odd > even else "utf-16-be"


def _code_pages(data: bytes) -> list[str]:
    found = []
    for encoding, odd in _ODD.items():
        try:
            text = data.decode(encoding)
        except UnicodeDecodeError:
            continue
        oddities = len(odd.findall(text))
        if oddities * _ONE_ODD_IN <= len(text) - len(text.encode("ascii", "ignore")):
            found.append((oddities, text))
    return [text for oddities, text in found if oddities == min(found)[0]]
