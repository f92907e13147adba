#include "case/coarser.hpp"

#include <cmath>

namespace thermolb {

Settings coarser_case(Settings settings, const Domain& domain, int factor) {
  const auto cells = per_axis([&](int axis) {
    const int fewest = domain.grading ? std::min(domain.cells[axis], 8) : 0;
    return std::max(fewest, static_cast<int>(std::lround(1.0 * domain.cells[axis] / factor)));
  });
  if (domain.grading) {
    domain.with_cells(cells).value().write_grid(settings);
  } else {
    // Rounded cells may not fill the other lengths.
    settings.set(key::cells, "[" + domain.text_of(cells, ",") + "]");
    settings.erase(key::aspect);
    if (domain.sized_axes > 0) settings.set(key::size, domain.extent[0]);
  }
  const double checkpoint_interval = settings.number("output.checkpoint_interval");
  for (const char* table : {"output", "exact"}) settings.erase_table(table);
  settings.set("output.checkpoint_interval", checkpoint_interval);
  for (const char* name :
       {key::tau, key::lattice_velocity, key::transverse_weight, key::end_time, key::average_from, key::allow_unstable})
    settings.erase(name);
  settings.set(key::spin_up, "false");
  settings.set(key::goal, "steady");
  return settings;
}

Settings starting_from(const std::filesystem::path& earlier, Settings settings) {
  settings.set_file(key::initial_from, earlier);
  settings.erase(key::perturbation);
  return settings;
}

}  // namespace thermolb
