"""Each known format, on a small file written from its description."""

import io
import zipfile

import numpy as np
import pytest

NAN = np.nan


def check(record, name, first, speed, height):
    assert record.info["format"] == name
    assert record.times[0] == np.datetime64(first)
    np.testing.assert_allclose(record.speed, speed)
    assert record.height == height


def test_inmet_archive_until_2018(tower):
    text = (
        "REGIÃO:;NE\nUF:;BA\nESTAÇÃO:;X\nCODIGO (WMO):;A001\nLATITUDE:;-11,3\nLONGITUDE:;-41,8\n"
        "ALTITUDE:;768,42\nDATA DE FUNDAÇÃO (YYYY-MM-DD):;2008-03-31\n"
        "DATA (YYYY-MM-DD);HORA (UTC);VENTO, DIREÇÃO HORARIA (gr) (° (gr));"
        "VENTO, RAJADA MAXIMA (m/s);VENTO, VELOCIDADE HORARIA (m/s);\n"
        "2018-01-01;00:00;120;5,1;,8;\n2018-01-01;01:00;-9999;-9999;-9999;\n"
        "2018-01-01;02:00;90;6;2,5;\n"
    )
    record = tower(text.encode("latin-1"))
    check(record, "INMET", "2018-01-01T00", [0.8, NAN, 2.5], 10)
    assert (record.info["latitude"], record.info["longitude"]) == (-11.3, -41.8)


def test_inmet_portal_is_day_first_and_its_direction_is_not_a_speed(tower):
    record = tower(
        '\ufeff"Data";"Hora (UTC)";"Vel. Vento (m/s)";"Dir. Vento (m/s)";"Raj. Vento (m/s)"\n'
        '"02/03/2023";"0000";"1,5";"110,0";"4,0"\n"02/03/2023";"0100";"";"";""\n'
        '"02/03/2023";"0200";"2,0";"95,0";"5,2"\n'
    )
    check(record, "INMET", "2023-03-02T00", [1.5, NAN, 2], 10)
    np.testing.assert_array_equal(record.direction, [110, NAN, 95])


def test_sonda_without_a_timestamp(tower):
    record = tower(
        "acronym,year,day,min,ws25_avg,ws50_avg,ws50_std,ws50_min,wd50_avg\n"
        "PTR,2008,61,1420,4,5,1,2,100\nPTR,2008,61,1430,4,3333,1,2,100\n"
        "PTR,2008,62,0,-5555,7,1,2,99\n",
        height=50,
    )
    check(record, "SONDA", "2008-03-01T23:40", [5, NAN, 7], 50)
    np.testing.assert_array_equal(record.other_heights[25], [4, 4, NAN])


def test_sonda_export_has_shifted_names_and_padding(tower):
    rows = "".join(
        f"PTR\t2020-01-01 00:{minute:02}:00\t2020\t1\t{minute}\t"
        + ("\t\t\t\n" if minute % 10 else f"{minute / 10 + 3}\t\t120\t\n")
        for minute in range(60)
    )
    record = tower(
        "Arquivos para distribuição na web\nMetadados da estação >\tPTR\tPetrolina\tSONDA Network\n"
        "Identificação da coluna >\tacronym\ttimestamp\tyear\tday\tmin\tws50_avg\tws50_avg_dqc\t"
        "wd50_avg\twd50_avg_dqc\nUnidade >\t\t\t\t\t\tm/s\tdqc\tdeg\tdqc\n" + rows
    )
    check(record, "SONDA", "2020-01-01T00", [3, 4, 5, 6, 7, 8], 50)
    assert record.step_seconds == 600


def test_a_logger_table_with_no_header_needs_its_columns_named(tower, refusal):
    text = "".join(f"7;2005;32;{minute};4.5;120;{minute / 100}\n" for minute in range(0, 200, 10))
    assert "tower.time_column" in refusal(text)
    time = ["column 2", "column 3", "column 4"]
    record = tower(text, time_column=time, column="column 7", utc_offset=0)
    check(record, "table", "2005-02-01T00", np.arange(20) / 10, None)


@pytest.mark.parametrize(("encoding", "unit"), [("utf-16", ".00"), ("cp1252", " m")])
def test_epe(tower, encoding, unit):
    heights = {7: 100, 11: 98, 13: 50, 17: 48, 19: 80}
    lines = ["Estação 000123", "Início 20190301000000", "Fim 20190301003000"]
    lines += [
        f"CH{n:02} Sensor 2 {heights[n]}{unit}, valor [m/s]: média"
        if n in heights
        else f"CH{n:02} Outro"
        for n in range(1, 23)
    ]
    lines += ["".join(f"CH{n:02}|" for n in range(1, 23)), "dados"]
    for clock, error, top in [(0, 0, "8,5"), (10, 2, "0,3"), (20, 8, "9,0"), (30, 0, "-")]:
        lines.append(
            f"20190301|00{clock:02}00|{error:03}|950|25,1|60|{top}|11|6|0,9|110|5|"
            "6,5|9|4|0,8|112|6|7,5|10|5|0,9|"
        )
    record = tower("\r\n".join([*lines, "fimdados"]).encode(encoding))
    check(record, "EPE AMA", "2019-03-01T03", [8.5, NAN, 9, NAN], 100)
    np.testing.assert_array_equal(record.other_heights[50], [6.5, 6.5, NAN, 6.5])
    np.testing.assert_array_equal(record.other_heights[80], [7.5] * 4)
    assert record.direction[0] == 110


TOA5 = (
    '"TOA5","mast","CR1000","1","CR1000.Std.32","CPU:a.CR1","2","Ten"\n'
    '"TIMESTAMP","RECORD","Cup","Cup_b","WindDir_D1_WVT","WindDir_SD1_WVT"\n'
    '"TS","RN","meters/second","meters/second","Deg","Deg"\n"","","Avg","Max","WVc","WVc"\n'
    '"2020-05-01 23:40:00",1,5.5,9,10,3\n"2020-05-01 23:50:00",2,"NAN",9,10,3\n'
    '"2020-05-01 24:00:00",3,-7999,9,10,3\n"2020-05-02 00:10:00",4,"INF",9,10,3\n'
    '"2020-05-02 00:20:00",5,6,9,10,3\n'
)


def test_toa5_is_stamped_at_the_end_and_has_no_clock(tower, refusal):
    assert "tower.utc_offset" in refusal(TOA5)
    record = tower(TOA5, utc_offset=-3)
    check(record, "Campbell TOA5", "2020-05-02T02:30", [5.5, NAN, NAN, NAN, 6], None)
    assert tower(TOA5, utc_offset=0, stamps="start").times[0] == np.datetime64("2020-05-01T23:40")


def test_symphonie(tower):
    record = tower(
        "SymphoniePRO Desktop\n\nSite Properties\nTime Zone:\tUTC-3:30\nHeight:\t80.00\n"
        "Date:\t2022-03-17 00:00:00\n\nData\n"
        "Timestamp\tCh1_Anem_80.00m_S_Avg_m/s\tCh1_Anem_80.00m_S_SD_m/s\t"
        "Ch1_Anem_80.00m_S_Min_m/s\n"
        "2022-03-17 00:00:00\t7.1\t0.5\t5\n2022-03-17 00:10:00\t7.3\t0.6\t5\n"
    )
    check(record, "NRG SymphoniePRO", "2022-03-17T03:30", [7.1, 7.3], 80)


def test_windographer_marker_matches_whole_cells(tower):
    record = tower(
        "Created 10-05-2019 14:36 by Windographer 4.1.14\n\n"
        "Latitude = S 5.5\nLongitude = W 36.1\n\n"
        "Time stamps indicate the end of the time step.\n\nDate/Time\tSpeed 60 m A [mph]\n"
        "2019-01-01 00:10\t5.9999\n2019-01-01 00:20\t9999\n",
        utc_offset=0,
    )
    check(record, "Windographer", "2019-01-01T00:00", [5.9999 * 0.44704, NAN], 60)
    assert (record.info["latitude"], record.info["longitude"]) == (-5.5, -36.1)


def test_open_meteo_keeps_the_offset_in_its_header_and_stops_at_the_daily_table(tower):
    """open-meteo/open-meteo#1255: January carries the summer offset of the day of download."""
    record = tower(
        "latitude,longitude,elevation,utc_offset_seconds,timezone,timezone_abbreviation\n"
        "52.5,13.4,38.0,7200,Europe/Berlin,GMT+2\n\ntime,wind_speed_100m (km/h)\n"
        "2024-01-01T00:00,36.0\n2024-01-01T01:00,NaN\n2024-01-01T02:00,18.0\n\n"
        "time,wind_speed_10m_max (km/h)\n2024-01-01,90.0\n2024-01-02,80.0\n"
    )
    check(record, "Open-Meteo", "2023-12-31T22", [10, NAN, 5], 100)


@pytest.mark.parametrize(("clock", "first"), [("LST", "2015-01-01T02"), ("UTC", "2015-01-01T00")])
def test_nasa_power(tower, clock, first):
    record = tower(
        f"-BEGIN HEADER-\nDates (month/day/year): 01/01/2015 through 01/01/2015 in {clock}\n"
        "Location: Latitude  -5.6   Longitude -36.0\n-END HEADER-\nYEAR,MO,DY,HR,WS50M\n"
        "2015,1,1,0,7.5\n2015,1,1,1,-999\n"
    )
    check(record, "NASA POWER", first, [7.5, NAN], 50)


def test_renewables_ninja(tower):
    record = tower(
        "# Renewables.ninja Wind (Point API)\n# Units: time in UTC\n"
        '# {"params": {"height": "90"}}\n'
        "time,local_time,electricity,wind_speed\n"
        "2019-01-01 00:00,2018-12-31 21:00,0.4,7.2\n2019-01-01 01:00,2018-12-31 22:00,0.5,7.9\n"
    )
    check(record, "Renewables.ninja", "2019-01-01T00", [7.2, 7.9], 90)


ERA5 = (
    "valid_time,u10,v10,u100,v100,t2m,latitude,longitude\n"
    "2024-01-01 00:00:00,0,-2,-3,-4,300,-5,-36\n2024-01-01 01:00:00,1,0,6,0,301,-5,-36\n"
)


def test_era5_in_a_zip_beside_other_members(tower):
    with zipfile.ZipFile(content := io.BytesIO(), "w") as archive:
        archive.writestr("a-sfc.csv", ERA5)
        archive.writestr("a-wav.csv", "valid_time,swh,mwp\n2024-01-01 00:00:00,1,8\n")
        archive.writestr("README.txt", "Thank you for your order.")
    record = tower(content.getvalue(), keep_others=True)
    check(record, "ERA5 time series", "2024-01-01T00", [5, 6], 100)
    np.testing.assert_allclose(record.direction, [36.869898, 270])
    np.testing.assert_array_equal(record.other_heights[10], [2, 1])
    assert set(record.others) == {"u10", "v10", "t2m"}
    assert record.info["counts"]["files_passed_over"] == 2


@pytest.mark.parametrize("settings", [{"height": 10}, {"column": "v10"}])
def test_era5_at_another_level(tower, settings):
    check(tower(ERA5, **settings), "ERA5 time series", "2024-01-01T00", [2, 1], 10)


@pytest.mark.parametrize("settings", [{}, {"column": "u100"}, {"column": "v10"}])
def test_components_at_different_heights_are_refused(refusal, settings):
    text = "valid_time,u100,v10\n2024-01-01 00:00:00,3,4\n2024-01-01 01:00:00,3,4\n"
    assert "at one height" in refusal(text, **settings)


def test_era5_for_an_area_is_refused_until_a_node_is_picked(tower, refusal):
    """However alike the nodes' winds are."""
    text = ERA5 + "".join(line.replace(",-36", ",-36.25") for line in ERA5.splitlines(True)[1:])
    assert "tower.where" in refusal(text)
    assert tower(text, where={"longitude": -36.25}).info["longitude"] == -36.25
