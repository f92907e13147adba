#pragma once

namespace thermolb::kernels::cpu {

enum class InstructionSet { baseline, avx2, avx512 };

}  // namespace thermolb::kernels::cpu
