import contextlib
import datetime

import numpy as np
import pandas as pd
from hypothesis import given, settings
from hypothesis import strategies as st
from station_samples import awdb_reply, dly_line, workbook

from snowtools.errors import InputError

DATES = st.dates(datetime.date(1850, 1, 1), datetime.date(2030, 1, 1))
DEPTHS = st.lists(st.integers(0, 900).filter(lambda n: n != 99), min_size=1, max_size=28)
SAMPLES = [
    dly_line("SNWD", [10, (20, " I0")]).encode() * 2,
    b"date,wteq_cm,snwd_cm\n2000-01-01,1.0,2.0\n2000-01-02,nan,3.0\n",
    b'Title\nsite;lat;winter;load (kPa)\n"A";39,5;1998-99;1,5\nB;40;1999-00;T\n',
    b"Date,A,B\n,psf,psf\n1/13/99,1,2\n1/14/99,M,3\n",
    b"USW00023062,20000101,SNWD,254,,,0,\nUSW00023062,20000102,WESD,508,T,,0,0700\n",
    awdb_reply("1:CO:SNTL", WTEQ=[{"date": "2020-01-01", "value": 2}]).encode(),
    workbook(a=[["year", "load_kPa"], [2000, 1]]),
]


@given(DATES, DEPTHS)
def test_a_dly_month_comes_back(one, month, depths):
    values = one(dly_line("SNWD", depths, month.year, month.month)).values["depth_mm"]
    assert values.tolist() == depths
    assert list(values.index) == list(pd.date_range(month.replace(day=1), periods=len(depths)))


@given(
    DATES, DEPTHS, st.sampled_from([("mm", 1), ("cm", 10), ("m", 1000), ("in", 25.4)]), st.randoms()
)
def test_unit_row_order_and_decimal_mark_change_nothing(one, start, depths, unit, random):
    dates = pd.date_range(start, periods=len(depths))
    rows = [f"{day:%Y-%m-%d};{mm / unit[1]:.6f}\n" for day, mm in zip(dates, depths, strict=True)]
    random.shuffle(rows)
    content = f"date;depth ({unit[0]})\n" + "".join(rows).replace(".", random.choice(".,"))
    np.testing.assert_allclose(one(content).values["depth_mm"].loc[dates], depths, atol=1e-3)


@given(DATES, DEPTHS)
def test_the_quick_snotel_reader_agrees_with_the_table_reader(one, start, depths):
    dates = pd.date_range(start, periods=len(depths))
    rows = (
        f"{d:%Y-%m-%d},{n / 40},{n / 10 or 'nan'}\n" for d, n in zip(dates, depths, strict=True)
    )
    content = "date,wteq_cm,snwd_cm\n" + "".join(rows)
    quick, general = one(content), one(content.upper())
    assert quick.source.format != general.source.format
    pd.testing.assert_frame_equal(quick.values, general.values)


@settings(max_examples=60)
@given(DATES, st.integers(1, 20), st.sampled_from(["%d/%m/%Y", "%m/%d/%Y", "%d.%m.%Y"]))
def test_dates_are_read_right_or_the_option_is_named(one, start, count, spelling):
    dates = pd.date_range(start, periods=count)
    content = "date,swe_mm\n" + "".join(f"{day:{spelling}},1\n" for day in dates)
    try:
        record = one(content)
    except InputError as error:
        assert "--date-order" in str(error)
        record = one(content, date_order="dmy" if spelling[1] == "d" else "mdy")
    assert list(record.values.index) == list(dates)


@settings(max_examples=300)
@given(
    st.sampled_from(SAMPLES),
    st.integers(0, 5000),
    st.integers(0, 30),
    st.binary(max_size=3) | st.text('0123456789,;.-"\n eT', max_size=6).map(str.encode),
)
def test_damage_gives_a_sound_record_or_a_message(read, sample, start, length, insertion):
    start %= len(sample)
    with contextlib.suppress(InputError):
        for record in read(sample[:start] + insertion + sample[start + length :]).records:
            snow = record.values.filter(["depth_mm", "swe_mm"]).to_numpy()
            assert record.values.index.is_monotonic_increasing
            assert record.values.index.is_unique
            assert np.isfinite(snow).any()
            assert not (np.isinf(snow) | (snow < 0)).any()
