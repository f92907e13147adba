#include "analysis/profiles.hpp"

#include <cmath>

namespace thermolb {

Peak find_peak(std::span<const double> positions, std::span<const double> samples) {
  const auto weight = [](double value) { return std::isnan(value) ? -1 : std::abs(value) * (value > 0 ? 1.0001 : 1); };
  std::size_t top = 0;
  for (std::size_t i = 0; i < samples.size(); ++i) {
    if (weight(samples[i]) > weight(samples[top])) top = i;
  }
  const Peak sampled{std::abs(samples[top]), positions[top]};
  if (top == 0 || top + 1 == samples.size()) return sampled;
  const double before = positions[top] - positions[top - 1];
  const double after = positions[top + 1] - positions[top];
  const double rise = (samples[top] - samples[top - 1]) / before;
  const double curvature = 2 * ((samples[top + 1] - samples[top]) / after - rise) / (before + after);
  const double slope = rise + curvature * before / 2;
  const double shift = -slope / curvature;
  if (!(shift >= -before && shift <= after)) return sampled;
  return {std::abs(samples[top] + slope * shift / 2), sampled.position + shift};
}

}  // namespace thermolb
