// What a sweep keeps of one point. docs/tables.md explains the columns.
#pragma once

#include <nlohmann/json.hpp>

#include "analysis/power_law.hpp"
#include "study/converge.hpp"

namespace thermolb {

struct PointResult {
  /// Of a point that was refused, or that failed.
  PointResult(std::string why_not, std::string reason) : status(std::move(why_not)), message(std::move(reason)) {}
  explicit PointResult(const RunResult& run);
  explicit PointResult(const ConvergeResult& study);

  std::string status;
  std::string message;  // why it has failed
  Json columns = Json::object();
  std::vector<std::string> doubts = {};
  bool has_settled = false, is_under_resolved = false;
  std::string cells = {};
  /// Ra and the best estimate of Nu. Its error is NaN for a steady flow on one grid.
  std::optional<Datum> nusselt = {};

  bool is_interrupted() const { return status == name_of(Status::interrupted); }
  bool is_trusted() const { return message.empty() && !is_interrupted() && doubts.empty() && !is_under_resolved; }
  /// The end of its line in the report.
  std::string describe() const;

 private:
  PointResult(const RunResult& run, const Json& summary);
  void add_nusselt(const RunResult& run, double error);

  std::string aside_ = {};  // the hot and the cold Nusselt number where they differ, or what stands in for Nu
};

}  // namespace thermolb
