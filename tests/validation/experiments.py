"""Cases that were measured. No parameter is fitted."""

import numpy as np

from tests import beds
from tests.validation.sheet import case, measured


@case("Oblique impact")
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


def tilted_flow(result):
    """Steady places, and velocities along the surface, in axes tilted with it."""
    frames = result.frames
    cosine, sine = np.cos(np.radians(27)), np.sin(np.radians(27))
    steady = frames["time"] > 3
    places = frames["coordinates"][steady, :, :2].reshape(-1, 2) @ [[cosine, -sine], [sine, cosine]]
    return *places.T, frames["velocities"][steady, :, :2].reshape(-1, 2) @ [cosine, sine]


@case("Drum flow")
def drum_flow(sheet):
    """`cases/experiments/drum-flow.yaml` against Alizadeh, Dubé, Bertrand and Chaouki (digitised by
    the Lethe project). Axes are tilted with the 27° surface. The data scatter by 0.03 m/s. The wall
    is rough because the measured bed does not slip; on a perfect cylinder the slice does, in
    LIGGGHTS too. The surface flows too fast here, and lies at 24.5°. Likely causes are that these
    spheres roll without resistance, and that the slice has no end plates. The measured points near
    the wall also lie up to 0.02 m/s above rigid rotation."""
    speeds, depths = measured("drum-depth-velocity")

    def profile(x, y, along):
        middle = np.abs(x) < 0.006
        nearest = [np.argsort(np.abs(y[middle] - depth))[:200] for depth in depths]
        found = along[middle][np.array(nearest)].mean(1)
        return found, np.sqrt(np.mean((found - speeds) ** 2))

    x, y, along = tilted_flow(sheet.run("experiments/drum-flow"))
    found, difference = profile(x, y, along)
    sheet.between("RMS difference over the depth (m/s)", difference, high=0.04)
    smooth = sheet.run("experiments/drum-flow", "smooth", {"walls.drum.rough": "null"})
    sheet.note("The same on a perfect cylinder", profile(*tilted_flow(smooth))[1])
    depth, top = sheet.plots(
        ("velocity along the surface (m/s)", "y (m)"), ("x / R", "velocity over its peak")
    )
    depth.plot(speeds, depths, "ko", label="measured")
    depth.plot(found[np.argsort(depths)], np.sort(depths), label="kilndem")
    places, shares = measured("drum-surface-velocity")
    half_chord = np.sqrt(0.12**2 - 0.03**2)
    columns = [np.abs(x / half_chord - place) < 0.03 for place in places]
    places, shares, columns = zip(*(row for row in zip(places, shares, columns) if row[2].any()))
    fastest = np.array(
        [
            -along[column][y[column] > np.quantile(y[column], 0.999) - 0.005].mean()
            for column in columns
        ]
    )
    top.plot(places, shares, "ko")
    top.plot(places, fastest / fastest.max())


@case("Heated packed bed")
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
