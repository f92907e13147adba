#include "case/provenance.hpp"

#include <algorithm>
#include <utility>

#include "base/errors.hpp"
#include "case/settings.hpp"

namespace thermolb {

std::string Provenance::origin(const std::string& key) const {
  const auto entry = origins.lower_bound(origins.contains(key) ? key : key + ".");
  const bool found = entry != origins.end() && (entry->first == key || entry->first.starts_with(key + "."));
  return found ? entry->second : file.string();
}

void Provenance::require_same(Literals then, Literals now, const std::filesystem::path& checkpoint,
                              const std::string& way_out) const {
  const auto shown = [](Literals& literals, const std::string& key) {
    const auto literal = literals[key].empty() ? default_literal(key) : literals[key];
    return literal.empty() ? "not set" : literal;
  };
  for (const auto& [key, literal] : std::exchange(then, {})) {  // a renamed key is the same key
    const auto same = std::ranges::find(now, with_present_names(key),
                                        [](const auto& entry) { return with_present_names(entry.first); });
    then[same == now.end() ? key : same->first] = literal;
  }
  for (auto* literals : {&then, &now}) {  // a gravity of 0 says what leaving it out does
    if ((*literals)[key::gravity] == "0") literals->erase(key::gravity);
  }
  for (const auto& [key, literal] : now) then.try_emplace(key);
  for (const auto& [key, literal] : then) {
    if (now[key] == literal) continue;
    refuse("{}: {} is {}, but it was {} in {}. Restore it to resume, or {}.", origin(key), key, shown(now, key),
           shown(then, key), checkpoint.string(), way_out);
  }
}

}  // namespace thermolb
