"""Times GEOS, through shapely, on the offsets in a file from the benchmark. Prints the seconds and the total area."""

import json
import math
import sys
import time
from pathlib import Path

from shapely import Polygon
from shapely.geometry.base import BaseGeometry


def offset(area: BaseGeometry, by: float, chord_error: float) -> BaseGeometry:
    angle = 2 * math.acos(1 - chord_error / abs(by))
    return area.buffer(by, quad_segs=math.ceil(math.pi / 2 / angle))


def main() -> None:
    job = json.loads(Path(sys.argv[1]).read_text())
    pockets = [Polygon(rings[0], rings[1:]) for rings in job["pockets"]]
    error = job["chord_error"]
    times: list[float] = []
    while len(times) < 9 and sum(times) < 3:
        start = time.perf_counter()
        area = sum(offset(offset(pocket, a, error), b, error).area for pocket in pockets for a, b in job["steps"])
        times.append(time.perf_counter() - start)
    print(json.dumps([min(times), area]))


if __name__ == "__main__":
    main()
