"""The processor that an installer's kernels are compiled for, and whether this computer's can stand in for it."""

import platform
from functools import cache
from typing import NamedTuple

from llvmlite import binding


class Processor(NamedTuple):
    """In LLVM's words."""

    name: str
    features: str


_V2 = "+cmov,+cx16,+cx8,+fxsr,+mmx,+popcnt,+sahf,+sse,+sse2,+sse3,+sse4.1,+sse4.2,+ssse3"  # not translated
_V3 = "+avx,+avx2,+bmi,+bmi2,+f16c,+fma,+lzcnt,+movbe,+xsave"  # not translated
BASELINE = (
    Processor("x86-64-v3", f"{_V2},{_V3}")
    if platform.machine().lower() in ("x86_64", "amd64")
    else Processor("generic", "")
)
"""Most of Intel's and AMD's processors since 2015 are of this level. "generic" is what all others of a family share."""


@cache
def runs_here(processor: Processor) -> bool:
    """Whether this computer and its system allow every instruction that code for a processor may hold."""
    try:
        present = binding.get_host_cpu_features()
    except RuntimeError:
        present = {}
    return all(present.get(feature[1:]) for feature in processor.features.split(",") if feature)
