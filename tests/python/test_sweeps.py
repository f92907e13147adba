import _thread

import numpy as np
import pytest

import thermolb


@pytest.fixture
def cavity():
    return thermolb.Case.load(thermolb.CASES / "boussinesq.toml").set("domain.cells", "auto")


def test_sweep_returns_its_table_and_its_law(tmp_path, cavity):
    table = thermolb.sweep(cavity, {"flow.rayleigh": np.logspace(4, 6, 3)}, tmp_path, jobs=2, device="cpu", quiet=True)
    assert list(table["nusselt.estimate"]) == pytest.approx([2.24475, 4.52164, 8.82513], rel=0.015)
    assert table.trusted.all() and table.attrs["scaling"][0]["exponent"] == pytest.approx(0.2973, abs=0.005)
    assert len(thermolb.open(table.attrs["folder"]).parts) == 3


def test_sweep_pairs_lists_and_warns_of_a_point_that_is_missing(tmp_path, cavity):
    lists = {"flow.rayleigh": [1e3, -1], "domain.cells": [[16, 16], [20, 20]]}
    with pytest.warns(thermolb.RunWarning, match="do not trust flow.rayleigh=-1"):
        table = thermolb.sweep(cavity, lists, tmp_path, pair=list(lists), converge=True, tolerance=0.01, quiet=True)
    assert list(table.status) == ["steady", "refused"] and 0 < table["nusselt.error"][0] < 0.012


@pytest.mark.parametrize(
    ("vary", "more"),
    [({}, {}), ({"flow.rayleigh": 1e4}, {}), ({"flow.rayleigh": []}, {}), ({"flow.rayleigh": [1]}, {"tolerance": 0.1})],
)
def test_sweep_refuses_what_makes_no_sense(tmp_path, cavity, vary, more):
    with pytest.raises(thermolb.BadInput):
        thermolb.sweep(cavity, vary, tmp_path / "out", **more)
    assert not (tmp_path / "out").exists()


def test_a_sweep_that_is_refused_does_not_return_the_last_ones_table(tmp_path, cavity):
    thermolb.sweep(cavity, {"flow.rayleigh": [1e3]}, tmp_path, quiet=True)
    with pytest.raises(thermolb.BadInput, match="no point could run"):
        thermolb.sweep(cavity, {"fluid.prandtl": [-1, -2]}, tmp_path, overwrite=True, quiet=True)


def test_ctrl_c_saves_every_point_that_runs(tmp_path, cavity, monkeypatch):
    lines = []

    def interrupt_once(text, **_):
        if not lines:
            _thread.interrupt_main()
        lines.append(text)

    monkeypatch.setattr("builtins.print", interrupt_once)
    with pytest.raises(KeyboardInterrupt):
        thermolb.sweep(cavity, {"flow.rayleigh": [1e3, 2e3]}, tmp_path, steps=1e12, jobs=2, device="cpu")
    assert len(list(tmp_path.glob("*/checkpoint.h5"))) == 2


def test_probes_are_a_table_in_time(tmp_path, cavity):
    cavity.set("flow.rayleigh", 1e3)
    with pytest.raises(thermolb.BadInput, match=r"output\.probes"):
        _ = thermolb.run(cavity, tmp_path / "none", steps=1, quiet=True).probes
    result = thermolb.run(cavity.set("output.probes", [[0.5, 0.5]]), tmp_path / "one", quiet=True)
    last = result.probes.iloc[-1]
    assert last["probe_1.temperature"] == pytest.approx(result.summary["reference"]["temperature"], abs=0.05)
    assert last["time_free_fall"] == pytest.approx(result.summary["time_star"] / np.sqrt(0.71))


def test_values_come_back_as_they_were_typed(tmp_path):
    case = thermolb.Case.load(thermolb.CASES / "template.toml")
    table = thermolb.sweep(case, {"walls.right.temperature": ["-10 C", "5 C"]}, tmp_path, steps=1, quiet=True)
    assert list(table["walls.right.temperature"]) == ["-10 C", "5 C"]
