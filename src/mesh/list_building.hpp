// Making a list in device memory on all the host's threads, each of which takes a share of the
// runs.
#pragma once

#include <vector>

#include "kernels/list.hpp"
#include "src/mesh/route.hpp"
#include "src/mesh/slabs.hpp"

namespace strata {

/// For each piece, how many items those before it have, and then how many all have.
template <class Item>
std::vector<int> sizes_before(const std::vector<std::vector<Item>>& pieces) {
  std::vector<int> sizes(pieces.size() + 1);
  for (std::size_t n = 0; n < pieces.size(); ++n)
    sizes[n + 1] = sizes[n] + static_cast<int>(pieces[n].size());
  return sizes;
}

/// Copies all the pieces' items to device memory, one piece after another.
template <class Item>
void copy_joined(Item* to, const std::vector<std::vector<Item>>& pieces) {
  for (const std::vector<Item>& piece : pieces) {
    copy_to_device(to, piece.data(), piece.size() * sizeof(Item));
    to += piece.size();
  }
}

template <class Item>
std::size_t joined_size(const std::vector<std::vector<Item>>& pieces) {
  std::size_t size = 0;
  for (const std::vector<Item>& piece : pieces) size += piece.size();
  return size;
}

/// One list of all the pieces' items.
template <class Item>
List<Item> upload_joined(const char* label, const std::vector<std::vector<Item>>& pieces) {
  const auto list = allocate_list<Item>(label, joined_size(pieces));
  copy_joined(list.data(), pieces);
  return list;
}

/// The items of the runs of `sets` sets, in order. Set s has the runs runs_of(s), and
/// add(s, some of them, items) appends their items to a std::vector<Item>.
template <class Item, class RunsOf, class Add>
List<Item> list_by_runs(const char* label, int sets, const RunsOf& runs_of, const Add& add) {
  std::size_t runs = 0;
  for (int s = 0; s < sets; ++s) runs += runs_of(s).size();
  if (runs == 0) return {};
  const TaskSize work{runs, kLeastRunsToWorkOn};
  std::vector<std::vector<Item>> pieces(work.tasks());
  for_each_task(label, static_cast<int>(pieces.size()), work, [&](int n) {
    const std::size_t first = runs * n / pieces.size();
    const std::size_t end = runs * (n + 1) / pieces.size();
    std::vector<Item> items;
    items.reserve(2 * (end - first));
    std::size_t before = 0;
    for (int s = 0; s < sets && before < end; before += runs_of(s++).size()) {
      const RunRange all = runs_of(s);
      if (before + all.size() <= first) continue;
      add(s,
          RunRange{all.first + (std::max(first, before) - before),
                   all.first + std::min(end - before, all.size())},
          items);
    }
    pieces[n] = std::move(items);
  });
  return upload_joined(label, pieces);
}

/// The same for one set, with add(some of its runs, items).
template <class Item, class Add>
List<Item> list_by_runs(const char* label, const CellSet& cells, const Add& add) {
  return list_by_runs<Item>(
      label, 1, [&](int /*set*/) { return cells.range(); },
      [&](int /*set*/, RunRange runs, std::vector<Item>& items) { add(runs, items); });
}

/// The same for the cells of legs, with add(leg, some of its runs, items).
template <class Item, class Add>
List<Item> list_by_runs(const char* label, const std::vector<Leg>& legs, const Add& add) {
  return list_by_runs<Item>(
      label, static_cast<int>(legs.size()), [&](int n) { return legs[n].cells.range(); },
      [&](int n, RunRange runs, std::vector<Item>& items) { add(legs[n], runs, items); });
}

/// The same for the legs that stay on a route's rank, with add(shift, some of the sent runs,
/// items). `shift` leads from a sent cell to where it is received.
template <class Item, class Add>
List<Item> list_by_own_runs(const char* label, const Route& route, const Add& add) {
  const auto is_own = [&](const Leg& leg) { return leg.rank == route.own_rank; };
  const auto own = std::count_if(route.sends.begin(), route.sends.end(), is_own);
  const auto sent = route.sends.end() - own;
  const auto received = route.receives.end() - own;
  return list_by_runs<Item>(
      label, static_cast<int>(own), [&](int n) { return sent[n].cells.range(); },
      [&](int n, RunRange runs, std::vector<Item>& items) {
        const auto first_of = [](const Leg& leg) { return leg.cells.runs().front().first(); };
        add(first_of(received[n]) + -first_of(sent[n]), runs, items);
      });
}

}  // namespace strata
