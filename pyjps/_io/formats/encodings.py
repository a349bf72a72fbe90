"""From bytes to text."""

import codecs
import re

from ..._errors import InputError

_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_FEW_WORDS = 20
_CONFUSABLE_WITH_CYRILLIC = ("cp1253", "cp1255", "cp1256", "iso8859_7", "iso8859_8", "koi8_r")
"""These code pages put their letters where cp1251 does, so a guess of one is not overruled."""


def _unicode_encoding(data: bytes) -> str | None:
    for mark, name in _BYTE_ORDER_MARKS.items():
        if data.startswith(mark):
            return name
    head = data[:4096]
    if head.count(0) > len(head) // 4:
        return "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        data.decode("utf-8")
        return "utf-8"
    except UnicodeDecodeError:
        return None


def looks_western(text: str) -> bool:
    """Whether all that is not ASCII is accented letters, in words that have plain ones too."""
    return all(
        re.fullmatch("[A-Za-zªºÀ-ÖØ-öø-ÿŒœŠšŽž]+", word) and re.search("[A-Za-z]", word)
        for word in re.findall(r"[^\x00-@\[-`{-\x7f\xa0\xb0\u2013\u2019]+", text)
        if not word.isascii()
    )


def _looks_cyrillic(data: bytes) -> bool:
    """Whether cp1251 gives whole words of Cyrillic letters, with capitals where words have them."""
    words = re.findall(r"[^\x00-@\[-`{-\x7f\u2116]+", data.decode("cp1251", "replace"))
    words = [word for word in words if not word.isascii()]
    return any(len(word) > 1 for word in words) and all(
        re.fullmatch(r"[\u0410-\u044f\u0401\u0451]+", word)
        and (word.istitle() or word.islower() or word.isupper())
        for word in words
    )


def _looks_chinese(data: bytes) -> bool:
    """Say whether the bytes are common Chinese characters in GBK.

    Some of them must have codes that are rare in Korean and in Big5, which would otherwise look the
    same.
    """
    pairs = re.findall(rb"[\x80-\xff].?", data, re.S)
    common = all(re.fullmatch(rb"[\xb0-\xd7][\xa1-\xfe]", pair) for pair in pairs)
    return common and any(pair[0] > 0xC8 for pair in pairs)


def _guess_code_page(data: bytes) -> str:
    from charset_normalizer import from_bytes

    # Digits are the same in every code page, so a wrong guess can only misspell a name. A few
    # accents among plain letters are too little to go on, and are most often Western.
    guess = from_bytes(data[:100_000]).best() if re.search(rb"[\x80-\xff]{3}", data) else None
    name = guess.encoding if guess and not guess.encoding.startswith("utf") else "cp1252"
    # The library needs running text. For a few words it often picks a rare code page.
    if len(set(re.findall(rb"[\x80-\xff]+", data[:100_000]))) < _FEW_WORDS:
        if name not in _CONFUSABLE_WITH_CYRILLIC and _looks_cyrillic(data):
            return "cp1251"
        if _looks_chinese(data) and not looks_western(data.decode("latin-1")):
            return "gb18030"
    if name == "cp1252" and re.search(rb"[\x81\x8d\x8f\x90\x9d]", data):
        name = "latin-1"
    return name


def decode(data: bytes, encoding: str | None) -> tuple[str, str | None]:
    """The text, and its code page if that had to be guessed."""
    guessed = None
    encoding = encoding or _unicode_encoding(data)
    if encoding is None:
        encoding = guessed = _guess_code_page(data)
    try:
        text = data.decode(encoding).lstrip("\ufeff").rstrip("\x1a\x00")
    except (UnicodeError, LookupError) as error:
        raise InputError(
            f"cannot read the file as {encoding}: {error}. Name its encoding"
        ) from None
    if re.search("[\x00-\x08]", text):
        raise InputError("this is not a text table, a workbook, or a file of R, Stata or SPSS")
    return text.replace("\r\n", "\n").replace("\r", "\n"), guessed
