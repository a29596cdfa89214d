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
from tests.validation import basics, beds, experiments, heat, kilns, replay  # noqa: F401
from tests.validation import charges, enclosures, parcels, pilot_kilns  # noqa: F401
from tests.validation import rigid, sheet, thesis, time_step  # noqa: F401
from tests.validation.sheet import CHECKS, KINDS, KNOWN_MISS, MET, MISSED

HEAD = """# Validation

Every published case, at full size, in mixed precision on the device `{device}`.
`./bootstrap validate` writes this page, in about three hours of one CPU core. Where a source omits
a parameter, the case file says what was chosen. Where an input or a bound was changed after a
first run, its section says so. [Sources](models.md#sources) lists the publications.

{kinds}

{tally}
"""


def tally(sections):
    """`sections` has the text of each case under its title."""
    met, known, missed = (
        {title: text.count(f"| {verdict} |\n") for title, text in sections.items()}
        for verdict in (MET, KNOWN_MISS, MISSED)
    )
    total = sum(sum(counts.values()) for counts in (met, known, missed))
    text = f"{sum(met.values())} of {total} checks are met."
    for counts, words in ((known, "The known misses"), (missed, "New misses")):
        titles = [title for title, count in counts.items() if count]
        text += f" {words} are under: {'; '.join(titles)}." if titles else ""
    return text


def count_by_kind(sections):
    page = "".join(sections.values())
    lines = ["| Kind of check | Held against | Met | Missed |", "|---|---|---|---|"]
    for kind, about in KINDS.items():
        met, known, missed = (page.count(f"| {kind} | {it} |") for it in (MET, KNOWN_MISS, MISSED))
        lines.append(f"| {kind} | {about} | {met} | {known + missed} |")
    return "\n".join(lines)


def section(own):
    title, function, _ = CHECKS[own.name]
    lines = [
        f"## {title}",
        "",
        inspect.getdoc(function),
        "",
        "| Quantity | Expected | Obtained | Difference | Kind | |",
        "|---|---|---|---|---|---|",
        *(f"| {' | '.join(row)} |" for row in own.rows),
    ]
    return "\n".join([*lines, "", f"![{title}](figures/{own.name}.png)", ""])


def sections_of(sheets):
    return {CHECKS[own.name][0]: section(own) for own in sheets}


def write_page(sheets):
    """The cases that were not run keep their sections."""
    docs = harness.ROOT / "docs"
    for own in sheets:
        plot = Image.open(own.folder / "plot.png").convert("RGB").quantize(96)
        plot.save(docs / "figures" / f"{own.name}.png", optimize=True)
    page = docs / "validation.md"
    kept = {text.split("\n")[0]: f"## {text}" for text in page.read_text().split("\n## ")[1:]}
    found = kept | sections_of(sheets)
    sections = {title: found[title] for title, *_ in CHECKS.values() if title in found}
    summary = next(sheets[0].folder.rglob("summary.json"))
    head = HEAD.format(
        device=harness.Result(summary.parent).summary["device"],
        kinds=count_by_kind(sections),
        tally=tally(sections),
    )
    page.write_text("\n".join([head, *sections.values()]))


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
    parser.add_argument("names", nargs="*", help="only these cases")
    parser.add_argument(
        "--write",
        action="store_true",
        help="put those into the page; a run of all cases always does",
    )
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
    if options.write or not options.names:
        write_page(sheets)
    print(tally(sections_of(sheets)))
    return int(any(row[-1] == MISSED for own in sheets for row in own.rows))


if __name__ == "__main__":
    sys.exit(main())
