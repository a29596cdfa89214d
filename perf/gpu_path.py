#!/usr/bin/python3
"""Counts what a GPU would do with the flowing reference drum, by running its path on the CPU."""

import json

import netCDF4
import numpy as np

import common

WARP = 32
INTERLEAVE = 4  # as in kernels/neighbours/pair_list.h
DEVICE = ("--device", "cpu:lanes=1")


def touching_pairs() -> tuple[common.Bed, common.Bed]:
    """How many pairs each work-item lists and how many of them touch, from the last checkpoint."""
    with netCDF4.Dataset(common.WORK / "run" / "checkpoint.nc") as file:
        file.set_auto_mask(False)
        listed = file["exact_pair_counts"][:].view(np.uint32)
        starts = file["exact_slice_start"][:].view(np.uint32)
        tags = np.abs(file["exact_pair_history"][:].view(np.float32)[3::4])
        current = tags == file["exact_generation"][0]
    firsts = [starts[i // INTERLEAVE] + i % INTERLEAVE for i in range(len(listed))]
    touching = [current[first::INTERLEAVE][:count].sum() for first, count in zip(firsts, listed)]
    return listed.astype(float), np.array(touching, float)


def lanes_and_launches() -> None:
    summary = common.run(common.starting_from(common.flowing_bed(), 300), *DEVICE, "--profile")
    listed, touching = touching_pairs()
    rounds = touching[: len(touching) // WARP * WARP].reshape(-1, WARP).max(1).mean()
    print(f"A particle lists {listed.mean():.1f} pairs and touches {touching.mean():.1f}.")
    busy = 100 * touching.mean() / rounds
    print(f"A warp runs the force code {rounds:.1f} times, with {busy:.0f} % of its lanes busy.")
    events = json.loads((common.WORK / "run" / "timeline.json").read_text())["traceEvents"]
    names = [event["name"] for event in events if event["name"] not in ("read", "write", "clear")]
    starts = [n for n, name in enumerate(names) if name == "bin_particles"]
    launches = [names.index("step_wall_entries", start) - start for start in starts[1:-1]]
    print(f"A rebuild of {summary['particles']} particles takes at most {max(launches)} launches.")


def memory_and_traffic() -> None:
    bench = common.kilndem("bench", *DEVICE, "--particles", "20000,200000", "--json")
    for row in json.loads(bench)["results"]:
        print(
            "{particles} particles hold {bytes_per_particle:.0f} bytes each. A step moves"
            " {traffic_bytes_per_particle_step:.0f} bytes, in {launches_per_step:.1f} launches and"
            " {host_waits_per_step:.2f} waits. Lists last {rebuild_interval:.0f} steps.".format(
                **row
            )
        )


if __name__ == "__main__":
    lanes_and_launches()
    memory_and_traffic()
