#include "solver/card_model.hpp"

#include <algorithm>
#include <array>
#include <cctype>

#include "base/errors.hpp"
#include "base/text.hpp"
#include "kernels/low_mach/variants.hpp"

namespace thermolb {
namespace {

/// The A100 and the H100 are those with 80 GB in the SXM form.
constexpr std::array<CardModel, 4> cards{{{"RTX 4090", 24, 1008, 0.85, 41.3, {41.3, 0.645}},
                                          {"RTX A6000", 48, 768, 0.88, 19.35, {19.35, 0.3}},
                                          {"A100", 80, 2039, 0.77, 19.5, {9.75, 4.85}},
                                          {"H100", 80, 3350, 0.80, 33.5, {33.5, 17}}}};

enum class Kernel { lean, graded_lean, general, graded_general, paper };

/// For each node update.
struct KernelCounts {
  int axes;
  bool is_single;
  Kernel kernel;
  int depth;
  double bytes, instructions, arithmetic;
};

/// As tools/gpu_model.py prints them.
constexpr std::array kernel_counts{
    KernelCounts{2, true, Kernel::lean, 1, 72.3, 385, 192},
    KernelCounts{2, true, Kernel::lean, 2, 47.4, 387, 223},
    KernelCounts{2, true, Kernel::lean, 4, 25.4, 416, 250},
    KernelCounts{2, true, Kernel::graded_lean, 1, 72.4, 439, 238},
    KernelCounts{2, true, Kernel::graded_lean, 2, 51.5, 443, 268},
    KernelCounts{2, true, Kernel::graded_lean, 4, 30.1, 480, 304},
    KernelCounts{2, true, Kernel::general, 1, 72.3, 395, 192},
    KernelCounts{2, true, Kernel::graded_general, 1, 72.4, 442, 238},
    KernelCounts{2, true, Kernel::paper, 1, 157.2, 707, 379},
    KernelCounts{2, false, Kernel::lean, 1, 128.5, 396, 208},
    KernelCounts{2, false, Kernel::lean, 2, 74.9, 411, 235},
    KernelCounts{2, false, Kernel::graded_lean, 1, 128.6, 449, 250},
    KernelCounts{2, false, Kernel::graded_lean, 2, 83.0, 468, 282},
    KernelCounts{2, false, Kernel::general, 1, 128.5, 420, 199},
    KernelCounts{2, false, Kernel::graded_general, 1, 128.6, 472, 241},
    KernelCounts{2, false, Kernel::paper, 1, 309.8, 764, 406},
    KernelCounts{3, true, Kernel::lean, 1, 113.8, 862, 498},
    KernelCounts{3, true, Kernel::lean, 2, 99.8, 1017, 626},
    KernelCounts{3, true, Kernel::graded_lean, 1, 113.8, 1041, 631},
    KernelCounts{3, true, Kernel::graded_lean, 2, 108.3, 1202, 793},
    KernelCounts{3, true, Kernel::general, 1, 113.8, 986, 544},
    KernelCounts{3, true, Kernel::graded_general, 1, 113.8, 1136, 688},
    KernelCounts{3, false, Kernel::lean, 1, 211.1, 999, 568},
    KernelCounts{3, false, Kernel::graded_lean, 1, 211.1, 1171, 712},
    KernelCounts{3, false, Kernel::general, 1, 211.1, 1052, 555},
    KernelCounts{3, false, Kernel::graded_general, 1, 211.1, 1220, 699},
};

Kernel kernel_of(const kernels::Physics& physics) {
  if (physics.scheme == kernels::SchemeKind::paper) return Kernel::paper;
  bool is_lean = false;
  kernels::low_mach::CompiledVariants::with_first_that_has(kernels::low_mach::terms_of(physics),
                                                           [&]<class Variant>(Variant) { is_lean = Variant::is_lean; });
  if (physics.has_graded_cells) return is_lean ? Kernel::graded_lean : Kernel::graded_general;
  return is_lean ? Kernel::lean : Kernel::general;
}

std::string letters_of(std::string name) {
  std::erase_if(name, [](unsigned char c) { return std::isalnum(c) == 0; });
  return lower_case(name);
}

}  // namespace

const CardModel& card_named(const std::string& name) {
  std::vector<std::string> names;
  for (const auto& card : cards) {
    const auto& own = names.emplace_back(card.name);
    if (letters_of(name) == letters_of(own) || letters_of(name) == letters_of(split(own, ' ').back())) return card;
  }
  refuse("--card cannot be '{}'. Choose from {}.", name, joined(names));
}

ModelledRate modelled_rate(const CardModel& card, const kernels::Physics& physics, int axes, bool is_single,
                           int deepest) {
  ModelledRate fastest;
  for (const auto& counts : kernel_counts) {
    if (counts.axes != axes || counts.is_single != is_single || counts.kernel != kernel_of(physics) ||
        counts.depth > deepest)
      continue;
    const std::array bounds{ModelledRate{1e9 * card.bandwidth * card.share_reached / counts.bytes, "memory"},
                            ModelledRate{1e12 * card.issue_rate / counts.instructions, "instruction issue"},
                            ModelledRate{1e12 * card.arithmetic[is_single ? 0 : 1] / counts.arithmetic, "arithmetic"}};
    const auto least = std::ranges::min(bounds, {}, &ModelledRate::updates);
    if (least.updates > fastest.updates) fastest = least;
  }
  return fastest;
}

}  // namespace thermolb
