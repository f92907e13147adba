"""Times thermolb beside lbmpy, on the same grid, precision and threads.

It needs `pip install 'lbmpy>=2' py-cpuinfo`. Debian's python3-numpy puts its own headers first, so beside it the
environment then needs `pip install numpy==1.26.4`, although pip objects.

lbmpy gets every advantage: the cheapest collision, one fused and vectorised kernel for flow and temperature, no walls,
and the best of its streaming patterns.
"""

import argparse
import math
import statistics
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import pystencils as ps
import sympy
from cpu_ratios import rates, report
from lbmpy import ForceModel, LBMConfig, LBMOptimisation, LBStencil, Method, Stencil, create_lb_update_rule
from lbmpy.advanced_streaming import Timestep
from program import DEFAULT_PROGRAM

STENCILS = {
    2: {"f": LBStencil(Stencil.D2Q9), "g": LBStencil(Stencil.D2Q9)},
    3: {"f": LBStencil(Stencil.D3Q19), "g": LBStencil(Stencil.D3Q7)},
}


def update_rule(fields: dict[str, Any], pattern: str, timestep: Any) -> Any:
    """Boussinesq flow with an advected temperature."""
    axes = fields["f"].spatial_dimensions
    temperature, *velocity = sympy.symbols("temperature velocity_x velocity_y velocity_z")[: 1 + axes]

    def rule(name: str, **settings: Any) -> Any:
        stencil = STENCILS[axes][name]
        own = "aa" if pattern == "esopull" and stencil.Q == 7 else pattern  # lbmpy has no esopull for D3Q7
        config = LBMConfig(stencil=stencil, method=Method.SRT, streaming_pattern=own, timestep=timestep, **settings)
        storage = LBMOptimisation(
            symbolic_field=fields[name], symbolic_temporary_field=fields[name + "_next"], cse_global=True
        )
        result = create_lb_update_rule(lbm_config=config, lbm_optimisation=storage)
        renamed = {
            symbol: sympy.Symbol(f"{name}_{symbol.name}".replace("xi_", "term"))
            for symbol in result.bound_symbols
            if type(symbol) is sympy.Symbol
        }
        return result.new_with_substitutions(renamed, substitute_on_lhs=True).all_assignments

    flow = rule("f", relaxation_rate=1.8, force=(0, 1e-6 * temperature, 0)[:axes], force_model=ForceModel.SIMPLE)
    heat = rule(
        "g", relaxation_rate=1.7, velocity_input=velocity, equilibrium_order=1, compressible=True, zero_centered=False
    )
    links = [ps.Assignment(temperature, sympy.Symbol("g_rho"))]
    links += [ps.Assignment(component, sympy.Symbol(f"f_u_{axis}")) for axis, component in enumerate(velocity)]
    everything = [*flow, *heat, *links]
    stores = [assignment for assignment in everything if isinstance(assignment.lhs, ps.Field.Access)]
    return [
        *ps.simp.simplifications.sort_assignments_topologically([a for a in everything if a not in stores]),
        *stores,
    ]


def make_stepper(
    shape: tuple[int, ...], precision: str, threads: int, pattern: str, streaming_stores: bool
) -> Callable[[], None]:
    """A function that takes two steps."""
    dtype = "float32" if precision == "single" else "float64"
    data = ps.create_data_handling(shape, default_layout="fzyx")
    fields = {
        name: data.add_array(name, STENCILS[len(shape)][name[0]].Q, dtype=dtype, alignment=64)
        for name in ("f", "f_next", "g", "g_next")
    }
    for name in fields:
        data.fill(name, 0.1 if name.startswith("g") else 0.0, ghost_layers=True)
    in_place = pattern != "pull"
    config = ps.CreateKernelConfig(target=ps.Target.auto_cpu(), default_dtype=dtype, ghost_layers=1)
    config.cpu.openmp.enable = True
    config.cpu.openmp.num_threads = threads
    config.cpu.vectorize.enable = True
    config.cpu.vectorize.assume_aligned = True
    config.cpu.vectorize.assume_inner_stride_one = True
    config.cpu.vectorize.use_nontemporal_stores = streaming_stores
    timesteps = (Timestep.EVEN, Timestep.ODD) if in_place else (Timestep.BOTH, Timestep.BOTH)
    kernels = [ps.create_kernel(update_rule(fields, pattern, step), config=config).compile() for step in timesteps]

    def two_steps() -> None:
        for kernel in kernels:
            data.run_kernel(kernel)
            if not in_place:
                data.swap("f", "f_next")
                data.swap("g", "g_next")
        if not np.isfinite(data.cpu_arrays["g"][tuple(cells // 2 for cells in shape)]).all():
            raise RuntimeError("lbmpy's fields are no longer finite")

    return two_steps


def median_mlups(two_steps: Callable[[], None], shape: tuple[int, ...]) -> float:
    rates = []
    for _ in range(6):
        start = time.perf_counter()
        two_steps()
        two_steps()
        rates.append(4 * math.prod(shape) / (time.perf_counter() - start) / 1e6)
    return statistics.median(rates[1:])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--program", type=Path, default=DEFAULT_PROGRAM)
    parser.add_argument("--dimensions", type=int, choices=(2, 3), default=2)
    parser.add_argument("--cells", type=int, help="default: 2048, and in three dimensions 192")
    parser.add_argument("--precision", nargs="+", default=["single", "double"])
    parser.add_argument("--threads", type=int, default=2)
    parser.add_argument("--rounds", type=int, default=5)
    options = parser.parse_args()
    cells = options.cells or {2: 2048, 3: 192}[options.dimensions]
    shape = (cells,) * options.dimensions
    variants = {"pull": ("pull", False), "pull, streaming stores": ("pull", True)}
    variants |= {f"in place, {pattern}": (pattern, False) for pattern in ("aa", "esotwist", "esopull")}
    for precision in options.precision:
        theirs = {
            name: median_mlups(make_stepper(shape, precision, options.threads, *variant), shape)
            for name, variant in variants.items()
        }
        print(f"{precision}, lbmpy:", "; ".join(f"{name} {mlups:.0f}" for name, mlups in theirs.items()))
        best = make_stepper(shape, precision, options.threads, *variants[max(theirs, key=theirs.__getitem__)])
        pairs = [
            (
                rates(options.program, [cells], precision, options.threads, "--dimensions", options.dimensions)[cells],
                median_mlups(best, shape),
            )
            for _ in range(options.rounds)
        ]
        report(f"{precision}, MLUPS over lbmpy's best", pairs)


if __name__ == "__main__":
    main()
