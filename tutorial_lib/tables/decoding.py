"""From bytes to text."""

import codecs
import re

from .grid import Notes, quoted

# UTF-32's little-endian mark begins with UTF-16's, so it comes first.
MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
# What Windows and spreadsheets write. A table has too few words to tell rarer code pages apart.
CODE_PAGES = [*(f"cp{page}" for page in range(1250, 1258)), "mac_roman", "gb18030", "cp932", "cp949", "big5"]
NOT_WESTERN = re.compile(r"[^\x00-\x7f]{3}|[A-Za-z][¹³¿¾¥£¼ˆ‰‡†‹›ƒ•˜ŽŸ][a-z]|[a-z][ŽŠŸ¹¿¾]")
UNDECODED = re.compile("[\udc80-\udcff]")


def decode(content: bytes, encoding: str | None, notes: Notes) -> str:
    encoding = encoding if encoding is not None else _marked_encoding(content)
    if encoding is None:
        text = content.decode("utf-8", "surrogateescape")
        _refuse_binary(text)
        return _decode_legacy(content, text, notes) if UNDECODED.search(text) else text
    try:
        text = content.decode(encoding)
    except (LookupError, TypeError):
        raise ValueError(f"encoding={encoding!r} is not known. Try 'utf-8' or 'cp1252'.") from None
    except UnicodeDecodeError as error:
        row = content.count(b"\n", 0, error.start) + 1
        raise ValueError(
            f"Row {row} is not valid {encoding}. Pass another encoding=, or save the file as CSV UTF-8."
        ) from None
    _refuse_binary(text)
    return text


def _marked_encoding(content: bytes) -> str | None:
    for mark, encoding in MARKS.items():
        if content.startswith(mark):
            return encoding
    # UTF-16 with no mark: digits and separators leave every other byte zero.
    start = content[:2000]
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 4 and min(even, odd) < max(even, odd) / 10:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _refuse_binary(text: str) -> None:
    start = text[:4000]
    if len(re.findall("[\x01-\x08\x0e-\x19]", start)) > len(start) / 50:
        raise ValueError("This file is neither text nor a workbook. Save the table as .xlsx or .csv.")


def _decode_legacy(content: bytes, as_utf8: str, notes: Notes) -> str:
    start = as_utf8[:1_000_000]
    well_formed = len(re.findall("[^\x00-\x7f\udc80-\udcff]", start))
    if well_formed >= max(1, len(UNDECODED.findall(start))) or content.startswith(codecs.BOM_UTF8):
        first = next(UNDECODED.finditer(as_utf8)).start()
        row = as_utf8.count("\n", 0, first) + 1
        notes.append(
            f"The file is UTF-8 but for stray bytes, first in row {row}, which were read as cp1252. "
            "Check the spelling there."
        )
        return UNDECODED.sub(lambda byte: bytes([ord(byte[0]) - 0xDC00]).decode("cp1252", "replace"), as_utf8)
    encoding = _code_page(content)
    text = decode(content, encoding, notes)
    example = next((word for word in re.split(r"[,;\t\r\n\"]", text[:100_000]) if not word.isascii()), None)
    giving = f", giving {quoted(example)}" if example else ""
    notes.append(
        f"The file is not UTF-8, so it was read as {encoding}{giving}. If letters look wrong, pass encoding=."
    )
    return text


def _code_page(content: bytes) -> str:
    from charset_normalizer import from_bytes

    # Only the cells with letters outside ASCII are evidence; the numbers would drown them.
    lines = [line for line in content.splitlines() if not line.isascii()][:500]
    words = b" ".join(cell for line in lines for cell in re.split(rb"[,;\t]", line) if not cell.isascii())
    western = words.decode("cp1252", "replace")
    # A few accents are too little for statistics, and cp1252 is by far their commonest source.
    if "\ufffd" not in western and not NOT_WESTERN.search(western):
        return "cp1252"
    best = from_bytes(words, cp_isolation=CODE_PAGES).best()
    if best is None or not best.encoding.startswith("cp125"):
        # A name or two in Cyrillic can pass for Korean, but Korean never passes for capitalised words.
        cyrillic = re.findall(r"[^\x00-\x7f]+", words.decode("cp1251", "replace"))
        if all(re.fullmatch("[А-ЯЁ][а-яё]{2,}", word) for word in cyrillic):
            return "cp1251"
    if best is None and "\ufffd" in western:
        raise ValueError(
            "The file is not UTF-8, and its encoding cannot be told. "
            "Pass one, such as encoding='cp1250', or save the file as CSV UTF-8."
        )
    return "cp1252" if best is None else best.encoding
