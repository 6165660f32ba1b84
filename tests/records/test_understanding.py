"""The reader takes what it understands, flags what it does not, and asks where it must choose."""

import shlex

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from snowtools.errors import InputError, SettingError
from snowtools.maxima import WinterRules
from snowtools.maxima.readings import readings_of
from snowtools.maxima.suspects import find_suspects
from snowtools.records.quantities import MISSING_NINES
from snowtools.records.vocabulary import LANGUAGES, terms

SNOW_TERMS = [
    (term, "kPa" if english == "load" else "cm")
    for language in LANGUAGES.values()
    for term, english in terms(language.anywhere).items()
    if english.endswith(("snow depth", "swe", "load"))
] + [("snow depth", "cm"), ("HS", "cm"), ("SNWD", "mm"), ("SWE", "mm"), ("snow load", "psf")]
# No known term holds these runs of letters, so a word that begins with one is unknown.
UNKNOWN_WORDS = st.builds(
    lambda start, rest, case: case(start + rest),
    st.sampled_from(["qx", "zv", "ъы", "ψξ", "龘"]),
    st.text("abcdefghijklmnopqrstuvwxyzäéж", max_size=8),
    st.sampled_from([str.lower, str.upper, str.title]),
)
SHAPES = [
    "{w} {t} ({u})",
    "{t} {w} ({u})",
    "{t} ({u}) {w}",
    "{t} ({u}, {w})",
    "{t}_{w}_{u}",
    "{w}{t} [{u}]",
]


def winters(header):
    more = header.splitlines()[-1].count(";")
    return f"winter;{header}\n2000;4{';5' * more}\n2001;6{';7' * more}\n"


def unknown_words(record):
    return [flag.values["words"] for flag in record.flags]


def test_every_known_term_is_understood_alone(one):
    for term, unit in SNOW_TERMS:
        assert one(winters(f"{term} ({unit})")).flags == (), term


@settings(max_examples=300, derandomize=True)
@given(st.sampled_from(SNOW_TERMS), UNKNOWN_WORDS, st.sampled_from(SHAPES), st.booleans())
def test_a_heading_with_an_unknown_word_is_never_without_a_flag(read, term, word, shape, titled):
    text = shape.format(w=word, t=term[0], u=term[1])
    try:
        network = read(f"{text}\n{winters('value')}" if titled else winters(text))
    except InputError:
        return
    assert all(record.flags for record in network.records)


@settings(max_examples=150, derandomize=True)
@given(
    st.lists(st.integers(1, 60), min_size=8, max_size=30),
    st.lists(st.sampled_from(MISSING_NINES) | st.integers(1, 11_820), min_size=1, max_size=4),
    st.sampled_from([("mm", 1), ("cm", 10), ("in", 25.4)]),
    st.booleans(),
    st.randoms(),
)
def test_no_possible_depth_disappears_and_no_towering_code_passes(
    one, usual, odd, unit, daily, random
):
    values = usual + [value for value in odd if value * unit[1] <= 11_820]
    assume(len(values) > len(usual))
    random.shuffle(values)
    times = np.datetime64("2000-12-01") + np.arange(len(values)).astype("m8[D]")
    rows = zip(times if daily else range(1980, 2020), values, strict=False)
    record = one(
        f"{'date' if daily else 'winter'},depth ({unit[0]})\n"
        + "".join(f"{t},{v}\n" for t, v in rows)
    )
    assert record.values["depth_mm"].tolist() == pytest.approx([v * unit[1] for v in values])

    highest = max(value for value in values if value not in MISSING_NINES)
    if max(values) > 1.5 * highest and (max(values) != 99 or values.count(99) > 1):
        suspects = find_suspects(record, readings_of(record, WinterRules()))
        assert any("missing-value code" in s.screens and s.winters for s in suspects)


@pytest.mark.parametrize(("code", "unit"), [(999.9, "in"), (9999, "cm"), (99.99, "m")])
def test_nines_deeper_than_any_snow_are_missing(one, code, unit):
    values = one(f"winter,depth ({unit})\n2000,{code}\n2001,2\n").values["depth_mm"]
    assert values.isna().tolist() == [True, False]


def test_four_nines_are_suspect_even_among_their_equals(one):
    record = one("winter,SWE (mm)\n2000,870\n2001,999.9\n2002,1040\n")
    (suspect,) = find_suspects(record, readings_of(record, WinterRules()))
    assert (suspect.winters, suspect.screens) == ((2001,), "missing-value code")


@pytest.mark.parametrize(
    ("heading", "words"),
    [
        ("Altezza neve nuova (cm)", "nuova"),
        ("Espesor de nieve reciente (cm)", "reciente"),
        ("Snödjup, medelvärde (cm)", "medelvärde"),
        ("Wysokość pokrywy śnieżnej świeżej (cm)", "świeżej"),
        ("土壤水当量(mm)", "土壤"),
        ("snow depth (cm) at 1 April", "1 April"),
        ("air pressure (kPa)", "air pressure"),
    ],
)
def test_leftover_words_are_quoted_with_the_option_that_confirms_them(one, heading, words):
    record = one(winters(heading))
    assert unknown_words(record) == [words]
    name, value = shlex.split(str(record.flags[0]).rpartition(": ")[2])
    confirmed = one(winters(heading), columns=dict([value.split("=", 1)]))
    assert (name, confirmed.flags) == ("--column", ())
    assert confirmed.values.equals(record.values)


@pytest.mark.parametrize(
    "content",
    [
        winters("Jährliche maximale Schneehöhe in cm"),
        winters("Hauteur de neige en cm"),
        winters("Altezza neve totale (cm)"),
        winters("日最深積雪(cm)"),
        winters("Aspen depth (cm);Col de Porte depth (cm)"),
        "Snow depth (cm)\n" + winters("Snowbird;Alta"),
        winters("17074 SWE (mm);17090 SWE (mm)"),
        winters("snow depth (cm);Neve nuova (cm)"),
        "Station: Alta\n" + winters("Alta depth (cm)"),
        "site,winter,Alta depth (cm)\nAlta,2000,4\n",
    ],
)
def test_all_is_understood_or_borne_out(read, content):
    assert not any(record.flags for record in read(content).records)


@pytest.mark.parametrize(
    "header",
    [
        "Altezza neve nuova (cm);Altezza neve vecchia (cm)",
        "depth 7h (cm);depth 19h (cm)",
        "Aspen depth raw (cm);Vail depth raw (cm)",
        "wind pressure (kPa);air pressure (kPa)",
        "Morning depth (cm);Pillow SWE (mm)",
    ],
)
def test_words_that_merely_differ_are_not_borne_out_as_stations(read, header):
    assert [len(record.flags) for record in read(winters(header)).records] == [1, 1]


def test_a_title_that_stands_for_the_headings_is_held_to_the_same_rule(read):
    content = "Altezza neve nuova (cm)\n" + winters("Trento;Bolzano")
    records = read(content).records
    assert [unknown_words(record) for record in records] == [["nuova"], ["nuova"]]
    assert str(records[0].flags[0]).endswith('--input-units "depth=cm"')
    assert not any(record.flags for record in read(content, input_units="depth=cm").records)


@pytest.mark.parametrize(
    ("header", "suggested"),
    [
        ("Altezza neve nuova (cm);Manto nevoso (cm)", '"depth=Manto nevoso (cm)"'),
        ("Altezza neve nuova (cm);Coltre (cm)", "depth=HEADING"),
        ("depth (cm);Sneeuwhoogte (cm)", "depth=HEADING"),
        ("HS (cm);HS_after_qc (cm)", "depth=HEADING"),
    ],
)
def test_a_rival_column_is_asked_about_and_the_worse_is_not_suggested(refusal, header, suggested):
    assert f"as in --column {suggested}," in refusal(winters(header))


@pytest.mark.parametrize(
    "heading",
    [
        "Hauteur de neige moyenne (cm)",
        "Snødybde min (cm)",
        "积雪深度≥1cm日数",
        "ground water content (mm)",
    ],
)
def test_what_is_understood_to_be_something_else_is_refused(refusal, heading):
    assert "the snow on the ground" in refusal(winters(heading))


@pytest.mark.parametrize(
    "content",
    [
        "Jahr;Schneehöhe;Einheit Schneehöhe\n2000;2;inch\n",
        "year,unit_depth,depth,T,T_units\n2000,IN,2,3,C\n",
        "year,depth,depth_uom\n2000,2,in\n",
        "Год;Высота снега;Единица\n2000;5,08;см\n",
        "year,depth (in)\n2000,2\n",
        "Snow depth (in)\nyear,depth\n2000,2\n",
    ],
)
def test_the_files_unit_comes_first_unless_the_user_says_that_it_is_wrong(one, refusal, content):
    assert one(content).values.iloc[0, 0] == pytest.approx(50.8)
    assert "--override-file" in refusal(content, input_units="mm")
    assert one(content, input_units="mm", override_file=True).values.iloc[0, 0] < 6


def test_an_option_that_agrees_or_serves_another_column_is_no_contradiction(one):
    assert one(winters("depth (cm);SWE"), input_units="mm").values.iloc[0].tolist() == [40, 5]
    assert one(winters("depth (cm)"), input_units="metric").values.iloc[0, 0] == 40
    assert one(winters("SWE (kg/m2)"), input_units="mm").values.iloc[0, 0] == 4


def test_a_column_of_units_is_never_passed_over(refusal):
    assert "by its column of units" in refusal("year,depth (cm),depth_unit\n2000,1,in\n")
    assert "option says cm" in refusal("year,depth,SWE,units\n2000,1,2,in\n", input_units="cm")
    assert "'mm w.e.'" in refusal("year,depth,depth_unit\n2000,1,mm w.e.\n")


@pytest.mark.parametrize("heading", ["new snow (cm)", "Mittlere Schneehöhe (cm)", "SWE (cm)"])
def test_a_column_cannot_be_named_against_its_heading(one, refusal, heading):
    assert "--override-file" in refusal(winters(heading), columns={"depth": heading})
    record = one(winters(heading), columns={"depth": heading}, override_file=True)
    assert record.values["depth_mm"].tolist() == [40, 60]


def test_overriding_a_unit_does_not_let_a_mean_through(refusal):
    content = "Winter averages\n" + winters("depth (in)")
    assert "means or totals" in refusal(content, input_units="cm", override_file=True)


def test_a_days_mean_may_be_named(one):
    content = "date,mean depth (cm)\n2000-01-01,4\n2000-01-02,5\n"
    assert one(content, columns={"depth": "mean depth"}).values["depth_mm"].tolist() == [40, 50]


def test_the_users_own_codes(one, refusal):
    cells = ["***", "Sp.", "-1.0", "888", "3"]
    content = "date,depth (cm),tmin (C)\n" + "".join(
        f"2000-01-0{n},{c},-1\n" for n, c in enumerate(cells, 1)
    )
    assert "--trace-code" in refusal(content)
    values = one(content, missing_codes=["***", 888], trace_codes="sp.", no_snow_codes="-1").values
    np.testing.assert_array_equal(values["depth_mm"], [np.nan, 0, 0, np.nan, 30])
    assert set(values["tmin_c"]) == {-1}


@pytest.mark.parametrize(
    "codes", [{"missing_codes": -1, "no_snow_codes": "-1.0"}, {"trace_codes": [None]}]
)
def test_impossible_codes(read, codes):
    with pytest.raises(SettingError):
        read(winters("depth (cm)"), **codes)


@pytest.mark.parametrize(
    "metadata",
    [
        "Station;Lat;Elev\nAlta;40;2600\n\nFrom;To\n2000-01-01;2001-01-01\n\n",
        "Station;Start date;Max depth (cm)\nAlta;1950-01-01;500\n\n",
        "Stazione;Inizio\n" + "Trento;01.01.1961\n" * 20,
    ],
)
def test_the_data_are_found_below_metadata(one, metadata):
    record = one(f"{metadata}Datum;Schneehöhe (cm)\n2000-01-01;3\n2000-01-02;4\n")
    assert record.values["depth_mm"].tolist() == [30, 40]


def test_a_day_of_the_year_and_an_hour(one, refusal):
    content = "Jahr;{};Stunde;Schneehöhe (cm)\n2000;60;1;3\n2000;60;24;4\n2000;366;2;5\n"
    for record in (
        one(content.format("Tag im Jahr")),
        one(content.format("n"), columns={"doy": "n"}),
    ):
        assert record.values["depth_mm"].rename(lambda t: str(t)[:10]).to_dict() == {
            "2000-02-29": 40,
            "2000-12-31": 50,
        }
    assert "not a date" in refusal(content.format("DOY").replace("2000;366", "2001;366"))


def test_a_sensors_impossible_spike_goes_to_the_screens(one):
    rows = (f"2000,{1 + n // 24},{n % 24},{14.97 if n == 100 else 2}\n" for n in range(240))
    record = one("Year,DOY,Hour,depth (m)\n" + "".join(rows))
    (suspect,) = find_suspects(record, readings_of(record, WinterRules()))
    assert (suspect.largest_mm, "spike" in suspect.screens) == (14_970, True)


def test_jmas_marks(one):
    cells = ["5 )", "7 ]", "90 #", "--", "///"]
    rows = (f"2020,1,{day},{cell}\n" for day, cell in enumerate(cells, 1))
    assert one("年,月,日,最深積雪(cm)\n" + "".join(rows)).values["depth_mm"].tolist() == [50, 70, 0]


@pytest.mark.parametrize(
    "header",
    [
        "Jan;Jan (WÄ);Feb;Feb (WÄ)",
        "Mar;Mar WE;Apr;Apr WE",
        "Mar 1 depth (cm);Mar 1 SWE;Apr 1 depth (cm);Apr 1 SWE",
    ],
)
def test_months_in_pairs(one, header):
    record = one(f"year;{header}\n2000;90;30;120;40\n", input_units="swe=mm")
    assert (record.step, record.values["swe_mm"].tolist()) == ("survey", [30, 40])


def test_a_pair_of_months_that_is_not_understood_is_asked_about(refusal):
    content = "Snow survey\nyear,Jan,Jan (vann),Feb,Feb (vann)\n2000,90,30,120,40\n"
    assert "'months', '(vann)'" in refusal(content, input_units="swe=mm")


def test_summaries_in_any_language_are_no_stations_but_the_town_of_max_is_one(read):
    labels = ["Alta", "Vail", "Среднее", "Moyenne", "平均", "Std. dev.", "Maximum 1990-92"]
    content = "site,1990,1991,1992\n" + "".join(f"{label},1,2,3\n" for label in labels)
    assert [r.station.id for r in read(content, input_units="swe=mm").records] == labels[:2]
    assert len(read("site,state,year,SWE (mm)\nMax,ND,1990,3\nMinot,ND,1990,3\n").records) == 2


def test_a_row_of_snow_is_never_left_out_in_silence(one, refusal):
    cut = one("year,depth (cm),note\n2000,3,a\n2001,150")
    assert (cut.values["depth_mm"].max(), cut.flags[0].kind) == (1500, "cut-off line")
    assert "not a date" in refusal("date,depth (cm)\n2000-01-01,3\n*2000-01-02,150\n")
    assert "not a winter" in refusal(
        "year,Dec 1,Jan 1,Feb 1\n1999,1,2,3\nabout 2000,7,8,9\n", input_units="depth=cm"
    )
    days = np.datetime64("2000-01-01") + np.arange(200).astype("m8[D]")
    slip = one("date,depth (cm)\n" + "".join(f"{day},3\n" for day in days) + "2000-02-31,150\n")
    assert slip.flags[0].values == {"line": 202}
