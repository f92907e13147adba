#include "boundary/formula_samples.hpp"

#include <cmath>

namespace thermolb {
namespace {

/// Along a side of the domain, for a line, a plane and a volume. What changes in time is read at every step.
constexpr PerAxis<double> samples_at_rest{16384, 1024, 128}, samples_in_time{256, 64, 32};

}  // namespace

std::vector<Sample> samples_of(const Formula& formula, const Site& site, const Vector& extent) {
  const auto widths = difference(site.bounds.to, site.bounds.from);
  const auto axes = std::ranges::count_if(widths, [](double width) { return width > 0; });
  const auto counts = per_axis([&](int axis) {
    if (!formula.reads(axis) || widths[axis] <= 0) return 1;
    const double along_side = (formula.varies_in_time() ? samples_in_time : samples_at_rest)[axes - 1];
    return std::max(1, static_cast<int>(std::ceil(along_side * widths[axis] / extent[axis] - 1e-6)));
  });
  const auto middle = site.centred().point;
  std::vector<Sample> samples;
  for_each_index(counts, [&](const Index& index) {
    auto& [at, weight] = samples.emplace_back(Sample{{}, 1});
    for (int axis = 0; axis < most_axes; ++axis) {
      const double count = counts[axis];
      at[axis] = formula.reads(axis) ? site.point[axis] : 0;
      if (count == 1) continue;
      const double share = (index[axis] + 0.5) / count - 0.5;
      at[axis] = middle[axis] + share * widths[axis];
      // The weights slope, so that their centroid is the site's point.
      const double offset = (site.point[axis] - middle[axis]) / widths[axis];
      weight *= (1 + 12 * share * offset / (1 - 1 / (count * count))) / count;
    }
  });
  return samples;
}

double mean_at(const Formula& formula, const Site& site, const Vector& extent) {
  if (!formula.varies_in_space() || site.bounds.from == site.bounds.to) return formula(site.point);
  double mean = 0;
  for (const auto& [at, weight] : samples_of(formula, site, extent)) mean += weight * formula(at);
  return mean;
}

}  // namespace thermolb
