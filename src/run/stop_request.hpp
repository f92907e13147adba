// Signals that ask a run to save itself and stop.
#pragma once

namespace thermolb {

/// From now on SIGINT, SIGTERM, SIGHUP and SIGUSR1 only raise the flag, and a write past a size limit is an ordinary
/// error.
void catch_stop_signals();
bool stop_requested();

}  // namespace thermolb
