"""Any language, the user's choice of columns, and the questions that a refusal leaves open."""

import pickle
import shlex

import pytest
from station_samples import told

from snowtools.datasets import load_records
from snowtools.errors import SettingError
from snowtools.records.questions import UnclearInputError


@pytest.mark.parametrize(
    ("header", "date", "name", "encoding"),
    [
        ("站名;日期;最大积雪深度（厘米）", "2020年1月31日", "阿勒泰", "gbk"),
        ("站名;日期;積雪深度(公分)", "2020/1/31", "玉山", "big5"),
        ("地点;日付;積雪深(cm)", "２０２０/1/31", "札幌", "cp932"),
        ("지점명;일시;일 최심적설(cm)", "2020년 1월 31일", "대관령", "cp949"),
        ("İstasyon Adı;Tarih;Kar Kalınlığı (cm)", "31 Ocak 2020", "Şırnak", "cp1254"),
        ("Istasyon;Tarih;KAR_YUKSEKLIGI_cm", "31.01.2020", "Ağrı", "cp1254"),
        ("Станция;Дата;Высота снежного покрова, см", "31 января 2020 г.", "Томск", "cp1251"),
        ("Станция;Дата;Высота снега, см", "31.01.2020", "Томск", "koi8_r"),
        ("station;date;depth (cm)", "2020-01-31", "Москва", "koi8_r"),
        ("station;date;depth (cm)", "2020-01-31", "さっぽろ", "cp932"),
        ("station;date;depth (cm)", "2020-01-31", "Äänekoski", "cp1252"),
        ("Stacja;Data;Wysokość pokrywy śnieżnej [cm]", "31.01.2020", "Łódź", "cp1250"),
        ("Station;Datum;Gesamtschneehöhe (cm)", "31. Januar 2020", "München", "cp850"),
        ("Stationsnamn;Datum;Snödjup (cm)", "2020-01-31", "Umeå", "cp1252"),
        ("Stazione;Data;Altezza neve (cm)", "31 gennaio 2020", "Forlì", "cp1252"),
        ("Estación;Fecha;Espesor de nieve (cm)", "31 de enero de 2020", "León", "utf-8"),
    ],
)
def test_languages_and_their_encodings(one, header, date, name, encoding):
    record = one(f"{header}\n{name};{date};40\n".encode(encoding))
    assert (record.station.id, str(record.values.index[0])[:10]) == (name, "2020-01-31")
    assert record.values.to_dict("list") == {"depth_mm": [400]}


@pytest.mark.parametrize(
    ("heading", "millimetres"),
    [
        ("snow depth (mm w.e.)", 2),
        ("Snow depth [mmWE]", 2),
        ("HS (cm w.eq.)", 20),
        ("snow depth (m of water equivalent)", 2000),
        ("snow depth (in H2O)", 50.8),
        ("liquid equivalent depth (in)", 50.8),
        ("max (mm w.e.)", 2),
        ("snow depth\n;mm w.e.", 2),
        ("Запас воды в снеге, мм", 2),
        ("Kar su eşdeğeri (mm)", 2),
        ("Hauteur de neige (mm d'eau)", 2),
        ("Высота снега (мм в.э.)", 2),
        ("雪压(g/cm2)", 20),
    ],
)
def test_headings_of_water(one, heading, millimetres):
    values = one(f"year;{heading}\n1999;2\n").values
    assert values.to_dict("list") == {"swe_mm": [pytest.approx(millimetres)]}


def test_water_in_the_title_or_under_the_option_is_not_depth(one, refusal):
    titled = "Snow depth (mm w.e.)\nyear,{}\n1999,2\n"
    assert list(one(titled.format("value")).values) == ["swe_mm"]
    assert "--column swe=depth" in refusal(titled.format("depth"), input_units="mm")
    assert "water or weight" in refusal("year,swe_mm\n1999,2\n", columns={"depth": "swe_mm"})
    assert list(one("year,W. E. Smith depth (cm)\n1999,2\n").values) == ["depth_mm"]


@pytest.mark.parametrize(
    "heading",
    ["Mittlere Schneehöhe (cm)", "Neuschneehöhe (cm)", "平均积雪深度(cm)", "基本雪压(kPa)"],
)
def test_means_and_new_snow_are_refused_in_any_language(refusal, heading):
    assert heading in refusal(f"year;{heading}\n1999;2\n")


def test_an_airports_code_is_no_czech_day(read):
    network = read("date,DEN,BOS\n2000-01-01,1,2\n", input_units="depth=cm")
    assert [record.station.id for record in network.records] == ["DEN", "BOS"]


def daily(header, row):
    rows = (f"2000-{1 + n // 28:02}-{1 + n % 28:02},{row(n)}\n" for n in range(200))
    return f"date,{header}\n{''.join(rows)}"


def test_ids_and_codes_are_not_stations(read, refusal):
    content = daily("Quelle,Pegel,Güte,Nr,Null", lambda n: f"101,{n * 7 % 50},{n % 30 // 29},{n},0")
    network = read(content, input_units="depth=cm")
    assert [record.station.id for record in network.records] == ["Pegel"]
    assert "an id" in network.failures["Quelle"]
    assert "a quality code" in network.failures["Güte"]
    weather = daily("Temperatura,Opad,Pokrywa", lambda n: f"{n % 20 - 10},{n % 7}.5,{n * 7 % 50}")
    assert "--column depth=HEADING" in refusal(weather, input_units="depth=cm")
    assert "are 'X'." in refusal(daily("X,Q_X", lambda n: f"{n},0"), input_units="depth=cm")


FOREIGN = "loko;jaro;monato;tago;neĝo (cm);akvo\n" + "".join(
    f"{site};2000;1;{day};{day};{2 * day}\n" for site in "AB" for day in (1, 2, 3)
)


def test_a_table_in_any_language_is_read_by_naming_its_columns(read, refusal):
    assert "'jaro', 'monato'" in refusal(FOREIGN)
    columns = {"site": "loko", "year": "jaro", "month": "monato", "day": "TAGO"}
    network = read(FOREIGN, columns=columns | {"depth": "neĝo", "swe": "akvo"}, input_units="mm")
    assert [record.station.id for record in network.records] == ["A", "B"]
    assert network.records[1].values.loc["2000-01-03"].tolist() == [30, 6]


def test_the_option_in_a_refusal_can_be_pasted(one, refusal):
    content = "year,HS_raw (cm),HS (cm),Bemerkung\n2000,9,4,\n"
    option = refusal(content).partition("as in ")[2].partition(", or")[0]
    assert shlex.split(option) == ["--column", "depth=HS (cm)"]
    record = one(content, columns={"depth": "HS (cm)"})
    assert record.values["depth_mm"].tolist() == [40]
    assert told(record, "not used: 'HS_raw (cm)', 'Bemerkung'")


def test_a_named_column_outranks_its_rivals(one):
    content = "date,measured,load_kPa,swe_mm\n2001-02-03,2000-01-02,9,4\n"
    record = one(content, columns={"date": "measured", "swe": "swe_mm"})
    assert (record.values.index[0].year, record.values.iloc[0, 0]) == (2000, 4)


def test_a_scale_in_a_named_heading_is_not_dropped(refusal):
    assert "names no unit" in refusal("year,x (mm/10)\n2000,4\n", columns={"swe": "x (mm/10)"})


@pytest.mark.parametrize("columns", [{"snow": "x"}, {"depth": ""}, {"depth": "x", "swe": "x"}, "x"])
def test_impossible_columns(read, columns):
    with pytest.raises(SettingError):
        read(FOREIGN, columns=columns)


@pytest.mark.parametrize(
    ("content", "options", "about", "choice"),
    [
        ("Year,Max\n1985,16\n", {}, "quantity", "swe"),
        ("Year,depth\n1985,16\n", {}, "unit", "cm"),
        ("date,depth_cm\n01/02/2000,16\n", {}, "date order", "mdy"),
        ("Year,HS (cm),depth (cm)\n1985,16,2\n", {}, "column", "HS (cm)"),
        ("a,b\n3,16\n", {}, "column", "b"),
        ("Year,depth_cm\n1985,16\n", {"columns": {"depth": "x"}}, "column", "depth_cm"),
    ],
)
def test_a_refusal_carries_its_question(tmp_path, content, options, about, choice):
    (path := tmp_path / "site.csv").write_text(content, encoding="utf-8")
    with pytest.raises(UnclearInputError) as caught:
        load_records(path, **options)
    question = pickle.loads(pickle.dumps(caught.value)).question
    top = [tuple(line.split(",")) for line in content.splitlines()]
    assert (question.about, [question.headings, *question.rows]) == (about, top)
    assert choice in question.choices
    assert "--" not in question.text
