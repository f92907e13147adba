#include "solver/initial_state.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "base/errors.hpp"
#include "io/field_file.hpp"
#include "io/result_folder.hpp"
#include "kernels/low_mach/compose.hpp"

namespace thermolb {
namespace {

/// Temperature and pressure over their reference values, and velocity over U_ref.
struct Point {
  double temperature, pressure;
  kernels::Vec2<double> velocity;

  bool operator==(const Point& other) const {
    return temperature == other.temperature && pressure == other.pressure && velocity.x == other.velocity.x &&
           velocity.y == other.velocity.y;
  }
};

FieldFileIndex initial_index(const Problem& problem, fs::path path) {
  if (fs::is_directory(path)) path /= result::fields;
  try {
    if (!fs::exists(path)) fail("there is no {}", path.string());
    auto index = read_field_index(path);
    const auto has = [&](Component first) {
      return std::any_of(index.quantities.begin(), index.quantities.end(),
                         [&](const Quantity& q) { return q.first == first; });
    };
    if (!has(temperature) || !has(velocity_x)) fail("{} lacks the temperature or the velocity", path.string());
    return index;
  } catch (const std::runtime_error& error) {
    refuse("{}: {}. {} must name a run's folder or one of its field files.", problem.source.origin(key::initial_from),
           error.what(), key::initial_from);
  }
}

/// Another run's fields, stretched over this domain.
class EarlierRun {
 public:
  EarlierRun(const Solver& solver, const fs::path& path) : extent_(solver.problem().domain.extent) {
    const auto index = initial_index(solver.problem(), path);
    const auto attribute = [&](const char* name) { return read_field_attribute(index.path, name); };
    size_ = {attribute("width"), attribute("height")};
    temperature_ = attribute("reference_temperature");
    velocity_ = attribute("reference_velocity");
    pressure_ = attribute("reference_pressure");
    mean_pressure_ = attribute("mean_pressure");
    // The pressure's variations go with the square of the Mach number that is run.
    squeeze_ = std::min(std::pow(solver.plan().mach / attribute("mach"), 2), 4.0);

    const auto& grid = solver.grid();
    const auto source_row = [&](int row, int margin) {
      const double y = position_of(solver.problem(), solver.plan(), 0, row)[1] / extent_[1] * size_[1];
      return std::clamp(static_cast<int>((y - index.y.origin) / index.y.spacing) + margin, 0, index.y.points - 1);
    };
    const int first = source_row(grid.first_row, -2);
    fields_ = read_field_rows(index, first, source_row(grid.first_row + grid.rows, 2) + 1 - first);
  }

  /// Where the earlier run had a solid, the fluid starts at rest.
  Point at(const Pair& position) const {
    const auto value = [&](Component component, double fallback) {
      const double found =
          fields_.interpolate(component, position[0] / extent_[0] * size_[0], position[1] / extent_[1] * size_[1]);
      return std::isnan(found) ? fallback : found;
    };
    return {std::max(value(temperature, temperature_) / temperature_, 0.1),
            (mean_pressure_ + squeeze_ * (value(pressure, mean_pressure_) - mean_pressure_)) / pressure_,
            {value(velocity_x, 0) / velocity_, value(velocity_y, 0) / velocity_}};
  }

 private:
  Pair extent_, size_{};
  double temperature_, velocity_, pressure_, mean_pressure_, squeeze_;
  Fields fields_;
};

/// In [-1, 1), from the seed and the node alone, so that slabs agree. The mixing is SplitMix64's.
double noise(std::uint64_t seed, std::uint64_t node) {
  std::uint64_t bits = (seed * 0x100000001b3ULL + node + 1) * 0x9e3779b97f4a7c15ULL;
  bits = (bits ^ (bits >> 30)) * 0xbf58476d1ce4e5b9ULL;
  bits = (bits ^ (bits >> 27)) * 0x94d049bb133111ebULL;
  return std::ldexp(static_cast<double>((bits ^ (bits >> 31)) >> 11), -52) - 1;
}

/// In K. A layer heated from below would keep its perfect symmetry, and so never start to convect.
double perturbation(const Problem& problem, const RunPlan& plan) {
  if (problem.initial.perturbation) return *problem.initial.perturbation;
  const bool level = std::fmod(problem.flow.tilt, 90) == 0;
  if (!problem.flow.buoyant || !level || problem.initial.states_temperature || problem.initial.from) return 0;
  const int sideways = std::fmod(problem.flow.tilt, 180) == 0 ? 0 : 1;
  const bool stirred = std::any_of(problem.surfaces.begin(), problem.surfaces.end(), [&](const Surface& surface) {
    return surface.side && normal_axis(*surface.side) == sideways && (surface.temperature || surface.heat_flux);
  });
  return stirred ? 0 : 1e-3 * plan.scales.temperature;
}

kernels::Vec2<double> staggered(const kernels::Vec2<double>& vector, int x, int y) {
  return {x % 2 == 0 ? vector.x : -vector.x, y % 2 == 0 ? vector.y : -vector.y};
}

/// Between bounce-back walls, the lattice keeps the sum of (-1)^x jx, and that of (-1)^y jy, for ever, changing only
/// its sign at each step. What the initial state has of them would stay in the Nusselt number, so it is taken out.
struct Content {
  double mass = 0;
  kernels::Vec2<double> staggered_momentum{0, 0};

  Content operator+(const Content& other) const {
    return {mass + other.mass, staggered_momentum + other.staggered_momentum};
  }
};

class InitialState {
 public:
  InitialState(const Solver& solver, const std::optional<GridTrend>& trend)
      : solver_(solver),
        paper_(solver.plan().physics),
        low_mach_(solver.plan().physics),
        substance_(solver.plan().physics.eos, solver.plan().physics.fluid),
        perturbation_(perturbation(solver.problem(), solver.plan()) / solver.plan().units.temperature),
        seed_(solver.problem().initial.seed) {
    if (const auto& from = solver.problem().initial.from) earlier_.emplace(solver, *from);
    if (!trend) return;
    coarser_.emplace(solver, trend->coarser);
    trend_weight_ = trend->weight;
  }

  /// Calls use(x, point, whether it differs from the last) for the fluid nodes of a row.
  template <class Use>
  void for_row(int y, Use use) const {
    std::optional<Point> last;
    for (int x = 0; x < solver_.grid().columns; ++x) {
      if (solver_.is_solid(x, y)) continue;
      const auto point = point_at(x, y + solver_.grid().first_row);
      use(x, point, !(last == point));
      last = point;
    }
  }

  double density(const Point& point) const {
    if (const auto density = substance_.density(point.pressure * paper_.reference_pressure, point.temperature, 1))
      return *density;
    refuse("{}: the initial state is not one that this fluid can have. Check the [initial] table.",
           solver_.problem().source.file.string());
  }

  /// Sets the values that memory holds for a node.
  void compose(const Point& point, double density, std::span<double> values) const {
    const auto velocity = solver_.plan().lattice_velocity * point.velocity;
    if (!solver_.plan().is_paper()) {
      kernels::low_mach::compose<2>({density, point.temperature, {{velocity.x, velocity.y}}}, low_mach_)
          .store(values.data(), 1);
      return;
    }
    using namespace kernels::paper;
    const auto state = prescribed_state(density - 1, velocity, point.temperature, paper_);
    const auto node = collide(kernels::paper::compose(state, {}, paper_), {0, 0}, paper_);
    std::ranges::copy(node.density.value, values.begin());
    std::ranges::copy(node.energy.value, values.begin() + first_energy_value);
    if (paper_.cubic_corrections) values[density_value] = node.density.sum();
  }

 private:
  Point point_at(int x, int row) const {
    const auto& problem = solver_.problem();
    const auto& initial = problem.initial;
    const auto position = position_of(problem, solver_.plan(), x, row);
    const double per_speed = solver_.plan().scales.speed_unit / solver_.plan().scales.velocity;
    Point point = earlier_
                      ? earlier_->at(position)
                      : Point{initial.temperature(position) / problem.fluid.temperature,
                              initial.pressure ? (*initial.pressure)(position) / problem.fluid.reference.pressure : 1,
                              {per_speed * initial.velocity[0](position), per_speed * initial.velocity[1](position)}};
    if (coarser_) {
      const auto before = coarser_->at(position);
      point = {std::lerp(point.temperature, before.temperature, -trend_weight_),
               std::lerp(point.pressure, before.pressure, -trend_weight_),
               point.velocity + trend_weight_ * (point.velocity - before.velocity)};
    }
    point.temperature += perturbation_ * noise(seed_, kernels::Offset{row} * solver_.grid().columns + x);
    return point;
  }

  const Solver& solver_;
  kernels::paper::Model<double> paper_;
  kernels::low_mach::Model<2, double> low_mach_;
  Substance substance_;
  double perturbation_;
  std::uint64_t seed_;
  std::optional<EarlierRun> earlier_, coarser_;
  double trend_weight_ = 0;
};

}  // namespace

void check_initial_fields(const Problem& problem) {
  if (problem.initial.from) initial_index(problem, *problem.initial.from);
}

void set_initial_state(Solver& solver, const std::optional<GridTrend>& trend) {
  const auto& grid = solver.grid();
  std::optional<InitialState> initial;
  std::vector<Content> rows(grid.rows);  // summed row by row, so that the total is the same on any number of ranks
  solver.ranks().together([&] {
    initial.emplace(solver, trend);
    for (int y = 0; y < grid.rows; ++y) {
      double density = 0;
      initial->for_row(y, [&](int x, const Point& point, bool changed) {
        if (changed) density = initial->density(point);
        rows[y] = rows[y] + Content{density, staggered(density * point.velocity, x, grid.first_row + y)};
      });
    }
  });
  rows = solver.ranks().gather(rows);
  const auto total = std::accumulate(rows.begin(), rows.end(), Content{});
  auto zigzag = 1 / solver.fluid_nodes() * total.staggered_momentum;
  const auto conserved = [&](int axis) {
    return !solver.plan().is_paper() &&
           !(solver.problem().domain.periodic.at(axis) && solver.plan().nodes.at(axis) % 2 == 1);
  };
  zigzag = {conserved(0) ? zigzag.x : 0, conserved(1) ? zigzag.y : 0};

  for (int y = 0; y < grid.rows; ++y) {
    std::vector<double> row(static_cast<std::size_t>(grid.values) * grid.columns);
    std::vector<double> node(grid.values);
    initial->for_row(y, [&](int x, Point point, bool changed) {
      if (changed || dot(zigzag, zigzag) > 0) {
        const double density = initial->density(point);
        point.velocity = point.velocity - 1 / density * staggered(zigzag, x, grid.first_row + y);
        initial->compose(point, density * solver.fluid_nodes() / total.mass, node);
      }
      for (int value = 0; value < grid.values; ++value) row[value * grid.columns + x] = node[value];
    });
    solver.load_row(y, row);
  }
  solver.finish_loading(0);
}

}  // namespace thermolb
