"""From text in any encoding to UTF-8."""

import codecs
import re

import charset_normalizer

from data.errors import UnreadableError
from data.reading.cells.headings import is_known_heading
from data.reading.record import Record

# UTF-32's little-endian mark begins with UTF-16's, so it comes first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_CODE_PAGES = ("cp1252", "gb18030", "cp1250", "cp1251", "cp932", "cp950", "cp949")
_CYRILLIC_WORD = re.compile(r"(?:[А-ЯЁЄІЇҐ]?[а-яёєіїґ]{2,}+)*+[А-ЯЁЄІЇҐ]*|[А-ЯЁЄІЇҐ]{3,}[а-я]{2,}|[А-Я]?[а-я]")
# No final consonant, or one of k, n, l, m, p, s and ng.
_USUAL_FINALS = (0, 1, 4, 8, 16, 17, 19, 21)
_NOT_A_TABLE = "Save the table as CSV, XLSX or Parquet."


def as_utf8(content: bytes, record: Record) -> bytes:
    if record.options.encoding in (None, "utf-8") and b"\x00" not in content[:4096] and content.isascii():
        record.choose("encoding", "utf-8")
        return _checked(content)
    encoding = record.options.encoding or _marked(content)
    if encoding is None and _mostly_utf8(content):
        record.warn("The text is UTF-8 but for a few bytes, which show as \ufffd.", option="encoding")
        return _checked(content.decode("utf-8", "replace").replace("\ufeff", "").encode())
    guessed = encoding is None
    encoding = encoding or _code_page(content)
    try:
        text = content.decode(encoding)
    except UnicodeError:
        if record.options.encoding is None:
            raise UnreadableError(f"The file is {encoding} text, but is damaged or cut short. Save it again.") from None
        message = f"The file is not valid {encoding} text. Set the encoding, or save the file again as UTF-8."
        raise UnreadableError(message, option="encoding") from None
    record.choose("encoding", encoding, f"The text is not Unicode, and was read as {encoding}." if guessed else "")
    return _checked(text.replace("\ufeff", "").encode(errors="replace"))


def _checked(text: bytes) -> bytes:
    text = text.rstrip(b"\x00\x1a")
    if b"\x00" in text:  # Some databases pad their text cells so.
        text = re.sub(rb'(?<=[A-Za-z ])\x00{1,80}(?=[,;|"\t\r\n])', b"", text)
    head = text[:4096].decode(errors="ignore")
    if b"\x00" in text or len(re.findall(r"[\x01-\x08\x0e-\x1f]", head)) > 0.01 * len(head) or head.startswith("%PDF"):
        raise UnreadableError(f"The file is binary, and not a table that can be read. {_NOT_A_TABLE}")
    if re.match(r'(?i)\s*(<(!doctype|html|\?xml|table)|\{\s*"|\[\s*[{\[])', head):
        raise UnreadableError(f"The file is a web page, XML or JSON, which is not read. {_NOT_A_TABLE}")
    return text


def _marked(content: bytes) -> str | None:
    """The Unicode encoding that the bytes show, if any."""
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    even, odd = content[0:4096:2], content[1:4096:2]
    if odd.count(0) > len(odd) / 2 > 2 * even.count(0):
        return "utf-16-le"
    if even.count(0) > len(even) / 2 > 2 * odd.count(0):
        return "utf-16-be"
    return "utf-8" if _decodes(content, "utf-8") else None


def _mostly_utf8(content: bytes) -> bool:
    text = content.decode("utf-8", "ignore")
    n_sound = len(text) - len(text.encode("ascii", "ignore"))
    return n_sound >= 4 * (len(content) - len(text.encode()))


def _code_page(content: bytes) -> str:
    # Digits say nothing of the encoding, and would drown the few words that do.
    cells = re.split(rb'[,;\t\r\n"]+', content[:200_000])
    sample = b"\n".join(list(dict.fromkeys(cell for cell in cells[:-1] or cells if not cell.isascii()))[:500])
    possible = [page for page in _CODE_PAGES if _decodes(content, page)]
    if not possible:
        return "latin-1"
    known = {page: sum(map(is_known_heading, sample.decode(page, "replace").split("\n"))) for page in possible}
    possible = [page for page in possible if known[page] == max(known.values())]
    if not re.search(rb"[\x80-\xff]{3}", sample):
        return possible[0]  # Accents come one or two at a time, and other scripts in runs.
    if "cp1251" in possible and _like_cyrillic(sample.decode("cp1251", "replace")):
        return "cp1251"
    if "cp949" in possible and _like_korean(sample.decode("cp949", "replace")):
        return "cp949"
    if "gb18030" in possible and _decodes(sample, "gb2312"):
        return "gb18030"
    best = charset_normalizer.from_bytes(sample, cp_isolation=possible).best()
    return best.encoding if best else possible[0]


def _like_cyrillic(text: str) -> bool:
    """Other scripts come out as letters of any case and signs, in any order."""
    words = re.findall(r"[^\x00-\x7f«»№–—\xa0]+", text)
    return sum(len(word) for word in words if _CYRILLIC_WORD.fullmatch(word)) >= 0.85 * sum(map(len, words))


def _like_korean(text: str) -> bool:
    """Chinese comes out with Hanja among it, and with syllables that end in rare clusters of consonants."""
    letters = [ord(letter) - ord("가") for letter in text if letter.isalpha() and not letter.isascii()]
    usual = [0 <= code < 11_172 and code % 28 in _USUAL_FINALS for code in letters]
    standard = all(len(letter.encode("euc_kr", "replace")) <= 2 for letter in set(text))
    return standard and sum(usual) >= 0.95 * len(usual) > 0


def _decodes(content: bytes, encoding: str) -> bool:
    try:
        content.decode(encoding)
    except UnicodeError:
        return False
    return True
