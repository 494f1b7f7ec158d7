#include "miniapp/problems/diagnostics.hpp"

#include <algorithm>
#include <cstring>

#include "miniapp/input/mhd.hpp"
#include "src/parallel/global_sum.hpp"

namespace strata {
namespace {

/// Calls visit(level, value) with the measure of each of this rank's leaves.
template <class Visit>
void measure_leaves(const Flow& flow, const LeafMeasure& measure, const Visit& visit) {
  CellValues w;
  flow.read_leaves([&](const Level& level, const Cell& cell, const CellValues& u) {
    flow.system().make_primitive(w = u);
    visit(level, measure(level.domain, cell, w));
  });
}

LeafMeasure of_gas(const Evolution& evolution, const LeafQuantity& quantity) {
  evolution.require_gas();
  return [&quantity](const Domain& domain, const Cell& cell, const CellValues& w) {
    return quantity(domain, cell, load_values<double, kComponents>(w.data(), 1));
  };
}

bool has_symmetry(const Domain& domain, Mirror mirror) {
  const int a = mirror.axis;
  const int b = mirror.swapped_with;
  if (a == b) return domain.boundary[2 * a] == domain.boundary[2 * a + 1];
  return domain.cells[a] == domain.cells[b] && domain.lower[a] == domain.lower[b] &&
         domain.upper[a] == domain.upper[b] && domain.boundary[2 * a] == domain.boundary[2 * b] &&
         domain.boundary[2 * a + 1] == domain.boundary[2 * b + 1];
}

/// Of MHD's walls, only an anchored one differs from the others for the gas.
bool has_like_walls(const System& system, Mirror mirror) {
  if (!is_mhd(system)) return true;
  const auto is_anchored = [&](int axis) { return walls_of(system)[axis] == mhd::Wall::kAnchored; };
  return is_anchored(mirror.axis) == is_anchored(mirror.swapped_with);
}

/// An image travels as this, and then the equations' own fields.
struct Place {
  int level;
  Cell cell;
};

Place image_of(const Level& level, Cell cell, Mirror mirror) {
  if (mirror.axis == mirror.swapped_with) {
    cell[mirror.axis] = level.domain.cells[mirror.axis] - 1 - cell[mirror.axis];
  } else {
    std::swap(cell[mirror.axis], cell[mirror.swapped_with]);
  }
  return {level.number, cell};
}

void reflect(const System& system, Mirror mirror, CellValues& u) {
  for (const PlacedQuantity& quantity : system.quantities()) {
    if (!quantity.is_vector()) continue;
    double* vector = &u[quantity.first];
    if (std::max(mirror.axis, mirror.swapped_with) < quantity.components) {
      std::swap(vector[mirror.axis], vector[mirror.swapped_with]);
      if (mirror.axis == mirror.swapped_with) vector[mirror.axis] *= -1;
    }
    if (quantity.kind != Quantity::kAxialVector) continue;
    for (int n = 0; n < quantity.components; ++n) vector[n] *= -1;
  }
}

template <class Item>
void append(std::vector<int>& letter, const Item* items, std::size_t count) {
  const std::size_t end = letter.size();
  letter.resize(end + count * (sizeof(Item) / sizeof(int)));
  std::memcpy(&letter[end], items, count * sizeof(Item));
}

/// Sends each leaf's image to the rank that owns its place.
Communicator::Mail send_images(const Flow& flow, Mirror mirror) {
  Communicator::Mail mail;
  CellValues image;
  flow.read_leaves([&](const Level& level, const Cell& cell, const CellValues& u) {
    const Place place = image_of(level, cell, mirror);
    reflect(flow.system(), mirror, image = u);
    std::vector<int>& letter = mail[level.partition().owner_of(place.cell)];
    append(letter, &place, 1);
    append(letter, image.data(), flow.system().own_field_count());
  });
  return flow.mesh().comm().post(std::move(mail));
}

/// Each image in the mail, with where its fields are, in the order in which leaves are visited.
std::vector<std::pair<Place, const int*>> sort_images(const Communicator::Mail& mail, int fields) {
  constexpr std::size_t kPlaceInts = sizeof(Place) / sizeof(int);
  std::vector<std::pair<Place, const int*>> images;
  for (const auto& [rank, letter] : mail) {
    for (std::size_t at = 0; at < letter.size();
         at += kPlaceInts + fields * (sizeof(double) / sizeof(int))) {
      images.emplace_back(Place{}, &letter[at + kPlaceInts]);
      std::memcpy(&images.back().first, &letter[at], sizeof(Place));
    }
  }
  std::sort(images.begin(), images.end(), [](const auto& a, const auto& b) {
    return a.first.level != b.first.level ? a.first.level < b.first.level
                                          : precedes(a.first.cell, b.first.cell);
  });
  return images;
}

}  // namespace

double integral_over_leaves(const Flow& flow, const LeafMeasure& measure) {
  const std::vector<double> volumes = cell_volumes(flow.mesh());
  ExactSum sum;
  measure_leaves(flow, measure,
                 [&](const Level& level, double value) { sum.add(volumes[level.number] * value); });
  return global_sum(flow.mesh().comm(), sum).value();
}

double maximum_over_leaves(const Flow& flow, const LeafMeasure& measure) {
  double largest = -HUGE_VAL;
  measure_leaves(flow, measure,
                 [&](const Level&, double value) { largest = std::max(largest, value); });
  return flow.mesh().comm().max(largest);
}

double integral(const Evolution& evolution, const LeafQuantity& quantity) {
  return integral_over_leaves(evolution, of_gas(evolution, quantity));
}

double maximum(const Evolution& evolution, const LeafQuantity& quantity) {
  return maximum_over_leaves(evolution, of_gas(evolution, quantity));
}

std::optional<double> asymmetry(const Flow& flow, Mirror mirror) {
  const System& system = flow.system();
  if (!has_symmetry(flow.mesh().level(0).domain, mirror) || !has_like_walls(system, mirror))
    return std::nullopt;
  const int fields = system.own_field_count();
  const int first_magnetic = is_mhd(system) ? mhd::kMagnetic : fields;
  const Communicator::Mail mail = send_images(flow, mirror);
  const auto images = sort_images(mail, fields);
  auto image = images.begin();
  bool unmatched = false;
  // MHD is the same with the field reversed, so the image's field may have either sign.
  std::array<double, 2> differences = {};
  double scale = 0;
  CellValues mirrored(fields);
  flow.read_leaves([&](const Level& level, const Cell& cell, const CellValues& u) {
    unmatched |=
        image == images.end() || image->first.level != level.number || image->first.cell != cell;
    if (unmatched) return;
    std::memcpy(mirrored.data(), image->second, fields * sizeof(double));
    for (int c = 0; c < fields - system.auxiliary_count(); ++c) {
      const double reversed = c >= first_magnetic ? -mirrored[c] : mirrored[c];
      differences[0] = std::max(differences[0], std::abs(u[c] - mirrored[c]));
      differences[1] = std::max(differences[1], std::abs(u[c] - reversed));
      scale = std::max(scale, std::abs(u[c]));
    }
    ++image;
  });
  const Communicator& comm = flow.mesh().comm();
  if (comm.any(unmatched)) return HUGE_VAL;
  for (double& difference : differences) difference = comm.max(difference);
  const double worst = std::min(differences[0], differences[1]);
  return worst / comm.max(scale);
}

}  // namespace strata
