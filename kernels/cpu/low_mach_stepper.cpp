// The low-Mach scheme on the CPU: one copy of the moments, in bands of layers whose threads meet once a pass.
#include "kernels/cpu/cpu_backend.hpp"
#include "kernels/cpu/low_mach_strips.hpp"
#include "kernels/cpu/low_mach_tiles.hpp"
#include "kernels/cpu/stepper.hpp"

namespace thermolb::kernels::cpu {
namespace {

template <int Axes, class Scalar>
using Sweep = std::conditional_t<Axes == 2, StripSweep<Scalar>, TileSweep<Scalar>>;

int bands_for(const SlabLayout& grid, int threads) { return std::clamp(grid.layers() / Pass::deepest, 1, threads); }

/// A band steps `depth` rows of each neighbour again, and keeps two copies of them. Both should be a small share of it.
template <class Scalar>
int depth_for(const SlabLayout& grid, int threads, int wanted, Offset cache_bytes) {
  const int bands = bands_for(grid, threads);
  if (grid.axes == 3) return TileShape<Scalar>::depth_for(grid, bands, wanted, cache_bytes);
  const int worthwhile = bands > 1 || grid.is_open()
                             ? std::max(grid.rows() / bands / 24, std::min(grid.rows() / bands / 4, 4))
                             : Pass::deepest;
  const int possible = std::min({Pass::deepest, grid.rows(), grid.periodic[0] ? grid.columns() : Pass::deepest});
  return std::clamp(wanted > 0 ? wanted : worthwhile, 1, possible);
}

Offset edges_size(const SlabLayout& grid, int depth) { return Offset{4} * depth * grid.layer_stride() + grid.margin; }

template <int Axes, class Scalar>
class LowMachStepper final : public Stepper<Scalar> {
 public:
  explicit LowMachStepper(const Workplace& workplace)
      : workplace_(workplace),
        grid_(workplace.lattice.grid),
        plan_{workplace.lattice,
              low_mach::Model<Axes, Scalar>(workplace.lattice.physics),
              low_mach_rows_for<Axes, Scalar>(workplace.lattice.physics),
              workplace.lattice.template rounded_walls<Axes, Scalar>(),
              workplace.lattice.template first_walls_of_rows<Axes>(),
              workplace.cache_bytes},
        bands_(bands_for(grid_, workplace.team.size())),
        memory_(allocate(grid_.size() * sizeof(Scalar))),
        state_(reinterpret_cast<Scalar*>(memory_.get())),
        boundary_pass_(make_boundary_pass(workplace, plan_.cells.metric(), plan_.boundaries.data())) {
    touch_rows(workplace_.team, state_, grid_);
  }

  Scalar* state() override { return state_; }

  void refresh() override {
    for (int band = 0; band < bands_; ++band) copy_edges(band, turn_);
    exchange_halo(workplace_, state_, grid_.halo(depth_), [] {});
  }

  BoundaryPass<Scalar>* boundary_pass() override { return boundary_pass_.get(); }

  int choose_depth(int wanted) const override {
    return depth_for<Scalar>(grid_, workplace_.team.size(), has_lists() ? 1 : wanted, plan_.cache_bytes);
  }

  void use_depth(int depth) override {
    depth_ = depth;
    sweeps_.clear();
    edges_.clear();
    for (int band = 0; band < bands_; ++band) {
      sweeps_.push_back(std::make_unique<Sweep<Axes, Scalar>>(plan_, first_layer(band + 1) - first_layer(band), depth));
      if (band > 0) edges_.push_back(allocate(edges_size(grid_, depth) * sizeof(Scalar)));
    }
  }

  void advance(std::int64_t steps) override {
    if (has_lists()) return advance_with_lists(steps);
    for (; steps > 0; steps -= depth_) {
      workplace_.team.run([&](int band) {
        if (band >= bands_) return;
        sweeps_[band]->run(layers_of(band), static_cast<int>(std::min<std::int64_t>(steps, depth_)));
        copy_edges(band, 1 - turn_);
      });
      turn_ = 1 - turn_;
      exchange_halo(workplace_, state_, grid_.halo(depth_), [] {});
    }
  }

  void observe_row(int row, Scalar* components) const override {
    const Index first = grid_.index(0, row);
    plan_.kernels.observe(state_ + grid_.node(0, row), plan_.cells.from(0, first[1], first[2]), components,
                          grid_.columns(), grid_.pitch, plan_.model);
  }

  std::vector<double> slot_heat() const override {
    std::vector<Scalar> heat(workplace_.lattice.first_slot.back());
    measure_walls(heat);
    if (boundary_pass_) boundary_pass_->measure(state_, heat.data());
    return {heat.begin(), heat.end()};
  }

 private:
  bool has_lists() const { return boundary_pass_ && boundary_pass_->acts(); }

  void measure_walls(std::vector<Scalar>& slots) const {
    workplace_.team.for_each(static_cast<int>(plan_.boundaries.size()), [&](int i, int /*share*/) {
      const auto& walls = plan_.boundaries[i];
      if (!walls.passes_heat()) return;
      const auto node = low_mach::Moments<Axes, Scalar>::load(
          state_ + grid_.node(walls.node[0], grid_.row_of<Axes>(walls.node)), grid_.pitch);
      low_mach::measure_heat(walls, node, plan_.cells.metric(), plan_.model, slots.data());
    });
  }

  void integrate_flows() {
    const auto& lattice = workplace_.lattice;
    slots_.resize(lattice.first_slot.back());
    measure_walls(slots_);
    boundary_pass_->measure_flows(slots_.data());
    for (std::size_t i = 0; i < workplace_.integrals.size(); ++i)
      workplace_.integrals[i] += lattice.sum_of_range(lattice.integrated_ranges[i], slots_);
  }

  void advance_with_lists(std::int64_t steps) {
    for (; steps > 0; --steps) {
      boundary_pass_->begin_batch(1);
      boundary_pass_->prepare(state_, 0);
      if (!workplace_.integrals.empty()) integrate_flows();
      workplace_.team.for_each(bands_, [&](int band, int /*share*/) { sweeps_[band]->run(layers_of(band), 1); });
      boundary_pass_->apply(state_);
      refresh();
    }
  }

  int first_layer(int band) const { return static_cast<int>(Offset{grid_.layers()} * band / bands_); }

  /// In a copy of the layers around the cut below a band, the band's first layer. The bands read one copy while they
  /// write the other.
  Scalar* cut(int band, int turn) const {
    return reinterpret_cast<Scalar*>(edges_[band - 1].get()) + grid_.margin +
           Offset{2 * turn + 1} * depth_ * grid_.layer_stride();
  }

  void copy_edges(int band, int turn) const {
    const Offset size = depth_ * grid_.layer_stride();
    if (band > 0) std::copy_n(state_ + grid_.layer(first_layer(band)), size, cut(band, turn));
    if (band + 1 < bands_)
      std::copy_n(state_ + grid_.layer(first_layer(band + 1)) - size, size, cut(band + 1, turn) - size);
  }

  Layers<Scalar> layers_of(int band) const {
    const int begin = first_layer(band);
    const int end = first_layer(band + 1);
    const auto ghosts = [&](bool is_open, int layer) { return is_open ? state_ + grid_.layer(layer) : nullptr; };
    return {begin,
            end,
            state_ + grid_.layer(begin),
            band > 0 ? cut(band, turn_) : ghosts(grid_.open_below, begin),
            band + 1 < bands_ ? cut(band + 1, turn_) : ghosts(grid_.open_above, end),
            grid_.layer_stride()};
  }

  Workplace workplace_;
  SlabLayout grid_;
  SweepPlan<Axes, Scalar> plan_;
  int bands_, depth_ = 0, turn_ = 0;
  std::shared_ptr<std::byte> memory_;
  Scalar* state_;
  std::unique_ptr<BoundaryPass<Scalar>> boundary_pass_;
  std::vector<Scalar> slots_;
  std::vector<std::unique_ptr<Sweep<Axes, Scalar>>> sweeps_;
  std::vector<std::shared_ptr<std::byte>> edges_;  // of each cut between two bands
};

}  // namespace

template <class Scalar>
std::unique_ptr<Stepper<Scalar>> make_low_mach_stepper(const Workplace& workplace) {
  return with_axes(workplace.lattice.grid.axes, [&]<int Axes>() -> std::unique_ptr<Stepper<Scalar>> {
    return std::make_unique<LowMachStepper<Axes, Scalar>>(workplace);
  });
}

template <class Scalar>
double low_mach_bytes(const SlabLayout& grid, int threads, Pass wanted) {
  const int bands = bands_for(grid, threads);
  const auto cache = static_cast<Offset>(cache_bytes());
  const int depth = depth_for<Scalar>(grid, threads, wanted.depth, cache);
  const Offset scratch = with_axes(grid.axes, [&]<int Axes> {
    return Sweep<Axes, Scalar>::scratch_size(grid, grid.layers() / bands + 1, depth, cache);
  });
  return sizeof(Scalar) * static_cast<double>(grid.size() + (bands - 1) * edges_size(grid, depth) + bands * scratch);
}

template std::unique_ptr<Stepper<float>> make_low_mach_stepper(const Workplace&);
template std::unique_ptr<Stepper<double>> make_low_mach_stepper(const Workplace&);
template double low_mach_bytes<float>(const SlabLayout&, int, Pass);
template double low_mach_bytes<double>(const SlabLayout&, int, Pass);

}  // namespace thermolb::kernels::cpu
