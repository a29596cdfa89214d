"""The hot punch of Nguyen et al., by contact dynamics."""

import numpy as np
from scipy import stats

from tests.validation.sheet import case, draw_bed


@case("Hot punch")
def hot_punch(sheet):
    """`cases/hot-punch.yaml`. Particles are grouped by their distance from the punch, and the
    more loaded half of each group is compared with the rest. Then the pressed bed is held under
    the same load for 50 ms and heated again, once by contact dynamics and once as Hertz particles
    at the real modulus of steel."""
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
        "Temperature rise at 30 s, on force chains over off them", stats.gmean(ratios), low=1.2
    )

    again = {
        "particles.bed": "{material: steel, temperature: 20 degC,"
        f" file: {{path: '{result.folder}/frames.nc', frame: 10}}}}",
        "walls.punch.polyline": [
            [-0.015, tip + 0.04],
            [-0.015, tip],
            [0.015, tip],
            [0.015, tip + 0.04],
        ],
        "stages": "[{duration: 0.05, heat: false},"
        " {duration: 120, particles: fixed, set: {output.series: 2, output.frames: 120}}]",
    }
    rigid = sheet.run("hot-punch", "rigid", again)
    hertz = sheet.run(
        "hot-punch", "hertz", {**again, "solver": "{method: verlet}", "contact.damping_ratio": 0.5}
    )
    sheet.near(
        "Heat from the punch, against Hertz particles (J)",
        hertz.wall_heat[-1, 1],
        rigid.wall_heat[-1, 1],
        share=0.15,
    )
    sheet.note("Seconds of computing, contact dynamics", rigid.summary["stepping_seconds"])
    sheet.note("Seconds of computing, Hertz particles", hertz.summary["stepping_seconds"])
    sheet.between(
        "Their ratio", hertz.summary["stepping_seconds"] / rigid.summary["stepping_seconds"], low=10
    )

    curve, bed = sheet.plots(("time (s)", "heat from the punch (J)"), None)
    curve.plot(rigid.time, rigid.wall_heat[:, 1], label="contact dynamics")
    curve.plot(hertz.time, hertz.wall_heat[:, 1], label="Hertz")
    draw_bed(bed, result, "temperature", early)
    contacts = result.contacts
    now = contacts["frame"] == early
    sizes = np.linalg.norm(contacts["force"][now], axis=1)
    for start, branch, size in zip(contacts["position"][now], contacts["branch"][now], sizes):
        bed.plot(
            *np.array([start, start + branch]).T[:2], color="cyan", lw=2.5 * size / sizes.max()
        )
