"""What one validation case reports: rows of expected and obtained values, and a plot."""

import hashlib
import math
import os
import shutil
import subprocess
from pathlib import Path

import matplotlib
import numpy as np
from matplotlib.collections import EllipseCollection
from matplotlib.figure import Figure

from tests import harness
from tests.validation.known_misses import KNOWN_MISSES

MEASUREMENTS = Path(__file__).parent / "measurements"
CHECKS = {}
MET, KNOWN_MISS, MISSED = "met", "**known miss**", "**missed**"
# What a check is held against.
MEASURED, THEORY, RIVAL, SANITY = "measurement", "closed form", "cross-check", "sanity"
KINDS = {
    MEASURED: "What someone measured",
    THEORY: "An exact result or limit",
    RIVAL: "A correlation, another solver or another method",
    SANITY: "A balance, or a behaviour whose bound is ours. It shows little about accuracy",
}
matplotlib.rcParams.update(
    {
        "font.size": 8,
        "axes.spines.top": False,
        "axes.spines.right": False,
        "legend.frameon": False,
        "lines.markersize": 3,
    }
)


def case(title, kind):
    """Registers a validation case, and the kind of its checks unless one names another. Its
    docstring goes on the page, and must hold no figure that a run gave: those are rows."""

    def register(function):
        CHECKS[function.__name__] = (title, function, kind)
        return function

    return register


def measured(name):
    return np.loadtxt(MEASUREMENTS / f"{name}.csv", delimiter=",", skiprows=1, unpack=True)


def fingerprint(device):
    """Stands for all that decides a run's results, apart from its case."""
    paths = [Path(harness.program())]
    if "KILNDEM_KERNELS" in os.environ:
        paths += sorted(Path(os.environ["KILNDEM_KERNELS"]).rglob("*.*"))
    contents = b"".join(path.read_bytes() for path in paths)
    return f"{hashlib.sha256(contents).hexdigest()} on {device}\n"


class Sheet:
    def __init__(self, name, work, device):
        """Runs that another program or device left in the case's folder are thrown away."""
        self.name = name
        self.folder = work / name
        made_by, current = self.folder / "made-by.txt", fingerprint(device)
        if self.folder.exists() and not (made_by.exists() and made_by.read_text() == current):
            shutil.rmtree(self.folder)
        self.folder.mkdir(parents=True, exist_ok=True)
        made_by.write_text(current)
        self.device = device
        self.kind = CHECKS[name][2]
        self.rows = []
        self.figure = Figure(figsize=(7.6, 2.5), layout="constrained")

    def run(self, source, label="run", changes=None):
        """Runs a file of cases/, or a case given here. A finished run is not repeated."""
        if isinstance(source, dict):
            path = harness.write_case(self.folder / f"{label}.yaml", source)
        else:
            path = harness.CASES / f"{source}.yaml"
        words = [
            "run",
            path,
            "-o",
            self.folder / label,
            "--quiet",
            "--device",
            self.device,
            *harness.settings(changes),
        ]
        if harness.kilndem(*words, "--resume", expect=None).returncode == 2:
            harness.kilndem(*words, "--force")
        result = harness.Result(self.folder / label)
        if not result.summary["finished"]:
            raise subprocess.SubprocessError(result.summary["error"])
        return result

    def study(self, source, label, points):
        """Runs a case at each of the points, which share their recordings, and gives the
        results."""
        if isinstance(source, dict):
            base = harness.write_case(self.folder / f"{label}-base.yaml", source)
        else:
            base = harness.CASES / f"{source}.yaml"
        path = harness.write_case(
            self.folder / f"{label}.yaml", {"base": str(base), "vary": points}
        )
        words = ["study", path, "-o", self.folder / label, "--quiet", "--device", self.device]
        if harness.kilndem(*words, expect=None).returncode != 0:
            harness.kilndem(*words, "--force")
        return [harness.Result(self.folder / label / f"point-{k:03}") for k in range(len(points))]

    def verdict(self, quantity, miss):
        """`miss` is how far the result lies outside its bound. NaN is missed."""
        if miss <= 0:
            return MET
        return KNOWN_MISS if miss <= KNOWN_MISSES.get((self.name, quantity), 0) else MISSED

    def near(self, quantity, expected, obtained, share=None, within=None, kind=None):
        difference = obtained - expected
        text = f"{100 * difference / expected:+.2g} %" if share else f"{difference:+.2g}"
        limit = f"{100 * share:g} %" if share else f"{within:g}"
        miss = abs(difference) - (share * abs(expected) if share else within)
        cells = [quantity, f"{expected:.5g} ± {limit}", f"{obtained:.5g}", text]
        self.rows.append([*cells, kind or self.kind, self.verdict(quantity, miss)])

    def between(self, quantity, obtained, low=-math.inf, high=math.inf, kind=None):
        expected = (
            f"at most {high:.3g}"
            if low == -math.inf
            else f"at least {low:.3g}" if high == math.inf else f"{low:.3g} to {high:.3g}"
        )
        miss = max(obtained - high, 0) + min(obtained - low, 0)
        self.rows.append(
            [
                quantity,
                expected,
                f"{obtained:.3g}",
                f"{miss:+.2g}" if miss else "",
                kind or self.kind,
                self.verdict(quantity, abs(miss)),
            ]
        )

    def balance(self, result, name=None):
        quantity = f"{name}: heat balance error" if name else "Heat balance error"
        self.between(f"{quantity} over heat moved", result.balance(), high=1e-5, kind=SANITY)

    def note(self, quantity, obtained):
        self.rows.append([quantity, "", f"{obtained:.4g}", "", "", ""])

    def plots(self, *labels):
        """One plot for each pair of axis labels; None gives room for a picture of the bed."""
        axes = self.figure.subplots(1, len(labels), squeeze=False)[0]
        for plot, label in zip(axes, labels):
            if label:
                plot.set(xlabel=label[0], ylabel=label[1])
        return axes

    def save(self):
        for plot in self.figure.axes:
            if plot.get_legend_handles_labels()[0]:
                plot.legend()
        self.figure.savefig(self.folder / "plot.png", dpi=100)


def draw_bed(plot, result, colour, frame=-1, across=0, label=None):
    """`colour` is the name of a variable of the frames."""
    frames = result.frames
    live = np.flatnonzero(frames["id"][frame] > 0)
    live = live[np.argsort(frames["coordinates"][frame, live, 2 - across])]
    centres = frames["coordinates"][frame, live][:, [across, 1]]
    radii = frames["radius"][frame, live]
    short = frames["semi_axes"][frame, live, 1] if "angle" in frames else radii
    angles = np.degrees(frames["angle"][frame, live]) if "angle" in frames else 0 * radii
    discs = EllipseCollection(
        2 * radii,
        2 * short,
        angles,
        units="xy",
        offsets=centres,
        offset_transform=plot.transData,
        cmap="coolwarm" if colour == "group" else "plasma",
    )
    discs.set_array(frames[colour][frame, live])
    plot.add_collection(discs)
    plot.update_datalim([centres.min(0) - radii.max(), centres.max(0) + radii.max()])
    plot.autoscale_view()
    plot.set(
        aspect="equal",
        title=label or f"{colour.replace('_', ' ')} at {frames['time'][frame]:.3g} s",
    )
    plot.axis("off")
