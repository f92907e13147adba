import os
import re
import signal
import subprocess
import sys
import threading
from pathlib import Path

import h5py
import numpy as np
import pytest
import xarray as xr

import thermolb

SOURCE = Path(__file__).resolve().parents[2]


def test_results_are_those_of_the_files(tmp_path, cavity, capsys):
    result = thermolb.run(cavity.set("output.snapshot_steps", 50), tmp_path, steps=100)
    assert "finished after 100 steps" in capsys.readouterr().out
    assert result.history["nusselt_hot"].iloc[-1] == pytest.approx(result.summary["nusselt"]["hot"], rel=1e-14)
    assert set(result.table("local-nusselt")["wall"]) == {"left", "right"}
    fields, snapshots = result.fields, result.snapshots
    with h5py.File(tmp_path / "fields.h5") as file:
        np.testing.assert_array_equal(fields.temperature.sel(y=file["y"][3], method="nearest"), file["temperature"][3])
        np.testing.assert_array_equal(fields.velocity.sel(component="y"), file["velocity"][..., 1])
    assert (fields.temperature.units, fields.x.units, list(snapshots.step)) == ("K", "m", [0, 50, 100])
    xr.testing.assert_equal(snapshots.isel(time=-1), fields)
    assert snapshots.temperature[::-1, 2, [5, 1]].shape == (3, 2) and snapshots.temperature[0, 2, 2] == 600

    (tmp_path / "snapshots" / "step-000000000050.h5").unlink()
    assert snapshots.temperature.isel(time=[0]).mean() == 600  # it reads no other file
    with pytest.raises(thermolb.BadInput, match="output.mean_fields"):
        _ = result.mean_fields


def test_graded_fields_have_the_bounds_of_their_cells(tmp_path, cavity):
    result = thermolb.run(cavity.set("domain.cells", "auto"), tmp_path, steps=100)
    assert result.summary["grading"][0] > 1.4
    for fields in (result.fields, xr.open_dataset(tmp_path / "fields.h5")):
        assert "x_bounds" in fields.coords and "x_bounds" not in fields.data_vars
        areas = fields.x_bounds.diff("face").sum("face") * fields.y_bounds.diff("face").sum("face")
        assert fields.temperature.weighted(areas).mean() == pytest.approx(result.summary["mean_temperature"])


def test_simulation_has_the_widths_of_its_cells(cavity):
    simulation = thermolb.Simulation(cavity.set("domain.cells", "auto"))
    simulation.step(100)
    areas = np.outer(simulation.cell_widths["y"], simulation.cell_widths["x"])
    mean = np.average(simulation.field("temperature"), weights=areas)
    assert mean == pytest.approx(simulation.summary()["mean_temperature"])


def test_fields_of_a_replaced_run_are_not_mixed_in(tmp_path, cavity):
    fields = thermolb.run(cavity, tmp_path, steps=10).fields
    with pytest.raises(thermolb.BadInput, match="overwrite"):
        thermolb.run(cavity, tmp_path, steps=20)
    thermolb.run(cavity, tmp_path, steps=20, overwrite=True)
    with pytest.raises(thermolb.BadInput, match="replaced"):
        fields.temperature.load()


@pytest.mark.parametrize("engine", ["h5netcdf", "netcdf4"])
@pytest.mark.parametrize("cells", [[12, 12], [9, 9, 9]])
@pytest.mark.filterwarnings("ignore")
def test_field_files_open_by_themselves(tmp_path, cavity, engine, cells):
    pytest.importorskip(engine.replace("netcdf4", "netCDF4"))
    cavity.set("domain.cells", cells).set("output", {"mean_fields": True, "compression": 1}).set("run.average_from", 0)
    result = thermolb.run(cavity, tmp_path, steps=64)
    for name in ("fields.h5", "mean-fields.h5"):
        with xr.open_dataset(tmp_path / name, engine=engine) as data:
            assert data.velocity.dims == (*"zyx"[-len(cells) :], "component")
            assert (data.temperature.units, data.x.units) == ("K", "m")
            np.testing.assert_array_equal(data.x, result.fields.x)
            assert data.temperature.isel(x=0).mean() > 700 > 500 > data.temperature.isel(x=-1).mean()


@pytest.mark.parametrize("folder", sorted((SOURCE / "tests" / "data").glob("*/fields.h5")), ids=lambda p: p.parent.name)
def test_fields_of_earlier_releases_open(tmp_path, folder):
    (tmp_path / "fields.h5").symlink_to(folder)
    (tmp_path / "summary.json").write_text('{"format_version": 1}')
    with h5py.File(folder) as file:
        np.testing.assert_array_equal(thermolb.open(tmp_path).fields.temperature, file["temperature"])


def test_slices_lie_along_time(tmp_path, cavity):
    cavity.set("domain.cells", [10, 9, 8]).set("output.slices", [{"axis": "x", "name": "mid", "steps": 5}])
    result = thermolb.run(cavity, tmp_path, steps=10)
    np.testing.assert_array_equal(result.slices["mid"].temperature[-1], result.fields.temperature.isel(x=5))


def test_converge_gives_the_benchmark(tmp_path, cavity, monkeypatch):
    monkeypatch.chdir(tmp_path)
    result = thermolb.converge(cavity.set("domain.cells", 16), tolerance=1e-3, quiet=True)
    assert result.folder == tmp_path / "results" / "cavity-converge"
    assert result.summary["nusselt"]["mean"] == pytest.approx(1.1077, rel=1e-3)
    assert result.fields.sizes["x"] == result.parts[-1].summary["cells"][0] > result.parts[0].summary["cells"][0]


def test_ctrl_c_saves_a_run_that_then_goes_on(tmp_path, cavity):
    def interrupt():
        while not (tmp_path / "history.csv").exists():
            pass
        os.kill(os.getpid(), signal.SIGINT)

    threading.Thread(target=interrupt).start()
    with pytest.raises(KeyboardInterrupt):
        thermolb.run(cavity, tmp_path, steps=1e12)
    stopped = thermolb.open(tmp_path).summary
    assert stopped["status"] == "interrupted"
    assert thermolb.run(cavity, tmp_path, steps=stopped["steps"] + 9, resume=True).summary["status"] == "finished"


def test_folder_without_results_is_refused(tmp_path):
    with pytest.raises(thermolb.BadInput, match="holds no results"):
        thermolb.open(tmp_path)


def test_the_manuals_python_runs(tmp_path):
    (tmp_path / "cases").symlink_to(thermolb.CASES)
    code = re.findall(r"```python\n(.*?)```", (SOURCE / "docs" / "python.md").read_text(), re.DOTALL)
    assert code
    subprocess.run(
        [sys.executable, "-c", "".join(code)], cwd=tmp_path, check=True, env=os.environ | {"MPLBACKEND": "agg"}
    )


def test_stubs_name_all_that_the_module_has():
    from thermolb import _core

    stub = (SOURCE / "python" / "thermolb" / "_core.pyi").read_text()
    names = {name for owner in (_core, _core.Case, _core.Simulation) for name in vars(owner) if name[0] != "_"}
    assert names | {"__init__"} == set(re.findall(r"(?:def|class) (\w+)", stub))
