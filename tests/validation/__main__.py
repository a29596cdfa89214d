"""Runs the published cases at full size. Exits with 1 if one misses a check that it used to meet,
or a known miss has grown."""

import argparse
import inspect
import os
import sys
import time
from pathlib import Path

from PIL import Image

from tests import harness
from tests.validation import basics, experiments, heat, kilns, rigid, sheet, thesis  # noqa: F401
from tests.validation.sheet import CHECKS, KNOWN_MISS, MET, MISSED

HEAD = """# Validation

Every published case, at full size, in mixed precision on the device `{device}`.
`./bootstrap validate` writes this page, in one to two hours on two CPU cores. Where a source omits
a parameter, the case file says what was chosen. Where it asks for a behaviour and gives no number,
the bound is ours. [Sources](models.md#sources) lists the publications.

{tally}
"""


def tally(sheets):
    verdicts = [row[-1] for own in sheets for row in own.rows if row[-1]]
    text = f"{verdicts.count(MET)} of {len(verdicts)} checks are met."
    for verdict, words in ((KNOWN_MISS, "The known misses"), (MISSED, "New misses")):
        titles = [CHECKS[own.name][0] for own in sheets if verdict in (r[-1] for r in own.rows)]
        text += f" {words} are under: {'; '.join(titles)}." if titles else ""
    return text


def section(own):
    title, function = CHECKS[own.name]
    lines = [
        f"## {title}",
        "",
        inspect.getdoc(function),
        "",
        "| Quantity | Expected | Obtained | Difference | |",
        "|---|---|---|---|---|",
        *(f"| {' | '.join(row)} |" for row in own.rows),
    ]
    return "\n".join([*lines, "", f"![{title}](figures/{own.name}.png)", ""])


def write_page(sheets, work):
    docs = harness.ROOT / "docs"
    for own in sheets:
        plot = Image.open(own.folder / "plot.png").convert("RGB").quantize(96)
        plot.save(docs / "figures" / f"{own.name}.png", optimize=True)
    device = harness.Result(work / "reference_drum" / "run").summary["device"]
    head = HEAD.format(device=device, tally=tally(sheets))
    (docs / "validation.md").write_text("\n".join([head, *map(section, sheets)]))


def validate(name, work, device):
    start = time.monotonic()
    own = sheet.Sheet(name, work, device)
    CHECKS[name][1](own)
    own.save()
    print(f"{name} ({time.monotonic() - start:.0f} s)")
    for row in own.rows:
        print("   ", " | ".join(row), flush=True)
    return own


def main():
    parser = argparse.ArgumentParser(
        prog="./bootstrap validate", description=__doc__, epilog=f"Cases: {', '.join(CHECKS)}"
    )
    parser.add_argument("names", nargs="*", help="only these cases; the page is then left alone")
    parser.add_argument("--kilndem", default=harness.program(), help="the command to validate")
    parser.add_argument(
        "--work",
        type=Path,
        default=harness.ROOT / "build" / "validation",
        help="where runs are kept; a run is repeated only if its case or the program has changed",
    )
    parser.add_argument("--device", default="auto")
    options = parser.parse_args()
    for name in set(options.names) - set(CHECKS):
        parser.error(f"there is no case '{name}'; choose from {', '.join(CHECKS)}")
    os.environ["KILNDEM"] = options.kilndem
    sheets = [validate(name, options.work, options.device) for name in options.names or CHECKS]
    if not options.names:
        write_page(sheets, options.work)
    print(tally(sheets))
    return int(any(row[-1] == MISSED for own in sheets for row in own.rows))


if __name__ == "__main__":
    sys.exit(main())
