"""Usage: python3 -m tests.validation [--work DIR] [--device D] [NAME...]"""

import argparse
import inspect
import json
import os
import sys
import time
from pathlib import Path

from PIL import Image

from tests import harness
from tests.validation import basics, experiments, heat, kilns, rigid, sheet, thesis  # noqa: F401

HEAD = """# Validation

Every published case, at full size, in mixed precision on the device `{device}`.
`cmake --build build --target validation` writes this page, in one to two hours on two CPU cores;
results stay in `build/validation`, and finished runs are not repeated. Where a source omits a
parameter, the case file says what was chosen. Where it asks for a behaviour and gives no number,
the bound is ours. [Sources](models.md#sources) lists the publications.

{met} of {count} checks are met.{missed}
"""


def write_page(work):
    device = harness.Result(work / "reference_drum" / "run").summary["device"]
    figures = harness.ROOT / "docs" / "figures"
    figures.mkdir(parents=True, exist_ok=True)
    sections, verdicts, missed = [], [], []
    for name, (title, function) in sheet.CHECKS.items():
        rows = json.loads((work / name / "rows.json").read_text())
        lines = [
            f"## {title}",
            "",
            inspect.getdoc(function),
            "",
            "| Quantity | Expected | Obtained | Difference | |",
            "|---|---|---|---|---|",
        ]
        for *cells, met in rows:
            lines.append(
                f"| {' | '.join(cells)} | {({True: 'met', False: '**missed**', None: ''})[met]} |"
            )
        verdicts += [row[-1] for row in rows if row[-1] is not None]
        missed += [title] if any(row[-1] is False for row in rows) else []
        Image.open(work / name / "plot.png").convert("RGB").quantize(96).save(
            figures / f"{name}.png", optimize=True
        )
        sections.append("\n".join([*lines, "", f"![{title}](figures/{name}.png)", ""]))
    head = HEAD.format(
        device=device,
        met=sum(verdicts),
        count=len(verdicts),
        missed=f" The others are under: {'; '.join(missed)}." if missed else "",
    )
    (harness.ROOT / "docs" / "validation.md").write_text("\n".join([head, *sections]))
    return not missed


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", help="only these cases; the page is then left alone")
    parser.add_argument("--kilndem", default=harness.program())
    parser.add_argument("--work", type=Path, default=harness.ROOT / "build" / "validation")
    parser.add_argument("--device", default="auto")
    options = parser.parse_args()
    os.environ["KILNDEM"] = options.kilndem
    for name in options.names or sheet.CHECKS:
        start = time.monotonic()
        own = sheet.Sheet(name, options.work, options.device)
        sheet.CHECKS[name][1](own)
        own.save()
        print(f"{name} ({time.monotonic() - start:.0f} s)")
        for *cells, met in own.rows:
            print("   ", " | ".join(cells), "MISSED" if met is False else "", flush=True)
    if options.names:
        return 0
    return 0 if write_page(options.work) else 1


if __name__ == "__main__":
    sys.exit(main())
