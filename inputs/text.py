"""Text as editors, shells and spreadsheets save it."""

import codecs
from collections.abc import Iterator
from contextlib import contextmanager

from .errors import InputError

# UTF-32 comes first, since its little-endian mark starts like that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
}
_WINDOWS_1252 = {0xDC00 + b: bytes([b]).decode("cp1252", "replace") for b in range(0x80, 0x100)}
_SAMPLE_BYTES = 4096
_DOS_END_OF_FILE = "\x1a"


def decode(content: bytes) -> str:
    """The text of a file, without a byte-order mark and with `\\n` at the end of each line.

    What is not Unicode is read as Windows-1252. All Windows code pages agree on ASCII, so a wrong
    one can change the letters of a title, and never a number or a key.
    """
    if encoding := _wide_encoding(content):
        try:
            text = content.decode(encoding)
        except UnicodeDecodeError:
            raise InputError(f"is not valid {encoding.upper()} text; save it as UTF-8") from None
    else:
        try:
            text = content.decode()
        except UnicodeDecodeError:  # Byte by byte, since a file may be UTF-8 but for one letter.
            text = content.decode(errors="surrogateescape").translate(_WINDOWS_1252)
    text = text.lstrip("\ufeff").rstrip(f"\0{_DOS_END_OF_FILE}")
    if "\0" in text:
        raise InputError("is not a text file")
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def is_unicode(content: bytes) -> bool:
    """Whether `decode` knows the encoding, and need not assume a code page."""
    return bool(_wide_encoding(content)) or content.decode(errors="ignore").encode() == content


def _wide_encoding(content: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if content.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows by the zero byte beside each ASCII character.
    sample = content[:_SAMPLE_BYTES]
    for encoding, high, low in ("utf-16-le", 1, 0), ("utf-16-be", 0, 1):
        if sample[high::2].count(0) - sample[low::2].count(0) > len(sample) / 4:
            return encoding
    return None


@contextmanager
def on_line(line: int) -> Iterator[None]:
    """Name the line in any `InputError` raised inside."""
    try:
        yield
    except InputError as error:
        raise InputError(f"line {line}: {error}") from None


def duplicate_key(key: str, first_line: int, second_line: int) -> InputError:
    return InputError(
        f"line {second_line}: duplicate key {key!r}, first given on line {first_line}; keep one"
    )
