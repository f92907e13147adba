// The public C++ interface as thermolb._core. python/thermolb gives it a Python face.
#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <nanobind/stl/filesystem.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/vector.h>

#include <chrono>

#include "thermolb/thermolb.hpp"

namespace thermolb {
namespace {

namespace nb = nanobind;
using Unlocked = nb::call_guard<nb::gil_scoped_release>;
using Values = nb::ndarray<const double, nb::c_contig, nb::device::cpu>;

/// Lets work run without the interpreter's lock. What Python raises meanwhile stops the work, and is raised after it.
class Unlocking {
 public:
  template <class Work>
  auto during(Work work) {
    auto result = [&] {
      const nb::gil_scoped_release unlocked;
      return work();
    }();
    if (raised_) throw std::move(*raised_);
    return result;
  }

  template <class Call>
  void call_python(Call call) {
    const nb::gil_scoped_acquire lock;
    try {
      call();
    } catch (nb::python_error& error) {
      if (!raised_) raised_.emplace(std::move(error));
    }
  }

  /// It runs the handlers of signals, though not too often: taking the lock can cost a switch of threads.
  Interruption interruption() {
    return [this] {
      if (Clock::now() - asked_ > std::chrono::milliseconds(50)) {
        call_python([] {
          if (PyErr_CheckSignals() != 0) throw nb::python_error();
        });
        asked_ = Clock::now();
      }
      return raised_.has_value();
    };
  }

 private:
  using Clock = std::chrono::steady_clock;
  std::optional<nb::python_error> raised_;
  Clock::time_point asked_ = Clock::now();
};

/// Returns work(options), which prints through Python.
template <class Work>
auto with_hooks(RunOptions options, const nb::callable& print, Work work) {
  Unlocking unlocking;
  options.interruption = unlocking.interruption();
  options.print = [&](bool is_progress, const std::string& text) {
    unlocking.call_python([&] { print(is_progress, nb::bytes(text.data(), text.size())); });
  };
  return unlocking.during([&] { return work(options); });
}

nb::ndarray<nb::numpy, double> field_of(Simulation& simulation, Field which) {
  auto values = std::make_unique<std::vector<double>>();
  {
    const nb::gil_scoped_release unlocked;
    *values = simulation.field(which).values;
  }
  const nb::capsule owner(values.get(), [](void* held) noexcept { delete static_cast<std::vector<double>*>(held); });
  auto* owned = values.release();
  return {owned->data(), {owned->size()}, owner};
}

void bind_case(nb::module_& module) {
  nb::class_<Case>(module, "Case")
      .def(nb::init<>())
      .def(nb::init<const Case&>())
      .def_static("load", &Case::load)
      .def_static("parse_as", &Case::parse_as)
      .def("set", [](Case& self, const std::string& key, const std::string& value) { self.set(key, value); })
      .def("to_toml", &Case::to_toml)
      .def("name", &Case::name);

  nb::enum_<Precision>(module, "Precision")
      .value("auto", Precision::automatic)
      .value("single", Precision::single_precision)
      .value("double", Precision::double_precision);
  nb::class_<Options>(module, "Options").def(nb::init<std::string, Precision, int>());
}

void bind_simulation(nb::module_& module) {
  nb::enum_<Field>(module, "Field")
      .value("density", Field::density)
      .value("temperature", Field::temperature)
      .value("pressure", Field::pressure)
      .value("velocity_x", Field::velocity_x)
      .value("velocity_y", Field::velocity_y)
      .value("velocity_z", Field::velocity_z)
      .value("heat_flux_x", Field::heat_flux_x)
      .value("heat_flux_y", Field::heat_flux_y)
      .value("heat_flux_z", Field::heat_flux_z);

  nb::class_<Simulation>(module, "Simulation")
      .def(nb::init<const Case&, const Options&>(), Unlocked())
      .def("step",
           [](Simulation& self, std::int64_t steps) {
             Unlocking unlocking;
             return unlocking.during([&] {
               self.advance(steps, unlocking.interruption());
               return self.steps();
             });
           })
      .def("run_to_steady_state",
           [](Simulation& self, std::int64_t most_steps) {
             Unlocking unlocking;
             return unlocking.during([&] { return self.settle(most_steps, unlocking.interruption()); });
           })
      .def("steps", &Simulation::steps)
      .def("time_step", [](const Simulation& self) { return self.plan().time_step; })
      .def("warnings", [](const Simulation& self) { return self.plan().warnings; })
      .def("coordinates", &Simulation::coordinates)
      .def("cell_widths", &Simulation::cell_widths)
      .def("summary_json", &Simulation::summary_json, Unlocked())
      .def("field", field_of)
      .def("check_field",
           [](const Simulation& self, Field which, const Values& values) {
             self.check_field(which, {values.data(), values.size()});
           })
      .def(
          "set_field",
          [](Simulation& self, Field which, const Values& values) {
            self.set_field(which, {values.data(), values.size()});
          },
          Unlocked());
}

void bind_runs(nb::module_& module) {
  nb::class_<RunOptions>(module, "RunOptions")
      .def(nb::init<std::filesystem::path, Options, bool, bool, std::optional<double>>());
  module.def("run", [](const Case& description, const RunOptions& options, const nb::callable& print,
                       std::optional<std::int64_t> steps) {
    return with_hooks(options, print, [&](const RunOptions& hooked) { return run(description, hooked, steps); });
  });
  module.def("converge", [](const Case& description, const RunOptions& options, const nb::callable& print,
                            double tolerance, std::optional<int> most_cells) {
    return with_hooks(options, print,
                      [&](const RunOptions& hooked) { return converge(description, hooked, tolerance, most_cells); });
  });
  nb::class_<SweepOptions>(module, "SweepOptions")
      .def(nb::init<decltype(SweepOptions::vary), decltype(SweepOptions::pair), std::optional<double>,
                    std::optional<int>, int, bool, std::optional<std::int64_t>>());
  module.def("sweep", [](const Case& description, const RunOptions& options, const nb::callable& print,
                         const SweepOptions& points) {
    return with_hooks(options, print, [&](const RunOptions& hooked) { return sweep(description, hooked, points); });
  });
}

/// As the classes of thermolb.errors, which need no compiled code.
void translate(const std::exception_ptr& thrown, void* /*payload*/) {
  const auto raise = [](const char* name, std::string_view message) {
    const auto text = nb::steal(PyUnicode_DecodeUTF8(message.data(), std::ssize(message), "replace"));
    PyErr_SetObject(nb::module_::import_("thermolb.errors").attr(name).ptr(), text.ptr());
  };
  try {
    std::rethrow_exception(thrown);
  } catch (const BadInput& error) {
    raise("BadInput", error.what());
  } catch (const Diverged& error) {
    raise("Diverged", error.what());
  }
}

}  // namespace
}  // namespace thermolb

NB_MODULE(_core, module) {
  nanobind::register_exception_translator(thermolb::translate);
  thermolb::bind_case(module);
  thermolb::bind_simulation(module);
  thermolb::bind_runs(module);
}
