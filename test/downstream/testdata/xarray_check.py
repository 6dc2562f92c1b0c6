"""Compares a netCDF export, as xarray reads it, with the CSV export of the same days."""

import sys

import numpy as np
import pandas as pd
import xarray as xr

netcdf, csv = sys.argv[1:]
cells = pd.read_csv(csv, parse_dates=["day"], float_precision="round_trip")
expected = cells.rename(columns={"day": "time"}).set_index(["time", "lat", "lon"]).sort_index().to_xarray()

for engine in ["netcdf4", "scipy"]:
    maps = xr.open_dataset(netcdf, engine=engine)
    for name in ["ozone", "stderr", "observations"]:
        xr.testing.assert_equal(maps[name], expected[name])
    xr.testing.assert_allclose(maps.nearest_km, expected.nearest_km, rtol=1e-6)

    assert maps.attrs["Conventions"].startswith("CF-")
    assert "SIMULATED" in maps.attrs["title"]
    assert maps.ozone.attrs["units"] == "DU"
    assert "stderr" in maps.ozone.attrs["ancillary_variables"].split()
    assert maps.stderr.attrs["standard_name"] == maps.ozone.attrs["standard_name"] + " standard_error"
    np.testing.assert_array_equal(maps[maps.lat.attrs["bounds"]], maps.lat.values[:, None] + [-0.5, 0.5])
    np.testing.assert_array_equal(maps[maps.lon.attrs["bounds"]], maps.lon.values[:, None] + [-0.625, 0.625])
    np.testing.assert_array_equal(
        maps[maps.time.attrs["bounds"]], maps.time.values[:, None] + np.array([0, 1], "timedelta64[D]")
    )

print(maps.ozone.size, "cells agree")
