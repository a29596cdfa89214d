#!/usr/bin/python3
"""What each feature costs, as a ratio to the same run without it. Needs ./bootstrap build."""

import argparse
import functools
import json
import struct
import subprocess
import time

import netCDF4
import numpy as np

import common

ROUNDS = 5


def compare(
    base: common.Changes, variants: dict[str, common.Changes], rounds: int = ROUNDS
) -> None:
    cases = {name: {**base, **changes} for name, changes in variants.items()}
    for changes in cases.values():  # builds the kernels
        common.run({**changes, "stages.0.duration": 2e-3})
    common.report(
        common.in_turn(
            rounds,
            {name: functools.partial(common.rate, changes) for name, changes in cases.items()},
        ),
        next(iter(cases)),
    )


def last(variable: str, name: str = "run") -> float:
    with netCDF4.Dataset(common.WORK / name / "series.nc") as series:
        return float(np.sum(series[variable][-1]))


def mechanisms() -> None:
    """The rate of the reference drum with each heat mechanism added."""
    gas = "{temperature: 300, conductivity: 0.03}"
    compare(
        common.starting_from(common.flowing_bed(), 3000),
        {
            "conduction": {},
            "no heat": {"heat": "null"},
            "gas gap": {"heat.gas_gap": "air"},
            "convection, given": {"heat.convection": "{temperature: 300, coefficient: 10}"},
            "convection, correlation": {"heat.convection": gas},
            "radiation": {"heat.radiation": 300},
            "radiation, exposure": {"heat.radiation": "{temperature: 300, exposure: surface}"},
            "radiation between particles": {"heat.radiation.between_particles": "true"},
            "laser": {
                "heat.sources.beam.laser": "{power: 100, diameter: 0.01, attenuation: 1e3,"
                " position: [0, 0, 0.008]}"
            },
            "softening": {"materials.alumina.softening": 700},
            "dissipation": {"heat.dissipation": "true"},
            "property tables": {
                "materials.alumina.conductivity": "[[300, 36], [900, 10]]",
                "materials.alumina.specific_heat": "[[300, 875], [900, 1200]]",
            },
            "rolling spring": {"contact.rolling": "spring", "contact.rolling_friction": 0.01},
            "gear5": {"solver.method": "gear5"},
        },
    )


def network() -> None:
    """The reference drum with gas gaps and rays, and what halving its heat step changes."""
    both = {"heat.gas_gap": "air", "heat.radiation.between_particles": "true"}
    bed = common.flowing_bed()
    compare(common.starting_from(bed, 5000), {"conduction": {}, "gas and rays": both}, 7)
    longer = {**common.starting_from(bed, 15000), **both}
    summary = common.run(longer)
    step = summary["simulated_seconds"] / summary["heat_steps"]
    print(f"heat step {step:.2e} s: {last('wall_heat'):.2f} J,", summary["device_bytes"], "bytes")
    common.run({**longer, "heat.time_step": step / 2})
    print(f"half of it: {last('wall_heat'):.2f} J")


def soak() -> None:
    """50,000 s of a fixed bed of 1,000 steel spheres in air, at the automatic step."""
    case = common.ROOT / "cases" / "experiments" / "packed-bed.yaml"
    box = {"walls.box.box": "{min: [0, -0.2, 0], max: [0.045, 0, 0.045], open: top}"}
    settling = {"particles.bed.fill.count": 1000, "stages": "[{duration: 0.5, heat: false}]"}
    common.run({**box, **settling}, case=case, name="settled")
    file = json.dumps(str(common.WORK / "settled" / "frames.nc"))
    soaking = {
        "particles.bed": f"{{material: steel, file: {file}}}",
        "heat.gas_gap": "air",
        "stages": "[{duration: 50000, particles: fixed}]",
        "output": "null",
    }
    common.run({**box, **soaking}, case=case)  # builds the kernels
    start = time.monotonic()
    summary = common.run({**box, **soaking}, case=case)
    print(f"{summary['heat_steps']} heat steps; the command took {time.monotonic() - start:.1f} s")


def frames() -> None:
    """Writing a frame every 1,000 steps."""
    compare(
        common.starting_from(common.flowing_bed(), 4000),
        {"no frames": {"output.frames": 1}, "frames": {"output.frames": 0.02}},
        9,
    )


def mesh() -> None:
    """The drum as 10,000 triangles, and the heat that it gives in half a second."""
    turn = np.linspace(0, 2 * np.pi, 501)
    rings = [
        np.column_stack([0.0762 * np.cos(turn), 0.0762 * np.sin(turn), z + 0 * turn])
        for z in np.linspace(0, common.LENGTH, 11)
    ]
    path = common.WORK / "drum.stl"
    path.write_bytes(
        bytes(80)
        + struct.pack("<I", 10000)
        + b"".join(
            struct.pack("<12fH", 0, 0, 0, *np.ravel(corners), 0)
            for a, b in zip(rings, rings[1:])
            for k in range(500)
            for corners in ([a[k], a[k + 1], b[k]], [a[k + 1], b[k + 1], b[k]])
        )
    )
    walls: dict[str, common.Changes] = {
        "cylinder": {},
        "10,000 triangles": {
            "walls.drum.cylinder": "null",
            "walls.drum.stl": json.dumps(str(path)),
        },
    }
    compare(common.starting_from(common.flowing_bed(), 2000), walls)
    heats = {}
    for name, changes in walls.items():
        common.run({**common.starting_from(common.flowing_bed(), 25000), **changes})
        heats[name] = [last("wall_heat")]
    common.report(heats, "cylinder", "J")


def settled(name: str, changes: common.Changes, step: float) -> dict[str, object]:
    """The changes that go on from a bed that has flowed for a while."""
    common.run({**changes, "stages": f"[{{duration: 0.3, time_step: {2 * step}}}]"}, name=name)
    frames = json.dumps(str(common.WORK / name / "frames.nc"))
    return {
        **changes,
        "particles.bed": f"{{material: alumina, temperature: 298, file: {frames}}}",
        "stages": f"[{{duration: {2000 * step}, time_step: {step}}}]",
    }


def sizes() -> None:
    """Time for each touching pair, with radii spread over 10 to 1."""

    def cost(changes: common.Changes) -> float:
        rate = common.rate(changes)
        return 1e3 / (rate * last("coordination_number") / 2)

    spreads = {
        "equal radii": "1e-3",
        "uniform, 10 to 1": "{uniform: [0.15e-3, 1.5e-3]}",
        "lognormal, 10 to 1": "{lognormal: {median: 7e-4, sigma: 0.55, min: 2.5e-4, max: 2.5e-3}}",
    }
    beds = {
        name: settled(
            f"sizes-{k}",
            {
                "particles.bed.radius": radius,
                "particles.bed.fill.count": 8000,
                "walls.drum.cylinder.radius": 0.05,
                "particles.bed.fill.region.box.max": "[1, 0.012, 1]",
            },
            4e-6,
        )
        for k, (name, radius) in enumerate(spreads.items())
    }
    common.report(
        common.in_turn(ROUNDS, {name: functools.partial(cost, bed) for name, bed in beds.items()}),
        "equal radii",
        "ns a pair",
    )


def ellipses() -> None:
    """The rate of ellipses and of circles of the same area, in a 2-D drum."""
    flat: dict[str, object] = {
        "dimensions": 2,
        "domain": "null",
        "walls.drum.cylinder.radius": 0.12,
        "particles.bed.fill.count": 3000,
    }
    shapes: dict[str, common.Changes] = {
        "circles": flat,
        "ellipses, 2 to 1": {
            **flat,
            "particles.bed.radius": "null",
            "particles.bed.semi_axes": "[1.41e-3, 0.71e-3]",
        },
    }
    compare(
        {},
        {
            name: settled(f"shape-{k}", changes, 1.25e-5)
            for k, (name, changes) in enumerate(shapes.items())
        },
    )


def startup() -> None:
    """Seconds from the command to the first step, for the demo with its kernels cached."""
    words = [
        str(common.PROGRAM),
        "run",
        str(common.ROOT / "cases" / "demo.yaml"),
        "-o",
        str(common.WORK / "run"),
        "--force",
        "--set",
        "stages=[{duration: 0.01}]",
    ]

    def wait() -> float:
        start = time.monotonic()
        with subprocess.Popen(
            words, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True
        ) as process:
            assert process.stderr and "particles on" in process.stderr.readline()
            seconds = time.monotonic() - start
            process.stderr.read()
        return seconds

    wait()
    print(f"start of a second run: {np.median([wait() for _ in range(ROUNDS)]):.2f} s")


def integrators() -> None:
    """The error in the speed after an elastic Hertz impact, at equal cost on the reference drum."""
    drum = common.starting_from(common.flowing_bed(), 1000)
    rates = common.in_turn(
        3,
        {
            method: functools.partial(common.rate, {**drum, "solver.method": method})
            for method in ("verlet", "euler", "gear5")
        },
    )
    impacts = [
        f"{{position: [{side * (1.001e-3 + 1.7e-6 * k)}, {0.01 * k}, 0],"
        f" velocity: [{-0.5 * side}, 0, 0]}}"
        for k in range(16)
        for side in (-1, 1)
    ]
    for method, values in rates.items():
        cost = float(np.median(np.divide(rates["verlet"], values)))
        errors = []
        for steps in (15, 50, 200):
            common.run(
                {
                    "walls": "null",
                    "domain": "null",
                    "heat": "null",
                    "gravity": "[0, 0, 0]",
                    "contact.restitution": 1,
                    "solver.method": method,
                    "output.precision": "double",
                    "particles.bed": "{material: alumina, radius: 1e-3,"
                    f" list: [{', '.join(impacts)}]}}",
                    "stages": f"[{{duration: 1e-3, time_step: {2.2e-4 / steps * cost}}}]",
                },
                "--device",
                "reference",
            )
            with netCDF4.Dataset(common.WORK / "run" / "frames.nc") as file:
                errors.append(
                    np.sqrt(np.mean((np.abs(file["velocities"][-1, :, 0]) / 0.5 - 1) ** 2))
                )
        print(
            f"{method:7} costs {cost:.2f}; error for the cost of 15, 50 and 200 steps of verlet:",
            *(f"{error:.1e}" for error in errors),
        )


def scaling() -> None:
    """kilndem bench from 20,000 to 10 million particles."""
    print(common.kilndem("bench", "--device", "cpu", "--particles", "20000,1000000,10000000"))


def main() -> None:
    parts = {
        part.__name__: part
        for part in (
            mechanisms,
            network,
            soak,
            frames,
            mesh,
            sizes,
            ellipses,
            startup,
            integrators,
            scaling,
        )
    }
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "parts", nargs="*", metavar="PART", help=f"of {', '.join(parts)}; all if none"
    )
    for name in parser.parse_args().parts or parts:
        print(f"\n{parts[name].__doc__}", flush=True)
        parts[name]()


if __name__ == "__main__":
    main()
