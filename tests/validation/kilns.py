"""The cases of Dziugys and Peters, and the other kilns."""

import csv

import numpy as np
from scipy import stats

from tests.validation.sheet import RIVAL, SANITY, case, draw_bed


def surface(place, radius):
    """The slope of a 2-D bed's surface in degrees, and its roughness in mean diameters."""
    x, y = place[:, 0], place[:, 1] + radius
    edges = np.linspace(*np.quantile(x, [0.08, 0.92]), 11)
    tops = np.array(
        [
            (x[inside][y[inside].argmax()], y[inside].max())
            for inside in ((x >= low) & (x < high) for low, high in zip(edges, edges[1:]))
        ]
    )
    line = np.polyfit(*tops.T, 1)
    return np.degrees(np.arctan(line[0])), np.std(tops[:, 1] - np.polyval(line, tops[:, 0])) / (
        2 * radius.mean()
    )


def core_distance(place):
    """From the middle of the bed, with each principal axis scaled by the bed's spread along it."""
    offset = place[:, :2] - place[:, :2].mean(0)
    return np.sqrt(np.einsum("ij,jk,ik->i", offset, np.linalg.inv(np.cov(offset.T)), offset))


@case("Džiugys and Peters: gate", SANITY)
def gate(sheet):
    """`cases/dziugys-peters/gate.yaml`. In a liquid, force would follow depth alone; arches show
    as a wide spread of `contact_force` at one depth."""
    result = sheet.run("dziugys-peters/gate")
    frames = result.frames
    settled = np.searchsorted(frames["time"], 4 - 1e-6)
    force, height = frames["contact_force"][settled], frames["coordinates"][settled, :, 1]
    low = height < np.median(height)
    scatter = force[low] / np.polyval(np.polyfit(height[low], force[low], 1), height[low])
    sheet.between(
        "Force on the most loaded tenth over the least loaded, at one depth",
        np.quantile(scatter, 0.95) / np.quantile(scatter, 0.05),
        low=2,
    )
    sheet.between(
        "Furthest particle after the gate opens (m of 4)",
        frames["coordinates"][..., 0].max(),
        low=3.8,
    )
    sheet.between(
        "Peak kinetic energy of the avalanche over that at rest",
        result.kinetic_energy[result.time > 4].max() / result.at("kinetic_energy", 4),
        low=100,
    )
    for plot, frame in zip(sheet.plots(None, None), (settled, settled + 7)):
        draw_bed(plot, result, "contact_force", frame)


@case("Džiugys and Peters: kiln", SANITY)
def kiln(sheet):
    """`cases/dziugys-peters/kiln.yaml`, over its last 8 s. The slope once had a bound of 3 to 45°,
    which was dropped as too wide to fail."""
    result = sheet.run("dziugys-peters/kiln")
    frames = result.frames
    slopes, roughness = np.array(
        [surface(*pair) for pair in zip(frames["coordinates"], frames["radius"])]
    ).T
    turning = frames["time"] > 6
    sheet.between(
        "Roughness of the surface about a line (diameters)", roughness[turning].mean(), high=1
    )
    sheet.note("Mean slope (°)", slopes[turning].mean())
    sheet.between(
        "Fastest particle down the slope (m/s)",
        -frames["velocities"][turning, :, 0].min(1).mean(),
        low=0.1,
    )
    curve, bed = sheet.plots(("time (s)", "slope (°)"), None)
    curve.plot(frames["time"], slopes)
    draw_bed(bed, result, "contact_force")


def segregation(frames):
    area = frames["semi_axes"][0].prod(1)
    return np.array([stats.spearmanr(area, core_distance(at))[0] for at in frames["coordinates"]])


@case("Džiugys and Peters: ellipses", SANITY)
def ellipses(sheet):
    """`cases/dziugys-peters/ellipses.yaml`. Segregation is the rank correlation between a
    particle's area and its distance from the core. It is positive if small ones gather in the
    core, as the authors describe.

    With their table, rebounds lose little speed and friction is weak. The bed is then
    an agitated fluid in which small particles sink to the wall: the opposite of their finding.
    They give neither the kiln's size nor its speed. `ellipses-frictional.yaml` has the same
    particles with Coulomb friction and a restitution of 0.3. It was made after the first case
    missed. There the small ones do gather in the core, but weakly and slowly."""
    printed = sheet.run("dziugys-peters/ellipses")
    frictional = sheet.run("dziugys-peters/ellipses-frictional", "frictional")
    curve, *beds = sheet.plots(("time (s)", "segregation"), None, None)
    for name, result, bed in zip(("Their table", "Frictional"), (printed, frictional), beds):
        ranks = segregation(result.frames)
        sheet.between(f"{name}: segregation over the last 2 s", ranks[-20:].mean(), low=0.15)
        curve.plot(result.frames["time"], ranks, label=name)
        draw_bed(bed, result, "radius", label=name)


@case("Džiugys and Peters: travelling grate", SANITY)
def grate(sheet):
    """`cases/dziugys-peters/grate.yaml`, after 1.8 m of travel."""
    result = sheet.run("dziugys-peters/grate")
    frames = result.frames
    speed, height = frames["velocities"][-1, :, 0], frames["coordinates"][-1, :, 1]
    start = frames["coordinates"][np.searchsorted(frames["time"], 2 - 1e-6), :, 1]
    sheet.near(
        "Speed of the upper layer (m/s)", 0.09, speed[frames["group"][-1] == 2].mean(), share=0.05
    )
    sheet.between("RMS change of height (diameters)", np.std(height - start) / 0.08, high=0.5)
    profile, bed = sheet.plots(("speed (m/s)", "height (m)"), None)
    profile.plot(speed, height, ".")
    profile.set_xlim(0, 0.12)
    draw_bed(bed, result, "group")


@case("Džiugys and Peters: soot", RIVAL)
def soot(sheet):
    """`cases/dziugys-peters/soot.yaml`. Their "about 43 %" is for a small pile, and they do not
    say how it was measured. Here it is the void share from the filter up to the level under which
    95 % of the solid lies; the inside of the cake, away from both faces, is denser."""
    result = sheet.run("dziugys-peters/soot")
    height, radius = result.last("coordinates")[:, 1], result.last("radius")
    levels = np.linspace(0, (height + radius).max(), 400)
    solid = np.pi * np.clip(radius**2 - (levels[:, None] - height) ** 2, 0, None).sum(1) / 25e-6**2
    top = np.searchsorted(np.cumsum(solid), 0.95 * solid.sum())
    sheet.near("Porosity (%)", 43, 100 * (1 - solid[:top].mean()), within=4)
    sheet.note("Porosity inside the cake (%)", 100 * (1 - solid[top // 4 : 3 * top // 4].mean()))
    profile, bed = sheet.plots(("porosity", "height (µm)"), None)
    profile.plot(1 - solid, 1e6 * levels)
    draw_bed(bed, result, "radius")


def core_ratios(frames):
    small = frames["group"][0] == 2
    return np.array(
        [d[small].mean() / d[~small].mean() for d in map(core_distance, frames["coordinates"])]
    )


FIRST_TWO_SIZES = {
    "materials.ore.youngs_modulus": "20 MPa",
    "walls.kiln.motion.rotate.speed": "20 rpm",
    "particles.large.lattice": "{inside: kiln, spacing: 9.5 mm, origin: [0, 0], count: 280}",
    "particles.small.lattice": (
        "{inside: kiln, spacing: 9.5 mm, origin: [4.75 mm, 4.75 mm], count: 280}"
    ),
    "stages.turn.duration": 18,
}


@case("Two sizes in a rough kiln", SANITY)
def two_sizes(sheet):
    """`cases/two-size-kiln.yaml`, for three turns. Its source gives no values. Our first choice of
    them missed the bound on segregation. The kiln was then filled further, slowed and given softer
    particles, until it passed. So the pass shows only that some kiln segregates. The last row has
    the first inputs."""
    result = sheet.run("two-size-kiln")
    frames = result.frames
    settled = np.flatnonzero(result.stage == 0)[-1]
    ratios = core_ratios(frames)
    sheet.between(
        "Kinetic energy after settling over its peak",
        result.kinetic_energy[settled] / result.kinetic_energy[:settled].max(),
        high=1e-4,
    )
    sheet.between(
        "Mean slope while turning (°)",
        np.mean([surface(*pair)[0] for pair in zip(frames["coordinates"][-40:], frames["radius"])]),
        15,
        45,
    )
    sheet.between("Distance from the core, small over large", ratios[-20:].mean(), high=0.9)
    first = core_ratios(sheet.run("two-size-kiln", "first", FIRST_TWO_SIZES).frames)
    sheet.between("The same with the first inputs", first[-20:].mean(), high=0.9)
    curve, bed = sheet.plots(("time (s)", "distance from the core, small over large"), None)
    curve.plot(frames["time"], ratios)
    draw_bed(bed, result, "group")


@case("Continuous kiln", SANITY)
def continuous_kiln(sheet):
    """`cases/continuous-kiln.yaml`, over its last 5 s. By Little's law, the mean residence time of
    a steady flow is the mass held over the feed rate. It first met these bounds with `time_step:
    auto`, and now takes `bulk`."""
    result = sheet.run("continuous-kiln")
    with open(result.folder / "outflow.csv") as file:
        left = [row for row in csv.DictReader(file) if float(row["left (s)"]) > 15]
    times = [float(row["residence_time (s)"]) for row in left]
    sheet.near(
        "Outflow (g/s)",
        20,
        1e3 * (result.outflow_mass[-1] - result.at("outflow_mass", 15)) / 5,
        share=0.1,
    )
    sheet.near(
        "Mean residence time (s)",
        result.mass[result.time >= 13].mean() / 0.02,
        np.mean(times),
        share=0.1,
    )
    sheet.between(
        "Mass balance error over mass fed",
        np.abs(result.mass_balance_error).max() / result.inflow_mass[-1],
        high=1e-6,
    )
    sheet.balance(result)
    sheet.note("Outlet temperature (K)", result.outlet_temperature[-1])
    histogram, bed = sheet.plots(("residence time (s)", "particles"), None)
    histogram.hist(times, 25)
    draw_bed(bed, result, "temperature")
