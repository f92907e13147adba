#include "solver/equilibrium_initializer.hpp"

#include "kernels/backend/lattice.hpp"
#include "kernels/low_mach/primitives.hpp"

namespace thermolb {
namespace {

EquilibriumInitializer paper_initializer(const kernels::Physics& physics, bool as_it_arrives) {
  using namespace kernels::paper;
  return
      [model = Model<double>(physics), as_it_arrives](double rho, double t, const Vector& u, std::span<double> values) {
        const auto state = prescribed_state(rho - 1, kernels::Vec2<double>{u[0], u[1]}, t, model);
        const auto arrived = compose(state, {}, model);
        const auto node = as_it_arrives ? arrived : collide(arrived, {0, 0}, model);
        std::ranges::copy(node.density.value, values.begin());
        std::ranges::copy(node.energy.value, values.begin() + first_energy_value);
        if (model.cubic_corrections) values[density_value] = node.density.sum();
      };
}

EquilibriumInitializer low_mach_initializer(const kernels::Physics& physics, int axes) {
  using namespace kernels::low_mach;
  return with_axes(axes, [&]<int Axes>() -> EquilibriumInitializer {
    return [model = Model<Axes, double>(physics)](double rho, double t, const Vector& u, std::span<double> values) {
      moments_from_primitives<Axes>({rho, t, kernels::parts_of<Axes, double>(u)}, model).store(values.data(), 1);
    };
  });
}

}  // namespace

EquilibriumInitializer equilibrium_initializer(const RunPlan& plan, int axes, bool as_it_arrives) {
  return plan.is_paper() ? paper_initializer(plan.physics, as_it_arrives) : low_mach_initializer(plan.physics, axes);
}

int energy_place(int axes) {
  using kernels::low_mach::Moments;
  return axes == 2 ? Moments<2, double>::energy_index : Moments<3, double>::energy_index;
}

}  // namespace thermolb
