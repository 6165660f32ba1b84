"""The words of snow tables in the languages of snowy countries, and their legacy encodings.

Headings are put into English, term by term, and then read by one set of rules. Accents and letter
case do not matter. A language's terms are written 'English: term, term; English: term'.
"""

import re
from functools import cache
from typing import NamedTuple

from snowtools.records.quantities import words


class Language(NamedTuple):
    """`alone` are terms that must be the whole heading, since they could be part of a name."""

    encodings: tuple[str, ...]
    alone: str
    anywhere: str
    months: str = ""


_WESTERN, _CENTRAL = ("cp1252", "cp850", "mac_roman"), ("cp1250", "iso8859_2")
LANGUAGES = {
    "German": Language(
        _WESTERN,
        "date: Datum, Messdatum, Mess Datum; year: Jahr; month: Monat; day: Tag; winter: Saison; "
        "station name: Stationsname; station id: Stationsnummer; time: Uhrzeit, Stunde; "
        "value: Wert, Messwert; doy: Tag des Jahres, Tag im Jahr",
        "snow depth: Schneehöhe, Schneehoehe, Gesamtschneehöhe, Gesamtschneehoehe, Schneetiefe; "
        "swe: Wasseräquivalent, Wasseraequivalent, Schneewasseräquivalent, Wasserwert; "
        "load: Schneelast; snowfall: Neuschnee, Neuschneehöhe, Neuschneesumme, Schneefall; "
        "max: maximale, größte, höchste, Höchstwert; sum: Summe; days: Tage, Anzahl; "
        "mean: Mittel, mittlere, Mittelwert, Durchschnitt, durchschnittliche, Monatsmittel; "
        "min: geringste; annual: jährliche; daily: tägliche; total: gesamt; unit: Einheit; "
        "quality: Qualität, Qualitätsniveau",
        "Januar Februar März April Mai Juni Juli August September Oktober November Dezember",
    ),
    "French": Language(
        _WESTERN,
        "date: Date/Heure; year: Année; month: Mois; day: Jour; winter: Hiver; time: Heure; "
        "station name: Nom de la station, Nom; value: Valeur; "
        "doy: Jour de l'année",
        "snow depth: hauteur de neige, épaisseur de neige, épaisseur de la neige, neige au sol, "
        "hauteur de neige au sol, hauteur totale de neige, hauteur de la neige; "
        "days: jours; annual: annuelle; unit: unité; median: médiane; "
        "swe: équivalent en eau, équivalent en eau de la neige; "
        "load: charge de neige; snowfall: fraîche, hauteur de neige fraîche, neige tot, "
        "neige totale, chute de neige; mean: moy, moyen, moyenne; sum: cumul; "
        "flag: indicateur; quality: qualité; precipitation: précip tot",
        "janvier février mars avril mai juin juillet août septembre octobre novembre décembre",
    ),
    "Italian": Language(
        _WESTERN,
        "year: Anno; month: Mese; day: Giorno; winter: Inverno, Stagione; station: Stazione; "
        "value: Valore; time: Ora; doy: Giorno dell'anno",
        "snow depth: altezza neve, altezza della neve, altezza neve al suolo, neve al suolo, "
        "altezza del manto nevoso, manto nevoso, altezza della neve al suolo; "
        "swe: equivalente in acqua; load: carico neve, carico da neve; "
        "snowfall: fresca; max: massima, massimo; mean: media, medio; days: giorni; total: totale; "
        "unit: unità",
        "gennaio febbraio marzo aprile maggio giugno luglio agosto settembre ottobre novembre "
        "dicembre",
    ),
    "Spanish": Language(
        _WESTERN,
        "date: Fecha; year: Año; month: Mes; day: Día; winter: Invierno; station: Estación; "
        "value: Valor; time: Hora; doy: Día del año",
        "snow depth: espesor de nieve, altura de nieve, profundidad de nieve, espesor de la nieve, "
        "profundidad de la nieve; swe: equivalente en agua, equivalente de agua; "
        "load: carga de nieve; snowfall: nieve nueva, nieve caída; max: máximo, máxima; "
        "mean: promedio; days: días; unit: unidad; median: mediana",
        "enero febrero marzo abril mayo junio julio agosto septiembre octubre noviembre diciembre",
    ),
    "Norwegian and Danish": Language(
        _WESTERN,
        "date: Dato; year: År; month: Måned; day: Dag; winter: Vinter; station: Stasjon; "
        "name: Navn; value: Verdi",
        "snow depth: snødybde, snodybde, snoedybde, snødjupn, snedybde; "
        "swe: vannekvivalent, snøens vannekvivalent, vandækvivalent; load: snølast, snelast; "
        "snowfall: nysnø, nysne; max: maks, høyeste, største; mean: middel, gjennomsnittlig, "
        "gjennomsnitt; days: dager; daily: døgn; monthly: mnd; unit: enhet",
        "januar februar mars april mai juni juli august september oktober november desember",
    ),
    "Swedish": Language(
        _WESTERN,
        "month: Månad; station name: Stationsnamn; time: Tid; value: Värde",
        "snow depth: snödjup; swe: vattenekvivalent, snöns vatteninnehåll; load: snölast; "
        "snowfall: nysnö; max: största; mean: medel; days: dagar; quality: kvalitet",
        "januari februari mars april maj juni juli augusti september oktober november december",
    ),
    "Icelandic": Language(
        _WESTERN,
        "date: Dagsetning; month: Mánuður; day: Dagur; station: Stöð",
        "snow depth: snjódýpt; swe: vatnsgildi; load: snjóálag",
    ),
    "Finnish": Language(
        _WESTERN,
        "date: Päivämäärä, Pvm; year: Vuosi; month: Kk, Kuukausi; day: Pv, Päivä; winter: Talvi; "
        "time: Klo, Aika; station: Havaintoasema, Asema",
        "snow depth: lumensyvyys, lumen syvyys; swe: lumen vesiarvo, vesiarvo; load: lumikuorma; "
        "max: suurin, ylin; min: alin; mean: keskiarvo; unit: yksikkö; precipitation: sademäärä; "
        "temperature: lämpötila, ilman lämpötila, ilman keskilämpötila",
        "tammikuu helmikuu maaliskuu huhtikuu toukokuu kesäkuu heinäkuu elokuu syyskuu lokakuu "
        "marraskuu joulukuu",
    ),
    "Turkish": Language(
        ("cp1254", "cp857"),
        "date: Tarih; year: Yıl; month: Ay; day: Gün; winter: Kış, Sezon; time: Saat; "
        "station: İstasyon; station id: İstasyon No; station name: İstasyon Adı",
        "snow depth: kar kalınlığı, kar derinliği, kar yüksekliği, kar örtüsü kalınlığı; "
        "swe: kar su eşdeğeri, su eşdeğeri, kar su eş değeri; load: kar yükü; "
        "snowfall: kar yağışı, taze kar, yeni kar; max: maksimum, en yüksek, azami; "
        "mean: ortalama; daily: günlük; monthly: aylık; annual: yıllık; unit: birim",
        "Ocak Şubat Mart Nisan Mayıs Haziran Temmuz Ağustos Eylül Ekim Kasım Aralık",
    ),
    "Polish": Language(
        _CENTRAL,
        "year: Rok; month: Miesiąc; day: Dzień; winter: Zima; station: Stacja; "
        "station name: Nazwa stacji; station id: Kod stacji",
        "snow depth: wysokość pokrywy śnieżnej, grubość pokrywy śnieżnej, pokrywa śnieżna; "
        "swe: zapas wody w śniegu; load: obciążenie śniegiem; max: maksymalna; mean: średnia; "
        "days: dni; unit: jednostka; "
        "snowfall: świeżo spadłego śniegu",
        "styczeń luty marzec kwiecień maj czerwiec lipiec sierpień wrzesień październik listopad "
        "grudzień",
    ),
    "Czech and Slovak": Language(
        _CENTRAL,
        "month: Měsíc, Mesiac; day: Den; station: Stanice, Stanica; value: Hodnota; flag: Příznak",
        "snow depth: výška sněhu, výška sněhové pokrývky, výška snehu, výška snehovej pokrývky; "
        "total snow depth: celková výška sněhu, celková výška sněhové pokrývky; unit: jednotka; "
        "swe: vodní hodnota, vodná hodnota; load: zatížení sněhem, zaťaženie snehom; "
        "snowfall: nový sníh, nového sněhu, nový sneh; max: maximální; mean: průměr, průměrná",
    ),
    "Slovene and Croatian": Language(
        _CENTRAL,
        "year: Leto, Godina; month: Mesec, Mjesec; day: Dan; station: Postaja",
        "snow depth: višina snežne odeje, višina snega, visina snijega; snowfall: novi sneg",
    ),
    "Hungarian": Language(
        _CENTRAL,
        "year: Év; month: Hónap; day: Nap; station: Állomás",
        "snow depth: hóvastagság, hómagasság; swe: hóvízegyenérték; load: hóteher",
    ),
    "Romanian": Language(
        _CENTRAL,
        "year: Anul; month: Luna; day: Ziua; station: Stația",
        "snow depth: grosimea stratului de zăpadă, strat de zăpadă; swe: echivalent în apă",
    ),
    "Estonian, Latvian and Lithuanian": Language(
        ("cp1257",),
        "date: Kuupäev, Datums; year: Aasta, Gads, Metai; month: Kuu, Mēnesis, Mėnuo; day: Diena",
        "snow depth: lume paksus, lumikatte paksus, sniega segas biezums, sniego dangos storis",
    ),
    "Russian": Language(
        ("cp1251", "koi8_r", "cp866"),
        "date: Дата; year: Год; month: Месяц; day: День, Число; winter: Зима, Сезон; "
        "station: Станция, Метеостанция; station id: Индекс ВМО; name: Название; value: Значение; "
        "doy: День года",
        "snow depth: высота снежного покрова, высота снега, глубина снега; "
        "swe: запас воды, запас воды в снеге, водный эквивалент, влагозапас; "
        "load: снеговая нагрузка, вес снегового покрова; snowfall: свежевыпавшего снега; "
        "max: макс, максимальная, максимальный, максимум, наибольшая; mean: средняя, средний, "
        "среднее; min: минимальная, минимум; days: дней; soil: почве, почвы; "
        "cm: см; mm: мм; m: м; kpa: кПа; kg m2: кг/м2; kn m2: кН/м2",
        "январь февраль март апрель май июнь июль август сентябрь октябрь ноябрь декабрь "
        "января февраля марта апреля мая июня июля августа сентября октября ноября декабря",
    ),
    "Ukrainian": Language(
        ("cp1251",),
        "year: Рік; month: Місяць; station: Станція",
        "snow depth: висота снігового покриву, висота снігу; swe: запас води; mean: середня",
    ),
    "Chinese": Language(
        ("gb18030", "cp950"),
        "date: 日期, 时间, 時間; year: 年, 年份; month: 月, 月份; day: 日; winter: 冬季, 年度; "
        "station id: 区站号, 站号, 站號, 台站号; station name: 站名, 台站名称; "
        "station: 台站, 站点, 测站, 測站; latitude: 纬度, 緯度; longitude: 经度, 經度, 経度",
        "snow depth: 积雪深度, 積雪深度, 雪深, 积雪厚度; swe: 雪水当量, 雪水當量, 水当量; "
        "load: 雪压, 雪壓, 雪荷载, 雪荷載; snowfall: 降雪, 新雪, 新增; max: 最大, 日最大; "
        "min: 最小; "
        "days: 天数; unit: 单位, 単位; "
        "mean: 平均; design: 基本; cm: 厘米, 公分; mm: 毫米, 公釐; m: 米; kpa: 千帕; "
        "g cm2: 克/平方厘米; quality: 质量控制码, 质控码",
    ),
    "Japanese": Language(
        ("cp932", "euc_jp"),
        "date: 年月日, 年月日時, 年月, 日付; winter: 寒候年; station: 地点, 観測所; "
        "station name: 地点名",
        "snow depth: 積雪深, 積雪の深さ, 積雪; max snow depth: 最深積雪, 日最深積雪; "
        "swe: 積雪水量, 積雪相当水量; load: 積雪荷重, 積雪重量; snowfall: 新積雪; sum: 合計; "
        "days: 日数; difference: 積雪差; normal: 平年; max: 最高; min: 最低; temperature: 気温; "
        "wind: 風速; precipitation: 降水量の合計; quality: 品質情報; "
        "homogeneity flag: 均質番号; absence flag: 現象なし情報; time flag: 時分",
    ),
    "Korean": Language(
        ("cp949",),
        "date: 일시, 날짜; year: 년, 연도; month: 월; day: 일; station id: 지점; name: 지점명",
        "snow depth: 적설, 적설심, 적설량; max: 최심, 일 최심; snowfall: 신적설; swe: 적설수량; "
        "load: 적설하중; mean: 평균; time flag: 시각",
    ),
}
# After a unit of length, these make it one of water. They are written as `words` gives them.
OF_WATER = (
    "(?:eq )?(?:d )?eau|e e|wasser(?:saule)?|(?:de )?agua|(?:di? )?acqua|vann|vand|vatten|v e"
    "|vetta|su|wody|vody|воды|в э|вод (?:ст|экв)|水|水柱"
)
# Stems of the word for snow, also in languages that are not listed. Written as `words` gives them.
_SNOW_STEMS = re.compile(
    r"\b(?:hs|swe|wesd|wteq|snwd|kar|nev[eo]\w*|nive\w*|nieve|lum[ei]\w*|ho(?:vast|mag|viz|teh)\w*)\b"
    r"|sno|snø|schnee|neige|sneeuw|\bsne|sni[eh]|snij|snjo|zapad[aei]|сне[гж]|сні[гж]|χιον|雪|"
    + words("적설")
)
_LONGEST_TERM = 7  # words
UNSPACED = "\u1100"  # From here on, scripts do not put spaces between words.


def terms(listed: str) -> dict[str, str]:
    """The English of each term, as it is written."""
    entries = (entry.split(": ") for entry in listed.split("; "))
    return {term: english for english, own in entries for term in own.split(", ")}


@cache
def _dictionary(part: str) -> dict[str, str]:
    listed = (terms(getattr(language, part)) for language in LANGUAGES.values())
    return {words(term): english for each in listed for term, english in each.items()}


@cache
def _unspaced_terms() -> re.Pattern[str]:
    found = [term for term in _dictionary("anywhere") if term >= UNSPACED]
    return re.compile("|".join(sorted(found, key=len, reverse=True)))


def whole_term(text: str) -> str:
    """The English for a heading such as 'Vuosi' or 'Aika [UTC]', or ''."""
    return _dictionary("alone").get(words(re.sub(r"\s*[(\[].*", "", text)), "")


def speaks_of_snow(text: str) -> bool:
    return _SNOW_STEMS.search(words(text)) is not None


def in_english(phrase: str) -> str:
    """A phrase of `words` with the known terms translated, the longest first."""
    known = _dictionary("anywhere")
    if max(phrase, default="") >= UNSPACED:
        phrase = _unspaced_terms().sub(lambda match: f" {known[match[0]]} ", phrase)
    given, translated, at = phrase.split(), [], 0
    while at < len(given):
        ends = range(min(len(given), at + _LONGEST_TERM), at, -1)
        end = next((end for end in ends if " ".join(given[at:end]) in known), at + 1)
        term = " ".join(given[at:end])
        translated.append(known.get(term, term))
        at = end
    return " ".join(translated)


@cache
def month_names() -> dict[str, int]:
    """Months by name and by abbreviation. Where languages clash, the one listed first wins."""
    english = (
        "january february march april may june july august september october november december"
    )
    names = [
        (name, at % 12 + 1)
        for listed in (english, *(language.months for language in LANGUAGES.values()))
        for at, name in enumerate(words(listed).split())
    ]
    months = {"mrz": 3} | {name[:n]: month for name, month in names[::-1] for n in (3, 4, None)}
    del months["jui"]  # juin or juillet
    return months
