"""Chapter III of the thesis."""

import numpy as np

from tests.validation.sheet import SANITY, THEORY, case, draw_bed


def apexes(result):
    """Heights above the resting one, from the start on."""
    height = result.center_of_mass[:, 1] - 2e-3
    peaks = np.flatnonzero((height[1:-1] > height[:-2]) & (height[1:-1] >= height[2:])) + 1
    return np.r_[height[0], height[peaks]]


@case("Thesis 1: fall on a floor", THEORY)
def thesis_fall(sheet):
    """`cases/thesis/1-fall.yaml`, undamped and with a restitution of 0.5."""
    (plot,) = sheet.plots(("time (s)", "height (mm)"))
    for restitution in (1, 0.5):
        result = sheet.run("thesis/1-fall", str(restitution), {"contact.restitution": restitution})
        heights = apexes(result)
        for k in (1, 2):
            sheet.near(
                f"e = {restitution}: apex {k} over the one before",
                restitution**2,
                heights[k] / heights[k - 1],
                share=0.02,
            )
        plot.plot(result.time, 1e3 * result.center_of_mass[:, 1], label=f"e = {restitution}")


@case("Thesis 2: fall on an incline", THEORY)
def thesis_incline(sheet):
    """`cases/thesis/2-incline.yaml`. A vertical fall on a slope of 20° leaves at 40°."""
    result = sheet.run("thesis/2-incline")
    time, place, speed = (result.frames[name] for name in ("time", "coordinates", "velocities"))
    hit = np.sqrt(2 * (0.05 - 2e-3 / np.cos(np.radians(20))) / 9.81)
    flight = (time > hit + 0.005) & (time < 3 * hit - 0.005)
    vx, vy, _ = speed[flight][0, 0]
    sheet.near(
        "Angle of the rebound (°)",
        40,
        np.degrees(np.arctan2(vx, vy + 9.81 * (time[flight][0] - hit))),
        within=0.5,
    )
    x = place[flight, 0, 0]
    sheet.between(
        "Largest departure of x from a line, between bounces (µm)",
        1e6 * np.abs(x - np.polyval(np.polyfit(time[flight], x, 1), time[flight])).max(),
        high=0.1,
    )
    path, line = sheet.plots(("x (m)", "y (m)"), ("time (s)", "x (m)"))
    path.plot(place[:, 0, 0], place[:, 0, 1])
    path.axline((0, 0), slope=-np.tan(np.radians(20)), color="k")
    line.plot(time, place[:, 0, 0])


@case("Thesis 3: heap", SANITY)
def thesis_heap(sheet):
    """`cases/thesis/3-heap.yaml`."""
    result = sheet.run("thesis/3-heap")
    sheet.near("Overlap at the start (m)", 0, result.max_overlap[0], within=0)
    sheet.between(
        "Final kinetic energy over its peak",
        result.kinetic_energy[-1] / result.kinetic_energy.max(),
        high=1e-4,
    )
    sheet.near(
        "Weight on the trough (N)",
        9.81 * result.mass[-1],
        -result.wall_force[-5:, 0, 1].mean(),
        share=0.1,
        kind=THEORY,
    )
    energy, bed = sheet.plots(("time (s)", "kinetic energy (J)"), None)
    energy.semilogy(result.time[1:], result.kinetic_energy[1:])
    draw_bed(bed, result, "radius")


@case("Thesis 4: two spheres", THEORY)
def thesis_two_spheres(sheet):
    """`cases/thesis/4-two-spheres.yaml`, against the closed form for H = 0.48086 W/K."""
    result = sheet.run("thesis/4-two-spheres")
    hot = result.group_temperature[:, 0] - 273.15
    sheet.near("Hot sphere at 0.05 s (°C)", 69.582, np.interp(0.05, result.time, hot), within=0.01)
    sheet.near("Hot sphere at 0.28 s (°C)", 50.263, hot[-1], within=0.01)
    sheet.near(
        "Time constant (ms)",
        53.339,
        -1e3 / np.polyfit(result.time, np.log(hot - 50), 1)[0],
        share=0.005,
    )
    (plot,) = sheet.plots(("time (s)", "temperature (°C)"))
    plot.plot(result.time, result.group_temperature - 273.15, "o")
    plot.plot(result.time, 50 + 50 * np.exp(-result.time / 0.053339), "k", label="closed form")


@case("Thesis 5: heap with heat", SANITY)
def thesis_heap_with_heat(sheet):
    """`cases/thesis/5-heap-with-heat.yaml`."""
    result = sheet.run("thesis/5-heap-with-heat")
    exchanged = 50 * 172 * result.mass[0] / 2
    sheet.between(
        "Change of Σ mCT over the heat exchanged",
        np.ptp(result.thermal_energy) / exchanged,
        high=1e-6,
    )
    sheet.between("Final spread of temperature (K), from 50", result.temperature_std[-1], high=1)
    curve, bed = sheet.plots(("time (s)", "temperature of each half (K)"), None)
    curve.plot(result.time, result.group_temperature)
    draw_bed(bed, result, "temperature", frame=np.searchsorted(result.frames["time"], 4))


@case("Thesis 6 and 7: drums from drawings", SANITY)
def thesis_drums(sheet):
    """`cases/thesis/6-smooth-drum.yaml` and `7-flighted-drum.yaml`, for four turns. The mixing
    index is 0 for separate halves and 1 for a random mixture. Both first met these bounds with
    `time_step: auto`, and now take `bulk`. The computing time once had a bound of 30 s, which was
    dropped because it depends on the machine."""
    smooth, flighted = sheet.run("thesis/6-smooth-drum", "6"), sheet.run(
        "thesis/7-flighted-drum", "7"
    )
    sheet.between(
        "Smooth: mixing index over the last turn", smooth.mixing_index[-60:].mean(), high=0.4
    )
    sheet.between(
        "Flights: mixing index over the last turn", flighted.mixing_index[-60:].mean(), low=0.8
    )
    sheet.between(
        "Final spread of temperature, flights over smooth",
        flighted.temperature_std[-1] / smooth.temperature_std[-1],
        high=0.5,
    )
    sheet.note(
        "Smooth: seconds of computing for half a turn (the thesis: 3,600)",
        smooth.summary["stepping_seconds"] / 8,
    )
    curve, *beds = sheet.plots(("time (s)", "spread of temperature (K)"), None, None)
    for bed, result, name in zip(beds, (smooth, flighted), ("smooth", "flights")):
        curve.plot(result.time, result.temperature_std, label=name)
        draw_bed(bed, result, "group", label=name)


@case("Copper and alumina calciners", SANITY)
def calciners(sheet):
    """`cases/thesis/calciner-copper.yaml` and `calciner-alumina.yaml`. The thesis gives their
    parameters and no results, so only the balances can be checked. The copper one first ran with
    `time_step: auto`."""
    for plot, name, count in zip(sheet.plots(None, None), ("copper", "alumina"), (8000, 20000)):
        result = sheet.run(f"thesis/calciner-{name}", name)
        inside = np.hypot(*result.last("coordinates")[:, :2].T) < 0.0762
        sheet.near(f"{name.title()}: particles in the drum", count, inside.sum(), within=0)
        sheet.balance(result, name.title())
        sheet.note(f"{name.title()}: heating time constant (s)", result.summary["time_constant"])
        draw_bed(plot, result, "temperature", label=name)
