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
    KernelCounts{2, true, Kernel::lean, 1, 72.3, 376, 192},
    KernelCounts{2, true, Kernel::lean, 2, 47.4, 379, 226},
    KernelCounts{2, true, Kernel::lean, 4, 25.4, 415, 250},
    KernelCounts{2, true, Kernel::graded_lean, 1, 72.4, 425, 238},
    KernelCounts{2, true, Kernel::graded_lean, 2, 51.5, 434, 266},
    KernelCounts{2, true, Kernel::graded_lean, 4, 30.1, 472, 302},
    KernelCounts{2, true, Kernel::general, 1, 72.3, 386, 199},
    KernelCounts{2, true, Kernel::graded_general, 1, 72.4, 434, 241},
    KernelCounts{2, true, Kernel::paper, 1, 157.2, 707, 379},
    KernelCounts{2, false, Kernel::lean, 1, 128.5, 384, 208},
    KernelCounts{2, false, Kernel::lean, 2, 74.9, 397, 235},
    KernelCounts{2, false, Kernel::graded_lean, 1, 128.6, 433, 250},
    KernelCounts{2, false, Kernel::graded_lean, 2, 83.0, 454, 282},
    KernelCounts{2, false, Kernel::general, 1, 128.5, 404, 199},
    KernelCounts{2, false, Kernel::graded_general, 1, 128.6, 456, 241},
    KernelCounts{2, false, Kernel::paper, 1, 309.8, 764, 406},
    KernelCounts{3, true, Kernel::lean, 1, 113.8, 843, 498},
    KernelCounts{3, true, Kernel::lean, 2, 99.8, 1000, 626},
    KernelCounts{3, true, Kernel::graded_lean, 1, 113.8, 1028, 631},
    KernelCounts{3, true, Kernel::graded_lean, 2, 108.3, 1173, 793},
    KernelCounts{3, true, Kernel::general, 1, 113.8, 962, 544},
    KernelCounts{3, true, Kernel::graded_general, 1, 113.8, 1116, 688},
    KernelCounts{3, false, Kernel::lean, 1, 211.1, 953, 568},
    KernelCounts{3, false, Kernel::graded_lean, 1, 211.1, 1123, 712},
    KernelCounts{3, false, Kernel::general, 1, 211.1, 1006, 555},
    KernelCounts{3, false, Kernel::graded_general, 1, 211.1, 1174, 699},
};

Kernel kernel_of(const kernels::Physics& physics, int axes) {
  if (physics.scheme == kernels::SchemeKind::paper) return Kernel::paper;
  bool is_lean = false;
  with_axes(axes, [&]<int Axes> {
    kernels::low_mach::CompiledVariants<Axes>::with_first_that_has(
        kernels::low_mach::terms_of(physics), [&]<class Variant>(Variant) { is_lean = Variant::is_lean; });
  });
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
    if (counts.axes != axes || counts.is_single != is_single || counts.kernel != kernel_of(physics, axes) ||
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
