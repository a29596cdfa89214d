"""Runs the measured drum of cases/experiments/drum-flow.yaml in LIGGGHTS."""

import hashlib
import subprocess

import numpy as np

# Type 2 is the wall. Its `shear` is the angular speed.
DECK = """units si
atom_style granular
atom_modify map array sort 500 0.0033
boundary f f p
newton off
communicate single vel yes
read_data bed.data
neighbor 8e-4 bin
neigh_modify delay 0
timestep 2e-5
fix weight all gravity 9.81 vector 0 -1 0
fix p1 all property/global youngsModulus peratomtype 1e7 1e7
fix p2 all property/global poissonsRatio peratomtype 0.2 0.2
fix p3 all property/global coefficientRestitution peratomtypepair 2 0.97 0.85 0.85 0.85
fix p4 all property/global coefficientFriction peratomtypepair 2 0.85 0.85 0.85 0.85
pair_style gran model hertz tangential history
pair_coeff * *
fix drum all wall/gran model hertz tangential history primitive type 2 &
  zcylinder 0.12 0 0 shear x 1.2147492
fix move all nve/sphere
run 310000
dump flow all custom 1000 flow.dump x y vx vy
run 50000
"""


def drum_flow(work, centres):
    """x, y, vx and vy of every particle in every frame of the last second. The run starts from
    these centres at rest. It takes half an hour, so it is kept for as long as they stay the
    same."""
    rows = "".join(
        f"{k + 1} 1 0.003 2500 {x:.9g} {y:.9g} {z:.9g}\n" for k, (x, y, z) in enumerate(centres)
    )
    data = (
        f"bed\n\n{len(centres)} atoms\n2 atom types\n\n-0.125 0.125 xlo xhi\n"
        f"-0.125 0.125 ylo yhi\n0 0.018 zlo zhi\n\nAtoms\n\n{rows}"
    )
    folder = work / f"liggghts-{hashlib.sha256((DECK + data).encode()).hexdigest()[:12]}"
    if not (folder / "flow.npy").exists():
        folder.mkdir(exist_ok=True)
        (folder / "bed.data").write_text(data)
        (folder / "deck").write_text(DECK)
        subprocess.run(["liggghts", "-in", "deck"], cwd=folder, check=True, capture_output=True)
        lines = (folder / "flow.dump").read_text().splitlines()
        rows = [line for k, line in enumerate(lines) if k % (len(centres) + 9) >= 9]
        np.save(folder / "flow.npy", np.loadtxt(rows))
    return np.load(folder / "flow.npy")
