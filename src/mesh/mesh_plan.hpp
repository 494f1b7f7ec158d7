// What a mesh would be on many ranks, found on one: the real partitioner and the real submeshes,
// a rank at a time, with no fields.
#pragma once

#include <array>
#include <climits>
#include <functional>
#include <vector>

#include "src/mesh/footprint.hpp"
#include "src/mesh/mesh.hpp"

namespace strata {

/// The transfers of a level. Those between two levels count with the finer.
enum Transfer { kGhostTransfer, kProlongationTransfer, kRestrictionTransfer, kFluxTransfer };
inline constexpr std::array kTransferNames = {"ghosts", "prolongation", "restriction",
                                              "fine_fluxes"};

/// How often a transfer of this level happens in one global step.
inline std::int64_t transfers_per_step(int transfer, int level) {
  constexpr std::array kInTwoSteps = {4, 2, 1, 1};
  return (std::int64_t{kInTwoSteps[transfer]} << level) / 2;
}

/// One rank's messages in one transfer. Items are states.
struct TransferLoad {
  std::int64_t items_sent = 0, items_received = 0;
  int sources = 0, largest_message = 0;
  // The parts of the first three whose other end is on another node.
  std::int64_t sent_off_node = 0, received_off_node = 0;
  int sources_off_node = 0;
};

/// One rank's part of one level.
struct RankLoad {
  std::int64_t cells = 0, leaves = 0;
  std::array<TransferLoad, kTransferNames.size()> transfers;
  Footprint footprint;
  bool is_estimated = false;  ///< from a sample, but for its cells and leaves, which are exact
  std::array<TransferLoad, 2> of_other_stencils = {};  ///< ghosts and prolongation: see below
};

/// By level and rank.
using MeshPlan = std::vector<std::vector<RankLoad>>;

/// What some other solver on the same levels asks for: of a level's own cells, and of the coarser
/// level's.
struct OtherStencils {
  CellSet (*ghosts)(const Level&) = nullptr;
  CellSet (*prolongation)(const Level&) = nullptr;
};

/// Books a rank's receives, and the sends of the ranks that they come from.
void book(const Route& route, int ranks_per_node,
          const std::function<TransferLoad&(int rank)>& load_of);

struct PlanOptions {
  /// Of the machine, whatever the Sharing assumes. 0 stands for a single node.
  int ranks_per_node = 0;
  /// Of a level that more ranks than this share, only the parts of about this many are built, in
  /// whole nodes. Each other rank gets the messages and footprint of one that is like it.
  int sample = INT_MAX;
  OtherStencils other = {};
};

/// Throws std::length_error, as a real mesh would, if a rank's cells could not be numbered.
MeshPlan plan_mesh(const Domain& domain, std::vector<CellSet> split, int ranks,
                   const Sharing& sharing = {}, const PlanOptions& options = {});
MeshPlan plan_mesh(const Domain& domain, const std::vector<Refinement>& refinements, int ranks,
                   const Sharing& sharing = {});

}  // namespace strata
