#include "kernels/backend/device_boundary_pass.hpp"

#include "kernels/cpu/stepper.hpp"

namespace thermolb::kernels::cpu {
namespace {

struct Threads {
  template <class Element>
  using Array = std::vector<Element>;

  static constexpr int run_threads = 1;

  Team* team;

  template <class Element>
  static Array<Element> copy_of(const std::vector<Element>& list) {
    return list;
  }

  template <low_mach::Task What, class BoundaryTasks>
  void for_each(int count, const BoundaryTasks& tasks) const {
    team->for_each(count, [&](int item, int /*share*/) { tasks.template take<What>(item); });
  }

  template <class Scalar>
  static void send(const std::vector<Scalar>& values, Array<Scalar>& to) {
    std::ranges::copy(values, to.begin());
  }

  static void add_up(Array<low_mach::Counters::Count>& counters, HaloExchange& halos) { halos.add_up(counters); }
};

}  // namespace

template <class Scalar>
std::unique_ptr<BoundaryPass<Scalar>> make_boundary_pass(const Workplace& workplace, const Metric<Scalar>& metric) {
  return make_boundary_pass_on<Scalar>(Threads{&workplace.team}, workplace.lattice, metric, workplace.halos);
}

template std::unique_ptr<BoundaryPass<float>> make_boundary_pass(const Workplace&, const Metric<float>&);
template std::unique_ptr<BoundaryPass<double>> make_boundary_pass(const Workplace&, const Metric<double>&);

}  // namespace thermolb::kernels::cpu
