"""The hot punch of Nguyen et al., by contact dynamics."""

import numpy as np
from scipy import stats

from tests.validation.sheet import RIVAL, SANITY, case, draw_bed


def held_and_heated(sheet, label, earlier, tip, **changes):
    """The last packing of an earlier run, under the punch for 0.15 s and then heated from cold."""
    table = sheet.folder / f"{label}.csv"
    radii = earlier.last("radius") * changes.pop("scale", 1)
    rows = np.column_stack([earlier.last("coordinates")[:, :2], radii])
    np.savetxt(table, rows, "%.14g", ",", header="x,y,radius", comments="")
    corners = [[-0.015, tip + 0.04], [-0.015, tip], [0.015, tip], [0.015, tip + 0.04]]
    soak = "{duration: 120, particles: fixed, set: {output.series: 2, output.frames: 120}}"
    again = {
        "particles.bed": f"{{material: steel, temperature: 20 degC, file: '{table}'}}",
        "walls.punch.polyline": np.array(corners).tolist(),
        "stages": f"[{{duration: 0.15, heat: false}}, {soak}]",
        "output.precision": "double",
    }
    return sheet.run("hot-punch", label, {**again, **changes})


@case("Hot punch", SANITY)
def hot_punch(sheet):
    """`cases/hot-punch.yaml`. Particles are grouped by their distance from the punch, and the more
    loaded half of each group is compared with the rest.

    The pressed bed is then given to Hertz particles at the real modulus of steel, with radii
    smaller by 1e-4, since the overlap that the rigid solver tolerates would be a loaded spring. The
    punch sinks a little further, which changes the packing. Contact dynamics is held against the
    Hertz particles twice: on its own packing, and on the one that they leave. The second was at
    first the only comparison. It starts from its rival's result, so it checks the conduction law
    and not the packing. Few particles touch the punch, so its heat depends much on which do. The
    ratio of computing times once had to be 10 or more. It depends on the machine, so it has no
    bound."""
    result = sheet.run("hot-punch")
    frames = result.frames
    early = np.searchsorted(frames["time"], 31)
    x, y, _ = frames["coordinates"][early].T
    tip = 0.05 + result.wall_position[-1, 1, 1]
    distance = np.hypot(np.clip(np.abs(x) - 0.015, 0, None), np.clip(tip - y, 0, None))
    force, rise = frames["contact_force"][early], frames["temperature"][early] - 293.15
    rings = [(distance >= low) & (distance < low + 0.003) for low in (0, 0.003, 0.006, 0.009)]
    ratios = [
        rise[ring & (force > np.median(force[ring]))].mean()
        / rise[ring & (force <= np.median(force[ring]))].mean()
        for ring in rings
    ]
    sheet.near("Force on the punch (N)", 0.2, result.wall_force[-1, 1, 1], share=0.01)
    sheet.between(
        f"Temperature rise at {frames['time'][early]:.0f} s, on force chains over off them",
        stats.gmean(ratios),
        low=1.2,
    )

    soft = {"solver": "{method: verlet}", "contact.damping_ratio": 0.5}
    hertz = held_and_heated(sheet, "hertz", result, tip, scale=1 - 1e-4, **soft)
    rigid = held_and_heated(sheet, "rigid", hertz, tip + hertz.wall_position[-1, 1, 1])
    own = held_and_heated(sheet, "own", result, tip)
    sheet.near(
        "Heat from the punch, on its own packing (J)",
        hertz.wall_heat[-1, 1],
        own.wall_heat[-1, 1],
        share=0.15,
        kind=RIVAL,
    )
    sheet.near(
        "Heat from the punch, on the Hertz packing (J)",
        hertz.wall_heat[-1, 1],
        rigid.wall_heat[-1, 1],
        share=0.15,
        kind=RIVAL,
    )
    last = own.contacts["frame"] == own.contacts["frame"][-1]
    sheet.note("Particles that touch the punch", (own.contacts["second"][last] == -2).sum())
    seconds = [run.summary["stepping_seconds"] for run in (rigid, hertz, result)]
    sheet.note("Seconds of computing, contact dynamics", seconds[0])
    sheet.note("Seconds of computing, Hertz particles", seconds[1])
    sheet.note("Their ratio", seconds[1] / seconds[0])
    sheet.note(
        "The ratio for a second of the whole case, with the fall of the bed",
        seconds[1] / 0.15 / (seconds[2] / 1.1),
    )

    curve, bed = sheet.plots(("time (s)", "heat from the punch (J)"), None)
    curve.plot(own.time, own.wall_heat[:, 1], label="contact dynamics")
    curve.plot(rigid.time, rigid.wall_heat[:, 1], label="the same on the Hertz packing")
    curve.plot(hertz.time, hertz.wall_heat[:, 1], label="Hertz")
    draw_bed(bed, result, "temperature", early)
    contacts = result.contacts
    now = contacts["frame"] == early
    sizes = np.linalg.norm(contacts["force"][now], axis=1)
    for start, branch, size in zip(contacts["position"][now], contacts["branch"][now], sizes):
        bed.plot(
            *np.array([start, start + branch]).T[:2], color="cyan", lw=2.5 * size / sizes.max()
        )
