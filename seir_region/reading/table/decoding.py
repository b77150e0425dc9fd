"""Convert text in any supported encoding to UTF-8 with Unix line endings."""

import codecs

from ..messages import option

MARKS = dict.fromkeys((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE), "utf-32")
MARKS |= dict.fromkeys((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE), "utf-16")
USUAL_LETTERS = set("áàâãäçéèêëíìîïñóòôõöúùûüßÁÉÍÓÚÄÖÜÑ’–\xa0")


def as_utf8(raw: bytes, encoding: str | None, found: dict[str, str], notes: list[str]) -> bytes:
    """The text as UTF-8 bytes. Text that needs no conversion is not copied."""
    encoding = encoding or _marked_encoding(raw)
    if encoding:
        try:
            raw = raw.decode(encoding).encode()
        except (UnicodeError, LookupError):
            cause = f"The file cannot be read as {encoding!r} text"
            raise ValueError(f"{cause}: correct {option('encoding')}.") from None
    elif not _is_utf8(raw):
        raw = _decode_unmarked(raw, found, notes).encode()
    if raw.startswith(codecs.BOM_UTF8):  # perhaps several times
        raw = raw.replace(codecs.BOM_UTF8, b"")
    raw = raw.rstrip(b"\0")
    if b"\r" in raw:
        raw = raw.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    if b"\0" in raw:
        row = raw.count(b"\n", 0, raw.index(b"\0")) + 1
        cause = f"Row {row} has a NUL byte, so the file is damaged or is not text"
        raise ValueError(f"{cause}: save it again as CSV.")
    return raw


def _marked_encoding(raw: bytes) -> str | None:
    start = raw[:400]
    for mark, name in MARKS.items():
        if start.startswith(mark):
            return name
    if start.count(0) > len(start) / 4:
        return "utf-16-be" if start[::2].count(0) > start[1::2].count(0) else "utf-16-le"
    return None


def _is_utf8(raw: bytes) -> bool:
    if raw.isascii():
        return True
    decoder, step = codecs.getincrementaldecoder("utf-8")(), 2**20
    try:
        for start in range(0, len(raw), step):
            decoder.decode(raw[start : start + step], final=start + step >= len(raw))
    except UnicodeError:
        return False
    return True


def _decode_unmarked(raw: bytes, found: dict[str, str], notes: list[str]) -> str:
    text = raw.decode("utf-8", "replace")
    if 2 * text.count("\ufffd") < len(raw) - len(text):
        notes.append("The file is UTF-8, but a few bytes are invalid. They now read \ufffd.")
        return text
    # Nothing in a file identifies its code page. Choose the one that gives the most usual letters.
    odd = raw.translate(None, bytes(range(128)))[:10_000]
    texts = {name: odd.decode(name, "replace") for name in ("cp1252", "mac_roman", "cp850")}
    encoding = max(texts, key=lambda name: sum(letter in USUAL_LETTERS for letter in texts[name]))
    text = raw.decode(encoding, "replace")
    notes.append(f"The text is not UTF-8, and was read as {encoding}.")
    found["encoding"] = "" if "\ufffd" in text else encoding  # a stated one must fit every byte
    return text
