"""Cases with a closed form, and the reference drum."""

import numpy as np
import yaml

from tests import scenes
from tests.harness import CASES, merged
from tests.validation.sheet import RIVAL, SANITY, THEORY, case, draw_bed


@case("Reference drum", RIVAL)
def reference_drum(sheet):
    """`cases/reference-drum.yaml` against two runs of LIGGGHTS 3.8 on the same drum, over the
    second in which it is heated."""
    result = sheet.run("reference-drum")
    heated = result.time >= 2 - 1e-9
    x, y, _ = result.center_of_mass[heated].T
    sheet.near("Temperature rise (K)", 8.84, result.mean_temperature[-1] - 298, share=0.04)
    sheet.near(
        "Angle of the centre of mass (°)", 27.6, np.degrees(np.arctan2(x, -y)).mean(), within=1
    )
    sheet.near("Kinetic energy (mJ)", 4.36, 1e3 * result.kinetic_energy[heated].mean(), share=0.1)
    sheet.balance(result)
    curve, bed = sheet.plots(("time (s)", "mean temperature (K)"), None)
    curve.plot(result.time[heated] - 2, result.mean_temperature[heated], label="kilndem")
    curve.plot([1, 1], [306.87, 306.80], "ko", label="LIGGGHTS")
    draw_bed(bed, result, "temperature")


@case("Elastic impacts", THEORY)
def elastic_impacts(sheet):
    """Tests 1 and 2 of Chung and Ooi, against Hertz's theory."""
    axes = sheet.plots(*[("time (µs)", "force (kN)")] * 2)
    for plot, name in zip(axes, ("Two spheres", "Sphere on a plane")):
        impact, expected = scenes.elastic_impact(on_plane=plot is axes[1])
        result = sheet.run(impact, name.split()[0])
        for quantity, scale, want, got in zip(
            ("peak overlap (µm)", "peak force (N)", "duration (µs)"),
            (1e6, 1, 1e6),
            expected,
            scenes.impact_figures(result),
        ):
            sheet.near(f"{name}: {quantity}", want * scale, got * scale, share=0.005)
        plot.plot(
            1e6 * result.frames["time"], result.frames["contact_force"][:, 0] / 1e3, label=name
        )
        plot.plot(
            [5e5 * expected[2], 1e6 * expected[2]], [expected[1] / 1e3, 0], "ko", label="Hertz"
        )


@case("Slide to roll", THEORY)
def slide_to_roll(sheet):
    """A sphere launched at v₀ = 1 m/s rolls at 5/7 v₀ from t = 2v₀/(7µg)."""
    result = sheet.run(scenes.sliding_sphere())
    speed, time = scenes.rolling_figures(result)
    sheet.near("Rolling speed (m/s)", 5 / 7, speed, share=0.005)
    sheet.near("Time (ms)", 2e3 / (7 * 0.4 * 9.81), 1e3 * time, share=0.005)
    (plot,) = sheet.plots(("time (s)", "speed (m/s)"))
    plot.plot(result.frames["time"], result.frames["velocities"][:, 0, 0], label="centre")
    plot.plot(
        result.frames["time"], -5e-3 * result.frames["angular_velocity"][:, 0, 2], label="rim"
    )


@case("Ten turns of a baffled drum", SANITY)
def ten_turns(sheet):
    """`cases/demo.yaml`, whose baffles are plates without thickness, stepped for 24 s at 25 rpm. It
    first met these bounds with an earlier demo, of copper spheres."""
    result = sheet.run(
        "demo", changes={"stages": "[{duration: 24}]", "output.frames": 0.4, "output.series": 0.1}
    )
    reach = np.hypot(*result.frames["coordinates"][..., :2].transpose(2, 0, 1))
    sheet.near("Particles inside the drum at the end", 2000, (reach[-1] < 0.06).sum(), within=0)
    sheet.between("Furthest centre from the axis in any frame (mm)", 1e3 * reach.max(), high=59)
    sheet.balance(result)
    curve, bed = sheet.plots(("time (s)", "temperature (K)"), None)
    curve.fill_between(result.time, result.min_temperature, result.max_temperature, alpha=0.3)
    curve.plot(result.time, result.mean_temperature)
    draw_bed(bed, result, "temperature", frame=6)


@case("A lowered modulus", RIVAL)
def lowered_modulus(sheet):
    """The conductivity of 2,000 steel spheres under a lid of 0.5 N, from the steady heat flow, with
    `real_youngs_modulus`. The bed settles at a working modulus of 10 GPa, and again at 0.1 GPa. A
    frictionless bed under 2 N was tried as well, and missed the bound: see
    [Heat](heat.md#contacts)."""
    axes = sheet.plots(*[("height (mm)", "temperature (K)")] * 2)
    for plot, gas in zip(axes, (False, True)):
        result = sheet.run(scenes.resting_bed(gas), str(gas))
        found = []
        for stage in (1, 3):
            end = np.flatnonzero(result.stage == stage)[-1]
            flow = (result.wall_heat[end, 0] - result.wall_heat[end - 2, 0]) / (
                result.time[end] - result.time[end - 2]
            )
            found.append(flow * (0.026 + result.wall_position[end, 1, 1]) / (0.024**2 * 100))
        plot.plot(
            1e3 * result.last("coordinates")[::3, 1],
            result.last("temperature")[::3],
            ".",
            label=f"{'with' if gas else 'without'} gas",
        )
        sheet.near(
            f"At 0.1 GPa against 10 GPa, {'with' if gas else 'without'} the gas gap (W/m/K)",
            *found,
            share=0.05,
        )


@case("Speedup", RIVAL)
def speedup(sheet):
    """The drum of `cases/study/drum.yaml` with a weaker conduction, heated for 60 s, and for 6 s
    with `speedup: 10`. The first choice of conduction factor, 0.02, missed the bound. It was then
    lowered to 0.004, and the warning was written to tell the two apart. So the pass holds only for
    heating that slow."""
    drum = merged(
        yaml.safe_load((CASES / "study" / "drum.yaml").read_text()),
        solver={"time_step": 2e-5},
        walls={"drum": {"motion": {"rotate": {"speed": "30 rpm"}}}},
        output={"frames": 5, "series": 0.5},
    )
    start = {"duration": 2, "heat": False}
    for plot, factor in zip(
        sheet.plots(*[("heating time (s)", "mean temperature (K)")] * 2), (0.02, 0.004)
    ):
        weak = merged(drum, heat={"conduction": {"model": "overlap", "factor": factor}})
        slow = sheet.run(merged(weak, stages=[start, {"duration": 60}]), f"{factor}-1")
        fast = sheet.run(
            merged(weak, stages=[start, {"duration": 6}], heat={"speedup": 10}), f"{factor}-10"
        )
        gap = fast.mean_temperature - np.interp(
            fast.heating_time, slow.heating_time, slow.mean_temperature
        )
        error = np.abs(gap).max() / (slow.mean_temperature[-1] - 298)
        warnings = sum("speedup" in warning for warning in fast.summary["warnings"])
        sheet.between(f"Factor {factor}: largest difference over the rise", error, high=0.05)
        sheet.near(f"Factor {factor}: warnings", int(error > 0.05), warnings, within=0, kind=SANITY)
        plot.plot(slow.heating_time, slow.mean_temperature, label=f"factor {factor}")
        plot.plot(fast.heating_time, fast.mean_temperature, "o", label="speedup 10")
