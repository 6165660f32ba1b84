"""A latitude and longitude, as people type them."""

import re

from snowtools.errors import InputError

_NUMBER = r"(?:\d+(?:\.\d*)?|\.\d+)"
_ANGLE = rf"""([-+]?)({_NUMBER})(?:\s*°(?:\s*({_NUMBER})\s*'(?:\s*({_NUMBER})\s*")?)?)?"""
_APART = r"(?:\s*[,;/]\s*|\s+|(?<=[NSEW])|(?=[NSEW]))"
_LETTER_LAST = re.compile(_APART.join([rf"{_ANGLE}(?:\s*([NSEW]))?"] * 2))
_LETTER_FIRST = re.compile(_APART.join([rf"([NSEW])\s*{_ANGLE}"] * 2))
_PLAIN = str.maketrans("−–º˚′’″”", "--°°''\"\"")


def read_coordinates(text: str) -> tuple[float, float] | None:
    """Latitude and longitude in degrees, or None if the text is a name.

    It reads '45.68, -111.04', '45.68N 111.04W', 'W111.04 N45.68' and 45°40'48"N 111°2'24"W.
    """
    plain = text.translate(_PLAIN).upper().replace("''", '"').strip().strip("()[]").strip()
    if match := _LETTER_LAST.fullmatch(plain):
        parts = [match.groups()[:5], match.groups()[5:]]
    elif match := _LETTER_FIRST.fullmatch(plain):
        parts = [(*part[1:], part[0]) for part in (match.groups()[:5], match.groups()[5:])]
    elif re.search(r"\d", plain) and not re.search(r"[^\W\d_NSEW]", plain):
        raise _unreadable(text)
    else:
        return None
    if parts[0][4] in ("E", "W") and parts[1][4] in ("N", "S"):
        parts.reverse()
    angles = []
    for (sign, degrees, minutes, seconds, letter), letters in zip(parts, ("NS", "EW"), strict=True):
        small = float(minutes or 0), float(seconds or 0)
        if max(small) >= 60 or (letter and (sign or letter not in letters)):
            raise _unreadable(text)
        size = float(degrees) + small[0] / 60 + small[1] / 3600
        angles.append(-size if sign == "-" or letter == letters[1] else size)
    return require_position(*angles)


def require_position(latitude: float, longitude: float) -> tuple[float, float]:
    """The position, with its longitude between −180° and 180°."""
    if not (abs(latitude) <= 90 and -180 <= longitude <= 360):
        raise InputError(
            f"{latitude:g}, {longitude:g} is not a valid position. Give the latitude first and "
            "then the longitude, in degrees: 39.74 -104.99."
        )
    return latitude, longitude - 360 * (longitude > 180)


def _unreadable(text: str) -> InputError:
    return InputError(
        f"Cannot read {text!r} as a position. Write decimal degrees, with a minus sign or a "
        "letter but not both: 45.68, -111.04 or 45.68N 111.04W. Postal codes are not known."
    )
