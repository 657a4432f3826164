"""NetCDF series of masts, lidars and points, written by xarray."""

import zipfile

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from helpers import real_data

from windyears.config.table import Tower
from windyears.errors import InputError
from windyears.readers.hourly import to_hourly
from windyears.readers.source import read_source

TIMES = pd.date_range("2021-05-01", periods=18, freq="10min")
HEIGHTS = [40.0, 80.0, 400.0]
SPEED = np.linspace(3, 9, 54).reshape(18, 3)
DIRECTION = np.linspace(10, 350, 54).reshape(18, 3)
UNITS = "minutes since 2021-05-01 00:00:00"


def lidar(zone=" UTC", **time):
    def profile(values, name, units, **more):
        return ("time", "height"), values, {"standard_name": name, "units": units, **more}

    return xr.Dataset(
        {
            "a": profile(SPEED * 2, "wind_speed", "m s-1", cell_methods="time: maximum"),
            "b": profile(SPEED / 9, "wind_speed standard_error", "m s-1"),
            "c": profile(SPEED * 0, "wind_speed", "1", flag_values=[0, 1]),
            "d": profile(SPEED / 8, "wind_speed", "m s-1", long_name="Standard deviation"),
            "ws_min": profile(SPEED / 2, "wind_speed", "m s-1"),
            "current_speed": profile(SPEED / 7, "sea_water_speed", "m s-1"),
            "wd_std": profile(DIRECTION / 9, "wind_from_direction", "degree"),
            "ws": profile(SPEED.copy(), "wind_speed", "m s-1"),
            "wd": profile(DIRECTION, "wind_from_direction", "degree"),
        },
        {
            "time": ("time", np.arange(18) * 10, {"units": UNITS + zone, **time}),
            "height": ("height", HEIGHTS, {"units": "m"}),
        },
    )


def by_name(data):
    columns = {}
    for at, height in enumerate(HEIGHTS):
        columns[f"Spd{height:g}mStd"] = "time", SPEED[:, at] / 9, {"units": "m/s"}
        columns[f"Spd{height:g}m"] = "time", SPEED[:, at], {"units": "m/s"}
        columns[f"Dir{height:g}m"] = "time", DIRECTION[:, at]
    return xr.Dataset(columns, {"time": data.time})


def by_attribute(data):
    columns = {
        f"{name}_{'abc'[at]}": data[name][:, at].drop_vars("height").assign_attrs(height=f"{z} m")
        for name in ("ws", "wd")
        for at, z in enumerate(HEIGHTS)
    }
    return xr.Dataset(columns)


def with_own_axes(data):
    """An axis of heights for each variable, and a place that is an array of one."""
    parts = {
        name.upper(): xr.DataArray(
            data[name].values[..., None, None],
            {"Time": data.time.variable.to_base_variable().copy().data, f"height_{name}": HEIGHTS},
            ("Time", f"height_{name}", "south_north", "west_east"),
            attrs={"CF_standard_name": data[name].standard_name, "units": data[name].units},
        )
        for name in ("ws", "wd")
    }
    place = {name: (("south_north", "west_east"), [[12.0]]) for name in ("LAT", "LON")}
    whole = xr.Dataset(parts | place)
    whole["Time"].attrs = data.time.attrs
    return whole


def as_components(data):
    angle = np.radians(data.wd)
    parts = {"x": (np.sin(angle), "eastward_wind"), "y": (np.cos(angle), "northward_wind")}
    return xr.Dataset(
        {
            name: (data.ws.dims, -SPEED * part.values, {"standard_name": standard, "units": "m/s"})
            for name, (part, standard) in parts.items()
        },
        data.coords,
    )


def in_other_units(data):
    data["ws"] = (data.ws / 0.44704).assign_attrs(units="mph")
    to = {"standard_name": "wind_to_direction", "units": "radians"}
    data["wd"] = np.radians((data.wd + 180) % 360).assign_attrs(to)
    return data.assign_coords(height=("height", np.divide(HEIGHTS, 1000), {"units": "km"}))


def read(folder, *files, **options):
    paths = [folder / f"{number}.nc" for number in range(len(files))]
    for data, path in zip(files, paths, strict=True):
        data.to_netcdf(path)
    return read_source(paths, Tower(path="x", **options), "key")


@pytest.mark.parametrize(
    "layout",
    [
        lambda data: data,
        lambda data: data.transpose().isel(time=slice(None, None, -1)),
        lambda data: data.rename_dims(height="gate").rename_vars(height="z"),
        lambda data: data.assign_coords(time=TIMES.strftime("%Y-%m-%dT%H:%MZ").tolist()),
        lambda data: xr.DataTree.from_dict({"profile": data}),
        by_name,
        by_attribute,
        with_own_axes,
        as_components,
        in_other_units,
    ],
)
def test_any_layout_gives_the_mean_wind_at_the_wanted_height(tmp_path, layout):
    record = read(tmp_path, layout(lidar()), height=400)
    np.testing.assert_array_equal(record.times, TIMES)
    np.testing.assert_allclose([record.speed, record.direction], [SPEED[:, 2], DIRECTION[:, 2]])
    np.testing.assert_allclose([record.other_heights[at] for at in (40, 80)], SPEED.T[:2])
    assert (record.height, record.step_seconds, record.info["warnings"]) == (400, 600, [])


def test_the_real_mast():
    path = real_data("../cases/wind/mast.nc")
    record = read_source([path], Tower(path="x", height=400), "key")
    assert np.nanmean(record.speed) == pytest.approx(2.699, abs=5e-4)


@pytest.mark.parametrize(
    ("data", "options", "first"),
    [
        (lidar(" -3:00"), {}, "03:00"),
        (lidar("-0330"), {}, "03:30"),
        (lidar(" 0:00"), {}, "00:00"),
        (lidar("", time_zone="UTC-3"), {}, "03:00"),
        (lidar("", long_name="Time (UTC-03:00)"), {}, "03:00"),
        (lidar("").assign_attrs(timezone="America/Bahia"), {}, "03:00"),
        (lidar("").assign_attrs(utc_offset_minutes=-180), {}, "03:00"),
        (lidar(""), {"utc_offset": -3}, "03:00"),
        (lidar(""), {"time_zone": "America/Bahia"}, "03:00"),
        (lidar(" -01:00", comment="End of the averaging period"), {}, "00:50"),
        (
            lidar(" -01:00", bounds="ends").assign(
                ends=(("time", "two"), np.arange(18)[:, None] * 10 + [-5, 5])
            ),
            {},
            "00:55",
        ),
    ],
)
def test_the_clock_and_the_stamps_place(tmp_path, data, options, first):
    record = read(tmp_path, data, height=80, **options)
    assert (record.times[0], record.info["warnings"]) == (np.datetime64(f"2021-05-01T{first}"), [])


def test_a_grid_keeps_a_zone_that_cftime_passes_over(era5, tmp_path):
    hours = ("valid_time", np.arange(48), {"units": "hours since 2020-01-01 00:00:00 -6:00"})
    record = read(tmp_path, era5().isel(latitude=0, longitude=0).assign_coords(valid_time=hours))
    assert record.times[0] == np.datetime64("2020-01-01T06")


@pytest.mark.parametrize(
    ("data", "options", "warning"),
    [
        (lidar(), {"height": None}, "at 80 m was read"),
        (lidar(""), {}, "taken as UTC"),
        (lidar(), {"utc_offset": -3}, "was not used"),
        (lidar().assign_attrs(time_zone="UTC+1"), {}, "but 'UTC+1'"),
        (lidar().assign(ws=(("time", "height"), SPEED)), {}, "no units"),
        (lidar().assign(qc_ws=(("time", "height"), SPEED > 5)), {}, "were not applied"),
        (lidar().rename(height="altitude"), {}, "above the ground"),
        (lidar(), {"column": "a"}, "not named like a mean"),
    ],
)
def test_what_was_assumed_is_told(tmp_path, data, options, warning):
    (told,) = read(tmp_path, data, **{"height": 80, **options}).info["warnings"]
    assert warning in told


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (lidar().drop_vars("ws"), "NetCDF with no mean wind speed.*'a', 'b'"),
        (lidar()[["wd"]].assign_attrs(title="Vanes"), "titled 'Vanes'"),
        (lidar()[["wd"]].rename(wd="radial_velocity").drop_attrs(), "along its beams"),
        (lidar().sel(height=[40, 400]), "no mean wind speed at 80 m.*40 m, 400 m"),
        (lidar().assign(ws_b=lidar().ws), "several variables.*key.column"),
        (lidar().assign(ws=lidar().ws.assign_attrs(units="%")), "not a known unit"),
        (lidar().expand_dims(station=["x", "y"]), r"key.where.*\{station: x\}"),
        (lidar().drop_vars("time"), "no time axis"),
        (lidar("").assign_attrs(time_zone="local"), "'local'.*key.utc_offset"),
        (lidar(calendar="noleap"), "calendar"),
        (lidar(units="days since 2021-01-01"), "every 6 hours"),
    ],
)
def test_a_file_that_cannot_be_used_is_named_without_advice_on_era5(tmp_path, data, message):
    with pytest.raises(InputError, match=message) as caught:
        read(tmp_path, data, height=80)
    assert not {"ERA5", "u100", "Fetch"} & set(caught.value.cure.split())


def test_a_station_is_picked_and_codes_are_gaps(tmp_path):
    data = xr.concat([lidar()[["ws"]] * 2, lidar()[["ws"]]], "station")
    data["station"] = np.array(["x", "y"])
    data["ws"][1, :2, 1] = [-9999, 77.7]
    record = read(tmp_path, data, height=80, where={"station": "y"}, missing=[77.7])
    np.testing.assert_allclose(record.speed, [np.nan, np.nan, *SPEED[2:, 1]])


def test_files_join_in_time_and_by_height(tmp_path):
    parts = [
        lidar().isel(time=half, height=[at]) for half in (slice(9, 18), slice(9)) for at in (0, 1)
    ]
    record = read(tmp_path, *parts, height=80)
    np.testing.assert_allclose([record.other_heights[40], record.speed], SPEED.T[:2])
    assert record.info["warnings"] == []
    with zipfile.ZipFile(tmp_path / "all.zip", "w") as archive:
        archive.writestr("readme.txt", "Four files")
        for path in tmp_path.glob("*.nc"):
            archive.write(path, path.name)
    packed = read_source([tmp_path / "all.zip"], Tower(path="x"), "key")
    np.testing.assert_allclose(packed.speed, record.speed)


def series(minutes, speeds):
    time = "time", minutes, {"units": f"{UNITS} UTC"}
    return xr.Dataset({"ws": ("time", speeds, {"units": "m s-1"})}, {"time": time})


def test_hours_before_a_change_of_step_are_kept(tmp_path):
    minutes = np.r_[np.arange(48) * 60, 48 * 60 + np.arange(72) * 10]
    record = read(tmp_path, series(minutes, np.where(minutes < 48 * 60, 4.0, 8.0)))
    np.testing.assert_allclose(to_hourly(record, 0).speed, [4] * 48 + [8] * 12)
    assert "The step changes" in record.info["warnings"][0]


def test_empty_stamps_between_the_records_cost_no_hours(tmp_path):
    minutes = np.arange(180)
    record = read(tmp_path, series(minutes, np.where(minutes % 10, np.nan, 5.0)))
    np.testing.assert_allclose(to_hourly(record, 0).speed, [5, 5, 5])


def test_a_code_that_no_attribute_declares_is_no_speed(tmp_path):
    record = read(tmp_path, series(np.arange(6) * 10, [5, -99.9, 5, 99.9, 5, 5]))
    np.testing.assert_allclose(to_hourly(record, 0).speed, [5])
    assert "2 values of 'ws' cannot be a wind speed" in record.info["warnings"][0]


def test_a_grid_whose_attribute_names_another_clock_is_warned_of(era5, tmp_path):
    node = era5().isel(latitude=0, longitude=0)
    for zone, count in (("UTC", 0), ("UTC-3", 1)):
        warnings = read(tmp_path, node.assign_attrs(time_zone=zone)).info["warnings"]
        assert " ".join(warnings).count(f"`time_zone` says '{zone}'") == count
