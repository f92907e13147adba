#include "boundary/lumped_bodies.hpp"

#include <map>
#include <set>
#include <utility>

#include "boundary/connected_regions.hpp"
#include "boundary/materials.hpp"
#include "plan/radiation.hpp"
#include "plan/solids.hpp"

namespace thermolb {
namespace {

using namespace kernels::low_mach;

/// In a step, a body moves by at most this share of the way to where its surface would pass no net heat.
constexpr double most_share_in_step = 0.1;
/// Conductors within this factor have one grade. A body is all that touches of one grade and of the better ones, so
/// copper on a board is a body, and so is the board with its copper.
constexpr double ratio_between_grades = 8;

/// Sums over a body's cells in one row, or in all.
struct Sums {
  int part;
  double conductance = 0;      // of its surface
  double capacity = 0;         // that its cells are given
  double wanted_capacity = 0;  // 0 if any will do
};

class Lumping {
 public:
  Lumping(const Problem& problem, const RunPlan& plan, const std::vector<double>& wall_conductances,
          kernels::Lattice& lattice)
      : plan_(plan),
        wall_conductances_(wall_conductances),
        lattice_(lattice),
        lists_(lattice.boundary),
        grades_(lattice.materials.size(), no_grade),
        wanted_(lattice.materials.size()),
        for_radiation_(lattice.materials.size()) {
    for (int type = first_conductor; type < std::ssize(grades_); ++type) {
      const auto& solid = conductor_of(problem, type);
      if (!solid.conductor()) continue;
      const double ratio = problem.conductivity_of(solid) / problem.fluid.conductivity;
      grades_[type] = static_cast<int>(std::floor(std::log(ratio) / std::log(ratio_between_grades)));
      wanted_[type] = plan.choices.has_light_solids ? 0 : lattice_heat_capacity(problem, plan, solid);
      for_radiation_[type] = capacity_for_radiation(problem, plan, solid);
      if (heat_capacity_as_run(problem, plan, solid) > wanted_[type]) too_heavy_.insert(grades_[type]);
    }
  }

  /// From the largest bodies to the smallest.
  void add_bodies(const Ranks& ranks) {
    for (const int grade : too_heavy_) {
      const auto is_member = [&](int type) { return grades_[type] >= grade; };
      const ConnectedRegions parts(ranks.gather(runs_of_cells(lattice_, is_member)), plan_.nodes(),
                                   lattice_.grid.periodic);
      std::map<int, int> bodies;
      for (const auto& [part, sums] : sums_of(parts, grade, ranks)) {
        if (const double gain = gain_of(sums); gain > 0) bodies[part] = add_body(gain);
      }
      for (auto& cell : lists_.conductors) {
        if (!is_member(cell.cell_type)) continue;
        const auto body = bodies.find(parts.part_of(lattice_.grid.in_lattice(cell.node)));
        if (body != bodies.end()) lists_.bodies[body->second].within = std::exchange(cell.body, body->second);
      }
    }
  }

 private:
  static constexpr int no_grade = -1000;

  /// T' for each unit of heat, beyond what the cells take by themselves.
  static double gain_of(const Sums& sums) {
    const double capacity = std::max(sums.conductance / most_share_in_step, sums.wanted_capacity);
    return capacity > 0 && capacity < 0.999 * sums.capacity ? 1 / capacity - 1 / sums.capacity : 0;
  }

  int add_body(double gain) {
    lists_.bodies.push_back({{static_cast<int>(lists_.correction_gains.size()), static_cast<float>(gain)}});
    lists_.correction_gains.push_back(1);
    return static_cast<int>(lists_.bodies.size()) - 1;
  }

  /// A e C_1 C_2 / (3 (C_1 + C_2)), over the faces toward the fluid and the conductors of a lower grade.
  double conductance_of(const ConductingNode& cell, int grade) const {
    const auto node = lattice_.grid.in_lattice(cell.node);
    const double own = lattice_.materials[cell.cell_type].sixth_capacity;
    double sum = 0;
    for (int face = 0; face < 2 * lattice_.grid.axes; ++face) {
      const int type = cell.beyond[face];
      if (type == inert_cell || grades_[type] >= grade) continue;
      const double other =
          type == fluid_cell ? plan_.physics.lattice_capacity / 6 : lattice_.materials[type].sixth_capacity;
      const int axis = face / 2;
      sum += 2 * own * other / (own + other) * plan_.lattice_grid.face_area(node, axis) /
             plan_.lattice_grid[axis].link(node[axis], face % 2 == 0 ? -1 : 1);
    }
    return sum;
  }

  double wetted_area(const ConductingNode& cell) const {
    double area = 0;
    for (int face = 0; face < 2 * lattice_.grid.axes; ++face) {
      if (cell.beyond[face] == fluid_cell)
        area += plan_.lattice_grid.face_area(lattice_.grid.in_lattice(cell.node), face / 2);
    }
    return area;
  }

  /// Row by row, so that they are the same on any number of ranks.
  std::map<int, Sums> sums_of(const ConnectedRegions& parts, int grade, const Ranks& ranks) const {
    std::vector<Sums> pieces;
    int last_row = -1;
    for (std::size_t i = 0; i < lists_.conductors.size(); ++i) {
      const auto& cell = lists_.conductors[i];
      if (grades_[cell.cell_type] < grade) continue;
      const auto node = lattice_.grid.in_lattice(cell.node);
      const int part = parts.part_of(node);
      const int row = lattice_.grid.row_of<most_axes>(cell.node);
      if (std::exchange(last_row, row) != row || pieces.back().part != part) pieces.push_back({part});
      const double volume = plan_.lattice_grid.volume(node);
      pieces.back().conductance += conductance_of(cell, grade) + wall_conductances_[i];
      pieces.back().capacity += volume / lattice_.materials[cell.cell_type].inverse_heat_capacity;
      pieces.back().wanted_capacity +=
          volume * wanted_[cell.cell_type] + wetted_area(cell) * for_radiation_[cell.cell_type];
    }
    std::map<int, Sums> all;
    for (const auto& piece : ranks.gather(pieces)) {
      auto& sums = all[piece.part];
      sums.conductance += piece.conductance;
      sums.capacity += piece.capacity;
      sums.wanted_capacity += piece.wanted_capacity;
    }
    return all;
  }

  const RunPlan& plan_;
  const std::vector<double>& wall_conductances_;
  const kernels::Lattice& lattice_;
  BoundaryLists& lists_;
  // By the type of a cell.
  std::vector<int> grades_;
  std::vector<double> wanted_, for_radiation_;  // heat capacities, for a unit of volume and of area
  std::set<int> too_heavy_;                     // the grades of the solids that hold more heat than is wanted
};

}  // namespace

void add_lumped_bodies(const Problem& problem, const RunPlan& plan, const std::vector<double>& wall_conductances,
                       kernels::Lattice& lattice, const Ranks& ranks) {
  Lumping(problem, plan, wall_conductances, lattice).add_bodies(ranks);
}

}  // namespace thermolb
