"""Write SIMULATED sun-synchronous orbits in the HDF-EOS5 layout of TOMS and OMI."""
import h5py
import numpy as np

FILL = -2.0**100
PERIOD_S, INCLINATION, HALF_SWATH = 5933.0, np.radians(98.2), np.radians(11.7)
FIRST_NODE = 473_385_606 + 1800  # TAI93 of 2008-01-02 00:30 UTC


def geometry(orbit, scans, width):
    """Time, longitude and latitude over the sunlit half of an orbit."""
    phase = np.linspace(-np.pi / 2, np.pi / 2, scans)[:, None]
    across = np.linspace(-HALF_SWATH, HALF_SWATH, width)
    along = np.sin(phase) * np.cos(across)
    x = np.cos(phase) * np.cos(across)
    y = along * np.cos(INCLINATION) - np.sin(across) * np.sin(INCLINATION)
    z = along * np.sin(INCLINATION) + np.sin(across) * np.cos(INCLINATION)
    elapsed = (orbit + phase / (2 * np.pi)) * PERIOD_S
    lon = (np.degrees(np.arctan2(y, x)) - elapsed / 240) % 360 - 180
    return FIRST_NODE + elapsed[:, 0], lon, np.degrees(np.arcsin(z))


def write_orbit(path, orbit, scans, width):
    random = np.random.default_rng(orbit)
    time, lon, lat = geometry(orbit, scans, width)
    east, north = np.radians(lon), np.radians(lat)
    waves = 30 * np.sin(3 * east + 4 * north) + 8 * np.sin(11 * east) * np.cos(13 * north)
    ozone = 270 + 80 * np.sin(north) ** 2 + waves * np.cos(north) + random.normal(0, 4, lat.shape)
    flags = random.choice([0, 1, 2, 64, 65535], lat.shape, p=[0.9, 0.03, 0.03, 0.02, 0.02])
    ozone[flags == 65535] = FILL
    with h5py.File(path, "w") as file:
        file.create_group("HDFEOS/ADDITIONAL/FILE_ATTRIBUTES").attrs.update(
            OrbitNumber=np.int32([18000 + orbit]), Comment=np.bytes_("SIMULATED"))
        swath = file.create_group("HDFEOS/SWATHS/OMI Column Amount O3")
        for name, values, kind, fill in (
                ("Data Fields/ColumnAmountO3", ozone, "f4", FILL),
                ("Data Fields/QualityFlags", flags, "u2", 65535),
                ("Geolocation Fields/Latitude", lat, "f4", FILL),
                ("Geolocation Fields/Longitude", lon, "f4", FILL),
                ("Geolocation Fields/Time", time, "f8", FILL)):
            chunks = (min(100, scans), *values.shape[1:])
            data = swath.create_dataset(name, data=values.astype(kind), chunks=chunks, compression="gzip")
            data.attrs["_FillValue"] = np.array([fill], kind)


def write_orbits(folder, count, scans, width):
    """Return the paths of so many orbits, of which 14 make a day. Files that exist are kept."""
    folder.mkdir(parents=True, exist_ok=True)
    paths = [folder / f"SIMULATED-{orbit:05d}.he5" for orbit in range(count)]
    for orbit, path in enumerate(paths):
        if not path.exists():
            write_orbit(path, orbit, scans, width)
    return paths
