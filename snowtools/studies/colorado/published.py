"""The paper's tables, and our values beside them."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from snowtools.datasets.bundled import bundled_table
from snowtools.density import get_conversion, snow_class
from snowtools.density.pairs import Pairs
from snowtools.fitting import Distribution, FitMethod, fit_maxima
from snowtools.loads.conversions import converted_winters
from snowtools.pooling.pooled_tail import TailPooling
from snowtools.studies.colorado.method import ColoradoStudy
from snowtools.units import PSF, load_factor, load_unit

DENVER = "USW00023062"
THREE_CLIMATES = ("Denver-Stapleton", "Yampa", "Copper Mountain")  # settled to compacted snow
_TAIL_FAMILIES = ("normal", "gamma", "lognormal", "log-gamma")


def printed_sites() -> pd.DataFrame:
    """Tables 1 and 3, indexed by name."""
    return bundled_table("colorado_example_sites.csv", index_col="name")


def printed_denver_loads() -> pd.DataFrame:
    """Table 2 in psf, indexed by return period."""
    return bundled_table("colorado_denver_loads.csv", index_col="years")


def printed_distributions(names: Sequence[str]) -> Distribution:
    """Table 3's cluster-based distributions."""
    rows = printed_sites().loc[list(names)]
    return Distribution(
        "lognormal", np.log(rows["cluster_median_psf"] * PSF), rows["cluster_sigma"]
    )


def fitted_terms(study: ColoradoStudy, units: str) -> pd.DataFrame:
    """The columns of Table 3 for every site, in the order of `study.sites`."""
    table = study.sites[["winters"]].copy()
    for kind, fit in (("own", study.own), ("cluster", study.distribution)):
        table[f"{kind} median ({load_unit(units)})"] = np.exp(fit.location) / load_factor(units)
        table[f"{kind} σ"] = fit.scale
    return table


def beside_table_3(study: ColoradoStudy, units: str = "psf") -> pd.DataFrame:
    """Each example site as printed and, if the study holds it, as fitted and their difference."""
    factor, fitted, rows = load_factor(units), fitted_terms(study, units), []
    stations = set(study.sites["stations"].str.split(" + ", regex=False).explode())
    for name, site in printed_sites().iterrows():
        own, pooled = (site[f"{kind}_median_psf"] * PSF / factor for kind in ("own", "cluster"))
        paper = np.array([site["winters"], own, site["own_sigma"], pooled, site["cluster_sigma"]])
        rows.append((name, "paper", *paper))
        if site["station"] in stations:
            ours = fitted.iloc[study.row(site["station"])].to_numpy()
            rows += [(name, "ours", *ours), (name, "ours − paper", *(ours - paper))]
    return pd.DataFrame(rows, columns=["site", "source", *fitted]).astype({"winters": int})


def rival_fits(maxima: np.ndarray, pooling: TailPooling) -> dict[str, Distribution]:
    """Table 2's models: four fitted to the tail, and a Type II (GEV) to all the winters."""
    tail = pooling.method(pooling.site_fraction)
    methods = {name: replace(tail, family=name.replace("-", "")) for name in _TAIL_FAMILIES}
    methods["Type II"] = FitMethod("gev", "likelihood", shape_limits=None)
    return {name: fit_maxima(maxima, method).distribution for name, method in methods.items()}


def beside_table_2(study: ColoradoStudy, site: str = DENVER, units: str = "psf") -> pd.DataFrame:
    """Denver's return levels as printed, and those of `site` by the same five models."""
    paper = printed_denver_loads() * PSF
    fits = rival_fits(study.site_maxima(site), study.pooling)
    levels = {name: fit.return_level(paper.index)[0] for name, fit in fits.items()}
    label = "ours (simulated record)" if study.simulated else "ours"
    both = pd.concat({"paper": paper, label: pd.DataFrame(levels, paper.index)}, names=["source"])
    table = (both / load_factor(units)).swaplevel().reset_index()
    return table.sort_values("years", kind="stable", ignore_index=True).assign(
        unit=load_unit(units)
    )


def classed_winters(pairs: Pairs, conversion: str = "colorado") -> pd.DataFrame:
    """`converted_winters` by one conversion, with each site's snow class."""
    stations = [each.record.station for each in pairs.stations]
    classes = {s.id: str(snow_class(s.elevation_m, s.latitude, s.longitude)) for s in stations}
    winters = converted_winters(pairs, [get_conversion(conversion)])
    winters.insert(1, "snow", winters["site"].map(classes))
    courses = [station.id for station in stations if station.network == "snow course"]
    winters.loc[winters["site"].isin(courses), "network"] = "snow course"
    return winters
