#!/usr/bin/python3
"""Measure ingest on SIMULATED orbits: its speed beside h5py, and its memory.

Needs Go and Debian's python3-h5py and time.
"""
import argparse
import json
import pathlib
import subprocess
import sys
import tempfile
from typing import NamedTuple

sys.dont_write_bytecode = True
from orbits import write_orbits  # noqa: E402

HERE = pathlib.Path(__file__).resolve().parent
TOMS, OMI, TROPOMI = (390, 35), (1644, 60), (3450, 450)  # scans and pixels a scan


class Cost(NamedTuple):
    wall: float
    cpu: float
    megabytes: float
    output: str

    def __str__(self):
        return f"{self.wall:7.2f} s wall {self.cpu:7.2f} s CPU {self.megabytes:6.0f} MB"


def measure(*command):
    """GNU time starts the command, because a child of this process would inherit its peak memory."""
    with tempfile.NamedTemporaryFile("r") as log:
        done = subprocess.run(["/usr/bin/time", "-o", log.name, "-f", "%e %U %S %M", *command], capture_output=True, text=True)
        if done.returncode:
            sys.exit(done.stderr)
        wall, user, system, kilobytes = map(float, log.read().split())
    return Cost(wall, user + system, kilobytes / 1000, done.stdout)


def into_new_store(work, program, *arguments):
    with tempfile.TemporaryDirectory(dir=work) as store:
        return measure(work / program, *arguments, "--store", store)


def speed(work, title, paths, repeats):
    rounds = [(measure(sys.executable, HERE / "screen.py", *paths),
               measure(work / "ozonemap", "inspect", *paths),
               into_new_store(work, "ingest", *paths, "--json")) for _ in range(repeats)]
    peer, inspect, ingest = map(min, zip(*rounds))
    kept, after_start = peer.output.split()
    if json.loads(ingest.output)["kept"] != int(kept):
        sys.exit(f"h5py kept {kept} pixels, but ingest says {ingest.output}")
    print(f"{title}: {len(paths)} files, {int(kept):,} pixels kept, best of {repeats}")
    print(f"  h5py: read, screen           {peer}  ({float(after_start):.2f} s CPU after start-up)")
    print(f"  inspect: read, screen        {inspect}")
    print(f"  ingest: read, screen, store  {ingest}  ({ingest.wall / peer.wall:.2f} of h5py's wall time)")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", default=["speed", "memory", "big"], help="speed, memory or big (default: all)")
    parser.add_argument("--work", type=pathlib.Path, help="keep the simulated orbits in this folder between runs")
    parser.add_argument("--repeats", type=int, default=3)
    options = parser.parse_args()
    if unknown := set(options.parts) - {"speed", "memory", "big"}:
        parser.error(f"unknown parts {unknown}")
    with tempfile.TemporaryDirectory() as scratch:
        work = (options.work or pathlib.Path(scratch)).resolve()
        subprocess.run(["go", "build", "-o", f"{work}/", "./cmd/ingest", "./cmd/ozonemap"], cwd=HERE.parents[1], check=True)
        if "speed" in options.parts:
            speed(work, "A TOMS day", write_orbits(work / "toms", 14, *TOMS), options.repeats)
            speed(work, "A TOMS month", write_orbits(work / "toms", 420, *TOMS), options.repeats)
            speed(work, "An OMI day", write_orbits(work / "omi", 14, *OMI), options.repeats)
            speed(work, "A TROPOMI-sized day", write_orbits(work / "tropomi", 14, *TROPOMI), options.repeats)
        if "memory" in options.parts:
            for count in (14, 140, 1400):
                print(f"ingest of {count:4} TOMS orbits    ", into_new_store(work, "ingest", *write_orbits(work / "toms", count, *TOMS)))
        if "big" in options.parts:
            day = into_new_store(work, "ozonemap", "run", *write_orbits(work / "tropomi", 14, *TROPOMI))
            print(f"A TROPOMI-sized day, files to map with the defaults: {day}\n{day.output}")


main()
