#pragma once

namespace thermolb::kernels::cpu {

enum class InstructionSet { baseline, avx2, avx512 };

/// Calls use.operator()<set>().
template <class Use>
decltype(auto) with_instruction_set([[maybe_unused]] InstructionSet set, Use use) {
#ifdef __x86_64__
  if (set == InstructionSet::avx512) return use.template operator()<InstructionSet::avx512>();
  if (set == InstructionSet::avx2) return use.template operator()<InstructionSet::avx2>();
#endif
  return use.template operator()<InstructionSet::baseline>();
}

}  // namespace thermolb::kernels::cpu
