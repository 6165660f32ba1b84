"""Town names as people write them. Spelling conventions are forgiven; a near miss never is."""

import difflib
import re
from functools import cache

from snowtools.errors import InputError
from snowtools.studies.new_hampshire.report import towns

UNINCORPORATED = "grant|location|purchase"
_WRITTEN_OUT = {"n": "north", "no": "north", "s": "south", "so": "south", "e": "east"}
_WRITTEN_OUT |= {"ctr": "center", "centre": "center", "mt": "mont", "2nd": "second"}
_OTHER_NAMES = {"Unorganized Territory": "Livermore"}  # §2


def name_key(name: str) -> str:
    """The same text for every usual way of writing one name."""
    text = re.sub("['’]", "", name.casefold()).replace("&", " and ")
    text = " ".join(re.findall(r"[^\W_]+", text))
    text = re.sub(r"^(town|city) of | (nh|n h|new hampshire)$", "", text)
    key = "".join(_WRITTEN_OUT.get(word, word) for word in text.split())
    return re.sub(f"s(?=({UNINCORPORATED})$)", "", key).replace("borough", "boro")


@cache
def _towns_by_key() -> dict[str, str]:
    names = {town: town for town in towns().index} | _OTHER_NAMES
    return {name_key(name): town for name, town in names.items()}


def town_named(name: str) -> str:
    """The town's name in Table 1. Hampton and New Hampton are 30 psf apart, so none is guessed."""
    key, known = name_key(str(name)), _towns_by_key()
    if key in known:
        return known[key]
    close = difflib.get_close_matches(key, known, n=4, cutoff=0.75)
    stem = key.removesuffix("s")
    partly = [other for other in known if len(key) >= 4 and (stem in other or other in key)]
    suggestions = list(dict.fromkeys(known[other] for other in [*close, *partly]))[:6]
    question = f" Did you mean {' or '.join(suggestions)}?" if suggestions else ""
    raise InputError(
        f"{name!r} is not one of New Hampshire's 259 towns.{question} "
        "For a village, name the town that it lies in."
    )
