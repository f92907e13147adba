import importlib
import os
from xml.etree import ElementTree

import h5py
import matplotlib.image
import numpy as np
import pytest
from support import QUANTITIES, SMALL, case, fields, run, summary, table, thermolb

TITLE = "Cavité <1> & \"co\" 'x' $\\a$"


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("a") / 'dé jà <&> "vu"'
    overrides = ("output.snapshot_steps=400", "output.probes=[[0.3125,0.4375]]", f"title={TITLE}")
    run(folder, *SMALL, *case("", *overrides)[1:], "--steps", 1200, "--precision", "double")
    return folder


def test_fields_have_units_coordinates_and_their_case(folder):
    with h5py.File(folder / "fields.h5") as file:
        assert (file.attrs["title"], file.attrs["format_version"], file.attrs["step"]) == (TITLE, 4, 1200)
        assert "flow.rayleigh = 10000" in file.attrs["case"]
        assert file["heat_flux"].attrs["units"] == b"W/m^2"
        spacing = summary(folder)["size"][0] / 24
        np.testing.assert_allclose(file["y"], (np.arange(21) + 0.5) * spacing)
    values = fields(folder)
    np.testing.assert_allclose(values["pressure"], values["density"] * 287 * values["temperature"])
    assert values["velocity"][10, 2, 1] > 0 > values["velocity"][10, 21, 1]  # up the hot wall, down the cold one
    # Fourier's law, with Sutherland's conductivity.
    t = values["temperature"] / 600
    conductivity = summary(folder)["reference"]["conductivity"] * t**1.5 * 710.5 / (600 * t + 110.5)
    fourier = -conductivity * np.gradient(values["temperature"], spacing, axis=1)
    np.testing.assert_allclose(values["heat_flux"][3:-3, 3:-3, 0], fourier[3:-3, 3:-3], atol=0.03 * fourier.max())


def test_tables_agree_with_fields_and_summary(folder):
    result, temperature = summary(folder), fields(folder)["temperature"]
    assert float(table(folder / "history.csv")[-1]["nusselt_hot"]) == result["nusselt"]["hot"]
    assert float(table(folder / "probes.csv")[-1]["probe_1.temperature"]) == pytest.approx(temperature[10, 7])
    line = [float(row["temperature"]) for row in table(folder / "profile-horizontal.csv")]
    np.testing.assert_allclose(line, temperature[10])
    local = [float(row["nusselt"]) for row in table(folder / "local-nusselt.csv") if row["wall"] == "left"]
    assert np.mean(local) == pytest.approx(result["nusselt"]["hot"])


def test_titles_stay_text(folder):
    assert summary(folder)["title"] == TITLE
    assert ElementTree.parse(folder / "fields.xdmf").find("Domain/Grid").get("Name") == TITLE


def needs(module):
    return importlib.import_module(module) if "THERMOLB_REQUIRE_VTK" in os.environ else pytest.importorskip(module)


def frames(folder, stride=1):
    """Each time of the series, with its mesh as VTK reads it."""
    reader = needs("vtkmodules.vtkIOXdmf2").vtkXdmfReader()
    reader.SetFileName(str(folder / "fields.xdmf"))
    reader.SetStride(stride, stride, stride)
    reader.UpdateInformation()
    pipeline = needs("vtkmodules.vtkCommonExecutionModel").vtkStreamingDemandDrivenPipeline
    for time in reader.GetOutputInformation(0).Get(pipeline.TIME_STEPS()):
        reader.UpdateTimeStep(time)
        yield time, reader.GetOutputDataObject(0)


def assert_holds(data, path, stride=1, names=QUANTITIES):
    stored = fields(path)
    every = (slice(None, None, stride),) * stored["density"].ndim
    for name in names:
        read = needs("vtkmodules.util.numpy_support").vtk_to_numpy(data.GetArray(name))
        np.testing.assert_array_equal(read.ravel(), stored[name][every].ravel())


GRIDS = [(), ("domain.grading=[4,2]",), ("domain.grading=2", "domain.cells=[24,21,8]")]


@pytest.mark.parametrize("grid", GRIDS)
def test_vtk_reads_the_series(tmp_path, grid):
    folder = tmp_path / 'dé jà <&> "vu"'
    run(folder, *SMALL, *case("", "output.snapshot_steps=40", *grid)[1:], "--steps", 120)
    times, paths = np.linspace(0, summary(folder)["time"], 4), sorted((folder / "snapshots").iterdir())
    for stride in (1, 2):
        for (time, mesh), expected, path in zip(frames(folder, stride), times, paths, strict=True):
            with h5py.File(path) as file:
                place = (file["x"][7 * stride], file["y"][5 * stride], file.get("z", [0])[0])
            assert time == pytest.approx(expected) and mesh.GetPoint(5 * 24 // stride + 7) == pytest.approx(place)
            assert_holds(mesh.GetPointData(), path, stride)


@pytest.mark.parametrize("grid", GRIDS)
def test_all_frames_of_a_series_have_its_stride(tmp_path, grid):
    for stride, steps, count in ((3, 50, 3), (2, 130, 3)):
        words = case("", "output.snapshot_steps=40", f"output.stride={stride}", *grid)[1:]
        run(tmp_path, *SMALL, *words, "--steps", steps, "--resume")
        read = [(mesh.GetNumberOfPoints(), mesh) for _, mesh in frames(tmp_path)]
        assert len(read) == count and len({points for points, _ in read}) == 1
        assert_holds(read[-1][1].GetPointData(), tmp_path / "fields.h5", stride)


@pytest.mark.parametrize("grid", GRIDS)
def test_readers_of_netcdf_find_the_cells(tmp_path, grid):
    """VTK's reads the bounds' names through netCDF's C library, as text."""
    result = run(tmp_path, *SMALL, *case("", *grid)[1:], "--steps", 20)
    with needs("netCDF4").Dataset(tmp_path / "fields.h5") as file:
        assert file["temperature"].units == "K"
    with h5py.File(tmp_path / "fields.h5") as file:
        assert not file["temperature"].attrs.get_id("units").get_type().is_variable_str()
    reader = needs("vtkmodules.vtkIONetCDF").vtkNetCDFCFReader()
    reader.SetFileName(str(tmp_path / "fields.h5"))
    reader.UpdateMetaData()
    reader.SetDimensions("(z, y, x)" if len(result["size"]) == 3 else "(y, x)")
    reader.Update()
    mesh = reader.GetOutputDataObject(0)
    assert mesh.GetNumberOfPoints() == np.prod(result["cells"])
    assert_holds(mesh.GetPointData(), tmp_path, names=("density", "temperature", "pressure"))


def test_user_picks_fields_stride_and_compression(tmp_path):
    overrides = ("output.snapshot_steps=50", "output.fields=[temperature]", "output.stride=2", "output.compression=4")
    run(tmp_path, *SMALL, *case("", *overrides)[1:], "--steps", 50)
    with h5py.File(tmp_path / "snapshots" / "step-000000000050.h5") as file:
        assert set(file) == {"x", "y", "x_bounds", "y_bounds", "face", "temperature"}
        assert file["temperature"].compression == "gzip"
        np.testing.assert_array_equal(file["temperature"], fields(tmp_path)["temperature"][::2, ::2])


def test_series_ends_with_the_final_state_once(tmp_path):
    for steps, last in ((70, "fields.h5"), (100, "snapshots/step-000000000100.h5")):
        run(tmp_path, *SMALL, "--set", "output.snapshot_steps=50", "--steps", steps, "--resume")
        grids = ElementTree.parse(tmp_path / "fields.xdmf").findall("Domain/Grid/Grid")
        assert [grid.get("Name") for grid in grids] == ["step 0", "step 50", f"step {steps}"]
        assert grids[-1].find("Attribute//DataItem[@Format='HDF']").text == f"{last}:/density"


def test_quick_look_is_red_at_the_hot_wall_and_blue_at_the_cold(folder):
    picture = matplotlib.image.imread(folder / "quick-look.png")
    assert picture.shape == (700, 800 + 188, 3)
    assert np.argmax(picture[350, 1]) == 0 and np.argmax(picture[350, 798]) == 2
    assert np.argmax(picture[20, 820]) == 0 and np.argmax(picture[680, 820]) == 2  # the colour bar


def test_plot_draws_every_figure(folder, tmp_path):
    words = [*case("paper/couette", "domain.cells=[4,12]"), "--vary", "flow.mach=0.1,0.2", "--device", "cpu"]
    thermolb("sweep", *words, "--output", tmp_path)
    thermolb("plot", folder)
    thermolb("plot", tmp_path, "--figure", "mach,channel")
    drawn = {path.stem for place in (folder, tmp_path) for path in place.rglob("figures/*")}
    assert drawn == {"fields", "vorticity", "profiles", "nusselt", "history", "probes", "animation", "mach", "channel"}
    assert "holds no results" in thermolb("plot", tmp_path / "figures", status=2).stderr
