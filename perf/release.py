#!/usr/bin/python3
"""The reference drum's rate beside that of an earlier commit. Needs ./bootstrap build."""

import argparse
import functools

import common


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--commit", default=common.RELEASE)
    parser.add_argument("--device", default="cpu")
    parser.add_argument("--rounds", type=int, default=9)
    parser.add_argument("--steps", type=int, default=3000)
    parser.add_argument("--copies", type=int, default=1, help="of the 20,000-particle bed")
    options = parser.parse_args()
    programs = {options.commit: common.built(options.commit), "this build": common.PROGRAM}
    bed = common.lengthened(common.flowing_bed(), options.copies)
    changes = common.starting_from(bed, options.steps, options.copies)
    contenders = {
        name: functools.partial(common.rate, changes, "--device", options.device, program=program)
        for name, program in programs.items()
    }
    common.in_turn(1, contenders)  # builds the kernels
    common.report(common.in_turn(options.rounds, contenders), options.commit)


if __name__ == "__main__":
    main()
