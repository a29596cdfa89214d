#!/usr/bin/python3
"""Compiles a case's kernels for NVIDIA, AMD and Intel GPUs, and prints what each would hold.

No GPU is needed: kilndem runs a few steps of the GPU path on the CPU, and saves its programs. Exits
with 1 if a compiler fails, or if a kernel in mixed precision spills vector registers.

NVIDIA needs clang-15, libclc-15 and CUDA's ptxas; AMD, clang-15 and rocm-device-libs; Intel,
intel-opencl-icd. Intel's compiler is the one in its driver, and AMD's the LLVM that ROCm is built
on. NVIDIA's driver has a front end of its own, so only the second half of that compiler is the real
one."""

import argparse
import json
import os
import re
import shutil
import subprocess
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import NamedTuple

import common

CLANG = ["clang-15", "-cl-std=CL1.2", "-O3", "-w", "-S"]
GROUP_SIZE = 64


class Usage(NamedTuple):
    kernel: str
    registers: str
    spilled: int  # bytes of vector registers
    private: int  # bytes of arrays that could not be kept in registers
    waves: str  # that one compute unit holds, out of its most


def output_of(*command: object, folder: Path | None = None, **environment: str) -> str:
    words = [str(word) for word in command]
    done = subprocess.run(
        words,
        cwd=folder,
        env=os.environ | environment,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
    )
    if done.returncode != 0:
        raise SystemExit(f"{' '.join(words)}\n{done.stdout}")
    return done.stdout


def figure(pattern: str, text: str) -> int:
    found = re.search(pattern, text)
    return int(found[1]) if found else 0


def for_nvidia(source: Path, target: str) -> list[Usage]:
    """OpenCL lets division be a little inexact, and NVIDIA's driver makes use of that."""
    assembly = source.with_suffix(".ptx")
    library = ["-Xclang", "-mlink-builtin-bitcode", "-Xclang", "/usr/lib/clc/nvptx64--nvidiacl.bc"]
    inexact = ["-mllvm", "-nvptx-prec-divf32=1"]
    machine = ["--target=nvptx64-nvidia-nvcl", f"-march={target}", "-ffp-contract=fast"]
    version = ["-Xclang", "-target-feature", "-Xclang", "+ptx75", "-D__OPENCL_VERSION__=120"]
    output_of(*CLANG, *machine, *version, *library, *inexact, source, "-o", assembly)
    log = output_of("ptxas", "-v", f"-arch={target}", assembly, "-o", source.with_suffix(".cubin"))
    found = []
    for part in log.split("Compiling entry function '")[1:]:
        registers = figure(r"Used (\d+) registers", part)
        # Each quarter of a multiprocessor has 512 registers a lane, which it deals out in eights.
        warps = min(4 * (512 // ((registers + 7) // 8 * 8)), 16 * GROUP_SIZE // 32)
        spilled, private = figure(r"(\d+) bytes spill stores", part), figure(
            r"(\d+) bytes stack", part
        )
        found.append(Usage(part.split("'")[0], str(registers), spilled, private, f"{warps}/48"))
    return found


def for_amd(source: Path, target: str) -> list[Usage]:
    assembly = source.with_suffix(f".{target}.s")
    library = next(Path("/usr/lib").glob("*/amdgcn/bitcode"))
    machine = ["--target=amdgcn-amd-amdhsa", f"-mcpu={target}", "-D__OPENCL_VERSION__=120"]
    output_of(*CLANG, *machine, f"--rocm-device-lib-path={library}", source, "-o", assembly)
    code, metadata = assembly.read_text().split(".amdgpu_metadata")[:2]
    found = []
    for part in code.split(".amdhsa_kernel ")[1:]:
        name = part.split()[0]
        facts = metadata[metadata.index(f"{name}.kd") :]
        found.append(
            Usage(
                name,
                str(figure(r"vgpr_count: +(\d+)", facts)),
                4 * figure(r"vgpr_spill_count: +(\d+)", facts),
                figure(r"ScratchSize: (\d+)", part),
                "{}/{}".format(figure(r"Occupancy: (\d+)", part), 8 if target == "gfx90a" else 16),
            )
        )
    return found


def for_intel(source: Path, target: str) -> list[Usage]:
    """A thread always has 128 registers. A kernel that needs more for each lane gets fewer
    lanes."""
    folder = source.with_suffix(f".{target}")
    folder.mkdir(exist_ok=True)
    words = ["compile", "-q", "-file", source, "-device", target, "-options", "-cl-std=CL1.2 -w"]
    output_of("ocloc", *words, folder=folder, IGC_ShaderDumpEnable="1", IGC_DumpToCurrentDir="1")
    found = []
    for path in sorted(folder.glob("*simd*.asm")):
        text = path.read_text()
        found.append(
            Usage(
                text.split(".kernel ")[1].split()[0],
                f"{figure('simd([0-9]+)', path.name)} lanes",
                figure(r"\.spill size:? +(\d+)", text),
                figure(r"\.private memory size:? +(\d+)", text),
                "",
            )
        )
    return found


TARGETS = {
    "sm_86": for_nvidia,
    "gfx1030": for_amd,
    "gfx90a": for_amd,
    "tgllp": for_intel,
    "dg2-g10": for_intel,
}


def targets_for(precision: str) -> list[str]:
    """These GPUs of Intel's have no double precision."""
    return [name for name in TARGETS if precision == "mixed" or TARGETS[name] is not for_intel]


def save_programs(options: argparse.Namespace, folder: Path) -> list[Path]:
    """Runs a few steps of the case's last stage."""
    given = [word for change in options.set for word in ("--set", change)]
    facts = json.loads(
        common.kilndem("check", options.case, "--json", *given, program=options.kilndem)
    )
    step = facts["stages"][-1]["time_step"]
    words = ["run", options.case, "-o", folder / "results", "--force", *given]
    words += ["--set", f"stages=[{{duration: {2 * step}, time_step: {step}}}]"]
    words += ["--device", f"cpu:lanes=1:{options.precision}"]
    output_of(options.kilndem, *words, KILNDEM_SAVE_KERNELS=str(folder))
    return sorted(folder.glob("*.cl"))


def report(options: argparse.Namespace, folder: Path) -> bool:
    """Returns whether any kernel spills."""
    sources = save_programs(options, folder)
    sources = [path for path in sources if f"kernel void {options.only}" in path.read_text()]
    spills = False
    print(
        f"{'target':9}{'kernel':24}{'registers':>10}{'spilled B':>11}{'private B':>11}{'waves':>7}"
    )
    for target in options.target or targets_for(options.precision):
        with ThreadPoolExecutor(os.cpu_count()) as pool:
            programs = list(pool.map(TARGETS[target], sources, [target] * len(sources)))
        for usage in sorted({usage for program in programs for usage in program}):
            spills |= usage.spilled > 0
            if usage.kernel.startswith(options.only):
                print("{:9}{:24}{:>10}{:>11}{:>11}{:>7}".format(target, *usage), flush=True)
    return spills


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("case", nargs="?", default=common.DRUM)
    parser.add_argument("--set", action="append", default=[], metavar="KEY=VALUE")
    parser.add_argument("--precision", choices=("mixed", "double"), default="mixed")
    parser.add_argument(
        "--target", action="append", choices=TARGETS, help="all with that precision, unless given"
    )
    parser.add_argument("--only", default="", metavar="KERNEL")
    parser.add_argument("--keep", type=Path, metavar="DIR", help="for the sources and the assembly")
    parser.add_argument("--kilndem", type=Path, default=common.PROGRAM)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        spills = report(options, Path(scratch))
        if options.keep:
            shutil.copytree(scratch, options.keep, dirs_exist_ok=True)
    if spills and options.precision == "mixed":
        raise SystemExit("A kernel spills registers.")


if __name__ == "__main__":
    main()
