"""Write the SIMULATED files of this folder with the HDF libraries.

Needs Debian's python3-h5py and python3-hdf4. Each swath has 4 scans of 3 pixels; pixel (s, p) lies
at latitude 10 + s and longitude 179 + p and has 300 + 10 s + p DU. Pixel (0, 0) is a fill value
and pixel (1, 1) is flagged. Scan s is at 12:00:00 UTC plus 8 s seconds.
"""
import datetime as dt
import os
import pathlib

import h5py
import numpy as np
from pyhdf.SD import SD, SDC

os.chdir(pathlib.Path(__file__).parent)
scan, pixel = np.mgrid[:4, :3]
lat, lon, ozone = 10.0 + scan, (179.0 + pixel + 180) % 360 - 180, 300.0 + 10 * scan + pixel
absent, flagged = (scan == 0) & (pixel == 0), (scan == 1) & (pixel == 1)
seconds = 8.0 * np.arange(4)
FILL = -2.0**100


def noon_tai93(year, leap_seconds):
    return (dt.datetime(year, 6, 1, 12) - dt.datetime(1993, 1, 1)).total_seconds() + leap_seconds + seconds


def put(group, path, values, kind, **attributes):
    group.create_dataset(path, data=np.asarray(values, kind)).attrs.update(attributes)


def hdf5(name, **attributes):
    file = h5py.File(name, "w", libver="latest")
    file.attrs.update(Comment=np.bytes_("SIMULATED"), **attributes)
    return file


def version8(name, data, geolocation, time, **attributes):
    with hdf5(name, **attributes) as f:
        put(f, f"{data}/ColumnAmountO3", np.where(absent, FILL, ozone), "f4", _FillValue=np.float32(FILL), Units=np.bytes_("DU"))
        put(f, f"{data}/QualityFlags", 7 * flagged, "u2")
        put(f, f"{data}/AlgorithmFlags", 1 + 0 * scan, "u1")
        put(f, f"{geolocation}/Latitude", lat, "f4")
        put(f, f"{geolocation}/Longitude", lon, "f4")
        put(f, f"{geolocation}/Time", time, "f8")


def hdf4(name, **fields):
    kinds = {"int16": SDC.INT16, "int32": SDC.INT32, "float32": SDC.FLOAT32, "float64": SDC.FLOAT64}
    file = SD(name, SDC.WRITE | SDC.CREATE | SDC.TRUNC)
    file.Comment = "SIMULATED"
    for field, values in fields.items():
        file.create(field, kinds[values.dtype.name], values.shape)[:] = values
    file.end()


for name, swath, time in (("toms-v8.he5", "EP TOMS Column Amount O3", noon_tai93(1997, 3)),
                          ("omi-omto3.he5", "OMI Column Amount O3", noon_tai93(2024, 10))):
    root = f"HDFEOS/SWATHS/{swath}"
    version8(name, f"{root}/Data Fields", f"{root}/Geolocation Fields", time, OrbitNumber=42)
version8("omps-nmto3.h5", "ScienceData", "GeolocationData", noon_tai93(2016, 9), OrbitNumber=42)

with hdf5("s5p-o3.nc", orbit=42) as f:
    moles = dict(_FillValue=np.float32(9.96921e36), units="mol m-2", multiplication_factor_to_convert_to_DU=2241.15)
    put(f, "PRODUCT/ozone_total_vertical_column", [np.where(absent, 9.96921e36, ozone / 2241.15)], "f4", **moles)
    put(f, "PRODUCT/ozone_total_vertical_column_precision", [2 / 2241.15 + 0 * scan], "f4", **moles)
    put(f, "PRODUCT/qa_value", [np.where(flagged, 49, 50)], "u1", scale_factor=0.01)
    put(f, "PRODUCT/latitude", [lat], "f4")
    put(f, "PRODUCT/longitude", [lon], "f4")
    put(f, "PRODUCT/time", [(dt.datetime(2020, 6, 1) - dt.datetime(2010, 1, 1)).total_seconds()], "i4")
    put(f, "PRODUCT/delta_time", [1000 * (43200 + seconds)], "i4")

hdf4("airs-l2.hdf", totO3Std=np.float32(np.where(absent, -9999, ozone)), totO3StdErr=np.float32(2 + 0 * scan),
     totO3Std_QC=np.int16(1 + flagged), Latitude=lat, Longitude=lon, Time=noon_tai93(2003, 5)[:, None] + 0 * pixel)
hdf4("toms-v7.hdf", TOTAL_OZONE=np.int16(np.where(absent, 32767, 10 * ozone)), ERROR_FLAG=np.int16(10 * flagged),
     LATITUDE=np.int16(100 * lat), LONGITUDE=np.int16(100 * lon),
     YEAR=np.int16([1988] * 4), DAY=np.int16([153] * 4), GMT=np.int32(43200 + seconds))
