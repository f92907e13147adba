#include <fmt/core.h>

#include "api/case_access.hpp"

namespace thermolb {

struct Case::Data {
  Settings settings;
};

Case::Case() : data_(std::make_shared<Data>(Data{Settings::parse("", "case")})) {}

Case Case::load(const std::filesystem::path& file) {
  Case loaded;
  loaded.data_ = std::make_shared<Data>(Data{Settings::load(file)});
  return loaded;
}

Case Case::parse(const std::string& toml) { return parse_as(toml, "case"); }

Case Case::parse_as(const std::string& toml, const std::filesystem::path& file) {
  Case parsed;
  parsed.data_ = std::make_shared<Data>(Data{Settings::parse(toml, file)});
  return parsed;
}

Case& Case::set(const std::string& key, const std::string& value) {
  auto changed = std::make_shared<Data>(*data_);
  changed->settings.apply(key + "=" + value);
  data_ = std::move(changed);
  return *this;
}

Case& Case::set(const std::string& key, double value) { return set(key, fmt::format("{}", value)); }

std::string Case::to_toml() const { return data_->settings.to_toml(); }

std::string Case::name() const { return data_->settings.file().stem(); }

const Settings& CaseAccess::settings(const Case& description) { return description.data_->settings; }

}  // namespace thermolb
