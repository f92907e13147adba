#include "base/trace.hpp"

#ifdef THERMOLB_NVTX
#include <nvtx3/nvToolsExt.h>
#endif

namespace thermolb {

Phase::Phase([[maybe_unused]] const char* name, double& seconds) : seconds_(seconds) {
#ifdef THERMOLB_NVTX
  nvtxRangePushA(name);
#endif
}

Phase::~Phase() {
#ifdef THERMOLB_NVTX
  nvtxRangePop();
#endif
  seconds_ += watch_.seconds();
}

}  // namespace thermolb
