"""What a column's heading means.

A heading of snow is taken apart into its quantity, its unit, its statistic and words that change
nothing. Whatever remains is kept as its `leftover`, so that no word is passed over unseen.
"""

import re
import unicodedata
from dataclasses import dataclass, replace
from functools import lru_cache

from snowtools.records.quantities import UNITS, unit_named, units_among, words
from snowtools.records.vocabulary import OF_WATER, in_english, whole_term

TIME_ROLES = ("date", "winter", "year", "month", "day")
NAME_ROLES = ("site", "place", "name")
STATION_ROLES = (*NAME_ROLES, "state", "latitude", "longitude", "elevation")

# Roles that the whole heading must spell, so that a station called Winter Park stays a station.
_WHOLE = {
    "date": r"(?:(?:obs|observation|observed|measurement|collection|survey|sample|local|peak)"
    r" ?)?(?:date|date ?time|time ?stamp)"
    r"(?: (?:utc|local|lst|iso|of max\w*|of peak|[ymd ]{5,}))?|yyyy ?mm ?dd|valid time",
    "hour": r"(?:time|hour)(?: utc| local| lst)?|hh|hr|hhmm|obs time",
    "winter": r"(?:snow |winter )?season|winter(?: ending| year)?|water ?year|wy|snow year",
    "year": r"years?|yyyy|yr|calendar year",
    "month": r"month|mm|mo|mon",
    "day": r"day|dd|dy|day of month",
    "doy": r"doy|day ?of ?(?:the )?year|(?:y|j|year |julian ?|ordinal )day",
    "site": r"(?:station|site|stn|ghcn|location)s? ?(?:id|code|number|no|triplet)|id|triplet",
    "place": r"station|site|stn|location",
    "name": r"(?:station |site |stn )?name|city|town|place",
    "state": r"state(?: code)?",
    "latitude": r"lat(?:itude)?(?: (?:deg\w*|dd|n|y))*",
    "longitude": r"(?:lon|long|lng|longitude)(?: (?:deg\w*|dd|e|x))*",
    "element": r"element|variable|parameter|data ?type|quantity",
    "unit": r"(?:value )?units?(?: code| name| of measure(?:ment)?)?",
    "rank": r"rank|order",
    "kept": r"kept",
    "flag": r"[mq] ?flag",
    "remark": r"notes?|comments?|remarks?|source|reason|status|observer|index|no|unnamed \d+|row"
    r"|s ?flag|region|county|network|tier|method|provider|time zone",
}
# Roles that the heading must spell once its unit is taken away.
_AIR = r"(?:air )?(?:t|temp|temperature)"
_BARE = {
    "elevation": r"(?:station |site )?(?:elev(?:ation)?|alt(?:itude)?)",
    "precipitation": r"prcp|(?:total |daily )?precip(?:itation)?(?: increment)?",
    "tmax": rf"{_AIR} ?max(?:imum)?|max(?:imum)? {_AIR}",
    "tmin": rf"{_AIR} ?min(?:imum)?|min(?:imum)? {_AIR}",
    "tmean": rf"{_AIR} ?(?:avg|mean|average)|(?:avg|mean|average) {_AIR}|temp|temperature",
    "wind": r"awnd|(?:mean |average )?wind(?: speed)?(?: average)?",
    "snowfall": r"snow|mdsf|wesf|emsn|hn",
    "value": r"(?:data )?values?|(?:annual |winter |yearly )?(?:max|maximum|maxima|peak)",
}
_SNOW = {
    "swe": r"swe|wesd|wteq|(?:snow ?)?water ?(?:equiv\w*|eq|content)(?: of snow)?|snow water",
    "load": r"(?:ground ?)?(?:snow ?)?loads?|pg",
    "depth": r"snwd|(?:snow ?)?depths?(?: of snow)?|snow? ?(?:height|thickness)|hs"
    r"|height of snow|snow on (?:the )?gr(?:ou)?nd",
}
_MAXIMUM = r"max|maxi(?:mum|ma|mums|male?)|peaks?|highest|greatest|largest"
_SUMMARY = (
    r"means?|averages?|avg|medians?|normals?|min|minim(?:um|a|ale?)|lowest|sum|totals?|std|stdev"
    r"|standard deviation|percentile|quartile|days|count"
)
_PHRASES = {
    "maximum": _MAXIMUM,
    "survey": r"(?:start|end|first) of (?:half )?month|surveys?|snow course",
    "snowfall": r"snow ?falls?|(?:new|fresh) ?snow|snow totals?"
    r"|(?:total|annual|seasonal|monthly) snow(?! (?:depth|height|water|load|on|max|data))",
    "mean or total": r"means?|averages?|medians?|minim(?:um|a)|days with"
    r"|totals?(?! snow (?:depth|height))",
}
_NEUTRAL = re.compile(
    rf"\b(?:{_MAXIMUM}|{_PHRASES['survey']}|(?:start|end) of day|values?|daily|monthly|annual"
    r"|yearly|winter|seasonal|observed|measured|after qc|on (?:the )?ground|ground|snow|snowpack"
    r"|of|in|at|the|units?|element|parameter)\b"
)
# 'mm w.e.' and its like, which make a depth one of water.
_AS_WATER = re.compile(
    r"\b(?:w e(?:q\w*)?|weq|lwe|h2o|(?:liquid )?equivalent)\b|^we\b"
    r"|(?:(?<=\b[mc]m )|(?<=\bm )|(?<=\bin )|(?<=\binches ))"
    rf"(?:of )?(?:we|ws|eq|(?:liquid )?water(?: column)?|liquid|{OF_WATER})$"
)
# These lists only spare the user a flag on a column that is plainly not the snow on the ground.
# The second must be all that a heading adds, since Wind River and Rainy Pass are stations.
_OTHER_QUANTITY = re.compile(
    r"\b(?:cumulative|accumulated|change|increment|difference|anomaly|percent|pct|sd|error|ratio"
    r"|density|soil|frost|ice|rain|roof|design|dead|live|return|log|ln|24 ?hr?|\d+ ?(?:yr|year)"
    r"|rate|per (?:day|hour|month|year)|melt|threshold)\b"
    r"|^(?:precip\w*|rainfall|snowmelt|runoff|water|melted|liquid|(?:water )?table|wind|drift|new"
    r"|fresh|factored|(?:un)?balanced|uncertainty|var|variance|gain|loss|diff|thaw|frozen)$"
)
# 'mm/10', '(cm) x 10', '(10^-1 mm)', '(1e3 Pa)', '(1/2 in)'; then rates, volumes and changes.
FACTOR = re.compile(
    r"(?:[^\W\d]|[)\]])\s*[/*×]\s*10+\b|\bx ?10+\b|\b10+ ?x\b"
    r"|[(\[]\s*(?:10 ?(?:\^|\*\*|[-−]\d\b)|1e[-+−]?\d|10\d +[^\W\d]|1/[2-8]\b)"
    r"|(?:/ ?(?:s|hr?|d|day)|\b[sdh][-−]1|[(\[]k?m\^?3|\bac(?:re)?\W?f(?:ee)?t)[)\]]|^delta[ _]"
)
_FRACTION = re.compile(r"\b(?:tenths?|hundredths?|0 0*1|1 10+)\b")
_STRANGE_UNIT = re.compile(
    r"(?:[(\[]|[_ ](?=dm$))([a-z]{1,2}|\w{1,2}Pa|ksf|plf|m?bar|\w{1,4}/\w{1,4})(?:[)\]]|(?<=dm)$)"
)
_ABOUT_SNOW = re.compile(
    r"\b(?:attributes|flags?|(?<!after )(?<!before )q[ca]|quality|codes?|source|method|date)\b"
)
_CODE = re.compile(r".*\b(?:attributes|flag|quality|code|qc)|qn")
_WORDS_TOO = ("in", "ft", "pa", "m")  # as in 'depth in Denver', Ft Collins and Paoli, PA
_LONGEST = 300


@dataclass(frozen=True)
class Heading:
    """`role` is a kind of quantity, a role named in this module, or '' if unknown.

    `leftover` is the part that was not understood, as written; it may be a station's name.
    `station` is the name that a row above the heading gives.
    """

    text: str
    role: str = ""
    unit: str = ""
    leftover: str = ""
    station: str = ""


@lru_cache(maxsize=4096)
def heading(text: str) -> Heading:
    if len(text) > _LONGEST:
        return Heading(text[:_LONGEST], "remark")
    text = " ".join(unicodedata.normalize("NFKC", text.replace("″", '"').replace("º", "°")).split())
    phrase = whole_term(text) or english(re.sub(r'[(\[]"[)\]]', "(in)", text))
    return _whole_heading(text, phrase) or _snow_heading(text, phrase) or _unknown(text, phrase)


@lru_cache(maxsize=4096)
def english(text: str) -> str:
    """English `words`, with MaxDepth, HSmax and 10cm as two each."""
    text = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", text.replace("WÄ", "w.e."))
    phrase = re.sub(r"(?<=\d)(?=[mc]m\b)", " ", in_english(words(text)))
    phrase = re.sub(r"\b(h[sn]|swe)(max|min|mean|sum)\b", r"\1 \2", phrase)
    phrase = re.sub(r"\buom\b", "unit", phrase)
    phrase = re.sub(r"(?<!on )(?<!the )\bground water", "soil water", phrase)
    return re.sub(r"\b([mc]?m)(we|weq|h2o|w(?= e\b))\b", r"\1 \2", phrase)


def says(text: str, what: str) -> bool:
    """Whether a heading or title speaks of a "maximum", "survey", "snowfall" or "mean or total"."""
    return re.search(rf"\b(?:{_PHRASES[what]})\b", english(text)) is not None


def says_water(text: str) -> bool:
    """Whether it gives a length as one of water, as in 'Snow depth (mm w.e.)'."""
    phrase = english(text)
    return any(_AS_WATER.match(phrase, at.end() + 1) for _, at in units_among(phrase))


def is_summary(label: str) -> bool:
    """Whether a row or column called 'Max' or 'Mittel 1991-2020' sums the others up."""
    phrase = re.sub(r"\d+(?:th)?|\b(?:grand|overall|annual|of|stations|dev)\b", "", english(label))
    return re.fullmatch(rf"(?: *(?:max|maximum|maxima|all|{_SUMMARY})\b)+ *", phrase) is not None


def snow_kinds_in(text: str) -> list[str]:
    phrase = re.sub(r"\b(?:new|fresh) snow depth", "", english(text))
    kinds = [kind for kind, pattern in _SNOW.items() if re.search(rf"\b(?:{pattern})\b", phrase)]
    return ["swe"] if set(kinds) <= {"depth", "swe"} and says_water(text) else kinds


def unit_spelt(text: str) -> str:
    """The unit that 'cm', 'см' or 'mm w.e.' spells; '' if the text is anything more."""
    phrase = re.sub(r" (?:of )?water equiv\w*$", "", english(text))
    return unit_named(text) or unit_named(_AS_WATER.sub("", phrase))


def unit_in(text: str, kind: str) -> str:
    """The unit in the heading of a column that is known to hold this kind of quantity."""
    if kind not in _SNOW:
        return next((unit for unit, _ in units_among(english(text)) if unit in UNITS[kind]), "")
    unit, rest = _take_unit(kind, "", english(text))
    return "" if FACTOR.search(text) or _FRACTION.search(rest) else unit or _strange_unit(text)


def _whole_heading(text: str, phrase: str) -> Heading | None:
    """A heading that is one known term, with a unit at most."""
    for role, pattern in _WHOLE.items():
        if re.fullmatch(pattern, phrase):
            return Heading(text, role)
    for role, pattern in _BARE.items():
        match = re.fullmatch(rf"(?:{pattern})(?: (?:in )?(.+))?", phrase)
        if match and (not match[1] or unit_spelt(match[1])):
            return _measured(text, role, match[1] or "")
    if unit_spelt(text) in UNITS["swe"]:
        return _measured(text, "value", text)
    return Heading(text, "remark") if is_summary(text) else None


def _measured(text: str, role: str, spelling: str, leftover: str = "") -> Heading:
    """A mere value in 'mm w.e.' is water equivalent."""
    spelling = spelling.replace('"', "in")
    of_water = role in ("value", "") and unit_spelt(spelling) != unit_named(english(spelling))
    return Heading(text, "swe" if of_water else role, unit_spelt(spelling), leftover)


def _snow_heading(text: str, phrase: str) -> Heading | None:
    if says(text, "snowfall"):
        return Heading(text, "snowfall")
    # NRCS: 'Ice Lake (661) Snow Depth (in)'. No word of such a name says what was measured.
    named = re.fullmatch(r"(.+?\((?:\d+|\d\d[A-Za-z]\w+)\))(.+)", text)
    if named and (rest := heading(named[2])).role in _SNOW:
        return replace(rest, text=text, leftover=f"{named[1]} {rest.leftover}".strip())
    for kind, pattern in _SNOW.items():
        if match := re.search(rf"\b(?:{pattern})\b", phrase):
            kind, before, after = _without_water(
                kind, phrase[: match.start()], phrase[match.end() :]
            )
            return _qualified(text, kind, *_take_unit(kind, before, after))
    return None


def _without_water(kind: str, before: str, after: str) -> tuple[str, str, str]:
    """A depth 'of water' is water equivalent, and the words that say so are then understood."""
    before, after = before.strip(), after.strip()
    # Before the word 'depth' it must stand right there, or W. E. Smith's would be water.
    prefixed = any(match.end() == len(before) for match in _AS_WATER.finditer(before))
    if kind == "load" or (kind == "depth" and not prefixed and not _AS_WATER.search(after)):
        return kind, before, after
    synonyms = rf"\b(?:{_SNOW['swe']}|depth|load|water)\b"
    before, after = (re.sub(synonyms, "", _AS_WATER.sub("", part)) for part in (before, after))
    return "swe", before, after


def _take_unit(kind: str, before: str, after: str) -> tuple[str, str]:
    """The unit among the words around the quantity, and the other words. Two come back joined."""
    phrase = " ".join(f"{before} | {after}".split())
    found = [(unit, at) for unit, at in units_among(phrase) if unit in UNITS["swe"]]
    found = [(unit, at) for unit, at in found if at[0] not in _WORDS_TOO] or [
        (unit, at) for unit, at in found if _stands_as_unit(at)
    ]
    found = [(unit, at) for unit, at in found if unit in UNITS[kind]] or found
    units = []
    for unit, at in reversed(found):
        # A factor or prefix that was not understood, as in '10 cm' or 'h Pa', spoils the unit.
        start = re.sub(r"\b(?:en|[iwvв]) $", "", phrase[: at.start()])  # 'en cm' is 'in cm'.
        prefix = re.search(r"\b(?:10+|[cdhkm]|da|deca|deci|hecto|mega) $", start)
        units.append(prefix[0] + at[0] if prefix else unit)
        phrase = start + phrase[at.end() :]
    return " or ".join(dict.fromkeys(reversed(units))), " ".join(phrase.replace("|", "").split())


def _stands_as_unit(at: re.Match[str]) -> bool:
    """Whether a unit that is also a word follows the quantity, or is all that precedes it."""
    before, after = at.string[: at.start()], _NEUTRAL.sub("", at.string[at.end() :]).strip()
    if "|" not in before:
        return not _NEUTRAL.sub("", before).strip() and after.startswith("|")
    return at[0] != "in" or not after or re.search(_SUMMARY, after) is not None


def _qualified(text: str, kind: str, unit: str, rest: str) -> Heading:
    """What the `rest` of the words make of a quantity of snow."""
    unknown = " ".join(_NEUTRAL.sub("", rest).split())
    if rest == "total" or (unknown == "total" and says(text, "maximum")):  # of the whole pack
        unknown = ""
    if _ABOUT_SNOW.search(unknown):
        return Heading(text, "flag")
    if not unit and re.search(r"\bunits?\b", rest):
        return Heading(text, "unit of")
    if re.search(rf"\b(?:{_SUMMARY})\b", unknown):
        return Heading(text, "summary")
    if _OTHER_QUANTITY.search(unknown) or FACTOR.search(text) or _FRACTION.search(unknown):
        return Heading(text, "other")
    # A strange unit will be refused, where --input-units would have overruled it.
    return Heading(text, kind, unit or _strange_unit(text), _as_written(text, unknown))


def _strange_unit(text: str) -> str:
    return strange[1] if (strange := _STRANGE_UNIT.search(text)) else ""


def _as_written(text: str, phrase: str) -> str:
    """The stretch of the heading from the first to the last of these words."""
    wanted = phrase.split()
    spans = [m.span() for m in re.finditer(r"[^\W_]+", text) if words(m[0]) in wanted]
    return text[spans[0][0] : spans[-1][1]] if spans else phrase


def _unknown(text: str, phrase: str) -> Heading:
    """An unknown heading may be a station's name, with a unit at its end: 'Denver (cm)'."""
    if _CODE.fullmatch(phrase) or re.search(r"(?i)_id$|^q[cn]?_|^(?:sou|sta)id$", text):
        return Heading(text, "flag")
    if re.search(r" units?$", phrase):
        return Heading(text, "unit of")
    match = re.fullmatch(r"(.+?)\s*(?:[(\[]([^()\[\]]+)[)\]]|[_ ](mm|cm|psf|kpa))", text, re.I)
    # Paoli (PA) and Gary (IN) are in states.
    if not match or match[2] in ("PA", "IN") or not (unit := unit_spelt(match[2] or match[3])):
        return Heading(text, leftover=text)
    if unit not in UNITS["swe"] or is_summary(match[1]):
        return Heading(text, "remark", unit)
    return _measured(text, "", match[2] or match[3], match[1])
