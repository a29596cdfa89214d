#!/usr/bin/python3
"""Runs the reference drum in kilndem, LIGGGHTS and LAMMPS, one after the other on all cores.

Needs Debian's liggghts, lammps, openmpi-bin and python3-numpy, and ./bootstrap build.
"""

import argparse
import functools
import os
import re
import subprocess
from typing import Callable

import numpy as np

import common

RANKS = len(os.sched_getaffinity(0))
BOX = """units si
atom_style {style}
atom_modify map array sort 500 0.0022
boundary f f p
newton off
processors 1 1 {ranks}
read_data bed.data
neighbor {skin} bin
neigh_modify delay 0
timestep 2e-5
fix weight all gravity 9.81 vector 0 -1 0
"""
# Without a rolling model, since with one this build of LIGGGHTS takes a slower path.
LIGGGHTS = """communicate single vel yes
fix p1 all property/global youngsModulus peratomtype 5e6
fix p2 all property/global poissonsRatio peratomtype 0.3
fix p3 all property/global coefficientRestitution peratomtypepair 1 0.8
fix p4 all property/global coefficientFriction peratomtypepair 1 0.5
fix p5 all property/global thermalConductivity peratomtype 36
fix p6 all property/global thermalCapacity peratomtype 875
pair_style gran model hertz tangential history
pair_coeff * *
fix heat all heat/gran/conduction initial_temperature 298
fix drum all wall/gran model hertz tangential history primitive type 1 &
  zcylinder 0.0762 0 0 shear x 2.0943951 temperature 598
"""
# This LAMMPS has no heat, so it does less work. Its shear is the wall's speed, clockwise.
LAMMPS = """comm_modify vel yes
pair_style granular
pair_coeff * * hertz/material 5e6 0.8 0.3 tangential mindlin NULL 1 0.5 damping tsuji
fix drum all wall/gran granular hertz/material 5e6 0.8 0.3 tangential mindlin NULL 1 0.5 &
  damping tsuji zcylinder 0.0762 shear x -0.15959
"""


def write_data(bed: common.Bed, copies: int) -> None:
    ids, ones = np.arange(1, len(bed) + 1), np.ones(len(bed))
    with open(common.WORK / "bed.data", "w") as file:
        file.write(
            f"bed\n\n{len(bed)} atoms\n1 atom types\n\n-0.08 0.08 xlo xhi\n-0.08 0.08 ylo yhi\n"
            f"0 {common.LENGTH * copies} zlo zhi\n\nAtoms\n\n"
        )
        np.savetxt(
            file, np.column_stack([ids, ones, 2 * bed[:, 3], 3900 * ones, bed[:, :3]]), "%.9g"
        )
        file.write("\nVelocities\n\n")
        np.savetxt(file, np.column_stack([ids, bed[:, 4:]]), "%.9g")


def rival(program: str, particles: int, steps: int, skin: float) -> float:
    """Million particle-steps a second, from the loop time."""
    liggghts = program == "liggghts"
    deck = BOX.format(style="granular" if liggghts else "sphere", ranks=RANKS, skin=skin)
    deck += (LIGGGHTS if liggghts else LAMMPS) + f"fix move all nve/sphere\nrun {steps}\n"
    (common.WORK / "deck").write_text(deck)
    log = subprocess.run(
        [
            "mpirun",
            "--oversubscribe",
            "--allow-run-as-root",
            "--mca",
            "btl",
            "self,vader",
            "-np",
            str(RANKS),
            program,
            "-log",
            "none",
            "-in",
            "deck",
        ],
        cwd=common.WORK,
        capture_output=True,
        text=True,
    ).stdout
    found = re.search(r"Loop time of (\S+)", log)
    if not found:
        raise SystemExit(f"{program} did not run:\n{log}")
    return particles * steps / float(found.group(1)) / 1e6


def best_skin(particles: int) -> float:
    """For the bed that was written last."""
    skins = common.in_turn(
        2,
        {
            str(skin): functools.partial(rival, "liggghts", particles, 300, skin)
            for skin in (4e-4, 6e-4, 8e-4)
        },
    )
    return float(max(skins, key=lambda name: max(skins[name])))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--copies", type=int, default=1, help="lengthens the drum; 50 gives a million"
    )
    parser.add_argument("--steps", type=int, default=3000)
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--device", default="cpu")
    options = parser.parse_args()
    short = common.flowing_bed()
    write_data(short, 1)
    skin = best_skin(len(short))
    bed = common.lengthened(short, options.copies)
    write_data(bed, options.copies)
    drum = common.starting_from(bed, options.steps, options.copies)
    device = ("--device", options.device)
    release = common.built(common.RELEASE)
    contenders: dict[str, Callable[[], float]] = {
        "LIGGGHTS": lambda: rival("liggghts", len(bed), options.steps, skin),
        "kilndem, mixed": lambda: common.rate(drum, *device),
        "release 1.0": lambda: common.rate(drum, *device, program=release),
    }
    if options.copies == 1:
        contenders["kilndem, double"] = lambda: common.rate(drum, *device, "--precision", "double")
        contenders["LAMMPS, without heat"] = lambda: rival("lmp", len(bed), options.steps, skin)
    for program in (release, common.PROGRAM):  # builds the kernels
        name = common.run({**drum, "stages.0.duration": 2e-5}, *device, program=program)["device"]
    if options.copies == 1:
        common.run(common.starting_from(short, 100), *device, "--precision", "double")
    print(
        f"{len(bed)} particles, {options.steps} steps; kilndem on {name};"
        f" {RANKS} ranks, skin {skin} m"
    )
    found = common.in_turn(options.rounds, contenders)
    common.report(found, "LIGGGHTS")
    common.report({name: found[name] for name in ("release 1.0", "kilndem, mixed")}, "release 1.0")


if __name__ == "__main__":
    main()
