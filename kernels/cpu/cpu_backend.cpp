#include "kernels/cpu/cpu_backend.hpp"

#include <array>
#include <cmath>
#include <numeric>

#include "kernels/cpu/host.hpp"
#include "kernels/cpu/row_kernels.hpp"
#include "kernels/cpu/tiling.hpp"

namespace thermolb::kernels::cpu {
namespace {

template <class Scalar>
RowKernels<Scalar> choose_kernels(const Lattice& lattice) {
  return with_scheme(lattice.physics, !lattice.solid.empty(), []<class Scheme>(Scheme) {
#ifdef __x86_64__
    if (instruction_set() == InstructionSet::avx512) return row_kernels<InstructionSet::avx512, Scheme, Scalar>();
    if (instruction_set() == InstructionSet::avx2) return row_kernels<InstructionSet::avx2, Scheme, Scalar>();
#endif
    return row_kernels<InstructionSet::baseline, Scheme, Scalar>();
  });
}

/// A wall node of the paper's scheme reads the populations that reach the next one or two nodes.
int reach_of(const Physics& physics) { return physics.scheme == SchemeKind::paper ? 1 + physics.wall_order : 1; }

template <class Element>
std::vector<std::span<const Element>> by_row(const std::vector<Element>& all, const Grid& grid) {
  std::vector<std::span<const Element>> rows(grid.rows);
  for (int y = 0; y < grid.rows; ++y) rows[y] = elements_between<Element>(all, grid.node(0, y), grid.node(0, y + 1));
  return rows;
}

template <class Scalar>
class CpuBackend final : public Backend {
 public:
  CpuBackend(Lattice lattice, HaloExchange* halos, const Options& options)
      : lattice_(std::move(lattice)),
        grid_(lattice_.grid),
        model_(lattice_.physics),
        kernels_(choose_kernels<Scalar>(lattice_)),
        tiling_(grid_, reach_of(lattice_.physics), options.threads, options.block_steps,
                options.cache_bytes > 0 ? options.cache_bytes : static_cast<Offset>(cache_bytes())),
        links_(by_row(lattice_.links, grid_)),
        wall_nodes_(by_row(lattice_.wall_nodes, grid_)),
        halos_(halos),
        memory_(allocate(2 * grid_.size() * sizeof(Scalar))) {
    buffers_[0] = reinterpret_cast<Scalar*>(memory_.get());
    buffers_[1] = buffers_[0] + grid_.size();
    for_each_row(grid_.rows, [&](int y, Scalar*) {  // first touch
      for (Scalar* buffer : buffers_) std::fill_n(buffer + grid_.node(0, y), grid_.row_stride(), Scalar{0});
    });
  }

  void load_row(int y, std::span<const double> values) override {
    for (int value = 0; value < grid_.values; ++value) {
      const auto line = values.subspan(Offset{value} * grid_.columns, grid_.columns);
      std::copy(line.begin(), line.end(), buffers_[0] + grid_.node(0, y) + grid_.line(value));
    }
    wrap(buffers_[0], y);
  }

  void finish_loading() override {
    exchange_halos(buffers_[0], [] {});
  }

  HostArray populations() override {
    const Offset size = Offset{grid_.rows} * grid_.values * grid_.columns;
    auto memory = allocate(size * sizeof(Scalar));
    for_each_row(grid_.rows, [&](int y, Scalar*) {
      for (int value = 0; value < grid_.values; ++value) {
        std::copy_n(buffers_[0] + grid_.node(0, y) + grid_.line(value), grid_.columns,
                    reinterpret_cast<Scalar*>(memory.get()) + (Offset{y} * grid_.values + value) * grid_.columns);
      }
    });
    return HostArray(memory, size, sizeof(Scalar));
  }

  void advance(std::int64_t steps) override {
    const FlushDenormals flush;
    for (; steps > 0; steps -= tiling_.depth())
      advance_block(static_cast<int>(std::min<std::int64_t>(steps, tiling_.depth())));
  }

  void wait() override {}

  Totals totals() override {
    std::vector<Totals> rows(grid_.rows);  // summed in order, whatever the number of threads
    fill_links(buffers_[0], lattice_.links);
    for_each_row(grid_.rows, [&](int y, Scalar* quantities) {
      observe_row(y, quantities);
      Totals sum;
      for (int x = 0; x < grid_.columns; ++x) {
        Observation<Scalar> node{};
        for (int i = 0; i < observed::count; ++i) node.value[i] = quantities[i * grid_.pitch + x];
        if (!is_solid(x, y)) sum = sum + totals_of(node, x, y, grid_);
      }
      rows[y] = sum;
    });
    return std::accumulate(rows.begin(), rows.end(), Totals{});
  }

  std::vector<double> slot_heat() override {
    std::vector<double> heat(lattice_.first_slot.back());
    const auto measure = [&](const auto& elements) {
      for (const auto& element : elements) {
        if (element.slot >= 0) heat[element.slot] = heat_entering(element, buffers_[0], grid_, model_);
      }
    };
    measure(lattice_.links);
    measure(lattice_.wall_nodes);
    return heat;
  }

  std::vector<double> surface_heat() override {
    const auto slots = slot_heat();
    const auto& first = lattice_.first_slot;
    std::vector<double> heat(first.size() - 1);
    for (std::size_t i = 0; i < heat.size(); ++i) {
      heat[i] = std::accumulate(slots.begin() + first[i], slots.begin() + first[i + 1], 0.0);
    }
    return heat;
  }

  HostArray observe(const Window& window) override {
    const Offset size = window.nodes() * observed::count;
    auto memory = pool_.take(size * sizeof(Scalar));
    fill_links(buffers_[0], lattice_.links);
    for_each_row(window.rows, [&](int row, Scalar* quantities) {
      const int y = window.y + row * window.stride;
      observe_row(y, quantities);
      for (int i = 0; i < observed::count; ++i) {
        auto* out = reinterpret_cast<Scalar*>(memory.get()) + i * window.nodes() + Offset{row} * window.columns;
        for (int column = 0, x = window.x; column < window.columns; ++column, x += window.stride) {
          out[column] = is_solid(x, y) ? NAN : quantities[i * grid_.pitch + x];
        }
      }
    });
    return HostArray(memory, size, sizeof(Scalar));
  }

 private:
  bool is_solid(int x, int y) const {
    return !lattice_.solid.empty() && lattice_.solid[Offset{y} * grid_.columns + x] != 0;
  }

  /// Calls use(row, scratch) on all threads; the scratch holds one row of observations.
  template <class Use>
  void for_each_row(int rows, Use use) const {
#pragma omp parallel num_threads(tiling_.bands()) if (rows > 2)
    {
      const FlushDenormals flush;
      std::vector<Scalar> scratch(Offset{observed::count} * grid_.pitch);
#pragma omp for schedule(static)
      for (int row = 0; row < rows; ++row) use(row, scratch.data());
    }
  }

  void observe_row(int y, Scalar* quantities) const {
    kernels_.observe(buffers_[0] + grid_.node(0, y), quantities, grid_.columns, grid_, model_);
    for (const auto& wall : wall_nodes_[y]) {
      const auto seen = kernels::observe<PaperScheme>(reconstruct(wall, buffers_[0], grid_, model_), model_);
      for (int i = 0; i < observed::count; ++i) quantities[i * grid_.pitch + wall.x] = seen.value[i];
    }
  }

  void fill_links(Scalar* populations, std::span<const WallLink> links) const {
    if (!links.empty()) kernels_.fill_links(links.data(), links.data() + links.size(), populations, grid_, model_);
  }

  void wrap(Scalar* populations, int y) const {
    for (int value = 0; grid_.periodic_x && value < grid_.values; ++value) wrap_line(populations, y, value, grid_);
  }

  void update(const Segment& segment, const Prefetch& prefetch = {}) const {
    const auto [step, y, x_begin, x_end] = segment;
    Scalar* from = buffers_[step % 2];
    Scalar* to = buffers_[1 - step % 2];
    const Offset begin = grid_.node(x_begin, y);
    const Offset end = grid_.node(x_end, y);
    fill_links(from, elements_between(links_[y], begin, end));
    kernels_.update(from + begin, to + begin, x_end - x_begin,
                    {buffers_[prefetch.buffer] + prefetch.start, prefetch.lines}, grid_, model_);
    for (const auto& wall : elements_between(wall_nodes_[y], begin, end))
      kernels_.update_wall_node(wall, from, to, grid_, model_);
    if (!lattice_.solid.empty()) clear_solids(to, y, x_begin, x_end);
    wrap(to, y);
  }

  /// The vector kernel runs over obstacles too, and what it leaves there would grow without bound.
  void clear_solids(Scalar* populations, int y, int x_begin, int x_end) const {
    const auto* row = lattice_.solid.data() + Offset{y} * grid_.columns;
    for (const auto* first = std::find(row + x_begin, row + x_end, 1); first != row + x_end;) {
      const auto* last = std::find(first, row + x_end, 0);
      Scalar* node = populations + grid_.node(static_cast<int>(first - row), y);
      for (int line = 0; line < grid_.values; ++line) std::fill_n(node + line * grid_.pitch, last - first, Scalar{0});
      first = std::find(last, row + x_end, 1);
    }
  }

  void update_rows(int step, int y_begin, int y_end) const {
    for (int y = y_begin; y < y_end; ++y) update({step, y, 0, grid_.columns});
  }

  template <class Work>
  void exchange_halos(Scalar* populations, Work meanwhile) {
    if (!grid_.is_open()) return meanwhile();
    const auto bytes = [&](Span span) {
      return std::as_writable_bytes(std::span(populations + span.begin, span.size));
    };
    const HaloBuffers halo{bytes(grid_.moving_down(0)), bytes(grid_.moving_up(grid_.rows - 1)),
                           bytes(grid_.moving_up(-1)), bytes(grid_.moving_down(grid_.rows))};
    if (halos_ == nullptr) {
      std::copy(halo.to_below.begin(), halo.to_below.end(), halo.from_above.begin());
      std::copy(halo.to_above.begin(), halo.to_above.end(), halo.from_below.begin());
      return meanwhile();
    }
    halos_->begin(halo);
    meanwhile();
    halos_->finish();
  }

  /// Rows [near, far) from each open edge of the slab.
  void update_edges(int step, int near, int far) const {
    if (grid_.open_below) update_rows(step, near, far);
    if (grid_.open_above) update_rows(step, grid_.rows - far, grid_.rows - near);
  }

  void update_bands(int steps) const {
#pragma omp parallel num_threads(tiling_.bands())
    {
      const FlushDenormals flush;
#pragma omp for schedule(static)
      for (int band = 0; band < tiling_.bands(); ++band) {
        tiling_.sweep(tiling_.band(band), steps,
                      [this](const Segment& segment, const Prefetch& prefetch) { update(segment, prefetch); });
      }
#pragma omp for schedule(static) nowait
      for (int band = 1; band < tiling_.bands(); ++band) {
        const int cut = tiling_.band(band).begin;
        for (int step = 0; step < steps; ++step)
          update_rows(step, cut - tiling_.seam_rows(step), cut + tiling_.seam_rows(step));
      }
    }
  }

  void advance_block(int steps) {
    for (int step = 0; step < steps; ++step) {
      update_edges(step, 0, 1);
      exchange_halos(buffers_[1 - step % 2], [&] {
        update_edges(step, 1, tiling_.seam_rows(step));
        if (step == 0) update_bands(steps);
      });
    }
    if (steps % 2 == 1) std::swap(buffers_[0], buffers_[1]);
  }

  Lattice lattice_;
  Grid grid_;
  Model<Scalar> model_;
  RowKernels<Scalar> kernels_;
  Tiling tiling_;
  std::vector<std::span<const WallLink>> links_;
  std::vector<std::span<const WallNode>> wall_nodes_;
  HaloExchange* halos_;
  std::shared_ptr<std::byte> memory_;
  std::array<Scalar*, 2> buffers_{};  // the first is current
  BlockPool pool_{allocate};
};

}  // namespace

template <class Scalar>
std::unique_ptr<Backend> make_backend(Lattice lattice, HaloExchange* halos, const Options& options) {
  return std::make_unique<CpuBackend<Scalar>>(std::move(lattice), halos, options);
}

template std::unique_ptr<Backend> make_backend<float>(Lattice, HaloExchange*, const Options&);
template std::unique_ptr<Backend> make_backend<double>(Lattice, HaloExchange*, const Options&);

}  // namespace thermolb::kernels::cpu
