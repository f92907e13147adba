// One list for each of several kinds, and a way to name an item of any of them.
#pragma once

#include <concepts>
#include <type_traits>
#include <vector>

#include "kernels/common/real.hpp"

namespace thermolb::kernels::low_mach {

struct ListEntry {
  int kind = -1;  // -1 for none
  int index = 0;
};

/// `List` is a vector on the host, and a pointer in a kernel.
template <template <class> class List, class... Kinds>
struct KindLists {
  template <class Use>
  THERMOLB_INLINE void visit(const ListEntry& /*entry*/, Use /*use*/) const {}
  template <template <class> class Other, class Convert>
  KindLists<Other> converted(Convert /*convert*/) const {
    return {};
  }
};

template <template <class> class List, class First, class... Rest>
struct KindLists<List, First, Rest...> {
  static constexpr int kind = sizeof...(Rest);

  List<First> first;
  KindLists<List, Rest...> rest;

  /// It does not compile for a kind that has no list.
  template <class Kind>
  ListEntry add(const Kind& item) {
    if constexpr (std::is_same_v<Kind, First>) {
      bool is_new = true;
      if constexpr (std::equality_comparable<Kind>) is_new = first.empty() || first.back() != item;
      if (is_new) first.push_back(item);
      return {kind, static_cast<int>(first.size()) - 1};
    } else {
      return rest.add(item);
    }
  }

  /// Calls use(item), unless the entry names none. `use` must take every kind.
  template <class Use>
  THERMOLB_INLINE void visit(const ListEntry& entry, Use use) const {
    if (entry.kind == kind) {
      use(first[entry.index]);
    } else {
      rest.visit(entry, use);
    }
  }

  /// The lists convert(list).
  template <template <class> class Other, class Convert>
  KindLists<Other, First, Rest...> converted(Convert convert) const {
    return {convert(first), rest.template converted<Other>(convert)};
  }
};

template <class Item>
using HostList = std::vector<Item>;
template <class Item>
using ListPointer = const Item*;

}  // namespace thermolb::kernels::low_mach
