#include "diagnostics/sampling.hpp"
#include "io/field_file.hpp"
#include "io/scratch_folder.hpp"
#include "support.hpp"

namespace thermolb::test {
namespace {

TEST(Writer, SnapshotsHoldTheStepThatTheyWereTakenAt) {
  const ScratchFolder folder;
  const auto settings = shipped("cavity", {"domain.cells=24", "flow.rayleigh=1e4", "output.snapshot_steps=5",
                                           "output.checkpoint_interval=0.002"});
  RunRequest request;
  request.options = {"cpu", Precision::double_precision, 1};
  request.output = folder.path();
  request.steps = 100;
  std::ostream silent(nullptr);
  EXPECT_EQ(run_case(settings, request, {alone(), silent, silent}).status, Status::finished);

  auto solver = start(settings);
  for (int step = 0; step <= 100; step += 5, solver.advance(5)) {
    const auto stored =
        read_field_layers(read_field_index(folder / fmt::format("snapshots/step-{:012}.h5", step)), 0, 24);
    EXPECT_EQ(largest_difference(stored.raw, gather(solver, solver.every_nth_node(1)).raw), 0) << step;
  }
}

}  // namespace
}  // namespace thermolb::test
