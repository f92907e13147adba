"""What is said of a run, before it and after it."""

import re

import pytest
from support import bare, case, obstacle, plates, run, summary, thermolb

CAVITY = case("cavity", "domain.cells=64", "flow.rayleigh=3e4")
BOX = ("domain.cells=32", "domain.size=0.01", *plates(330, 270))


def test_check_foresees_the_time():
    assert re.search(r"time +about .* if it settles by t\* = ", thermolb("check", *CAVITY).stdout)
    assert re.search(r"time +about .* to t\* = 7,", thermolb("check", *CAVITY, "--set", "run.end_time=7").stdout)


@pytest.mark.parametrize("key", ["temperature", "heat_flux"])
def test_check_finds_a_formula_that_fails_on_a_curved_surface(key):
    # It fails only in a narrow ring, on which the surface lies.
    formula = "300+sqrt(abs(sqrt((x-0.005)^2+(y-0.005)^2)-0.002)-1e-9)"
    pipe = obstacle(shape="circle", center="[0.005,0.005]", radius=0.002, **{key: formula})
    assert f"obstacles.1.{key}" in thermolb("check", *bare(*BOX, *pipe), status=2).stderr


def test_check_goes_on_from_the_checkpoint_as_run_does(tmp_path):
    run(tmp_path, *CAVITY, "--steps", 300, "--precision", "double")
    words = ["check", *CAVITY, "--output", tmp_path, "--resume", "--steps", 300]
    said = thermolb(*words)
    assert "double precision" in said.stdout and "from step 300" in said.stderr
    assert "flow.rayleigh" in thermolb(*words, "--set", "flow.rayleigh=2e4", status=2).stderr


def test_check_leaves_a_damaged_checkpoint_where_it_is(tmp_path):
    for steps in (10, 20):
        run(tmp_path, *CAVITY, "--steps", steps, "--resume")
    (tmp_path / "checkpoint.h5").write_text("damaged")
    assert "from step 10" in thermolb("check", *CAVITY, "--output", tmp_path, "--resume").stderr
    assert (tmp_path / "checkpoint.h5").read_text() == "damaged"


def test_summary_holds_the_contract(tmp_path):
    result = run(tmp_path, *case("cavity", "domain.cells=40", "flow.rayleigh=1e4"))
    assert (result["status"], result["scheme"], result["precision"]) == ("steady", "low-mach", "single")
    assert result["node_updates"] == 1600 * result["steps"] + result["spin_up"]["node_updates"]
    assert result["mlups"] > 0 and result["mass_drift"] < 1e-7
    # Vierendeels, Merci and Dick
    published = {"pressure_ratio": 0.91463, "u_max": 0.2363, "u_max_y": 0.7821, "v_max": 0.2863, "v_max_x": 0.9270}
    assert {key: result[key] for key in published} == pytest.approx(published, rel=0.015)
    nusselt = result["nusselt"]
    assert [nusselt[key] for key in ("hot", "cold", "mean")] == pytest.approx([2.218] * 3, rel=0.01)
    assert min(nusselt["hot_max"], nusselt["cold_max"]) > nusselt["mean"]
    assert set(result["seconds"]) == {"stepping", "diagnostics", "output", "total"}


def test_report_has_no_nan_where_a_mid_line_is_solid(tmp_path):
    words = bare(*BOX, *obstacle(shape="rectangle", from_="[0.004,0]", to="[0.006,0.01]"))
    text = thermolb("run", *words, "--steps", 10, "--device", "cpu", "--output", tmp_path).stdout
    assert "no u_max, as its mid-line is solid" in text and "nan" not in text.split("finished")[1].split("results")[0]
    assert summary(tmp_path)["u_max"] is None and summary(tmp_path)["u_max_y"] is None


def test_third_heated_surface_gets_its_own_nusselt_number(tmp_path):
    pipe = obstacle(name="pipe", shape="circle", center="[0.005,0.003]", radius=0.0015, temperature=350)
    words = [*bare(*BOX, "flow.gravity=9.81", *pipe), "--device", "cpu", "--output"]
    text = thermolb("run", *words, tmp_path / "run").stdout
    result = summary(tmp_path / "run")
    each = result["surface_nusselt"]
    assert f"left {each['left']:.6g}, right {each['right']:.6g}, pipe {each['pipe']:.6g}" in text
    assert f"{result['nusselt']['mean']:.6g}" not in text
    assert each["pipe"] == result["nusselt"]["hot"] and sum(each.values()) == pytest.approx(0, abs=1e-3)
    text = thermolb("converge", *words, tmp_path / "study", "--tolerance", 0.1).stdout
    assert "\nNu hot " in text and "\nNu cold " in text


def modelled(*words):
    line = re.search(r"time +about .* at (\d+) MLUPS at best, by a model .*", thermolb("check", *words).stdout)
    return int(line[1]), line[0]


def test_check_answers_for_a_card_that_is_not_here():
    cavity = (*case("cavity", "domain.cells=4096"), "--precision")
    rate, line = modelled(*cavity, "single", "--card", "RTX 4090", "--pass", 1)
    assert rate == pytest.approx(0.85 * 1008e3 / 72, rel=0.01) and "memory is the bound" in line
    assert modelled(*cavity, "single", "--card", "4090")[0] > 2 * rate
    assert "arithmetic is" in modelled(*cavity, "double", "--card", "rtx-a6000")[1]
    assert "instruction issue is" in modelled(*cavity, "single", "--card", "H100")[1]


def test_check_says_what_a_named_card_cannot_hold():
    cube = case("cube", "domain.cells=[700,700,700]")
    assert "RTX 4090 has 23.2 GiB free" in thermolb("check", *cube, "--card", "4090", status=2).stderr
    assert re.search(r"free, and [\d.]+ GiB on the host", thermolb("check", *cube, "--card", "A100").stdout)
    assert "Choose from RTX 4090" in thermolb("check", *cube, "--card", "4080", status=2).stderr


def test_check_gives_the_time_to_a_stated_end_too():
    report = thermolb("check", *case("cavity", "domain.cells=64", "run.end_time=1e4")).stdout
    assert re.search(r"if it settles by t\* = \S+, and .* to t\* = 1e\+04", report)


def test_check_times_a_slab_that_has_an_inlet_and_no_outlet():
    inlet = (f"walls.left.patches.1.{key}" for key in ("from=0.02", "to=0.03", "velocity=[0.01,0]"))
    words = bare("domain.cells=1024", "domain.size=0.05", "walls.top.outlet=true", *inlet)
    assert "in a short timing" in thermolb("check", *words, "--device", "cpu", "--threads", 1).stdout
