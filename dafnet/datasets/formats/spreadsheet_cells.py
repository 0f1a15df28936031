"""Undoing what a spreadsheet does to a text that it takes for a number, a date or a truth value."""

import math
import re
from contextlib import suppress
from datetime import datetime, timedelta

# Spreadsheets keep 15 digits. Excel saves a long number as it shows it, with six.
_FULL_PRECISION = 1e-14
_NUMBER = re.compile(r"\(?[+-]?\s?[$€£¥₹৳]?\s?([\d.,]*\d[\d.,]*(?:[eE][+-]?\d+)?)\s?[%€]?[)-]?")
_SCIENTIFIC = re.compile(r"-?[0-9](?:[.,]([0-9]+))?E[+-][0-9]{2,3}")
# How a spreadsheet writes a number that has no format of its own.
_GENERAL = re.compile(r"-?(0|[1-9][0-9]*)([.,][0-9]*[1-9])?")
_MONTH_NAMES = "jan feb mar apr may jun jul aug sep oct nov dec"
_MONTHS = {name: number for number, name in enumerate(_MONTH_NAMES.split(), 1)}
_PART = rf"(?:\d+|(?:{'|'.join(_MONTHS)})[a-z]*)"
_DATE = re.compile(rf"{_PART}(?:[-/.:, T]+{_PART})+(?:\s?[ap]m)?|\d+\s?[ap]m", re.IGNORECASE)
# A date that has lost its format is saved as a count of days, and a time as a share of one.
_SERIAL = re.compile(r"[0-9]{5}([.,][0-9]+)?|0[.,][0-9]+")
_DAY_ZERO = datetime(1899, 12, 30)
_TRUTH_VALUES = ("true", "false")


def may_be_converted(text: str) -> bool:
    """Whether a spreadsheet could take this text for a value, and save it in another spelling."""
    return any(map(str.isdecimal, text)) or text.lower() in _TRUTH_VALUES


def is_value(cell: str) -> bool:
    """Whether this is how a spreadsheet saves a number, a date or a truth value."""
    if not cell.isascii():
        return False
    plain_number = bool(_NUMBER.fullmatch(cell)) and not re.match(r"0\d", cell)
    return plain_number or bool(_DATE.fullmatch(cell)) or cell in ("TRUE", "FALSE")


def has_lost_digits(cell: str) -> bool:
    """Whether this is a spreadsheet's short form of a long number, such as 8.80171E+12."""
    return bool(_SCIENTIFIC.fullmatch(cell))


def recover(cell: str, original: str) -> str | None:
    """The text that is meant by a cell which held `original` before a spreadsheet saved it.

    That is `original` if the cell is the same value in another spelling, and the cell if it is a
    correction. It is None if the correction may itself have lost its zeros, commas or digits.
    """
    if cell == original or not is_value(cell):
        return cell
    if cell.lower() == original.lower() and cell.lower() in _TRUTH_VALUES:
        return original
    if _is_same_number(cell, original) or _is_same_date(cell, original):
        # 0 for ০ is as likely a correction of the script.
        return original if all(c.isascii() for c in original if c.isdecimal()) else None
    if has_lost_digits(cell):
        return None
    had_format = original.isascii() and _values(original) and not _GENERAL.fullmatch(original)
    return None if had_format and _GENERAL.fullmatch(cell) else cell


def _is_same_number(cell: str, original: str) -> bool:
    if scientific := _SCIENTIFIC.fullmatch(cell):
        tolerance = max(_FULL_PRECISION, 10.0 ** -max(5, len(scientific[1] or "")))
    elif _is_reformatted_by_user(cell, original):
        return False
    else:
        tolerance = _FULL_PRECISION if len(original) > 15 else 0
    pairs = ((a, b) for a in _values(cell) for b in _values(original))
    return any(math.isclose(a, b, rel_tol=tolerance) for a, b in pairs)


def _is_reformatted_by_user(cell: str, original: str) -> bool:
    """A spreadsheet adds no sign, separator or symbol, and pads only what has a format."""
    if _GENERAL.fullmatch(original):
        return len(original) <= 15 and cell != original.replace(".", ",")
    symbols = set(re.findall(r"[$%()]", cell))
    return not symbols <= set(original) or re.sub("[.,]", ".", cell) == original.replace(",", ".")


def _values(text: str) -> set[float]:
    """What the text is as a number, with a decimal point and with a decimal comma."""
    if not (number := _NUMBER.fullmatch(text)):
        return set()
    sign = -1 if text.startswith(("-", "(")) or text.endswith("-") else 1
    values = set()
    for point, grouping in (".,", ",."):
        whole, _, fraction = number[1].partition(point)
        if grouping not in whole or re.fullmatch(r"\d{1,3}(.\d{2,3})*.\d{3}", whole):
            with suppress(ValueError):
                digits = whole.replace(grouping, "") + (f".{fraction}" if fraction else "")
                values.add(sign * float(digits))
    return values | {value / 100 for value in values if "%" in text}


def _is_same_date(cell: str, original: str) -> bool:
    """A spreadsheet reorders and pads the parts, names the month, and adds a year or seconds."""
    if _SERIAL.fullmatch(cell) and not _values(original):
        seconds = round(float(cell.replace(",", ".")) * timedelta(days=1).total_seconds())
        moment = _DAY_ZERO + timedelta(seconds=seconds)
        cell = f"{moment:%H:%M:%S}" if cell.startswith("0") else f"{moment:%d %m %Y %H:%M:%S}"
    if not (_DATE.fullmatch(cell) and _DATE.fullmatch(original)) or _values(cell):
        return False
    if re.sub(r"\d", "0", cell) == re.sub(r"\d", "0", original):
        return False
    parts = _date_parts(cell)
    for part in _date_parts(original):
        if part not in parts:
            return False
        parts.remove(part)
    return True


def _date_parts(text: str) -> list[int]:
    """Years without their century, and hours on a clock of twelve."""
    found = re.findall(_PART, text.lower())
    parts = [int(part[-4:]) % 100 if part.isdecimal() else _MONTHS[part[:3]] for part in found]
    if re.match(r"\d+(:|\s?[ap]m)", text, re.IGNORECASE):
        parts[0] %= 12
    return parts
