"""Three kilns that were measured, and the travelling slice against a kiln that is stepped whole."""

import csv


import numpy as np

from tests import drums, enclosures, harness
from tests.harness import merged
from tests.validation.sheet import MEASURED, MEASUREMENTS, RIVAL, case

GRAIN_DENSITY = 2627
COLOURS = {"gas": "C0", "bed": "C1", "wall": "C2"}


def table(name):
    with open(MEASUREMENTS / f"{name}.csv") as file:
        return list(csv.DictReader(file))


def runs_of(kiln):
    return {
        row.pop("run"): {key: float(value) for key, value in row.items()}
        for row in table(f"{kiln}-runs")
    }


def probes(kiln, run, probe):
    """The temperature at each place."""
    return {
        float(row["x_m"]): float(row["temperature_K"])
        for row in table(f"{kiln}-temperatures")
        if (row["run"], row["probe"]) == (run, probe)
    }


def barr_point(name, parcel=4.6):
    run = runs_of("barr")[name]
    diameter = run["particle_diameter_mm"]
    bulk = 1460 if diameter == 2.5 else 1520
    air = run["primary_air_L_per_s"] + run["secondary_air_L_per_s"]
    return {
        "solver.coarse_graining": round(parcel / diameter, 3),
        "materials.sand.bulk_density": bulk,
        "heat.freeboard.burner.fuel.volume": f"{run['fuel_L_per_s']} L/s",
        "heat.freeboard.burner.air.volume": f"{air:.1f} L/s",
        "heat.freeboard.temperature": probes("barr", name, "gas_off_wall")[4.95],
        "domain.periodic.z": [0, round(15e-3 * parcel / 4.6, 5)],
        "particles.bed.temperature": probes("barr", name, "bed")[0.87],
        "particles.bed.radius.uniform": [round(diameter * k, 7) for k in (0.45e-3, 0.55e-3)],
        "particles.bed.fill.fraction": round(0.12 * bulk / GRAIN_DENSITY, 4),
        "stages.1.kiln.feed": f"{run['feed_kg_per_h']} kg/h",
    }


def largest_shift(first, second):
    return max(
        np.abs(first[f"{part}_temperature"] - second[f"{part}_temperature"]).max()
        for part in COLOURS
    )


@case("Barr's fired kiln", MEASURED)
def barr(sheet):
    """Five runs of a gas-fired pilot kiln, 5.5 m long, with sand. Each starts from the bed probe at
    0.87 m and the gas probe at 4.95 m. The errors are those of all probes between the two, which
    count too; the gas is that 10 cm off the wall. Nothing is fitted: `barr-kiln.yaml` lists the
    inputs that the sources lack. A textbook one-dimensional model has errors of about 20 K. The
    parcels are 4.6 mm wide, which is 1.8 of the coarse grains and 7.9 of the fine ones. The run
    warns that the coarse sand's recording drifts by a little more than a steady flow should."""
    names = list(runs_of("barr"))
    points = [barr_point(name) for name in names] + [barr_point("T5", parcel=6.9)]
    *results, coarser = sheet.study("experiments/barr-kiln", "runs", points)
    errors = {part: [] for part in COLOURS}
    plots = sheet.plots(*[("place (m)", "" if k else "temperature (K)") for k in range(len(names))])
    for name, result, plot in zip(names, results, plots):
        axial = enclosures.axial(result)
        places = axial["position"] + 0.87
        for part, colour in COLOURS.items():
            found = probes("barr", name, "gas_off_wall" if part == "gas" else part)
            x, kelvin = np.transpose([item for item in found.items() if 0.87 <= item[0] <= 4.95])
            errors[part].extend(np.interp(x, places, axial[f"{part}_temperature"]) - kelvin)
            label = part if name == names[0] else None
            plot.plot(places, axial[f"{part}_temperature"], colour, label=label)
            plot.plot(x, kelvin, f"{colour}o")
        plot.set(title=name, ylim=(400, 1300))
    for part, values in errors.items():
        sheet.between(f"Mean absolute error of the {part} (K)", np.abs(values).mean(), high=25)
    sheet.note("The same of all three together (K)", np.abs(sum(errors.values(), [])).mean())
    for part, values in errors.items():
        sheet.note(f"Mean error of the {part}, with its sign (K)", np.mean(values))
    shift = largest_shift(enclosures.axial(results[2]), enclosures.axial(coarser))
    sheet.note("T5 with parcels of 6.9 mm: largest shift of a profile (K)", shift)
    sheet.balance(results[-1], names[-1])


def tscheng_point(name):
    run = runs_of("tscheng")[name]
    return {
        "heat.freeboard.rate": f"{run['air_kg_per_h']} kg/h",
        "heat.freeboard.temperature": probes("tscheng", name, "gas")[1.78],
        "walls.kiln.motion.rotate.speed": f"{run['rpm']} rpm",
        "particles.bed.temperature": probes("tscheng", name, "bed")[1.25],
        "particles.bed.fill.fraction": round(run["fill_percent"] * 16.5 / GRAIN_DENSITY, 4),
        "stages.0.duration": 30 / run["rpm"],
        "stages.1.kiln.feed": f"{run['feed_kg_per_h']} kg/h",
    }


@case("Tscheng's kiln with hot air", MEASURED)
def tscheng(sheet):
    """Eight runs at three speeds and three fills, which were chosen before any was run. Each goes
    from the bed probe at 1.25 m to the gas probe at 1.78 m, with parcels of four grains' width.
    `tscheng-kiln.yaml` lists the inputs that the sources lack. The correlations for the gas were
    fitted by their authors to these same experiments, so this tests how they are put together with
    the bed and the wall, and not the correlations."""
    names = ["A11", "A13", "A21", "A31", "A33", "A37", "A41", "A47"]
    results = sheet.study("experiments/tscheng-kiln", "runs", [tscheng_point(n) for n in names])
    (plot,) = sheet.plots(("measured rise of the bed (K)", "computed (K)"))
    errors, gas_errors = [], []
    for name, result in zip(names, results):
        bed, axial = probes("tscheng", name, "bed"), enclosures.axial(result)
        rise, found = bed[1.78] - bed[1.25], axial["bed_temperature"][-1] - bed[1.25]
        errors.append(found / rise - 1)
        gas_errors.append(axial["gas_temperature"][0] - probes("tscheng", name, "gas")[1.25])
        plot.plot(rise, found, "C1o")
        plot.annotate(name, (rise, found), (3, 3), textcoords="offset points")
    plot.plot([0, 60], [0, 60], "k", linewidth=0.5)
    sheet.between("Mean absolute error of the bed's rise (%)", 100 * np.abs(errors).mean(), high=20)
    sheet.note("Its mean, with the sign (%)", 100 * np.mean(errors))
    sheet.note("Its largest (%)", 100 * np.abs(errors).max())
    sheet.note("Mean absolute error of the gas at 1.25 m (K)", np.abs(gas_errors).mean())


def saeman_fill(row, folder):
    """What `check` expects of one of Kramers and Croockewit's runs."""
    kiln = {"length": 1.78, "feed": row["feed_kg_per_s"], "slope": np.arctan(row["tan_slope"])}
    sand = {"bulk_density": 1480, "angle_of_repose": "36 deg"}
    drum = {"cylinder": {"radius": 0.0985}, "motion": {"rotate": 2 * np.pi * row["rev_per_s"]}}
    source = enclosures.empty_drum(
        1,
        gravity=[0, -9.81, 0],
        materials={"grain": sand},
        walls={"drum": drum},
        particles={
            "grain": {"radius": 6e-4, "lattice": {"inside": "drum", "count": 900}, "list": None}
        },
        stages=[{"particles": "replayed", "kiln": kiln}],
    )
    path = harness.write_case(folder / "kramers.yaml", source)
    return harness.check(path)["stages"][0]["saeman"]["fill"]


def kramers_runs():
    """The ninth row does not agree with its own dimensionless group."""
    rows = [{key: float(value) for key, value in row.items()} for row in table("kramers-holdup")]
    return rows[:8] + rows[9:]


@case("Hold-up by Saeman's equation", MEASURED)
def hold_up(sheet):
    """The fill that `kilndem check` expects, against eleven runs of Kramers and Croockewit's cold
    kiln. The copy has two columns that can be read as the fill, and does not say which was
    measured. Both are shown. The bound was chosen to allow for that, and one of them misses it."""
    rows = kramers_runs()
    found = np.array([saeman_fill(row, sheet.folder) for row in rows])
    (plot,) = sheet.plots(("fill in the table", "expected fill"))
    for name, scale in (("eta_r", 1), ("hold_real", 80.3)):
        fills = np.array([row[name] / scale for row in rows])
        sheet.between(f"Largest difference from `{name}`", np.abs(found - fills).max(), high=0.015)
        plot.plot(fills, found, "o", label=name)
    plot.plot([0, 0.2], [0, 0.2], "k", linewidth=0.5)


SMALL_KILN = merged(
    drums.KILN,
    solver={"time_step": "bulk"},
    heat={
        "radiation": {"between_particles": True},
        "freeboard": {"wall": "drum", "rate": 3e-3, "temperature": 900},
    },
    domain={"outflow": {"box": {"min": [-1, -1, 0.12]}}},
    walls={
        "drum": {"cylinder": {"length": 0.26}},
        "end": {"plane": {"point": [0, 0, -0.12], "normal": [0, 0, 1]}},
    },
    particles={"bed": {"inflow": {"region": {"sphere": {"center": [0, 0.01, -0.108]}}}}},
    stages=[{"duration": 28, "heat": False}, {"duration": 24}],
)


@case("The travelling slice", RIVAL)
def travelling_slice(sheet):
    """Glass beads pass through a kiln that is 240 mm long and 50 mm wide, at 800 K and with hot air
    against them. It is stepped whole, and its outlet is the mean of the last 6 s. The slice has the
    same feed, and holds as much for each metre. Its bed is of one depth, where the kiln's falls to
    the outlet."""
    whole = sheet.run(SMALL_KILN, "whole")
    left = np.genfromtxt(whole.folder / "outflow.csv", delimiter=",", skip_header=1)
    temperature, mass = left[left[:, 3] > whole.time[-1] - 6, 5:7].T
    held = whole.mass[whole.time > whole.time[-1] - 6].mean()
    source = merged(
        SMALL_KILN,
        gravity=[0, -9.81, 0],
        domain={"outflow": None, "periodic": {"z": [0, 0.06]}},
        walls={"drum": {"cylinder": {"length": None}}, "end": None},
        particles={"bed": {"inflow": None, "fill": {"inside": "drum", "mass": held / 4}}},
        stages=[
            {"duration": 3, "heat": False},
            {"particles": "replayed", "kiln": {"length": 0.24, "feed": 0.012}},
        ],
    )
    travelled = sheet.run(source, "slice")
    rise = np.average(temperature, weights=mass) - 300
    sheet.near("Outlet rise (K)", rise, travelled.mean_temperature[-1] - 300, share=0.1)
    expected = harness.check(sheet.folder / "whole.yaml")
    sheet.note("Residence time in the kiln (s)", held / 0.012)
    sheet.note(
        "The same by Saeman's equation (s)", expected["stages"][1]["saeman"]["residence_time"]
    )
    sheet.balance(whole, "Stepped")
    (plot,) = sheet.plots(("place (m)", "temperature (K)"))
    for result, start, style in ((whole, -0.01, "o"), (travelled, 0, "-")):
        axial = enclosures.axial(result)
        for part in ("gas", "bed"):
            label = f"{part}, {'stepped' if result is whole else 'slice'}"
            kelvin = np.where(
                axial[f"{part}_temperature"] > 0, axial[f"{part}_temperature"], np.nan
            )
            plot.plot(axial["position"] + start, kelvin, COLOURS[part] + style, label=label)
