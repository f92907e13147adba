#pragma once

#include <variant>

namespace thermolb {

/// A handler for each kind of a variant. The deleted one catches any kind that has no handler of its own.
template <class... Handlers>
struct EachKind : Handlers... {
  using Handlers::operator()...;
  template <class Unhandled>
  void operator()(const Unhandled&) const = delete;
};

/// Calls the handler of the kind that the variant holds. It does not compile unless every kind has one, so a new kind
/// is an error wherever it is not handled. A handler that takes `auto` is ambiguous, and does not compile either.
template <class Variant, class... Handlers>
decltype(auto) match(const Variant& variant, Handlers... handlers) {
  return std::visit(EachKind<Handlers...>{handlers...}, variant);
}

}  // namespace thermolb
