"""Write the list of kernels that are compiled ahead, from what the small hall calls: python -m docs.signatures"""

import json
import multiprocessing
import tempfile
from pathlib import Path

from numba.core.dispatcher import Dispatcher

import evacapp
from evacapp.models.catalogue import MODELS
from evacapp.runtime.compiling.ahead import SIGNATURES
from evacapp.runtime.compiling.signatures import described, imported_kernels
from evacapp.study.io.examples import copy_example


def loaded_kernels(model: str) -> dict[str, Dispatcher]:
    """Assess the small hall, and give the kernels that this process then holds, the largest first."""
    with tempfile.TemporaryDirectory() as folder:
        evacapp.assess(evacapp.load(copy_example("small-hall", Path(folder))), runs=2, model=model, jobs=1)
    found = {name: kernel for name, kernel in imported_kernels().items() if kernel.signatures}
    return dict(sorted(found.items(), key=lambda item: -_size(item[1])))


def _size(kernel: Dispatcher) -> int:
    return sum(path.stat().st_size for each in kernel.signatures for path in kernel._cache.files(each))


def _compile(model: str) -> None:
    loaded_kernels(model)


def _describe(model: str) -> dict[str, list]:
    """With a full cache, only the kernels that Python calls are loaded."""
    return {
        name: [[described(argument) for argument in signature] for signature in kernel.signatures]
        for name, kernel in loaded_kernels(model).items()
    }


def main() -> None:
    with multiprocessing.get_context("spawn").Pool(maxtasksperchild=1) as pool:
        pool.map(_compile, MODELS, chunksize=1)
        used = dict(zip(MODELS, pool.map(_describe, MODELS, chunksize=1), strict=True))
    kernels: dict[str, list] = {}
    for name, signatures in sorted((item for each in used.values() for item in each.items()), key=lambda item: item[0]):
        kernels.setdefault(name, [])
        kernels[name] += [signature for signature in signatures if signature not in kernels[name]]
    tables = {"models": {model: list(names) for model, names in used.items()}, "kernels": kernels}
    lines = {
        title: ",\n".join(f"  {json.dumps(key)}: {json.dumps(value)}" for key, value in table.items())
        for title, table in tables.items()
    }
    text = ",\n".join(f' "{title}": {{\n{body}\n }}' for title, body in lines.items())
    SIGNATURES.write_text(f"{{\n{text}\n}}\n", "utf-8", newline="\n")


if __name__ == "__main__":
    main()
