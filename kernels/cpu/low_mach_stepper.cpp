// The low-Mach scheme on the CPU: one copy of the moments, in bands of rows whose threads meet once a pass.
#include "kernels/cpu/cpu_backend.hpp"
#include "kernels/cpu/low_mach_sweep.hpp"
#include "kernels/cpu/stepper.hpp"

namespace thermolb::kernels::cpu {
namespace {

int bands_for(const Grid& grid, int threads) { return std::clamp(grid.rows / Pass::deepest, 1, threads); }

/// A band steps `depth` rows of each neighbour again, and keeps two copies of them. Both should be a small share of it.
int depth_for(const Grid& grid, int threads, int wanted) {
  const int bands = bands_for(grid, threads);
  const int worthwhile = bands > 1 || grid.is_open()
                             ? std::max(grid.rows / bands / 24, std::min(grid.rows / bands / 4, 4))
                             : Pass::deepest;
  const int possible = std::min({Pass::deepest, grid.rows, grid.periodic_x ? grid.columns : Pass::deepest});
  return std::clamp(wanted > 0 ? wanted : worthwhile, 1, possible);
}

Offset edges_size(const Grid& grid, int depth) { return Offset{4} * depth * grid.row_stride() + grid.margin; }

template <class Scalar>
class LowMachStepper final : public Stepper<Scalar> {
 public:
  explicit LowMachStepper(const Workplace& workplace)
      : workplace_(workplace),
        grid_(workplace.lattice.grid),
        plan_{workplace.lattice,
              low_mach::Model<2, Scalar>(workplace.lattice.physics),
              with_instruction_set(instruction_set(),
                                   [&]<InstructionSet Set> {
                                     return low_mach_rows<Set, Scalar>(low_mach::fluid_of(workplace.lattice.physics));
                                   }),
              workplace.lattice.template rounded_boundaries<Scalar>(),
              workplace.lattice.first_boundary_of_rows(),
              workplace.cache_bytes},
        bands_(bands_for(grid_, workplace.team.size())),
        memory_(allocate(grid_.size() * sizeof(Scalar))),
        state_(reinterpret_cast<Scalar*>(memory_.get())) {
    touch_rows(workplace_.team, state_, grid_);
  }

  Scalar* state() override { return state_; }

  void refresh() override {
    for (int band = 0; band < bands_; ++band) copy_edges(band, turn_);
    exchange_halo(workplace_, state_, grid_.halo(depth_), [] {});
  }

  int choose_depth(int wanted) const override { return depth_for(grid_, workplace_.team.size(), wanted); }

  void use_depth(int depth) override {
    depth_ = depth;
    sweeps_.clear();
    edges_.clear();
    for (int band = 0; band < bands_; ++band) {
      sweeps_.push_back(std::make_unique<Sweep<Scalar>>(plan_, first_row(band), first_row(band + 1), depth));
      if (band > 0) edges_.push_back(allocate(edges_size(grid_, depth) * sizeof(Scalar)));
    }
  }

  void advance(std::int64_t steps) override {
    for (; steps > 0; steps -= depth_) {
      workplace_.team.run([&](int band) {
        if (band >= bands_) return;
        sweeps_[band]->run(state_, surroundings(band), static_cast<int>(std::min<std::int64_t>(steps, depth_)));
        copy_edges(band, 1 - turn_);
      });
      turn_ = 1 - turn_;
      exchange_halo(workplace_, state_, grid_.halo(depth_), [] {});
    }
  }

  void observe_row(int y, Scalar* quantities) const override {
    plan_.kernels.observe(state_ + grid_.node(0, y), quantities, grid_.columns, grid_.pitch, plan_.model);
  }

  std::vector<double> slot_heat() const override {
    std::vector<Scalar> heat(workplace_.lattice.first_slot.back());
    for (const auto& walls : plan_.boundaries) {
      if (!walls.passes_heat()) continue;
      const auto node =
          low_mach::Moments<2, Scalar>::load(state_ + grid_.node(walls.node[0], walls.node[1]), grid_.pitch);
      low_mach::measure_heat(walls, node, plan_.model, heat.data());
    }
    return {heat.begin(), heat.end()};
  }

 private:
  int first_row(int band) const { return static_cast<int>(Offset{grid_.rows} * band / bands_); }

  /// In a copy of the rows around the cut below a band, the band's first row. The bands read one copy while they write
  /// the other.
  Scalar* cut(int band, int turn) const {
    return reinterpret_cast<Scalar*>(edges_[band - 1].get()) + grid_.margin +
           Offset{2 * turn + 1} * depth_ * grid_.row_stride();
  }

  void copy_edges(int band, int turn) const {
    const Offset size = Offset{depth_} * grid_.row_stride();
    if (band > 0) std::copy_n(state_ + grid_.node(0, first_row(band)), size, cut(band, turn));
    if (band + 1 < bands_)
      std::copy_n(state_ + grid_.node(0, first_row(band + 1)) - size, size, cut(band + 1, turn) - size);
  }

  typename Sweep<Scalar>::Surroundings surroundings(int band) const {
    return {band > 0           ? cut(band, turn_)
            : grid_.open_below ? state_ + grid_.node(0, 0)
                               : nullptr,
            band + 1 < bands_  ? cut(band + 1, turn_)
            : grid_.open_above ? state_ + grid_.node(0, grid_.rows)
                               : nullptr};
  }

  Workplace workplace_;
  Grid grid_;
  SweepPlan<Scalar> plan_;
  int bands_, depth_ = 0, turn_ = 0;
  std::shared_ptr<std::byte> memory_;
  Scalar* state_;
  std::vector<std::unique_ptr<Sweep<Scalar>>> sweeps_;
  std::vector<std::shared_ptr<std::byte>> edges_;  // of each cut between two bands
};

}  // namespace

template <class Scalar>
std::unique_ptr<Stepper<Scalar>> make_low_mach_stepper(const Workplace& workplace) {
  return std::make_unique<LowMachStepper<Scalar>>(workplace);
}

template <class Scalar>
double low_mach_bytes(const Grid& grid, int threads, Pass wanted) {
  const int bands = bands_for(grid, threads);
  const int depth = depth_for(grid, threads, wanted.depth);
  return static_cast<double>(sizeof(Scalar) * (grid.size() + (bands - 1) * edges_size(grid, depth) +
                                               bands * Sweep<Scalar>::scratch_size(grid.rows / bands + 1, depth)));
}

template std::unique_ptr<Stepper<float>> make_low_mach_stepper(const Workplace&);
template std::unique_ptr<Stepper<double>> make_low_mach_stepper(const Workplace&);
template double low_mach_bytes<float>(const Grid&, int, Pass);
template double low_mach_bytes<double>(const Grid&, int, Pass);

}  // namespace thermolb::kernels::cpu
