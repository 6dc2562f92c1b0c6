"""The peer: read and screen orbits with h5py, and store nothing.

Prints the pixels kept, and the CPU seconds spent after Python had started and imported its libraries.
"""
import sys
import time

import h5py


def screen(path):
    with h5py.File(path) as file:
        swath = next(iter(file["HDFEOS/SWATHS"].values()))
        ozone, flags = (swath["Data Fields"][name][...] for name in ("ColumnAmountO3", "QualityFlags"))
        lat, lon, seconds = (swath["Geolocation Fields"][name][...] for name in ("Latitude", "Longitude", "Time"))
    good = (ozone >= 50) & (ozone <= 700) & (flags & 15 <= 1) & (flags & 0x370 == 0) & (abs(lat) <= 90) & (abs(lon) <= 360)
    return seconds.repeat(ozone.shape[1])[good.ravel()], lon[good], lat[good], ozone[good]


start = time.process_time()
kept = sum(len(screen(path)[0]) for path in sys.argv[1:])
print(kept, time.process_time() - start)
