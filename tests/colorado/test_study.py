import dataclasses
import io

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from snowtools.errors import FitError, SettingError
from snowtools.fitting import FitMethod
from snowtools.loads.stations import design_loads
from snowtools.records import Record, Source, Station
from snowtools.studies.colorado import Clustering, colorado_study
from snowtools.studies.colorado.clustering import FIT
from snowtools.studies.colorado.geography import climatic_regions
from snowtools.units import FOOT, KPA_PER_MM_WATER

MILE_NORTH = 1 / 69.093
PLAINS, MOUNTAINS, VERMONT = (38.0, -103.0), (39.0, -107.0), (43.0, -72.7)


def station(id_, place=PLAINS, feet=4000, miles=0, winters=50, sigma=0.8, mu=3, **columns):
    rng = np.random.default_rng(list(id_.encode()))
    values = pd.DataFrame(columns or {"swe_mm": rng.lognormal(mu, sigma, winters)})
    values.index += 2021 - len(values)
    where = Station(id_, id_, place[0] + miles * MILE_NORTH, place[1], feet * FOOT)
    return Record(where, values, Source(id_, "table"), "winter")


def network(count, place=PLAINS, prefix="s", **options):
    """Sites too far apart to merge, on a grid of seven rows."""
    return [
        station(f"{prefix}{n}", (place[0], place[1] - n // 7 * 0.3), miles=n % 7 * 15, **options)
        for n in range(count)
    ]


@pytest.mark.parametrize(
    ("place", "feet", "miles", "rise"),
    [
        (PLAINS, 4000, 12, 500),
        (MOUNTAINS, 9000, 2, 300),
        (PLAINS, 5200, 5, 300),
        (VERMONT, 900, 5, 300),
    ],
)
def test_the_three_merging_rules(place, feet, miles, rise):
    def sites(miles, rise):
        pair = [station("a", place, feet), station("b", place, feet + rise, miles)]
        return len(colorado_study(pair).sites)

    assert (sites(miles - 0.05, rise), sites(miles + 0.05, 0), sites(0, rise + 1)) == (1, 2, 2)


def test_a_merged_site_prefers_weights_then_the_largest():
    pair = [
        station("short", swe_mm=[10.0, 30.0]),
        station("depth", depth_mm=[900.0] * 3),
        station("long", swe_mm=[5.0, np.nan, 20.0, 20.0, np.nan, 20.0, 20.0]),
    ]
    study = colorado_study(pair)
    assert study.sites[["site", "stations"]].to_numpy().tolist() == [
        ["long", "short + depth + long"]
    ]
    last = study.maxima.tail(3)
    assert last["station"].tolist() == ["depth", "long", "short"]
    assert last["load"].iloc[1:].tolist() == pytest.approx(np.array([20, 30]) * KPA_PER_MM_WATER)
    assert "merged into one site, long" in " ".join(study.notes)
    assert len(colorado_study(pair, merge=False).sites) == 3


def test_the_example_sites_fall_in_the_regions_of_table_1():
    places = {
        (39.76, -104.87, 1611): "eastern slope",
        (39.99, -105.27, 1672): "eastern slope",
        (38.09, -102.63, 1106): "eastern slope",
        (40.15, -106.91, 2395): "western slope",
        (39.49, -106.17, 3216): "north Rockies",
        (39.52, -105.72, 2926): "central and south Rockies",
        (37.44, -105.86, 2296): "central and south Rockies",  # Alamosa, in the San Luis Valley
        (41.15, -104.8, 1870): "outside Colorado",
        (np.nan, np.nan, 1000): "",
    }
    assert climatic_regions(*np.transpose(list(places))).tolist() == list(places.values())


@pytest.fixture(scope="module")
def study():
    mountains = network(21, MOUNTAINS, "m", feet=10000, sigma=0.2, mu=6)
    return colorado_study([*network(21), *mountains, station("brief", miles=-20, winters=20)])


def test_each_region_recovers_its_sigma_and_each_site_keeps_its_20_year_load(study):
    table = study.loads().set_index("site")
    assert table.loc[["s0", "m0"], "sigma"].tolist() == pytest.approx([0.8, 0.2], rel=0.2)
    assert study.distribution.return_level(20) == pytest.approx(study.own.return_level(20))
    assert table.at["s0", "beta_50"] < 2.2 < 3.2 < table.at["m0", "beta_50"]
    assert table.at["s0", "ratio"] > 1.5


def test_a_short_record_borrows_a_tail_and_lends_none(study):
    assert set(study.cluster("brief")["site"]) == {f"s{n}" for n in range(21)}
    assert "short record" in study.sites.at[study.row("brief"), "reason"]


def test_the_correction_can_be_turned_off_or_derived(study):
    raw = study.sites["pooled_sigma"].to_numpy()
    assert study.refitted(Clustering(correction="none")).distribution.scale == pytest.approx(raw)
    assert study.distribution.scale[0] == pytest.approx(1.16 * raw[0])
    derived = study.refitted(Clustering(correction="simulated")).distribution.scale
    assert derived / raw == pytest.approx(1.16, abs=0.04)


def test_the_scaling_period_is_the_load_that_is_kept(study):
    other = study.refitted(Clustering(scaling_period=10))
    assert other.distribution.return_level(10) == pytest.approx(study.own.return_level(10))


def test_kmeans_and_the_users_own_regions(study):
    by_kmeans = study.refitted(Clustering(regions=2))
    assert by_kmeans.distribution.scale == pytest.approx(study.distribution.scale)
    own = study.refitted(Clustering(regions={f"s{n}": "mine" for n in range(6)}))
    assert own.sites["cluster_sites"].tolist() == [6] * 6 + [0] * 37
    assert "no region was given" in own.sites.at[10, "reason"]
    with pytest.raises(SettingError, match="not in the network: typo"):
        study.refitted(Clustering(regions={"typo": "mine"}))


def test_the_order_of_the_inputs_changes_nothing():
    records = [*network(8), station("twin", miles=1)]
    ahead, back = (
        colorado_study(order).loads().set_index("site")["rtl_II"].sort_index()
        for order in (records, records[::-1])
    )
    pd.testing.assert_series_equal(ahead, back)


def test_a_small_region_is_pooled_and_says_so():
    result = design_loads(network(8), method="colorado")
    assert (
        result.table["reason"].str.contains("too few stations for a cluster of 20, so only 8").all()
    )
    assert any(note.startswith("eastern slope: too few") for note in result.notes)


@pytest.mark.parametrize("count", [1, 2])
def test_one_or_two_stations_keep_their_own_uncorrected_tail(count):
    records = network(count, winters=60)
    table = design_loads(records, method="colorado", units="kPa", interval=0.9).table
    top = np.log(np.sort(records[0].values["swe_mm"])[-20:] * KPA_PER_MM_WATER)
    line = stats.linregress(top, stats.norm.ppf((np.arange(40, 60) + 0.5) / 60))
    expected = np.exp((stats.norm.isf(0.02) - line.intercept) / line.slope)
    assert table.at[0, "load_50"] == pytest.approx(expected)
    assert table.at[0, "load_50_low"] < expected < table.at[0, "load_50_high"]
    assert table["reason"].str.contains("not pooled: too few stations").all()


def test_unknown_places_are_fitted_alone():
    both = {"swe_mm": np.arange(1.0, 41), "depth_mm": np.arange(1.0, 41) * 9}
    strays = [
        station("lost", (np.nan, np.nan)),
        station("both", feet=np.nan, **both),
        station("depth", feet=np.nan, depth_mm=np.arange(2.0, 42)),
    ]
    result = design_loads([*network(5), *strays], method="colorado")
    table = result.table.set_index("site")
    assert table["cluster_sites"].tolist() == [5] * 5 + [0] * 3
    assert "not pooled: position unknown" in table.at["lost", "reason"]
    assert "not pooled: altitude unknown" in table.at["both", "reason"]
    assert table.at["depth", "status"] == "failed"
    assert "colorado:settled" in table.at["depth", "reason"]
    assert any(note.startswith("2 of 7 fitted sites could not be pooled") for note in result.notes)


def test_outside_colorado_only_nearby_sites_pool():
    study = colorado_study([*network(6, VERMONT), station("Erzurum", (39.9, 41.3))])
    assert study.sites["cluster_sites"].tolist() == [6] * 6 + [0]
    assert any(note.startswith("Outside Colorado") for note in study.notes)


def test_a_misreported_winter_does_not_reach_the_other_sites():
    honest = network(20, sigma=0.3)
    wrong = station("wrong", miles=-20, sigma=0.3)
    wrong.values.loc[1999, "swe_mm"] = 10 * wrong.values["swe_mm"].max()
    study, clean = colorado_study([*honest, wrong]), colorado_study(honest).distribution.scale[0]
    assert study.distribution.scale[0] == pytest.approx(clean)
    assert "winter 1999 stands far above" in study.sites.at[20, "reason"]
    assert study.refitted(Clustering(screen=False)).distribution.scale[0] > 1.3 * clean


def test_doubtful_tails_are_flagged():
    odd = station("odd", miles=-20, feet=6500, winters=100, sigma=0.7)
    sites = colorado_study([*network(20, winters=30, sigma=0.3), odd]).sites
    assert "widened to ±2,500 ft" in sites.at[20, "remarks"]
    assert "much heavier than its cluster's" in sites.at[20, "reason"]
    assert (
        "correction is too small here"
        in colorado_study(network(20, winters=30)).sites.at[0, "reason"]
    )


def test_bad_sites_fail_alone():
    bad = [
        station("zeros", miles=-20, swe_mm=np.zeros(40)),
        station("constant", miles=-40, swe_mm=np.ones(40)),
        station("negative", miles=1, swe_mm=-np.ones(40)),
        station("brief", miles=-60, winters=12),
    ]
    table = design_loads([*network(5), *bad], method="colorado", interval=0.9).table
    assert (table["status"] == "failed").tolist() == [False] * 5 + [True] * 4
    assert (table["rtl_II_low"] < table["rtl_II"])[:5].all()
    for alone in bad:
        with pytest.raises(FitError, match=alone.station.id):
            design_loads(alone, method="colorado")


@pytest.mark.parametrize(
    "call",
    [
        lambda: design_loads(network(1), method="colorado", shape=0.1),
        lambda: design_loads(network(1), method="colorado", fit=FitMethod()),
        lambda: colorado_study(network(1), fit=dataclasses.replace(FIT, family="gamma")),
        lambda: colorado_study(network(1)).row("elsewhere"),
        lambda: Clustering(regions="kmeans"),
        lambda: Clustering(size=2),
        lambda: Clustering(band_m=np.nan),
        lambda: Clustering(correction="yes"),
    ],
)
def test_choices_that_cannot_be_honoured_are_refused(call):
    with pytest.raises(SettingError):
        call()


def test_the_command_says_what_was_not_pooled(run):
    result = run("loads", "kutahya", "--method", "colorado", "--format", "csv")
    assert result.exit_code == 0
    assert "not pooled" in pd.read_csv(io.StringIO(result.stdout)).at[0, "reason"]
    assert "load factor of 1.6" in result.stderr
