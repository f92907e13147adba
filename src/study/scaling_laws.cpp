#include "study/scaling_laws.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "base/text.hpp"

namespace thermolb {
namespace {

constexpr double least_span = 3;        // of Ra, over which a law is fitted
constexpr double least_nusselt = 1.01;  // below it the fluid only conducts

bool spans_a_law(const std::vector<Datum>& data) {
  if (data.empty()) return false;
  const auto [least, most] = std::ranges::minmax(data, {}, &Datum::x);
  return most.x >= least_span * least.x;
}

/// Empty unless Ra changes along it.
std::vector<ScalingLaw> laws_along(std::size_t dimension, const SweepPoints& points,
                                   std::span<const std::optional<PointResult>> results) {
  std::vector<ScalingLaw> laws;
  std::vector<std::vector<Datum>> all;
  std::map<SweepPoints::Assignments, std::size_t> places;
  for (std::size_t point = 0; point < points.size(); ++point) {
    const auto& result = results[point];
    if (!result || !result->nusselt || !(result->nusselt->x > 0)) continue;
    const auto [entry, is_new] = places.emplace(points.assignments_across(dimension, point), laws.size());
    if (is_new) {
      laws.push_back({entry->first, {}, {}});
      all.emplace_back();
    }
    const auto& datum = all[entry->second].emplace_back(*result->nusselt);
    if (!result->is_trusted() || !result->has_settled || datum.y < least_nusselt) continue;
    // A second point at one Ra says nothing of the law's shape, and would narrow its uncertainty.
    auto& fitted = laws[entry->second].fitted;
    std::erase_if(fitted, [&](const Datum& earlier) { return std::abs(earlier.x / datum.x - 1) < 0.01; });
    fitted.push_back({datum.x, datum.y, std::isnan(datum.error) ? 0 : datum.error});
  }
  if (std::ranges::none_of(all, spans_a_law)) return {};
  for (auto& [held, fitted, law] : laws) {
    if (fitted.size() >= 3 && spans_a_law(fitted)) law = fit_power_law(fitted);
  }
  return laws;
}

}  // namespace

Json ScalingLaw::columns() const {
  Json row;
  for (const auto& [key, value] : held) row[key] = value;
  const auto [coefficient, exponent, uncertainty] = law.value_or(PowerLaw{NAN, NAN, NAN});
  row.update({{"coefficient", coefficient},
              {"exponent", exponent},
              {"uncertainty", uncertainty},
              {"points", law ? fitted.size() : 0},
              {"rayleigh_from", law ? std::ranges::min(fitted, {}, &Datum::x).x : NAN},
              {"rayleigh_to", law ? std::ranges::max(fitted, {}, &Datum::x).x : NAN}});
  return row;
}

std::string ScalingLaw::describe() const {
  std::string text;
  for (const auto& [key, value] : held) text += fmt::format("{}={}  ", key, value);
  if (!law) return text + "no power law is fitted: that takes three trusted points that have settled and convect\n";
  const auto [least, most] = std::ranges::minmax(fitted, {}, &Datum::x);
  return text + fmt::format("Nu = {:.4g} Ra^({:.4f} +- {:.2g}), fitted to {} points from Ra = {:.3g} to {:.3g}\n",
                            law->coefficient, law->exponent, law->uncertainty, fitted.size(), least.x, most.x);
}

std::vector<ScalingLaw> scaling_laws(const SweepPoints& points, std::span<const std::optional<PointResult>> results) {
  std::vector<ScalingLaw> laws;
  std::size_t longest = 0;
  for (std::size_t dimension = 0; dimension < points.dimensions(); ++dimension) {
    if (points.length(dimension) <= longest) continue;
    if (auto along = laws_along(dimension, points, results); !along.empty()) {
      laws = std::move(along);
      longest = points.length(dimension);
    }
  }
  return laws;
}

}  // namespace thermolb
