#include "kernels/cpu/cpu_backend.hpp"

#include <cmath>
#include <numeric>

#include "kernels/backend/metric_arrays.hpp"
#include "kernels/cpu/anderson_history.hpp"
#include "kernels/cpu/host.hpp"
#include "kernels/cpu/stepper.hpp"

namespace thermolb::kernels::cpu {
namespace {

template <class Scalar>
class CpuBackend final : public Backend {
 public:
  CpuBackend(Lattice lattice, HaloExchange* halos, const Options& options)
      : lattice_(std::move(lattice)),
        grid_(lattice_.grid),
        components_(component_count(grid_.axes)),
        team_(options.threads),
        scratch_(team_.size(), std::vector<Scalar>(Offset{observed_count(grid_.axes)} * grid_.pitch)) {
    const Workplace workplace{lattice_, team_, halos,
                              options.cache_bytes > 0 ? options.cache_bytes : static_cast<Offset>(cache_bytes()),
                              integrals_};
    stepper_ = lattice_.physics.scheme == SchemeKind::paper ? make_paper_stepper<Scalar>(workplace)
                                                            : make_low_mach_stepper<Scalar>(workplace);
    lattice_.wall_lists = {};  // the stepper has its own copies
    lattice_.boundary = {};
  }

  void load_row(int row, std::span<const double> values) override {
    lattice_.lay_out_row(values, stepper_->state() + grid_.node(0, row));
  }

  void finish_loading(std::int64_t step) override {
    if (auto* lists = stepper_->boundary_pass()) lists->set_step(step);
    stepper_->refresh();
  }

  HostArray state() override {
    const Offset size = Offset{grid_.rows()} * grid_.values * grid_.columns();
    auto memory = allocate(size * sizeof(Scalar));
    team_.for_each(grid_.rows(), [&](int row, int /*share*/) {
      for (int value = 0; value < grid_.values; ++value) {
        std::copy_n(stepper_->state() + grid_.node(0, row) + lattice_.line(value), grid_.columns(),
                    reinterpret_cast<Scalar*>(memory.get()) + (Offset{row} * grid_.values + value) * grid_.columns());
      }
    });
    return HostArray(memory, size, sizeof(Scalar));
  }

  Pass choose_pass(Pass wanted) override { return {stepper_->choose_depth(wanted.depth), 0}; }
  void use(Pass pass) override { stepper_->use_depth(pass.depth); }
  void advance(std::int64_t steps) override { stepper_->advance(steps); }
  void wait() override {}

  void exchange_radiation() override { stepper_->boundary_pass()->exchange_radiation(stepper_->state()); }
  std::vector<double> radiation() override { return stepper_->boundary_pass()->radiation(); }
  void load_radiation(std::span<const double> fluxes) override { stepper_->boundary_pass()->load_radiation(fluxes); }

  void watch(std::int64_t step) override {
    if (looked_.totals.broken_nodes > 0) return;
    std::vector<Totals<>> rows(grid_.rows());  // summed in order, whatever the number of threads
    with_axes(grid_.axes, [&]<int Axes> {
      for_each_observed_row(
          whole(), [&](int /*place*/, int row, const Scalar* seen) { rows[row] = row_totals<Axes>(row, seen); });
    });
    looked_.totals = std::accumulate(rows.begin(), rows.end(), Totals<>{});
    looked_.step = step;
  }

  void set_probes(std::vector<Index> nodes) override { probes_ = std::move(nodes); }

  Measurement measure(std::int64_t step) override {
    watch(step);
    auto measurement = looked_;
    const auto slots = slot_heat();
    for (int range = 0; range + 1 < std::ssize(lattice_.first_slot); ++range)
      measurement.sums.push_back(lattice_.sum_of_range(range, slots));
    measurement.integrals = integrals_;
    for (const auto& node : probes_) {
      const auto seen = observe({node});
      for (int i = 0; i < components_; ++i) measurement.probes.push_back(seen[i]);
    }
    return measurement;
  }

  void load_integrals(std::span<const double> values) override { std::ranges::copy(values, integrals_.begin()); }
  std::vector<double> slot_heat() override { return stepper_->slot_heat(); }

  HostArray observe(const Window& window) override {
    const Offset size = window.nodes() * components_;
    auto memory = pool_.take(size * sizeof(Scalar));
    for_each_observed_row(window, [&](int place, int /*row*/, const Scalar* seen) {
      for (int i = 0; i < components_; ++i) {
        auto* out = reinterpret_cast<Scalar*>(memory.get()) + i * window.nodes() + Offset{place} * window.count[0];
        for (int column = 0, x = window.first[0]; column < window.count[0]; ++column, x += window.stride[0])
          out[column] = seen[i * grid_.pitch + x];
      }
    });
    return HostArray(memory, size, sizeof(Scalar));
  }

  void add_to_sums(const Scaling& scaling) override {
    double* all = sums_row(0);
    with_axes(grid_.axes, [&]<int Axes> {
      for_each_observed_row(whole(), [&](int /*place*/, int row, const Scalar* seen) {
        for (int x = 0; x < grid_.columns(); ++x) {
          kernels::add_to_sums<Axes>(observation_at<Axes>(seen, x), scaling, all + row * sums_in_row() + x,
                                     grid_.columns());
        }
      });
    });
  }

  void load_sums(int row, std::span<const double> values) override { std::ranges::copy(values, sums_row(row)); }
  std::vector<double> sums(int first_row, int rows) override {
    const double* first = sums_row(first_row);
    return {first, first + rows * sums_in_row()};
  }

  std::unique_ptr<AndersonHistory> make_anderson_history(int depth) override {
    return std::make_unique<CpuAndersonHistory<Scalar>>(
        lattice_, team_, [this] { return stepper_->state(); }, depth);
  }

 private:
  Window whole() const { return {.count = grid_.nodes}; }

  bool is_solid(int x, int row) const {
    return !lattice_.solid.empty() && lattice_.solid[Offset{row} * grid_.columns() + x] != 0;
  }

  template <int Axes>
  Observation<Axes, Scalar> observation_at(const Scalar* seen, int x) const {
    Observation<Axes, Scalar> values{};
    THERMOLB_EACH (i, observed_values<Axes>) values[i] = seen[i * grid_.pitch + x];
    return values;
  }

  template <int Axes>
  Totals<> row_totals(int row, const Scalar* seen) const {
    const auto metric = metric_.view();
    Totals<> sum;
    for (Index node = grid_.index(0, row); node[0] < grid_.columns(); ++node[0]) {
      if (is_solid(node[0], row)) continue;
      sum = sum + totals_of<double, Axes>(observation_at<Axes>(seen, node[0]), grid_.in_lattice(node),
                                          metric.template cell<Axes>(node).volume());
    }
    return sum;
  }

  template <int Axes>
  void observe_solids(int row, Scalar* seen) const {
    for (int x = 0; x < grid_.columns(); ++x) {
      if (!is_solid(x, row)) continue;
      const auto solid =
          low_mach::observe_solid<Axes>(lattice_.solid[Offset{row} * grid_.columns() + x], lattice_.materials.data(),
                                        stepper_->state() + grid_.node(x, row), grid_.pitch);
      THERMOLB_EACH (i, observed_values<Axes>) seen[i * grid_.pitch + x] = solid[i];
    }
  }

  Offset sums_in_row() const { return Offset{summed_count(grid_.axes)} * grid_.columns(); }
  double* sums_row(int row) {
    sums_.resize(grid_.rows() * sums_in_row());
    return &sums_[row * sums_in_row()];
  }

  /// Calls use(row of the window, row of the slab, its observations as [component][x]) on all threads.
  template <class Use>
  void for_each_observed_row(const Window& window, Use use) {
    team_.for_each(window.rows(), [&](int place, int share) {
      const int row = grid_.row_of<most_axes>(window.node({0, place % window.count[1], place / window.count[1]}));
      stepper_->observe_row(row, scratch_[share].data());
      if (!lattice_.solid.empty())
        with_axes(grid_.axes, [&]<int Axes> { observe_solids<Axes>(row, scratch_[share].data()); });
      use(place, row, scratch_[share].data());
    });
  }

  Lattice lattice_;
  SlabLayout grid_;
  MetricArrays<Scalar> metric_{lattice_};
  int components_;
  std::vector<double> integrals_ = std::vector<double>(lattice_.integrated_ranges.size());
  Team team_;
  std::vector<std::vector<Scalar>> scratch_;  // one row of observations for each share
  std::unique_ptr<Stepper<Scalar>> stepper_;
  Measurement looked_;  // by the last watch(), or the first that saw a broken node
  std::vector<Index> probes_;
  std::vector<double> sums_;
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
