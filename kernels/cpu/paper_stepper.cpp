// The paper's scheme on the CPU: two copies of the populations, stepped tile by tile.
#include <array>

#include "kernels/cpu/host.hpp"
#include "kernels/cpu/paper_rows.hpp"
#include "kernels/cpu/paper_tiling.hpp"
#include "kernels/cpu/stepper.hpp"

namespace thermolb::kernels::cpu {
namespace {

template <class Scalar>
class PaperStepper final : public Stepper<Scalar> {
 public:
  explicit PaperStepper(const Workplace& workplace)
      : workplace_(workplace),
        lattice_(workplace.lattice),
        grid_{lattice_.grid},
        model_(lattice_.physics),
        kernels_(with_instruction_set(instruction_set(), []<InstructionSet Set> { return paper_rows<Set, Scalar>(); })),
        tiling_(tiling_for(1)),
        memory_(allocate(2 * grid_.size() * sizeof(Scalar))) {
    buffers_[0] = reinterpret_cast<Scalar*>(memory_.get());
    buffers_[1] = buffers_[0] + grid_.size();
    for (Scalar* buffer : buffers_) touch_rows(workplace_.team, buffer, grid_);
    for (int y = 0; y < grid_.rows(); ++y)
      wall_nodes_.push_back(lattice_.wall_nodes_between(grid_.node(0, y), grid_.node(0, y + 1)));
  }

  Scalar* state() override { return buffers_[0]; }

  void refresh() override {
    for (int y = 0; y < grid_.rows(); ++y) wrap(buffers_[0], y);
    exchange_halo(workplace_, buffers_[0], grid_.crossing_halo(), [] {});
  }

  int choose_depth(int wanted) const override { return tiling_for(wanted).depth(); }
  void use_depth(int depth) override { tiling_ = tiling_for(depth); }

  void advance(std::int64_t steps) override {
    const FlushDenormals flush;
    for (; steps > 0; steps -= tiling_.depth())
      advance_block(static_cast<int>(std::min<std::int64_t>(steps, tiling_.depth())));
  }

  void observe_row(int y, Scalar* components) const override {
    kernels_.observe(buffers_[0] + grid_.node(0, y), components, grid_.columns(), grid_, model_);
    for (const auto& wall : wall_nodes_[y]) {
      const auto seen = observe(reconstruct(wall, buffers_[0], grid_, model_), model_);
      for (int i = 0; i < observed_values<2>; ++i) components[i * grid_.pitch + wall.x] = seen[i];
    }
  }

  std::vector<double> slot_heat() const override {
    std::vector<double> heat(lattice_.first_slot.back());
    for (const auto& wall : lattice_.wall_nodes) {
      if (wall.slot >= 0) heat[wall.slot] = heat_entering(wall, buffers_[0], grid_, model_);
    }
    return heat;
  }

 private:
  /// A wall node reads the populations that reach the next one or two nodes.
  Tiling tiling_for(int depth) const {
    return {grid_, 1 + lattice_.physics.wall_order, workplace_.team.size(), depth, workplace_.cache_bytes};
  }

  void wrap(Scalar* populations, int y) const {
    for (int value = 0; grid_.periodic[0] && value < grid_.values; ++value) wrap_line(populations, y, value, grid_);
  }

  void finish(WallBatch<Scalar>& walls) const { kernels_.finish_walls(walls, grid_, model_); }

  /// Wall nodes wait in the batch. The bottom wall reads as far up as the step before has come, so it finishes it
  /// first.
  void update(const Segment& segment, WallBatch<Scalar>& walls, const Prefetch& prefetch = {}) const {
    const auto [step, y, x_begin, x_end] = segment;
    if (y == 0) finish(walls);
    Scalar* from = buffers_[step % 2];
    Scalar* to = buffers_[1 - step % 2];
    const Offset begin = grid_.node(x_begin, y);
    kernels_.update(from + begin, to + begin, x_end - x_begin,
                    {buffers_[prefetch.buffer] + prefetch.start, prefetch.lines}, grid_, model_);
    for (const auto& wall : wall_nodes_[y]) {
      if (wall.x >= x_begin && wall.x < x_end) kernels_.add_wall_node(walls, wall, from, to, grid_, model_);
    }
    if (!grid_.periodic[0]) return;
    finish(walls);
    wrap(to, y);
  }

  void update_rows(int step, int y_begin, int y_end) const {
    WallBatch<Scalar> walls;
    for (int y = y_begin; y < y_end; ++y) update({step, y, 0, grid_.columns()}, walls);
    finish(walls);
  }

  /// Rows [near, far) from each open edge of the slab.
  void update_edges(int step, int near, int far) const {
    if (grid_.open_below) update_rows(step, near, far);
    if (grid_.open_above) update_rows(step, grid_.rows() - far, grid_.rows() - near);
  }

  void update_bands(int steps) const {
    workplace_.team.run([&](int band) {
      if (band >= tiling_.bands()) return;
      WallBatch<Scalar> walls;
      tiling_.sweep(
          tiling_.band(band), steps,
          [&](const Segment& segment, const Prefetch& prefetch) { update(segment, walls, prefetch); },
          [&] { finish(walls); });
    });
    workplace_.team.run([&](int band) {
      if (band == 0 || band >= tiling_.bands()) return;
      const int cut = tiling_.band(band).begin;
      for (int step = 0; step < steps; ++step)
        update_rows(step, cut - tiling_.seam_rows(step), cut + tiling_.seam_rows(step));
    });
  }

  void advance_block(int steps) {
    for (int step = 0; step < steps; ++step) {
      update_edges(step, 0, 1);
      exchange_halo(workplace_, buffers_[1 - step % 2], grid_.crossing_halo(), [&] {
        update_edges(step, 1, tiling_.seam_rows(step));
        if (step == 0) update_bands(steps);
      });
    }
    if (steps % 2 == 1) std::swap(buffers_[0], buffers_[1]);
  }

  Workplace workplace_;
  const Lattice& lattice_;
  paper::Layout grid_;
  paper::Model<Scalar> model_;
  PaperRows<Scalar> kernels_;
  Tiling tiling_;
  std::vector<std::span<const paper::WallNode>> wall_nodes_;  // of each row
  std::shared_ptr<std::byte> memory_;
  std::array<Scalar*, 2> buffers_{};  // the first is current
};

}  // namespace

template <class Scalar>
std::unique_ptr<Stepper<Scalar>> make_paper_stepper(const Workplace& workplace) {
  return std::make_unique<PaperStepper<Scalar>>(workplace);
}

template std::unique_ptr<Stepper<float>> make_paper_stepper(const Workplace&);
template std::unique_ptr<Stepper<double>> make_paper_stepper(const Workplace&);

}  // namespace thermolb::kernels::cpu
