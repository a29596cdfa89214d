"""Section 5 of Quintana-Ruiz and Campello."""

import numpy as np
from scipy import sparse, spatial
from scipy.sparse import linalg

from tests.harness import sphere_mass
from tests.validation.sheet import RIVAL, SANITY, THEORY, case, draw_bed

PAPER = "quintana-ruiz-campello/"


@case("Quintana-Ruiz and Campello 5.1: hot floor", THEORY)
def hot_floor(sheet):
    """`cases/quintana-ruiz-campello/1-hot-floor.yaml`, against an integration of the paper's own
    equations. The paper reads "about 63 %" off its plot for the growth in area."""
    (plot,) = sheet.plots(("time (s)", "temperature (K)"))
    overlaps = []
    for name, changes, expected in (
        ("Stiff", {"materials.grain.softening": "null"}, (573.5, 660.0)),
        ("Softening", None, (593.8, 681.4)),
    ):
        result = sheet.run(PAPER + "1-hot-floor", name, changes)
        for time, temperature in zip((4, 8), expected):
            sheet.near(
                f"{name}: temperature at {time} s (K)",
                temperature,
                result.at("mean_temperature", time),
                within=1,
            )
        force = -1e6 * result.wall_force[1:, 0, 1]
        sheet.near(
            f"{name}: force furthest from the weight (µN)",
            123.3,
            force[np.abs(force - 123.3).argmax()],
            share=0.005,
        )
        overlaps.append(result.max_overlap[-1])
        plot.plot(result.time, result.mean_temperature, label=name)
        plot.plot((4, 8), expected, "ko")
    sheet.near(
        "Growth of the contact area (%)", 65, 100 * (overlaps[1] / overlaps[0] - 1), within=1
    )


def wave_frequency(frames):
    """The strongest frequency of the strongest standing wave in the layer's thickness."""
    x = frames["coordinates"][1:, :, 0]
    modes = np.array([np.cos(np.pi * k * x / 0.3).mean(1) for k in range(4, 40)])
    power = (
        np.abs(np.fft.rfft((modes - modes.mean(1, keepdims=True)) * np.hanning(len(x)), 8192)) ** 2
    )
    frequencies = np.fft.rfftfreq(8192, np.diff(frames["time"]).mean())
    power = (power * (frequencies > 1)).sum(0)
    return frequencies[power.argmax()]


@case("Quintana-Ruiz and Campello 5.2: vibrated layer", SANITY)
def vibrated_layer(sheet):
    """`cases/quintana-ruiz-campello/2-vibrated-layer.yaml`. With convection the temperature is
    steady within a second, so those two runs last 6 s. The one without lasts the paper's 60 s."""
    curve, bed = sheet.plots(("time (s)", "mean temperature (K)"), None)
    shaking = "walls.cell.motion.oscillate."
    for frequency, amplitude in ((12, 5.9e-3), (7.8, 13.9e-3)):
        result = sheet.run(
            PAPER + "2-vibrated-layer",
            str(frequency),
            {
                shaking + "frequency": frequency,
                shaking + "amplitude": amplitude,
                "stages.0.duration": 6,
                "output.frames": 0.02,
            },
        )
        late = {name: result.frames[name][150:] for name in ("time", "coordinates")}
        sheet.near(
            f"{frequency} Hz: frequency of the waves (Hz)",
            frequency / 2,
            wave_frequency(late),
            share=0.05,
            kind=RIVAL,
        )
        sheet.between(
            f"{frequency} Hz: mean temperature with convection (K)",
            result.mean_temperature[-10:].mean(),
            high=400,
        )
        curve.plot(result.time, result.mean_temperature, label=f"{frequency} Hz, with convection")
    draw_bed(
        bed,
        result,
        "temperature",
        -np.argmax(result.frames["coordinates"][:-14:-1, :, 1].std(1)) - 1,
    )
    result = sheet.run(PAPER + "2-vibrated-layer", "dry", {"heat.convection": "null"})
    sheet.between(
        "7.8 Hz: mean temperature at 60 s without convection (K)",
        result.mean_temperature[-1],
        low=900,
    )
    curve.plot(result.time, result.mean_temperature, label="7.8 Hz, without")


def network_flow(place, radius):
    """The steady heat flow from the wall at x = 0 through the contacts, by a direct solve."""
    i, j = spatial.cKDTree(place).query_pairs(2 * radius.max(), output_type="ndarray").T
    d = np.linalg.norm(place[i] - place[j], axis=1)
    circle = radius[i] ** 2 - ((d**2 + radius[i] ** 2 - radius[j] ** 2) / (2 * d)) ** 2
    links = sparse.coo_matrix(
        (100 * np.pi * np.where(d < radius[i] + radius[j], circle, 0) / d, (i, j)),
        (len(radius),) * 2,
    )
    links = (links + links.T).tocsr()
    hot, cold = (
        100 * np.pi * np.clip(radius**2 - gap**2, 0, None) / (2 * gap)
        for gap in (place[:, 0], 0.1 - place[:, 0])
    )
    system = sparse.diags(np.ravel(links.sum(1)) + hot + cold + 1e-15) - links
    return hot @ (1000 - linalg.spsolve(system.tocsc(), 1000 * hot + 300 * cold))


@case("Quintana-Ruiz and Campello 5.3: conduction through a box", RIVAL)
def conduction_box(sheet):
    """`cases/quintana-ruiz-campello/3-conduction-box.yaml`. Conductivity comes from the steady flow
    at the hot wall. The paper prints 6.2 W/m/K, which does not follow from its own formula; and
    that formula measures stored heat rather than flow. A check against the Hashin–Shtrikman bounds
    was dropped as too wide to fail."""
    (plot,) = sheet.plots(("x (m)", "temperature (K)"))
    found = []
    for name, changes in (("Stiff", None), ("Softening", {"materials.grain.softening": "300 K"})):
        result = sheet.run(PAPER + "3-conduction-box", name, changes)
        place = result.last("coordinates")
        found.append(np.diff(result.wall_heat[-2:, 1])[0] / np.diff(result.time[-2:])[0] / 70)
        sheet.near(
            f"{name}: conductivity against the resistor network (W/m/K)",
            network_flow(place, result.last("radius")) / 70,
            found[-1],
            share=0.01,
        )
        plot.plot(place[::6, 0], result.last("temperature")[::6], ".", label=name)
    sheet.between("Softening over stiff", found[1] / found[0], low=1.05, kind=SANITY)


@case("Quintana-Ruiz and Campello 5.4: laser", SANITY)
def laser(sheet):
    """`cases/quintana-ruiz-campello/4-laser.yaml`. The paper's mean of 2986 K cannot follow from
    its table: the first row is all that a particle gains in its 0.1 s in the beam."""
    dry = {"heat.convection": "null", "heat.radiation": "null"}
    one = sheet.run(
        PAPER + "4-laser",
        "one",
        {
            **dry,
            "gravity": "[0, 0, 0]",
            "particles.bed": "{material: powder, temperature: 373,"
            " list: [{position: [0.02, 0.002, 0.02], radius: 0.5 mm}]}",
        },
    )
    rise = 1000 / (np.pi * 5e-3**2) * np.pi * 5e-4**2 * 0.1 / (sphere_mass(7800, 5e-4) * 600)
    sheet.near(
        "Rise of one particle on the beam's path (K)",
        rise,
        one.mean_temperature[-1] - 373,
        share=0.005,
        kind=THEORY,
    )
    plain, cooled = sheet.run(PAPER + "4-laser", "conduction", dry), sheet.run(
        PAPER + "4-laser", "all"
    )
    sheet.balance(plain, "Without losses")
    sheet.balance(cooled, "With losses")
    sheet.note(
        "Heat absorbed over the beam's 500 J", cooled.source_heat[-1] / cooled.beam_energy[-1]
    )
    sheet.between(
        "Convection and radiation lower the final mean by (K)",
        plain.mean_temperature[-1] - cooled.mean_temperature[-1],
        low=1,
    )
    sheet.between(
        "And the highest temperature by (K)",
        plain.max_temperature.max() - cooled.max_temperature.max(),
        low=1,
    )
    curve, top = sheet.plots(("time (s)", "temperature (K)"), ("z (m)", "x (m)"))
    for result, name in ((plain, "conduction only"), (cooled, "all")):
        curve.plot(result.time, result.max_temperature, label=f"highest, {name}")
    place, temperature = cooled.frames["coordinates"][18], cooled.frames["temperature"][18]
    order = np.argsort(place[:, 1])
    top.scatter(place[order, 2], place[order, 0], 9, temperature[order], cmap="plasma")
    top.set_aspect("equal")
