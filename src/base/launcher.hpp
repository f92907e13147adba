// What started this process.
#pragma once

namespace thermolb {

/// THERMOLB_ALONE in the environment asks for a run of its own, whatever started it.
bool wants_to_run_alone();

/// Refuses to run on its own if a launcher has started several processes, since each would do all of the work.
void require_no_lost_ranks(int joined, bool has_mpi);

}  // namespace thermolb
