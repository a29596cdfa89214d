"""Cases that were measured. No parameter is fitted."""

import numpy as np

from tests import beds
from tests.validation import liggghts
from tests.validation.sheet import MEASURED, RIVAL, case, measured


@case("Oblique impact", MEASURED)
def oblique_impact(sheet):
    """`cases/experiments/oblique-impact.yaml` at each angle from 10° up that Kharaz, Gorham and
    Salman measured (points from the Kratos project)."""

    def rebound(angle):
        along, down = 3.9 * np.sin(np.radians(angle)), 3.9 * np.cos(np.radians(angle))
        result = sheet.run(
            "experiments/oblique-impact",
            f"{angle:.1f}",
            {"particles.sphere.list.0.velocity": [along, -down, 0]},
        )
        return result.last("velocities")[0, 0] / along, result.last("angular_velocity")[0, 2]

    axes = sheet.plots(
        ("angle (°)", "tangential speed after over before"), ("angle (°)", "spin (rad/s)")
    )
    for part, (plot, name) in enumerate(zip(axes, ("restitution", "spin"))):
        angles, values = measured(f"oblique-impact-{name}")
        values, angles = values[angles > 9.5], angles[angles > 9.5]
        found = np.array([rebound(angle)[part] for angle in angles])
        worst = np.abs(found / values - 1 if part else found - values).argmax()
        sheet.near(
            f"{'Spin (rad/s)' if part else 'Ratio'} at the worst angle, {angles[worst]:.0f}°",
            values[worst],
            found[worst],
            **({"share": 0.1} if part else {"within": 0.03}),
        )
        plot.plot(angles, values, "ko", label="measured")
        plot.plot(angles, found, label="kilndem")


class TiltedFlow:
    """Samples of the flow, in axes that are tilted with the measured surface."""

    HALF_CHORD = np.sqrt(0.12**2 - 0.03**2)

    def __init__(self, samples):
        cosine, sine = np.cos(np.radians(27)), np.sin(np.radians(27))
        self.x, self.y = (samples[:, :2] @ [[cosine, -sine], [sine, cosine]]).T
        self.along = samples[:, 2:] @ [cosine, sine]

    def mean_near(self, x, y):
        """Over the grains within 3 mm, or else the nearest."""
        distance = np.hypot(self.x - x, self.y - y)
        return self.along[distance <= max(0.003, np.partition(distance, 20)[20])].mean()

    def top(self, x):
        column = np.abs(self.x - x) < 0.003
        return np.quantile(self.y[column], 0.99) if column.any() else -0.03

    def over_depth(self, depths):
        return np.array([self.mean_near(0, depth) for depth in depths])

    def along_surface(self, places):
        speeds = np.array([-self.mean_near(x, self.top(x)) for x in places * self.HALF_CHORD])
        return speeds / speeds.max()

    def slope(self):
        places = np.linspace(-0.06, 0.06, 13)
        return 27 + np.degrees(np.arctan(np.polyfit(places, [self.top(x) for x in places], 1)[0]))


def rms(values):
    return np.sqrt(np.mean(values**2))


@case("Drum flow", MEASURED)
def drum_flow(sheet):
    """`cases/experiments/drum-flow.yaml` against Alizadeh, Dubé, Bertrand and Chaouki (digitised by
    the Lethe project). Axes are tilted with the measured surface, and the top four diameters lie
    above y = −0.042 m. LIGGGHTS runs the same inputs from the same fill, by itself.

    The first inputs were Lethe's older ones, with a friction of 0.3. The bed slipped on a smooth
    wall, so a rough one was used, and missed the bound on the whole depth. That bound is unchanged.
    The others were set before the first run of the present inputs, with the angle and the deep flow
    already known to agree.

    The surface flows too fast, as it does in LIGGGHTS. So that miss belongs to the model and its
    inputs, and not to this solver. The data along the surface do not say which way x runs. It was
    taken to run uphill, as over the depth, and the other reading was added after the run."""
    frames = sheet.run("experiments/drum-flow").frames
    steady = frames["time"] > 6.2
    own = np.concatenate([frames[name][steady, :, :2] for name in ("coordinates", "velocities")], 2)
    rival = liggghts.drum_flow(sheet.folder.parent, frames["coordinates"][0])
    flows = {"kilndem": TiltedFlow(own.reshape(-1, 4)), "LIGGGHTS": TiltedFlow(rival)}
    speeds, depths = measured("drum-depth-velocity")
    places, shares = measured("drum-surface-velocity")
    deep = {name: flow.over_depth(depths) for name, flow in flows.items()}
    top = {name: flow.along_surface(places) for name, flow in flows.items()}
    apart = deep["kilndem"] - speeds
    sheet.near("Slope of the surface (°)", 27, flows["kilndem"].slope(), within=2)
    sheet.between("RMS difference over the depth (m/s)", rms(apart), high=0.04)
    sheet.between("The same below the top four diameters", rms(apart[depths < -0.042]), high=0.04)
    sheet.between(
        "RMS difference along the surface, over the peak", rms(top["kilndem"] - shares), high=0.15
    )
    mirrored = flows["kilndem"].along_surface(-places)
    sheet.note("The same if the measured x runs downhill", rms(mirrored - shares))
    sheet.note("LIGGGHTS: slope of the surface (°)", flows["LIGGGHTS"].slope())
    sheet.note("LIGGGHTS: RMS difference over the depth (m/s)", rms(deep["LIGGGHTS"] - speeds))
    sheet.note("LIGGGHTS: RMS difference along the surface", rms(top["LIGGGHTS"] - shares))
    sheet.between(
        "RMS difference from LIGGGHTS over the depth (m/s)",
        rms(deep["kilndem"] - deep["LIGGGHTS"]),
        high=0.02,
        kind=RIVAL,
    )
    depth, surface = sheet.plots(
        ("velocity along the surface (m/s)", "y (m)"),
        ("x over the half chord", "velocity over its peak"),
    )
    depth.plot(speeds, depths, "ko", label="measured")
    surface.plot(places, shares, "ko")
    for name in flows:
        depth.plot(deep[name][np.argsort(depths)], np.sort(depths), label=name)
        surface.plot(places, top[name])


@case("Heated packed bed", MEASURED)
def packed_bed(sheet):
    """`cases/experiments/packed-bed.yaml` against Beaulieu (points from the Lethe project), at
    4000 s. Her own simulation is 2.8, 1.2 and 1.5 K low. Each value is the mean over the spheres
    within 25 mm of the centre line, interpolated in depth. The porosity is that of the 100 mm next
    to the plate, over the whole width. The bound was tightened from 3 K to 15 % of the rise before
    the first run with the present gas law."""
    frames = sheet.run("experiments/packed-bed").frames
    x, y, z = frames["coordinates"][-1].T
    porosity = beds.porosity_between(-0.1, 0, 0.105 * 0.1, y, 3.2e-3)
    sheet.near("Porosity", 0.42, porosity, within=0.01)
    (plot,) = sheet.plots(("time (s)", "temperature (°C)"))
    for depth, expected in ((40, 33.2), (60, 26.3), (73, 23.9)):
        near = (np.hypot(x - 0.0525, z - 0.05) < 0.025) & (np.abs(y + depth / 1e3) < 0.005)
        curve = np.polyfit(y[near] + depth / 1e3, frames["temperature"][:, near].T, 1)[1] - 273.15
        sheet.near(
            f"Rise {depth} mm below the plate (K)", expected - 20, curve[-1] - 20, share=0.15
        )
        plot.plot(*measured(f"packed-bed-{depth}mm"), "k.")
        plot.plot(frames["time"], curve, label=f"{depth} mm")
