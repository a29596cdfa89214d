"""Replay against the same drums stepped in full, and the wall coefficient that it gives."""

import numpy as np
from scipy.optimize import brentq

from tests import beds, drums
from tests.harness import merged
from tests.validation.sheet import RIVAL, SANITY, case

DRUMS = {
    "Smooth": drums.SMOOTH,
    "Baffled": drums.BAFFLED,
    "Two sizes": drums.TWO_SIZES,
    "Radiating": drums.RADIATING,
}
MOST_DRIFT = 0.04


def both_ways(sheet, source, name):
    label = name.lower().replace(" ", "-")
    return sheet.run(source, label), sheet.run(drums.stepped(source), f"{label}-stepped")


def largest(values):
    return values[np.abs(values).argmax()]


@case("Replayed drums", RIVAL)
def replayed_drums(sheet):
    """The drums of `tests/drums.py` hold 2,000 glass beads in air, and heat for 15 turns. Each is
    replayed from one turn, and stepped in full. The differences are the largest at any time: of the
    mean temperature as a share of the final rise, and of its standard deviation as a share of that.
    The radiating drum is at 1,100 K, and the others at 500 K. A drift over 0.04 draws the warning.
    The measure of drift and that limit were chosen on the smooth drum and the two sizes, after
    their first run."""
    means, spreads = sheet.plots(
        ("time (s)", "rise over the final rise"), ("time (s)", "spread (K)")
    )
    for name, source in DRUMS.items():
        replayed, stepped = both_ways(sheet, source, name)
        hot = stepped.heating_time > 0
        time, rise = stepped.heating_time[hot], stepped.mean_temperature[-1] - 300
        apart = (replayed.mean_temperature - stepped.mean_temperature)[hot] / rise
        wider = replayed.temperature_std[hot] / stepped.temperature_std[hot] - 1
        sheet.between(f"{name}: mean temperature (%)", 100 * largest(apart), -3, 3)
        sheet.between(f"{name}: its spread (%)", 100 * largest(wider), -20, 20)
        sheet.between(
            f"{name}: drift", replayed.summary["replay"]["drift"], high=MOST_DRIFT, kind=SANITY
        )
        (line,) = means.plot(time, (stepped.mean_temperature[hot] - 300) / rise, label=name.lower())
        dots = {"marker": "o", "linestyle": "", "color": line.get_color(), "markevery": 4}
        means.plot(time, (replayed.mean_temperature[hot] - 300) / rise, **dots)
        spreads.plot(time, stepped.temperature_std[hot], color=line.get_color())
        spreads.plot(time, replayed.temperature_std[hot], **dots)
    means.set_title("lines are stepped, dots replayed")
    settle = {"duration": 0.3, "heat": False, "walls": "fixed"}
    for name, source, start in (
        ("Smooth, from rest", drums.SMOOTH, [settle]),
        ("Two sizes, after half a turn", drums.TWO_SIZES, [settle, {"duration": 1, "heat": False}]),
    ):
        early = merged(source, stages=[*start, {"duration": 2, "particles": "replayed"}])
        drift = sheet.run(early, f"early-{len(start)}").summary["replay"]["drift"]
        sheet.between(f"{name}: drift", drift, low=MOST_DRIFT, kind=SANITY)


@case("The number of slices", SANITY)
def replay_slices(sheet):
    """The radiating drum, replayed for 30 s with the slices that are chosen for it and with twice
    as many. The slow one turns at 6 rpm, so a slice lasts longest against a grain's heating."""
    (plot,) = sheet.plots(("time (s)", "mean temperature (K)"))
    for rpm, start in ((30, 4), (6, 5)):
        drum = {"drum": {"motion": {"rotate": {"speed": f"{rpm} rpm"}}}}
        source = merged(drums.RADIATING, walls=drum, stages=drums.stages(start, 30))
        chosen = sheet.run(source, f"{rpm}-chosen")
        slices = chosen.summary["replay"]["slices"]
        doubled = sheet.run(source, f"{rpm}-doubled", {"stages.1.slices": 2 * slices})
        rises = [result.mean_temperature[-1] - 300 for result in (doubled, chosen)]
        sheet.near(f"{rpm} rpm: rise with {slices} slices (K)", *rises, share=0.01)
        plot.plot(chosen.heating_time, chosen.mean_temperature, label=f"{rpm} rpm")


@case("A replayed continuous kiln", RIVAL)
def replayed_kiln(sheet):
    """Glass beads pass through an inclined kiln at 800 K, which is heated for 30 turns. The figures
    are of those that leave in the last 12. The first inputs met both bounds, but held too few
    beads. The slope was then halved and the feed raised by half."""
    outlets, stays = sheet.plots(
        ("time (s)", "outlet temperature (K)"), ("residence time (s)", "beads")
    )
    found = []
    for name, result in zip(("replayed", "stepped"), both_ways(sheet, drums.KILN, "kiln")):
        left = np.genfromtxt(result.folder / "outflow.csv", delimiter=",", skip_header=1)
        stay, temperature, mass = left[left[:, 3] > result.time[-1] - 12, 4:7].T
        found.append((np.average(temperature, weights=mass) - 300, stay.mean(), stay.std()))
        hot = result.heating_time > 0
        outlets.plot(result.heating_time[hot], result.outlet_temperature[hot], label=name)
        stays.hist(stay, np.linspace(0, 15, 46), histtype="step")
    replayed, stepped = found
    sheet.near("Outlet rise (K)", stepped[0], replayed[0], share=0.05)
    sheet.near("Mean residence time (s)", stepped[1], replayed[1], share=0.05)
    sheet.note("Its standard deviation, replayed over stepped", replayed[2] / stepped[2])
    sheet.note("Beads in the stepped kiln at the end", result.particle_count[-1])


def wall_coefficients(rpm):
    """For the smooth drum's beads in air at 325 K: by Li's two ends, and by Schlünder."""
    diameter, gas, gap, solid = 2e-3, 0.028, 1.3e-6, 0.6
    fill = 2000 * np.pi / 6 * diameter**3 / solid / (np.pi * 0.0375**2 * 0.01)
    angle = brentq(lambda theta: (theta - np.sin(theta)) / (2 * np.pi) - fill, 0, 2 * np.pi)
    bed = gas * beds.zehner_bauer_schluender(1 - solid, 1 / gas)
    seconds = angle / (rpm * np.pi / 30)
    penetration = np.sqrt(np.pi * seconds / (bed * solid * 2500 * 840)) / 2
    log = (1 + 2 * gap / diameter) * np.log(1 + diameter / (2 * gap)) - 1
    contacts = gas / (0.198 * diameter), gas / (0.096 * diameter), 0.8 * 4 * gas / diameter * log
    return [1 / (1 / contact + penetration) for contact in contacts]


@case("The wall coefficient of glass beads", RIVAL)
def wall_coefficient(sheet):
    """The smooth drum at 350 K, with 2 mm glass beads in air, replayed for a minute. The band is a
    contact resistance in series with penetration into the bed. Its lower end takes the contact of
    Li and others (2005) with χ = 0.198, and its upper end Schlünder's. The two differ so much that
    this checks the size of the coefficient, and not its value. A run at 30 rpm had been seen before
    the band was worked out."""
    (plot,) = sheet.plots(("speed (rpm)", "wall to bed (W/m²/K)"))
    speeds = np.linspace(8, 45)
    low, li, high = wall_coefficients(speeds)
    plot.fill_between(speeds, low, li, alpha=0.3, label="Li and others, χ from 0.198 to 0.096")
    plot.plot(speeds, high, label="Schlünder")
    for rpm in (10, 20, 40):
        drum = {"drum": {"temperature": 350, "motion": {"rotate": {"speed": f"{rpm} rpm"}}}}
        source = merged(drums.SMOOTH, walls=drum, stages=drums.stages(60 / rpm, 60))
        found = sheet.run(source, f"{rpm}-rpm").summary["heat_transfer_coefficient"]
        low, _, high = wall_coefficients(rpm)
        sheet.between(f"At {rpm} rpm (W/m²/K)", found, low, high)
        plot.plot(rpm, found, "ko", label="kilndem" if rpm == 10 else None)
    plot.set_ylim(bottom=0)
