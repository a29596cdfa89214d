"""Shells and the freeboard's gas against closed forms."""

import itertools

from tests import enclosures
from tests.validation.sheet import THEORY, case


def runner(sheet):
    numbers = itertools.count()
    return lambda source: sheet.run(source, f"run-{next(numbers)}")


@case("Walls that hold heat", THEORY)
def shells(sheet):
    """A thin steel tube with a heater and a loss; brick and steel around hot gas; thick brick under
    a flux that swings every 40 s; and a grey ball within a grey shell. The first run of the lining
    lagged by 46.2 degrees. The sublayers at the faces were then made half as thick."""
    run = runner(sheet)
    time, found, expected = enclosures.heated_lump(run)
    worst = abs(found / expected - 1).argmax()
    sheet.near(
        "Heated lump: rise where it is furthest off (K)", expected[worst], found[worst], 0.01
    )
    for start in ("uniform", "steady"):
        loss, steady = enclosures.layered_loss(run, start)
        sheet.near(f"Steady loss through two layers, from a {start} start (W)", steady, loss, 0.01)
    (swing, lag), exact = enclosures.swinging_lining(run)
    sheet.near("Swing of the lining (K)", exact[0], swing, share=0.01)
    sheet.near("Its lag (degrees)", exact[1], lag, share=0.01)
    sheet.near("Radiation from wall to wall (W)", *enclosures.glowing_vessel(run)[::-1], share=0.02)
    (plot,) = sheet.plots(("time (s)", "rise of the heated lump (K)"))
    plot.plot(time, expected, label="theory")
    plot.plot(time[::8], found[::8], "o", label="kilndem")


@case("The gas of the freeboard", THEORY)
def freeboard(sheet):
    """Beads of known area travel through a kiln, with a given coefficient: a heat exchanger of NTU
    transfer units, in which the bed's capacity rate is C times the gas's. Then flue gas radiates to
    an endless black tube, against an integral of the same grey gases over all directions."""
    run = runner(sheet)
    plots = sheet.plots(*2 * [("place (m)", "temperature (K)")])
    for flow, plot in zip(("parallel", "counter"), plots):
        for units, ratio in ((6, 2), (2, 0.5)):
            result, found, expected = enclosures.exchanger(run, flow, units, ratio)
            name = f"Effectiveness, {flow} flow, NTU {units} and C {ratio}"
            sheet.near(name, expected, found, share=0.01)
        axial = enclosures.axial(result)
        for part in ("gas", "bed"):
            plot.plot(axial["position"], axial[f"{part}_temperature"], label=part)
        plot.set_title(f"{flow} flow")
    for radius in (0.2, 2):
        found, expected = enclosures.glowing_gas(run, radius)
        sheet.near(f"Radiation of the gas, at a radius of {radius} m (W)", expected, found, 0.01)
