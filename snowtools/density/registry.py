"""Conversions by name. Parameters follow a colon: 'fixed:250', 'sturm:alpine'."""

from collections.abc import Callable

from snowtools.density.colorado import COMPACTED, SETTLED, Colorado
from snowtools.density.conversion import Conversion
from snowtools.density.european import European
from snowtools.density.formulas import (
    TOBIASSON,
    TOBIASSON_ANNUAL,
    FixedDensity,
    PowerLaw,
    RockyMountain,
)
from snowtools.density.history import shipped_model
from snowtools.density.mass_balance import MassBalance
from snowtools.density.own_pairs import power_law_from
from snowtools.density.seasonal import STURM_CLASSES, Hill, Sturm
from snowtools.density.trained import Trained
from snowtools.density.weather_blend import WeatherBlend
from snowtools.errors import SettingError

_NAMED: tuple[Conversion, ...] = (
    shipped_model(),
    TOBIASSON,
    TOBIASSON_ANNUAL,
    Colorado(),
    SETTLED,
    COMPACTED,
    RockyMountain(),
    *map(Sturm, STURM_CLASSES),
    Hill(),
    Trained("tree"),
    Trained("forest"),
    MassBalance(),
    WeatherBlend(),
)
CONVERSIONS: dict[str, Conversion] = {each.name: each for each in _NAMED}


def _numbers(text: str, count: int, form: str) -> list[float]:
    try:
        numbers = [float(word) for word in text.split(",")]
    except ValueError:
        numbers = []
    if len(numbers) != count:
        raise SettingError(f"Cannot read the parameters {text!r}. Write {_FORMS[form][0]}.")
    return numbers


def _power(text: str) -> Conversion:
    coefficient, exponent = _numbers(text, 2, "power")
    return PowerLaw(f"power:{coefficient:g},{exponent:g}", coefficient, exponent)


_FORMS: dict[str, tuple[str, Callable[[str], Conversion]]] = {
    "fixed": ("fixed:250 (kg/m³)", lambda text: FixedDensity(*_numbers(text, 1, "fixed"))),
    "sturm": ("sturm:alpine (a snow class)", lambda text: Sturm(text.lower())),
    "europe": ("europe:germany (a country)", lambda text: European(text.lower())),
    "hill": (
        "hill:250,24 (winter precipitation in mm, temperature range in °C)",
        lambda text: Hill(*_numbers(text, 2, "hill")),
    ),
    "power": ("power:0.279,1.36 (psf from inches)", _power),
    "pairs": ("pairs:FILE (a power law fitted to your pairs)", power_law_from),
    "mass-balance": (
        "mass-balance:3 (a mean wind in m/s, where none is recorded)",
        lambda text: MassBalance(_numbers(text, 1, "mass-balance")[0]),
    ),
}


def get_conversion(conversion: str | Conversion = "default") -> Conversion:
    """Find a depth-to-load conversion by its name.

    Parameters
    ----------
    conversion : str or Conversion, default "default"
        A name in `CONVERSIONS`; or "fixed:250" (kg/m³), "europe:germany", "hill:250,24" (winter
        precipitation in mm, temperature range in °C), "power:0.279,1.36" (psf from inches),
        "mass-balance:3" (wind in m/s), or "pairs:FILE", a power law fitted to the pairs in a file.
        An object is returned as it is.

    Returns
    -------
    Conversion
        Its `loads(record)` gives kPa.

    Examples
    --------
    >>> from snowtools.density import get_conversion
    >>> get_conversion("fixed:250").name
    'fixed:250'
    """
    if not isinstance(conversion, str):
        if not (hasattr(conversion, "name") and hasattr(conversion, "loads")):
            raise SettingError(
                f"{conversion!r} is not a depth-to-load conversion. Give a name such as "
                "'tobiasson' or 'fixed:250', or an object with `name` and `loads(record)`."
            )
        return conversion
    if named := CONVERSIONS.get(conversion.strip().lower()):
        return named
    form, _, parameters = conversion.partition(":")
    if (form := form.strip().lower()) in _FORMS:
        example, build = _FORMS[form]
        if not parameters.strip():
            raise SettingError(f"The {form} conversion needs a parameter. Write {example}.")
        return build(parameters.strip())
    examples = [example for name, (example, _) in _FORMS.items() if name != "sturm"]
    raise SettingError(
        f"Unknown depth-to-load conversion {conversion!r}. Choose one of: "
        f"{', '.join([*CONVERSIONS, *examples])}."
    )
