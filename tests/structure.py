"""Checks that data flows one way: a folder includes only those that come before it."""

import re
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
ORDER = [
    *(f"kernels/{name}" for name in "common laws particles walls neighbours contacts".split()),
    *(f"kernels/{name}" for name in "heat motion observe".split()),
    *(f"host/{name}" for name in "base case geometry readers state scene model".split()),
    *(f"host/{name}" for name in "results report backend replay reference opencl solver".split()),
    *(f"host/{name}" for name in "run compare study cli".split()),
]
# Headers that only their own folder may include.
PRIVATE = re.compile(r"host/((run|replay)/internal|reference/world|solver/(?!solver\.h)\w+)\.h")


def findings(path):
    folder = str(path.parent.relative_to(ROOT))
    if folder not in ORDER:
        yield f"{folder} has no place in the order of tests/structure.py"
        return
    for name in re.findall(r'^#include "(.+/.+)"', path.read_text(), re.M):
        header = f"host/{name}" if (ROOT / "host" / name).exists() else f"kernels/{name}"
        other = str(Path(header).parent)
        if other not in ORDER[: ORDER.index(folder) + 1]:
            yield f"{path.relative_to(ROOT)} includes {name}, from a folder that comes after it"
        elif other != folder and PRIVATE.fullmatch(header):
            yield f"{path.relative_to(ROOT)} includes {name}, which is private to its folder"


def main():
    paths = [*ROOT.glob("host/*/*.[ch]"), *ROOT.glob("kernels/*/*")]
    found = sorted({finding for path in paths for finding in findings(path)})
    print(*found, sep="\n", end="\n" if found else "", file=sys.stderr)
    return int(bool(found))


if __name__ == "__main__":
    sys.exit(main())
