#include "kernels/backend/device_boundary_pass.hpp"

#include "kernels/cpu/link_batches.hpp"
#include "kernels/cpu/stepper.hpp"

namespace thermolb::kernels::cpu {
namespace {

using low_mach::Task;

template <int Axes, class Scalar>
class Threads {
 public:
  template <class Element>
  using Array = std::vector<Element>;
  using Counts = Array<low_mach::Counters::Count>;
  using Tasks = typename LinkBatches<Axes, Scalar>::Tasks;

  static constexpr int width = 1;
  static constexpr bool steps_in_place = true;

  Threads(const Workplace& workplace, const Metric<Scalar>& metric)
      : team_(&workplace.team),
        batches_(workplace.lattice, metric, low_mach_rows_for<Axes, Scalar>(workplace.lattice.physics), team_->size()),
        corrections_(workplace.lattice.boundary.correction_gains.size()),
        own_counters_(team_->size(), Counts(corrections_ + SlabLayout::line_bytes / sizeof(Counts::value_type))) {}

  template <class Element>
  static Array<Element> copy_of(const std::vector<Element>& list) {
    return list;
  }

  template <Task... What>
  void for_each(const Vec<sizeof...(What), int>& counts, const Tasks& tasks) {
    if (std::ranges::max(counts.part) == 0) return;
    constexpr bool counts_flows = ((What == Task::apply_conditions) || ...);
    team_->run([&](int share) {
      Tasks own = tasks;
      if (counts_flows) own.flux_corrections.counters = own_counters_[share].data();
      int list = 0;
      (take_share<What>(counts[list++], own, share), ...);
    });
    if (counts_flows) collect(tasks.flux_corrections.counters);
  }

  static void send(const std::vector<Scalar>& values, Array<Scalar>& to) { std::ranges::copy(values, to.begin()); }
  static std::vector<Scalar> read(const Array<Scalar>& array) { return array; }
  static void write(const std::vector<Scalar>& values, Array<Scalar>& to) { send(values, to); }
  static void clear(Counts& counters) { std::ranges::fill(counters, 0); }
  static void begin_sum(const Counts& /*counters*/) {}
  static void finish_sum(Counts& counters, HaloExchange& halos) { halos.add_up(counters); }

 private:
  template <Task What>
  void take_share(int items, const Tasks& tasks, int share) {
    const Offset count = What == Task::apply_conditions ? batches_.size() : items;
    const auto first_of = [&](int of) { return static_cast<int>(count * of / team_->size()); };
    for (int item = first_of(share), end = first_of(share + 1); item < end; ++item) {
      if (What == Task::correct_node && item + 2 < end)
        fetch_node<Axes>(tasks.out + tasks.around.offset(tasks.nodes[item + 2].node), tasks.around.grid);
      if constexpr (What == Task::apply_conditions)
        batches_.apply_conditions(item, tasks, share);
      else
        tasks.template take<What>(item);
    }
  }

  void collect(low_mach::Counters::Count* counters) {
    for (auto& own : own_counters_) {
      for (std::size_t i = 0; i < corrections_; ++i) counters[i] += std::exchange(own[i], 0);
    }
  }

  Team* team_;
  LinkBatches<Axes, Scalar> batches_;
  std::size_t corrections_;
  std::vector<Counts> own_counters_;  // of each thread, with a line to spare, so that no two share one
};

}  // namespace

template <int Axes, class Scalar>
std::unique_ptr<BoundaryPass<Scalar>> make_boundary_pass(const Workplace& workplace, const Metric<Scalar>& metric,
                                                         low_mach::Walls<Axes, Scalar>* walls) {
  return make_boundary_pass_on<Threads>(workplace.lattice, metric, walls, workplace.halos, workplace, metric);
}

template std::unique_ptr<BoundaryPass<float>> make_boundary_pass(const Workplace&, const Metric<float>&,
                                                                 low_mach::Walls<2, float>*);
template std::unique_ptr<BoundaryPass<double>> make_boundary_pass(const Workplace&, const Metric<double>&,
                                                                  low_mach::Walls<2, double>*);
template std::unique_ptr<BoundaryPass<float>> make_boundary_pass(const Workplace&, const Metric<float>&,
                                                                 low_mach::Walls<3, float>*);
template std::unique_ptr<BoundaryPass<double>> make_boundary_pass(const Workplace&, const Metric<double>&,
                                                                  low_mach::Walls<3, double>*);

}  // namespace thermolb::kernels::cpu
