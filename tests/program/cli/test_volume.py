"""Three dimensions, from the command line."""

import json
import os
import re
import resource
import signal
from xml.etree import ElementTree

import h5py
import matplotlib.image
import numpy as np
import pytest
from support import (
    SMALL,
    SMALL_VOLUME,
    assert_same_fields,
    assert_same_run,
    assert_split_equals_straight,
    case,
    fields,
    launch,
    run,
    summary,
    table,
    thermolb,
    wait_for,
)

SLICES = (
    *("output.slices.1.axis=x", "output.slices.1.position=0.25", "output.slices.1.steps=100"),
    *("output.slices.2.axis=y", "output.slices.2.name=level", "output.slices.2.steps=200"),
    *("output.slices.3.axis=z", "output.slices.3.stride=2", "output.slices.3.fields=[temperature]"),
    "output.slices.3.steps=400",
)
SLICE_NAMES = ("slice_1", "level", "slice_3")
BOX = case("cube", "domain.cells=[16,13,11]", "flow.rayleigh=5e3", "walls.left.temperature=900 + 60*z/depth")


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("volume")
    run(folder, *BOX, *case("", *SLICES, "output.probes=[[0.21875,0.34375,0.15625]]")[1:], "--steps", 400)
    return folder


def test_fields_and_tables_have_three_axes(folder):
    values, result = fields(folder), summary(folder)
    spacing = result["size"][0] / 16
    with h5py.File(folder / "fields.h5") as file:
        assert file.attrs["format_version"] == 4 and file.attrs["depth"] == pytest.approx(11 * spacing)
        np.testing.assert_allclose(file["z"], (np.arange(11) + 0.5) * spacing)
    assert result["cells"] == [16, 13, 11] and values["velocity"].shape == (11, 13, 16, 3)
    assert np.all(np.diff(values["temperature"][:, 6, 0]) > 0)  # the hot wall is hotter at the front
    np.testing.assert_allclose(result["probes"][0]["velocity"], values["velocity"][2, 5, 3], 1e-5)
    assert float(table(folder / "probes.csv")[-1]["probe_1.temperature"]) == pytest.approx(
        values["temperature"][2, 5, 3]
    )
    line = [float(row["velocity_z"]) for row in table(folder / "profile-depth.csv")]
    np.testing.assert_allclose(line, values["velocity"][:, 6, 7:9, 2].mean(axis=1), atol=1e-8)

    wall = [row for row in table(folder / "local-nusselt.csv") if row["wall"] == "left"]
    assert len({(row["y"], row["z"]) for row in wall}) == 13 * 11
    assert sum(float(row["heat_flux"]) for row in wall) * spacing**2 == pytest.approx(result["heat_flow"]["left"])
    local = [float(row["nusselt"]) for row in wall]
    assert np.mean(local) == pytest.approx(result["nusselt"]["hot"])
    assert max(local) <= result["nusselt"]["hot_max"] < 1.02 * max(local)


def test_slices_are_planes_of_the_volume(folder):
    counts = {path.name: len(list(path.iterdir())) for path in (folder / "slices").iterdir() if path.is_dir()}
    assert counts == {"slice_1": 5, "level": 3, "slice_3": 2}
    whole = fields(folder)
    for name, part in (("slice_1", np.s_[:, :, 4:5]), ("level", np.s_[:, 6:7]), ("slice_3", np.s_[5:6, ::2, ::2])):
        plane = fields(folder / "slices" / name / "step-000000000400.h5")
        assert len(plane) == (1 if name == "slice_3" else 5)
        for quantity, values in plane.items():
            np.testing.assert_array_equal(values, whole[quantity][part])
        assert len(ElementTree.parse(folder / "slices" / f"{name}.xdmf").findall("Domain/Grid/Grid")) == counts[name]


@pytest.mark.parametrize("index", ["fields", "slices/slice_1", "slices/level", "slices/slice_3"])
def test_vtk_finds_each_axis_in_its_place(folder, index):
    if "THERMOLB_REQUIRE_VTK" not in os.environ:
        pytest.importorskip("vtkmodules.vtkIOXdmf2")
    from vtkmodules.util.numpy_support import vtk_to_numpy
    from vtkmodules.vtkIOXdmf2 import vtkXdmfReader

    reader = vtkXdmfReader()
    reader.SetFileName(str(folder / f"{index}.xdmf"))
    reader.UpdateTimeStep(summary(folder)["time"])
    image = reader.GetOutputDataObject(0)
    path = folder / ("fields.h5" if index == "fields" else f"{index}/step-000000000400.h5")
    with h5py.File(path) as file:
        expected = [(x, y, z) for z in file["z"] for y in file["y"] for x in file["x"]]
    np.testing.assert_allclose([image.GetPoint(i) for i in range(image.GetNumberOfPoints())], expected, 1e-6)
    for name, values in fields(path).items():
        np.testing.assert_array_equal(vtk_to_numpy(image.GetPointData().GetArray(name)).ravel(), values.ravel())


def test_quick_look_shows_the_mid_planes(folder):
    picture = matplotlib.image.imread(folder / "quick-look.png")
    assert picture.shape == (325, 400 + 16 + 275 + 16 + 400 + 188, 3)
    for left in (0, 707):  # from the front and from below
        assert np.argmax(picture[162, left]) == 0 and np.argmax(picture[162, left + 399]) == 2


def test_plot_draws_planes_walls_and_slices(folder, tmp_path):
    thermolb("plot", folder, "--output", tmp_path)
    stems = {path.stem for path in tmp_path.iterdir()}
    animations = {f"animation-{name}" for name in SLICE_NAMES}
    assert stems == {"fields", "vorticity", "profiles", "nusselt", "history", "probes", "slices", *animations}
    thermolb("plot", folder, "--figure", "fields", "--slice", "y=0.1", "--output", tmp_path / "one")
    assert (tmp_path / "one" / "fields.png").read_bytes() != (tmp_path / "fields.png").read_bytes()
    assert "reaches from 0 to 0.6875" in thermolb("plot", folder, "--slice", "z=0.9", status=2).stderr


def test_overwrite_takes_the_old_slices_away(tmp_path):
    run(tmp_path, *BOX, *case("", *SLICES)[1:], "--steps", 100)
    run(tmp_path, *BOX, "--steps", 1, "--overwrite")
    assert not [path for path in (tmp_path / "slices").rglob("*") if path.is_file()]


def test_split_run_equals_straight_run(tmp_path):
    assert_split_equals_straight(tmp_path, SMALL_VOLUME, 135, "cpu")


def test_killed_run_resumes_bit_for_bit(tmp_path):
    words = [*SMALL_VOLUME, *case("", *SLICES[:3], "output.checkpoint_interval=0.01")[1:], "--steps", 3000]
    run(tmp_path / "straight", *words)
    for step in (300, 1100):
        with launch(tmp_path / "killed", *words, "--resume") as process:
            wait_for((tmp_path / "killed" / "slices" / "slice_1" / f"step-{step:012}.h5").exists)
            process.kill()
        assert process.returncode == -signal.SIGKILL
    assert (
        "resuming from step"
        in thermolb("run", *words, "--resume", "--device", "cpu", "--output", tmp_path / "killed").stderr
    )
    assert_same_run(tmp_path / "straight", tmp_path / "killed")
    for path in (tmp_path / "straight" / "slices").rglob("*.*"):
        twin = tmp_path / "killed" / path.relative_to(tmp_path / "straight")
        if path.suffix == ".h5":
            assert_same_fields(path, twin)
        else:
            assert path.read_text() == twin.read_text()


def test_run_in_two_dimensions_is_extended_and_disturbed(tmp_path):
    run(tmp_path / "flat", *SMALL, "--steps", 500)
    words = [
        *SMALL,
        *case("", "domain.cells=[24,21,6]", "domain.periodic=[z]", f"initial.from={tmp_path / 'flat'}")[1:],
    ]
    run(tmp_path / "deep", *words, "--steps", 0)
    flat, deep = fields(tmp_path / "flat"), fields(tmp_path / "deep")
    noise = deep["temperature"] - flat["temperature"]
    assert 0.6 < np.abs(noise).max() < 0.73 and noise.std(axis=0).min() > 0  # dT / 1000
    np.testing.assert_allclose(deep["velocity"], np.broadcast_to(flat["velocity"], (6, 21, 24, 3)), atol=2e-4)
    back = [*SMALL, "--set", f"initial.from={tmp_path / 'deep'}"]
    assert "has three dimensions, and this case has two" in thermolb("check", *back, status=2).stderr


def test_grid_that_does_not_fit_is_refused_with_the_largest_that_does():
    def check(cells, status):
        def limit():
            resource.setrlimit(resource.RLIMIT_AS, (1 << 30, 1 << 30))

        words = case("cube", f"domain.cells=[{cells},{cells},{cells}]")
        return thermolb("check", *words, "--device", "cpu", status=status, preexec_fn=limit).stderr

    largest = int(re.search(r"at most (\d+) x \1 x \1 cells", check(1000, 2))[1])
    check(largest, 0)
    check(largest + 2, 2)


def test_exact_solutions_hold_across_any_axis(tmp_path):
    across_x = run(tmp_path / "x", *case("conduction-sutherland", "domain.cells=[16,4]"))["error"]["temperature"]
    walls = (
        "walls.left.temperature=",
        "walls.right.temperature=",
        "walls.back.temperature=960",
        "walls.front.temperature=240",
    )
    words = case("conduction-sutherland", "domain.cells=[4,4,16]", "domain.periodic=[x,y]", *walls)
    assert run(tmp_path / "z", *words)["error"]["temperature"] == pytest.approx(across_x, rel=0.02)
    assert "exact_temperature" in table(tmp_path / "z" / "profile-depth.csv")[0]
    words = case("paper/couette", "domain.cells=[4,32,4]", "domain.periodic=[x,z]", "numerics.scheme=")
    assert max(run(tmp_path / "couette", *words)["error"].values()) < 1e-3


def test_sweep_and_bench_take_three_dimensions(tmp_path):
    words = ["--vary", "domain.cells=[8,8,8],[8,8,12]", "--set", "flow.rayleigh=1e3", "--steps", 10]
    thermolb("sweep", *case("cube"), *words, "--device", "cpu", "--output", tmp_path)
    assert [int(row["node_updates"]) for row in table(tmp_path / "sweep.csv")] == [5120, 7680]
    words = ["--dimensions", 3, "--cells", 16, "--precision", "single", "--device", "cpu", "--seconds", 0.001]
    thermolb("bench", *words, "--json", tmp_path / "b.json")
    (record,) = json.loads((tmp_path / "b.json").read_text())["records"]
    assert (record["dimensions"], record["bytes_per_update"]) == (3, 112)
    assert "two-dimensional" in thermolb("bench", *words, "--scheme", "paper", status=2).stderr
