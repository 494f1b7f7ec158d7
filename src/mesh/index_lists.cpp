#include "src/mesh/index_lists.hpp"

#include <algorithm>

#include "src/mesh/list_building.hpp"
#include "src/mesh/number_finders.hpp"

namespace strata {
namespace {

void add_numbers(std::vector<int>& numbers, int first, int count) {
  for (int i = 0; i < count; ++i) numbers.push_back(first + i);
}

/// Sets entry 2 * row + x of each family's children, for a run of parents and a row y + 2 z.
void find_children(Family* families, const Run& parents, int row, NumberFinder& storage,
                   int dimensions) {
  const Cell first = child_of(parents.first(), 2 * row, dimensions);
  storage.for_each_part({first[2], first[1], first[0], 2 * parents.end},
                        [&](const Run& part, int number) {
                          for (int i = part.begin; i < part.end; ++i)
                            families[(i - first[0]) >> 1].child[2 * row + (i & 1)] = number++;
                        });
}

}  // namespace

void add_copies(std::vector<CopiedSpan>& spans, int first, int first_source, int length,
                int source_step, unsigned reversed) {
  for (int done = 0; done < length; done += kMaxSpanLength) {
    spans.push_back({first + done, first_source + done * source_step,
                     static_cast<std::int16_t>(std::min(length - done, kMaxSpanLength)),
                     static_cast<std::int16_t>(source_step), reversed});
  }
}

InverseWidths inverse_widths_of(const Domain& domain) {
  InverseWidths inverse{};
  for (int axis = 0; axis < domain.dimensions; ++axis) inverse.along[axis] = 1 / domain.width(axis);
  return inverse;
}

Spans list_spans(const CellSet& cells, const Numbering& storage, int dimensions) {
  return list_by_runs<Span>("strata::spans", cells, [&](RunRange runs, std::vector<Span>& spans) {
    SpanFinder finder(storage, dimensions);
    for (const Run& run : runs) {
      Span span = finder.starting_at(run.first());
      for (int left = run.length(); left > 0; left -= span.length, span.first += span.length) {
        span.length = std::min(left, kMaxSpanLength);
        spans.push_back(span);
      }
    }
  });
}

CopiedSpans list_copies(const Route& route, const Numbering& from, const Numbering& to) {
  const auto add = [&](const Cell& shift, RunRange runs, std::vector<CopiedSpan>& spans) {
    NumberFinder sources(from);
    NumberFinder sinks(to);
    for (const Run& run : runs)
      add_copies(spans, sinks.at(run.first() + shift), sources.at(run.first()), run.length());
  };
  return list_by_own_runs<CopiedSpan>("strata::copies", route, add);
}

CopiedSpans list_copies(const CellSet& cells, const Numbering& storage) {
  return list_by_runs<CopiedSpan>("strata::copies", cells, [&](RunRange runs, auto& spans) {
    NumberFinder finder(storage);
    for (const Run& run : runs) {
      const int first = finder.at(run.first());
      add_copies(spans, first, first, run.length());
    }
  });
}

List<int> list_entries(const char* label, const std::vector<Leg>& legs,
                       const Numbering& numbering) {
  return list_by_runs<int>(label, legs, [&](const Leg& /*leg*/, RunRange runs, auto& numbers) {
    NumberFinder finder(numbering);
    for (const Run& run : runs) add_numbers(numbers, finder.at(run.first()), run.length());
  });
}

List<PackedSpan> list_packed_spans(const char* label, const std::vector<Leg>& legs,
                                   const Numbering& numbering) {
  std::vector<int> items_before{0};
  for (const Leg& leg : legs)
    items_before.push_back(items_before.back() + static_cast<int>(leg.cells.size()));
  const auto add = [&](const Leg& leg, RunRange runs, std::vector<PackedSpan>& spans) {
    int item = items_before[&leg - legs.data()];
    for (const Run& run : RunRange{leg.cells.range().first, runs.first}) item += run.length();
    NumberFinder finder(numbering);
    for (const Run& run : runs) {
      const int first = finder.at(run.first());
      for (int done = 0; done < run.length(); done += kMaxSpanLength)
        spans.push_back({first + done, std::min(run.length() - done, kMaxSpanLength), item + done});
      item += run.length();
    }
  };
  return list_by_runs<PackedSpan>(label, legs, add);
}

CellPlace middle_of(const Domain& domain, double time) {
  return {domain.dimensions,
          time,
          {domain.middle(0), domain.middle(1), domain.middle(2)},
          {domain.width(0), domain.width(1), domain.width(2)}};
}

SpanPlace place_of(const Cell& cell, const Domain& domain) {
  SpanPlace place{};
  for (int axis = 0; axis < 3; ++axis)
    place.from_middle[axis] = cell[axis] + 0.5 - 0.5 * domain.cells[axis];
  return place;
}

List<SpanPlace> list_places(const CellSet& cells, const Domain& domain) {
  return list_by_runs<SpanPlace>("strata::span_places", cells, [&](RunRange runs, auto& places) {
    for (const Run& run : runs) {
      for (Cell first = run.first(); first[0] < run.end; first[0] += kMaxSpanLength)
        places.push_back(place_of(first, domain));
    }
  });
}

std::uint32_t reversed_by_axes(const System& system, int axes) {
  std::uint32_t fields = 0;
  for (int axis = 0; axis < 3; ++axis) {
    if ((axes >> axis & 1) != 0) fields ^= system.fields_reversed_by(axis);
  }
  return fields;
}

CopiedSpans list_boundary_cells(const Numbering& storage, const Domain& domain,
                                const System& system) {
  const Box inside = domain.box_within_boundaries();
  std::array<unsigned, 8> reversed_by{};
  for (int axes = 1; axes < 8; ++axes) reversed_by[axes] = reversed_by_axes(system, axes);
  const auto add = [&](RunRange runs, std::vector<CopiedSpan>& spans) {
    NumberFinder cells(storage);
    NumberFinder sources(storage);
    // Takes cells on one side of the domain along x, or between the sides.
    const auto add_part = [&](Run part) {
      while (part.length() > 0) {
        const BoundarySource source = domain.boundary_source(part.first());
        const BoundarySource last = domain.boundary_source({part.end - 1, part.j, part.k});
        // In a narrow domain, the two cells beyond a side may be mirrored differently.
        const int length = last.reversed == source.reversed ? part.length() : 1;
        add_copies(spans, cells.at(part.first()), sources.at(source.cell), length,
                   std::clamp(last.cell[0] - source.cell[0], -1, 1), reversed_by[source.reversed]);
        part.begin += length;
      }
    };
    for (const auto [k, j, begin, end] : runs) {
      const Run middle{k, j, std::clamp(inside.lower[0], begin, end),
                       std::clamp(inside.upper[0], begin, end)};
      add_part({k, j, begin, middle.begin});
      if (j < inside.lower[1] || j >= inside.upper[1] || k < inside.lower[2] ||
          k >= inside.upper[2])
        add_part(middle);
      add_part({k, j, middle.end, end});
    }
  };
  return list_by_runs<CopiedSpan>("strata::boundary_cells", storage.cells(), add);
}

List<Family> list_families(const CellSet& parents, const Numbering& stencil, const Level& fine) {
  const int dimensions = fine.domain.dimensions;
  return list_by_runs<Family>("strata::families", parents, [&](RunRange runs, auto& families) {
    NumberFinder own(stencil);
    std::array beside{own, own, own, own};
    const NumberFinder storage(fine.storage);
    std::array rows{storage, storage, storage, storage};
    for (const Run& run : runs) {
      Family family{own.at(run.first()), {}, {}};
      for (int n = 0; n < 4; ++n) {
        family.neighbour[n / 2][n % 2] =
            n + 2 < 2 * dimensions ? beside[n].at(run.first() + step_across(n + 2)) : family.parent;
      }
      std::fill_n(family.child, 8, Numbering::kAbsent);
      for (int i = 0; i < run.length(); ++i, ++family.parent) {
        families.push_back(family);
        for (int n = 0; n < 4; ++n) ++family.neighbour[n / 2][n % 2];
      }
      for (int row = 0; row < 1 << (dimensions - 1); ++row)
        find_children(&families.back() + 1 - run.length(), run, row, rows[row], dimensions);
    }
  });
}

ParentsAtBoundary list_parents_at_boundary(const CellSet& parents, const Domain& domain,
                                           const System& system) {
  ParentsAtBoundary boundary{};
  for (int face = 0; face < 2 * domain.dimensions; ++face) {
    if (is_wall(domain.boundary[face]))
      boundary.reversed[face] = system.fields_reversed_by(face / 2);
  }
  const Box inside = domain.box_within_boundaries();
  const auto faces_of = [&](const Cell& lower, const Cell& upper) {
    std::uint8_t bits = 0;
    for (int axis = 0; axis < domain.dimensions; ++axis) {
      if (lower[axis] == inside.lower[axis]) bits |= 1 << 2 * axis;
      if (upper[axis] == inside.upper[axis]) bits |= 2 << 2 * axis;
    }
    return bits;
  };
  const Box bounds = parents.bounds();
  if (faces_of(bounds.lower, bounds.upper) == 0) return boundary;
  boundary.faces = list_by_runs<std::uint8_t>(
      "strata::parents_at_boundary", parents, [&](RunRange runs, auto& faces) {
        for (const Run& run : runs) {
          for (Cell parent = run.first(); parent[0] < run.end; ++parent[0])
            faces.push_back(faces_of(parent, parent + Cell{1, 1, 1}));
        }
      });
  return boundary;
}

List<ChildRows> list_children(const Route& restriction, const Level& fine) {
  const auto add = [&](const Leg& /*leg*/, RunRange runs, std::vector<ChildRows>& items) {
    ChildRowsFinder children(fine);
    for (const Run& run : runs) {
      ChildRows rows = children.of(run.first());
      for (int i = 0; i < run.length(); ++i) {
        items.push_back(rows);
        for (int& first : rows.first) first += 2;
      }
    }
  };
  return list_by_runs<ChildRows>("strata::children", restriction.sends, add);
}

List<CoveredSpan> list_covered_spans(const Level& coarse, const Level& fine) {
  const auto add = [&](const Cell& shift, RunRange runs, std::vector<CoveredSpan>& spans) {
    ChildRowsFinder children(fine);
    NumberFinder storage(coarse.storage);
    for (const Run& run : runs) {
      for (Cell first = run.first(); first[0] < run.end; first[0] += kMaxSpanLength) {
        spans.push_back({storage.at(first + shift), std::min(run.end - first[0], kMaxSpanLength),
                         children.of(first)});
      }
    }
  };
  return list_by_own_runs<CoveredSpan>("strata::covered_spans", coarse.children.restriction, add);
}

List<FineFaces> list_fine_faces(const Route& fine_fluxes, const Level& fine) {
  const auto add = [&](const Leg& leg, RunRange runs, std::vector<FineFaces>& items) {
    FineFacesFinder finder(fine.faces.outer, opposite(leg.part), fine.domain.dimensions);
    for (const Run& run : runs) {
      FineFaces faces = finder.of(run.first());
      // Only faces along y or z come in runs of more than one.
      for (int i = 0; i < run.length(); ++i) {
        items.push_back(faces);
        for (int& slot : faces.slot) slot += 2;
      }
    }
  };
  return list_by_runs<FineFaces>("strata::fine_faces", fine_fluxes.sends, add);
}

List<int> list_inner_slots(const Level& coarse) {
  const auto add = [&](const Leg& leg, RunRange runs, std::vector<int>& slots) {
    NumberFinder finder(coarse.faces.inner[leg.part]);
    for (const Run& run : runs)
      add_numbers(slots, finder.at(run.first() + -step_across(leg.part)), run.length());
  };
  return list_by_runs<int>("strata::inner_slots", coarse.children.fine_fluxes.receives, add);
}

List<FineFluxCell> list_fine_flux_cells(const Level& coarse, const CellSet& leaves) {
  if (face_count(coarse.faces.inner) == 0) return {};
  const auto add = [&](RunRange runs, std::vector<FineFluxCell>& listed) {
    NumberFinder storage(coarse.storage);
    std::array<NumberFinder, 6> inner;
    for (int face = 0; face < 6; ++face) inner[face] = NumberFinder(coarse.faces.inner[face]);
    std::vector<int> entry_of;  // by place in the run
    for (const Run& run : runs) {
      entry_of.clear();
      int first = 0;
      for (int face = 0; face < 2 * coarse.domain.dimensions; ++face) {
        inner[face].for_each_part(run, [&](const Run& part, int slot) {
          if (entry_of.empty()) {
            entry_of.assign(run.length(), -1);
            first = storage.at(run.first());
          }
          for (int i = part.begin - run.begin; i < part.end - run.begin; ++i) {
            if (entry_of[i] < 0) {
              entry_of[i] = static_cast<int>(listed.size());
              listed.push_back({first + i, {-1, -1, -1, -1, -1, -1}});
            }
            listed[entry_of[i]].slot[face] = slot++;
          }
        });
      }
    }
  };
  return list_by_runs<FineFluxCell>("strata::fine_flux_cells", leaves, add);
}

}  // namespace strata
