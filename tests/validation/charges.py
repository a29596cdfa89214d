"""Drying, reactions, cohesion and sieved sizes."""

import numpy as np

from tests import charges, cohesion, harness, scenes
from tests.harness import merged
from tests.validation.enclosures import runner
from tests.validation.sheet import RIVAL, SANITY, THEORY, case


def mass_balance(sheet, result, name):
    released = result.evaporated_mass[-1] + result.released_gas_mass[-1]
    error = np.abs(result.mass_balance_error).max() / released
    sheet.between(f"{name}: mass balance error over mass given off", error, high=1e-5, kind=SANITY)


@case("Drying and reactions", THEORY)
def drying(sheet):
    """One sphere of 2 mm. It dries in superheated steam, and cools in moving air, whose wet-bulb
    temperature is that of the ASHRAE Handbook. It reacts by first order, held at 700 K and while it
    is heated. As limestone, it is held 100 K above its front, and then heated gently."""
    run = runner(sheet)
    plots = sheet.plots(("time (s)", "conversion"), ("time (s)", "limestone's temperature (K)"))
    _, found, expected = charges.boiling(run)
    sheet.near("Heat-limited drying time (s)", expected, found, share=0.02)
    for dry_bulb, humidity in ((303.15, 0.01), (350, 0), (450, 0.1), (600, 0.02)):
        found, expected = charges.wet_bulb(run, dry_bulb, humidity)
        name = f"Wet sphere in air at {dry_bulb:.0f} K with {humidity} kg/kg (K)"
        sheet.near(name, expected, found, within=1)
    for heating, name in ((0, "held"), (300, "heated")):
        result, expected = charges.first_order(run, heating)
        half = np.argmax(expected > 0.5)
        sheet.near(
            f"First order, {name}: conversion", expected[half], result.mean_conversion[half], 0.02
        )
        plots[0].plot(result.time, expected, label=f"theory, {name}")
        plots[0].plot(result.time[::50], result.mean_conversion[::50], "ko", markersize=3)
    _, found, expected = charges.shrinking_core(run)
    sheet.near("Time of a shrinking core (s)", expected, found, share=0.02)
    result, found = charges.stalling_limestone(run)
    sheet.near("Limestone at half its conversion (K)", 1167, found, within=1)
    plots[1].plot(result.time, result.mean_temperature)


@case("Cohesion, and sizes from a sieve table", THEORY)
def sticking(sheet):
    """A sphere is drawn off another, and off a wall. The sieve table is that of 40 % under 2 mm and
    the rest under 4 mm, none under 1 mm, drawn as 3,000 particles."""
    run = runner(sheet)
    plots = sheet.plots(*2 * [("gap (µm)", "pull (mN)")])
    laws = {"JKR": cohesion.jkr_parting, "Bridge": cohesion.bridge_parting}
    for (law, parting), plot in zip(laws.items(), plots):
        for on_wall, other in enumerate(("two spheres", "on a wall")):
            source, expected = parting(on_wall)
            result = run(source)
            found = cohesion.parting_figures(result, on_wall)
            sheet.near(f"{law}, {other}: greatest pull (N)", expected[0], found[0], share=0.02)
            sheet.near(f"{law}, {other}: breaking gap (m)", expected[1], found[1], share=0.02)
            gap, pull = cohesion.gaps_and_pulls(result, on_wall)
            plot.plot(1e6 * gap[gap > 0], 1e3 * pull[gap > 0], label=other)
        plot.set_title(law)
    grains = {
        "radius": None,
        "diameter": {"sieve": [[1e-3, 0], [2e-3, 0.4], [4e-3, 1]]},
        "fill": {"inside": {"sphere": {"radius": 0.05}}, "count": 3000},
    }
    mass = run(scenes.scene(None, 1e-9, 1e-9, particles={"grains": grains})).last("radius") ** 3
    sheet.near("Share of the mass under 2 mm", 0.4, mass[mass < 1e-9].sum() / mass.sum(), 0.02)


BATCH_DRYER = {
    "stages": "[{duration: 6, heat: false}, {duration: 72, particles: %s}]",
    "heat.freeboard.temperature": 800,
    "heat.freeboard.rate": "30 kg/h",
    "particles.bed.temperature": 330,
    "particles.bed.moisture": 0.03,
    "walls.drum.shell": "null",
    "walls.drum.temperature": 450,
    "output": "{series: 3, frames: 72}",
}


@case("A replayed dryer against the stepped one", RIVAL)
def replayed_dryer(sheet):
    """The slice of `flighted-dryer.yaml` as a batch, for twelve turns. So that it dries within that
    time, it starts warm with 3 % of water, the air is at 800 K and the wall is held at 450 K."""
    (plot,) = sheet.plots(("time (s)", "moisture"))
    results = {}
    for motion in ("moving", "replayed"):
        changes = merged(BATCH_DRYER, stages=BATCH_DRYER["stages"] % motion)
        result = results[motion] = sheet.run("flighted-dryer", motion, changes)
        plot.plot(result.time, result.mean_moisture, label=motion)
    stepped, replayed = (result.mean_moisture[-1] for result in results.values())
    sheet.near("Moisture at the end", stepped, replayed, share=0.03)
    sheet.near("Moisture lost", 0.03 - stepped, 0.03 - replayed, share=0.03)
    for name, result in zip(("Stepped", "Replayed"), results.values()):
        sheet.balance(result, name)
        mass_balance(sheet, result, name)


@case("The flighted dryer and the limestone kiln", SANITY)
def dryer_and_kiln(sheet):
    """The two cases as they are shipped. No measurement is compared: they show that the gas
    profile converges, and that the balances close."""
    plots = sheet.plots(("place (m)", "moisture"), ("place (m)", "conversion"))
    cases = {"flighted-dryer": "moisture", "limestone-kiln": "conversion"}
    for (source, figure), plot in zip(cases.items(), plots):
        result = sheet.run(source, source)
        name = source.split("-")[1].capitalize()
        axial = harness.read(result.folder / "axial.nc")
        sheet.note(f"{name}: {figure} at the outlet", axial[figure][-1])
        sheet.balance(result, name)
        mass_balance(sheet, result, name)
        plot.plot(axial["position"], axial[figure])
