#include "src/evolve/regrid/tagger.hpp"

#include <cstring>

#include "src/mesh/index_lists.hpp"
#include "src/mesh/slabs.hpp"

namespace strata {
namespace {

/// How many of these tags, from the first on, are the same. It compares eight at a time.
int count_alike(const Tag* tags, int most) {
  const std::uint64_t eight_alike = static_cast<std::uint64_t>(tags[0]) * 0x0101010101010101;
  int count = 1;
  while (count + 8 <= most && std::memcmp(tags + count, &eight_alike, 8) == 0) count += 8;
  while (count < most && tags[count] == tags[0]) ++count;
  return count;
}

}  // namespace

Tagger::Tagger(const Level& level)
    : level_(level),
      spans_(list_spans(level.interior.proper, level.storage, level.domain.dimensions)),
      places_(list_places(level.interior.proper, level.domain)),
      tags_(allocate_list<Tag>("strata::tags", level.storage.end())) {}

CellSet Tagger::find_tags(const AdaptRules& rules, const System& system, double time,
                          const Field& state) const {
  rules.criterion(TagJob{&system, spans_, places_, state, middle_of(level_.domain, time),
                         rules.split_above, rules.merge_below, tags_});
  const auto tags = Kokkos::create_mirror_view_and_copy(Kokkos::HostSpace(), tags_);
  const CellSet& proper = level_.interior.proper;
  return by_slabs("strata::sets::tagged", proper, kLeastRunsToWorkOn, [&](const Slab& slab) {
    NumberFinder storage(level_.storage);
    CellSet to_split;
    CellSet to_keep;
    for (const Run& run : slab.runs_of(proper)) {
      const Tag* tag = &tags(storage.at(run.first()));
      for (Run part{run.k, run.j, run.begin, run.begin}; part.end < run.end; tag += part.length()) {
        part.begin = part.end;
        part.end += count_alike(tag, run.end - part.begin);
        if (*tag != Tag::kMerge) (*tag == Tag::kSplit ? to_split : to_keep).append(part);
      }
    }
    return to_split | (to_keep & level_.children.covered);
  });
}

}  // namespace strata
