import numpy as np
import pytest

from snowtools.errors import DataUnavailableError
from snowtools.studies.colorado.published import DENVER, beside_table_3, paper_study


@pytest.fixture(scope="module")
def study(data):
    return paper_study()


def test_sigma_and_the_ratio_of_targeted_to_50_year_load_fall_with_altitude(study):
    table = study.loads().dropna(subset="sigma")
    ranks = table[["elevation_m", "sigma", "ratio"]].corr("spearman")["elevation_m"]
    assert ranks["sigma"] < -0.5  # Above 8,500 ft, where most sites are, σ is nearly level.
    assert ranks["ratio"] < -0.5
    bands = table.groupby(np.digitize(table["elevation_m"], [1981, 2591]))[["sigma", "ratio"]]
    assert (bands.median().diff().dropna() < 0).all(axis=None)
    assert bands.median()["ratio"].iloc[0] > 1.5 > 1 > bands.median()["ratio"].iloc[-1]


def test_table_3_shows_its_differences(study):
    table = beside_table_3(study).set_index(["source", "site"])
    ours, gaps = table.loc["ours"], table.loc["ours − paper"]
    assert list(ours.index) == ["Denver-Stapleton", "Boulder", "Lamar", "Copper Mountain"]
    assert gaps[["own σ", "cluster σ"]].abs().max(axis=None) < 0.1
    medians = ours["own median (psf)"].to_numpy() / [4.0, 7.8, 2.4, 75.7]
    assert medians == pytest.approx([1, 1, 1, 1.2], abs=0.1)


def test_the_plains_have_too_few_stations_and_say_so(study):
    assert "too few stations for a cluster of 20" in study.sites.at[study.row(DENVER), "reason"]
    assert len(study.cluster("415_CO_SNTL")) >= 20


def test_del_nortes_misreported_winter_is_in_no_cluster(study):
    flagged = study.sites[study.sites["reason"].str.contains("misreported")]
    assert flagged["site"].tolist() == ["USC00052184"]
    assert np.nanmax(study.distribution.scale[study.sites["elevation_m"] > 2591]) < 0.45


def test_the_comparison_never_falls_back_on_simulated_data(no_data):
    with pytest.raises(DataUnavailableError):
        paper_study()
