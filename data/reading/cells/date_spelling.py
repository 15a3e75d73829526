"""The parts of one written date."""

import datetime
import re
import unicodedata
from typing import NamedTuple

MONTH_END = -1
_MONTHS = (
    "jan januar january janv janvier ene enero gen gennaio janeiro januari sty",
    "feb februar february fev fevr fevrier febrero febbraio fevereiro februari lut",
    "mar march marz mrz mars marzo marco maart mrt",
    "apr april avr avril abr abril aprile kwi",
    "may mai mayo mag maggio maio mei maj",
    "jun june juni juin junio giu giugno junho cze",
    "jul july juli juil juillet julio lug luglio julho lip",
    "aug august aout ago agosto augustus sie",
    "sep sept september septembre septiembre set settembre setembro wrz",
    "oct october okt oktober octobre octubre ott ottobre out outubro paz",
    "nov november novembre noviembre novembro lis",
    "dec december dez dezember decembre dic diciembre dicembre dezembro gru",
)
_MONTH = {word: number for number, words in enumerate(_MONTHS, 1) for word in words.split()}
_ISO = re.compile(r"(\d{4})-(\d\d)-(\d\d)", re.ASCII)
_TIME = re.compile(
    r"(?:t|[\s,_:]+)(\d{1,2}):(\d\d)(?::(\d\d)(?:[.,]\d+)?)?\s*(?:([ap])\.?m\.?)?\s*"
    r"([a-z]{0,5}\s*(?:[+-]\d\d?:?\d*)?)\s*(?:[(\[][a-z/_ ]+[)\]]|(?<=\s)[a-z]+/[a-z/_]+)?$"
)
# Rarer spellings, each with how to write it in a usual one.
_RESPELLINGS = (
    (re.compile(r"(?<=\d{4})(,? \d\d?)\.(\d\d)\.(\d\d)$"), r"\1:\2:\3"),  # 04/01/2021 17.30.00
    (re.compile(r"( \d\d:\d\d:\d\d(?: [a-z]{3,5})?)( \d{4})$"), r"\2\1"),  # Mon Jan 04 00:00:00 EST 2021
    (re.compile(r"^((?:19|20)\d{6})t?([0-2]\d)([0-5]\d)([0-5]\d)(z?)$"), r"\1 \2:\3:\4\5"),  # 20210104160000
    (re.compile(r"^[^\W\d]{2,10}\.?,? (?=\d\d?[./]\d\d?[./]\d{4}$)"), ""),  # Mo., 04.01.2021
    (re.compile(r"^q([1-4])[-/ ]?(\d{4})$"), r"\2q\1"),  # Q1 2021
    (re.compile(r"^(?:\D*return )?\d{4}-\d\d-\d\d(?:/| to )(\d{4}-\d\d-\d\d)(?: [a-z]{3})?$"), r"\1"),  # a period
)
# The year before the first of each Japanese era, and of the Republic of China, whose years may stand bare.
_ERAS = {"r 令 令和": 2018, "h 平 平成": 1988, "s 昭 昭和": 1925, "t 大 大正": 1911, "民國 民国": 1911}
_ERA = {name: year for names, year in _ERAS.items() for name in names.split()}
_ERA_YEAR = re.compile(rf"^(?:({'|'.join(_ERA)})\.? ?(\d{{1,3}}|元)|(1[0-4]\d))(?=[-./]\d\d?[-./]\d\d?(?!\d)|年)")
_THAI_YEAR = re.compile(r"^25\d\d(?=[-/]\d\d?[-/]\d)|(?<=\d[-/])25\d\d(?=$| )")
_KOREAN = str.maketrans("년월일", "年月日")
_WEEKDAY = re.compile(
    r"\b(mon|tues?|wed(nes)?|thu(rs?)?|fri|sat(ur)?|sun)(day)?\b\.?|(?<=\d)(st|nd|rd|th)\b|\b(de|of)\b"
)
_GAP = r"[-/.,\s]"
_YMD = re.compile(rf"x?(\d{{4}})(?:{_GAP}|[年_])\s*(\d\d?)(?:{_GAP}|[月_])\s*(\d\d?)[日.]?")
_UNORDERED = re.compile(rf"(\d\d?){_GAP}\s*(\d\d?){_GAP}\s*(\d{{4}}|\d\d)\.?")
_YEAR_MONTH = re.compile(r"(\d{4})(?:[-/:m]|年)(\d\d?)月?")
_MONTH_YEAR = re.compile(r"(\d\d?)[-/](\d{4})")
_QUARTER = re.compile(r"(\d{4})[- ]?q([1-4])")
_EXCEL_EPOCH = datetime.datetime(1899, 12, 30)
_MATLAB_DAYS_AT_EXCEL_EPOCH = 693_960
_UNIX_EPOCH = datetime.datetime(1970, 1, 1)


class Written(NamedTuple):
    """A date's three numbers: year, month and day if `ordered`, and else as they stand in 01/02/03.

    `reversible` marks a date like 21-Jan-04, whose day and year could change places.
    """

    first: int
    second: int
    third: int
    ordered: bool = True
    seconds: int = 0
    utc: bool = False
    reversible: bool = False


def full_year(year: int) -> int:
    """Two digits mean the latest such year that is not in the future."""
    if year >= 100:
        return year
    return year + (2000 if 2000 + year <= datetime.date.today().year + 1 else 1900)


def split_date(text: str, style: str = "text") -> Written | None:
    """A date in text, or a number in the style yyyymmdd, yyyymm, serial, datenum, epoch, year or unordered."""
    if match := _ISO.fullmatch(text):
        return Written(int(match[1]), int(match[2]), int(match[3]))
    if not 4 <= len(text) <= 80:
        return None
    text = unicodedata.normalize("NFKC", text).lower().strip("'=\"").translate(_KOREAN)
    text = _with_common_year(text)
    if not re.fullmatch(r"[\d./-]{4,10}", text):
        for spelling, usual in _RESPELLINGS:
            text = spelling.sub(usual, text)
    if match := re.fullmatch(r"(\d+)(?:[.,](\d+))?", text, re.ASCII):
        return _from_number(match[1], float(f"0.{match[2] or 0}"), style)
    seconds, utc = 0, False
    if time := _TIME.search(text):
        hour = int(time[1]) % 12 + 12 * (time[4] == "p") if time[4] else int(time[1])
        seconds = 3600 * hour + 60 * int(time[2]) + int(time[3] or 0)
        utc = bool(re.fullmatch(r"z|utc|gmt|(utc|gmt)?\+00:?0*", time[5]))
        text = text[: time.start()]
    date = _from_text(text)
    return date and date._replace(seconds=seconds, utc=utc)


def _with_common_year(text: str) -> str:
    """R3.3.1 in Japan, 110/03/01 in Taiwan and 01/03/2564 in Thailand are all in 2021."""
    if era := _ERA_YEAR.match(text):
        year = _ERA[era[1]] + int(era[2].replace("元", "1")) if era[1] else _ERA["民國"] + int(era[3])
        return f"{year}{text[era.end() :]}"
    return _THAI_YEAR.sub(lambda year: str(int(year[0]) - 543), text)


def _from_number(digits: str, fraction: float, style: str) -> Written | None:
    number = int(digits)
    if style == "serial" and 3_000 <= number < 73_000:
        return _from_moment(_EXCEL_EPOCH + datetime.timedelta(days=number + fraction), utc=False)
    if style == "datenum" and len(digits) == 6:
        return _from_number(str(max(number - _MATLAB_DAYS_AT_EXCEL_EPOCH, 0)), fraction, "serial")
    if style == "epoch" and len(digits) in (9, 10, 12, 13, 15, 16, 18, 19):
        per_second = 1_000 ** (len(digits) // 3 - 3)
        return _from_moment(_UNIX_EPOCH + datetime.timedelta(seconds=number // per_second), utc=True)
    if fraction:
        return None
    if style == "yyyymmdd" and len(digits) == 8:
        return _plausible(number // 10_000, number // 100 % 100, number % 100)
    if style == "yyyymm" and len(digits) == 6:
        return _plausible(number // 100, number % 100, MONTH_END)
    if style == "unordered" and len(digits) in (6, 7, 8):
        digits = digits.zfill(8 if len(digits) > 6 else 6)
        return Written(int(digits[:2]), int(digits[2:4]), int(digits[4:]), ordered=False)
    return _plausible(number, 12, 31) if style == "year" else None


def _from_moment(moment: datetime.datetime, utc: bool) -> Written:
    seconds = 3600 * moment.hour + 60 * moment.minute + moment.second
    return Written(moment.year, moment.month, moment.day, True, seconds, utc)


def _from_text(text: str) -> Written | None:
    text = _WEEKDAY.sub("", text).strip(" ,()")
    if match := _YMD.fullmatch(text) or re.fullmatch(r"x?(\d{4})(\d\d)(\d\d)", text):
        return _plausible(*map(int, match.groups()))
    if match := _UNORDERED.fullmatch(text):
        return Written(int(match[1]), int(match[2]), int(match[3]), ordered=False)
    if match := _YEAR_MONTH.fullmatch(text):
        return _plausible(int(match[1]), int(match[2]), MONTH_END)
    if match := _MONTH_YEAR.fullmatch(text):
        return _plausible(int(match[2]), int(match[1]), MONTH_END)
    if match := _QUARTER.fullmatch(text):
        return _plausible(int(match[1]), 3 * int(match[2]), MONTH_END)
    return _with_month_name(text)


def _with_month_name(text: str) -> Written | None:
    text = "".join(letter for letter in unicodedata.normalize("NFKD", text) if not unicodedata.combining(letter))
    if not re.fullmatch(r"[a-z0-9\-/.,'\s]+", text):
        return None
    words, numbers = re.findall("[a-z]+", text), re.findall(r"\d+", text)
    if len(words) != 1 or words[0] not in _MONTH or not 1 <= len(numbers) <= 2:
        return None
    year_first = len(numbers[0]) == 4 or not 1 <= int(numbers[0]) <= 31
    year, *day = numbers if year_first else numbers[::-1]
    if len(year) not in (2, 4):
        return None
    date = _plausible(full_year(int(year)), _MONTH[words[0]], int(day[0]) if day else MONTH_END)
    return date and date._replace(reversible=bool(day) and len(year) == 2 and text[0].isdigit() and not year_first)


def _plausible(year: int, month: int, day: int) -> Written | None:
    valid = 1700 <= year <= 2200 and 1 <= month <= 12 and (day == MONTH_END or 1 <= day <= 31)
    return Written(year, month, day) if valid else None
