import numpy as np
import pandas as pd
import pytest
from networks import simulated_network
from scipy import stats
from scipy.cluster.hierarchy import fcluster, linkage
from scipy.spatial.distance import squareform

from snowtools.errors import FitError, SettingError
from snowtools.geo import distance_km
from snowtools.maxima.clustering import cluster_stations
from snowtools.maxima.tiers import tier_of
from snowtools.pooling.shape import ShapeSurface
from snowtools.records import Record, Source, Station
from snowtools.studies.national import network_loads
from snowtools.units import FOOT, KPA_PER_MM_WATER, MILE

DEGREES_PER_MILE = MILE / 111.195


def station(name, loads, miles=0.0, feet=0.0, last=2020):
    index = pd.Index(range(last + 1 - len(loads), last + 1), name="winter")
    values = pd.DataFrame({"swe_mm": np.asarray(loads, float) / KPA_PER_MM_WATER}, index)
    place = Station(name, "", 40 + miles * DEGREES_PER_MILE, 30, feet * FOOT)
    return Record(place, values, Source(name, ""), "winter")


def gev(count, shape=0.1):
    ranks = np.random.default_rng(count).permutation(count) + 0.5
    return stats.genextreme.ppf(ranks / count, -shape, 1.0, 0.3)


def sites_of(*records, **options):
    return network_loads(records, units="kPa", **options).table.set_index("site")


def together(labels):
    return labels[:, None] == labels


def test_clusters_equal_scipys_complete_linkage_in_any_order():
    rng = np.random.default_rng(1)
    place = rng.uniform([40, -105.5, 1500], [40.4, -105, 1900], (300, 3))
    place[:10] = place[10:20]
    north, east, height = place.T
    apart = distance_km(north[:, None], east[:, None], north, east) / MILE / 0.6
    tree = linkage(squareform(apart + np.abs(height[:, None] - height) / FOOT / 50), "complete")
    order = rng.permutation(300)
    for distance in (4, 20):
        expected = fcluster(tree, distance, "distance")
        assert 1 < len(set(expected)) < 290
        assert (together(cluster_stations(*place.T, distance)) == together(expected)).all()
        shuffled = cluster_stations(*place[order].T, distance)
        assert (together(shuffled) == together(expected[order])).all()


@pytest.mark.parametrize(
    ("miles", "feet", "merged"),
    [(2.39, 0, True), (2.41, 0, False), (0, 200, True), (1.19, 100, True), (1.21, 100, False)],
)
def test_the_distances_of_section_4_4(miles, feet, merged):
    labels = cluster_stations([40, 40 + miles * DEGREES_PER_MILE], [0, 0], [0, feet * FOOT], 4)
    assert (labels[0] == labels[1]) == merged


def test_stations_of_unknown_place_stay_alone():
    assert cluster_stations([1, 1, np.nan], [1, 1, 1], [np.nan, np.nan, 0], 4).tolist() == [0, 1, 2]


def test_tiers_at_their_edges():
    edges = {(30, 15): 1, (30, 14): 2, (29, 29): 2, (15, 7): 2, (14, 14): 0, (30, 6): 3, (29, 0): 0}
    assert tier_of(*zip(*edges, strict=True)).tolist() == list(edges.values())


def test_merging_thinning_and_the_shape_screen():
    sites = sites_of(
        station("old", gev(18), last=2000),
        station("new", gev(20), miles=1, feet=50),
        station("near", gev(20), miles=8),
        station("far", gev(20), miles=50),
        station("short", gev(12), miles=100),
        station("wild", gev(60, 0.9), miles=200),
    )
    assert sites.loc["new", ["winters", "stations", "tier"]].tolist() == [38, 2, 1]
    assert sites.loc["new", "elevation_m"] == pytest.approx(25 * FOOT)
    assert sites.index[sites["load_50"].notna()].tolist() == ["far", "new"]
    for site, words in (("near", "Tier 1 site is close"), ("short", "no tier"), ("wild", "±0.5")):
        assert sites.loc[site, "status"] == "excluded" and words in sites.loc[site, "reason"]
    assert sites.loc["far", "shape_source"] == "own" and "30 sites" in sites.loc["far", "remarks"]


def test_tier_three_sites_share_a_gamma_and_keep_their_own_snow_free_share():
    def rare(loads):
        return np.r_[loads, np.zeros(40 - len(loads))]

    sites = sites_of(
        station("a", rare([0.1, 0.2, 0.05, 0.3])),
        station("b", rare([0.3, 0, 0, 0, 0.12]), miles=50),
        station("c", rare([]), miles=100),
        station("d", np.zeros(20), miles=108, last=1980),
        station("snowy", gev(40), miles=200),
        station("beside", rare([0.9]), miles=208),
        interval=0.9,
    )
    shape, _, scale = stats.gamma.fit([0.2, 0.2, 0.05, 0.3, 0.12], floc=0)
    rare_sites = sites.loc[["a", "b", "c"]]
    np.testing.assert_allclose(rare_sites[["shape", "scale"]], [[shape, scale]] * 3, rtol=1e-4)
    np.testing.assert_allclose(rare_sites["prop_zero"], [0.9, 0.95, 1.0])
    assert sites.loc["a", "load_50"] == pytest.approx(stats.gamma.ppf(0.8, shape, 0, scale), 1e-4)
    assert set(rare_sites["shape_source"]) == {"super-station"}
    assert sites.loc["c", ["stations", "winters"]].tolist() == [2, 60]
    assert sites.loc["beside", "status"] == "excluded"
    assert rare_sites["load_50_low"].isna().all() and sites.loc["snowy", "load_50_low"] > 0
    assert rare_sites["remarks"].str.contains("no interval, since a Tier 3").all()
    assert not rare_sites["reason"].str.contains("no interval").any()


def test_a_rare_snow_site_in_a_snowy_region_joins_no_super_station():
    snowy = [station(f"s{n}", gev(40), miles=50 * n) for n in range(1, 5)]
    site = sites_of(station("rare", np.r_[gev(5), np.zeros(35)]), *snowy).loc["rare"]
    assert site["status"] == "excluded" and "25%" in site["reason"]


def test_the_refit_is_the_likelihood_fit_at_the_fixed_shape():
    site = sites_of(station("a", gev(50)), shape=0.2).loc["a"]
    _, location, scale = stats.genextreme.fit(gev(50), fc=-0.2, loc=1, scale=0.3)
    assert site[["location", "scale"]].tolist() == pytest.approx([location, scale], rel=1e-3)
    assert site["shape_source"] == "fixed"


def test_an_untenable_load_is_excluded():
    sites = sites_of(station("a", 3 * gev(50)), station("b", gev(50) / 10, miles=99), shape=0.35)
    assert sites["status"].tolist() == ["excluded", "ok"]
    assert "over 3.5 times" in sites.loc["b", "remarks"]
    assert np.isnan(sites.loc["a", "rtl_II"]) and "untenable" in sites.loc["a", "reason"]


def test_the_surface_recovers_equation_6_4():
    rng = np.random.default_rng(0)
    sites = pd.DataFrame(
        rng.uniform([35, -100, 0], [45, -90, 5], (400, 3)),
        columns=["latitude", "longitude", "median_load"],
    )
    true = 0.2 - 0.1 * np.log(sites["median_load"] + 1) + 0.01 * (sites["latitude"] - 40)
    surface = ShapeSurface(sites.assign(own_shape=true + rng.normal(0, 0.1, 400)))
    assert np.abs(surface.at(sites) - true).mean() < 0.025


def test_smoothing_brings_shapes_nearer_to_the_truth():
    from snowtools.datasets.simulated import simulated_sites

    sites = sites_of(*simulated_network(200), us_data=False).query("shape_source == 'smoothed'")
    true = simulated_sites(200).set_index("site")["shape"][sites.index]
    assert len(sites) > 150 and sites["shape"].between(0, 0.25).all()
    assert (sites["shape"] - true).abs().mean() < (sites["own_shape"] - true).abs().mean() / 2
    assert sites["reason"].str.contains("simulated data").all()


def test_refusals():
    with pytest.raises(FitError, match="qualifies for no tier"):
        sites_of(station("a", gev(12)))
    with pytest.raises(SettingError, match="smoothed, regional, own"):
        sites_of(station("a", gev(40)), shape="smooth")
