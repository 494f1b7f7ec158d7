#include "src/gravity/multigrid.hpp"

#include <fmt/format.h>

#include <numeric>

#include "src/gravity/coarse_grids.hpp"
#include "src/gravity/coarsening.hpp"
#include "src/gravity/resampled_link.hpp"
#include "src/parallel/errors.hpp"

namespace strata {

Multigrid::Multigrid(Network& network, const Mesh& mesh, const GravityOptions& options)
    : network_(network),
      mesh_(mesh),
      options_(options),
      is_isolated_(is_isolated(mesh.level(0).domain)),
      below_(make_coarse_grids(mesh)),
      grids_(below_.size()),
      links_(below_.size()) {
  std::vector<int> numbers(below_.size());
  std::iota(numbers.begin(), numbers.end(), coarsest());
  make_grids(numbers, {});
}

Solve Multigrid::solve(const std::vector<LevelDensity>& sources, From from, const Field& scratch) {
  expand_far_field(sources);
  for (Solve solve;;) {
    const bool is_zero = from == From::kZero && solve.cycles == 0;
    const Residual residual = descend(sources, !is_isolated_ && !is_zero, solve);
    const double left = solve.residuals.back();
    if (left <= options_.tolerance) {
      fill_exteriors(0);
      return solve;
    }
    if (solve.cycles == options_.max_cycles || !std::isfinite(left)) {
      throw RunError(fmt::format(
          "the potential did not converge: after {} of gravity.max_cycles={} V-cycles, the "
          "residual is {:.3g} of the largest source; it began at {:.3g}",
          solve.cycles, options_.max_cycles, left, solve.residuals.front()));
    }
    Corrections corrections = find_room(scratch);
    if (is_zero) solve_below_levels(residual, corrections);
    ascend(is_zero ? 0 : coarsest(), finest(), residual, corrections);
    ++solve.cycles;
    if (from == From::kLastPotential && left < options_.step_tolerance) {
      complete(0, multipole_);
      return solve;
    }
  }
}

void Multigrid::complete(int field, const Multipole& multipole) {
  surround(field, multipole);
  fill_exteriors(field);
}

/// Finds the residual on every grid, and notes it in `solve`. If it `centres`, it also finds the
/// potential's mean, which nothing else would keep at zero where no side is isolated.
Multigrid::Residual Multigrid::descend(const std::vector<LevelDensity>& sources, bool centres,
                                       Solve& solve) {
  surround(0, multipole_);
  if (centres) find_mean_potential();
  for (int number = finest(); number >= coarsest(); --number) {
    on_grid(number, [&] {
      if (number >= 0)
        grid(number).find_residual(sources[number], 4 * M_PI * options_.constant, extremes_);
      if (number > 0) level_link(number).send_rises();
    });
    if (number > coarsest()) restrict_residual(number);
  }
  take_coarsest(Extremes::kMeanResidual, grid(coarsest()).residual);

  const double* reported = extremes_.report();
  network_.wait_for_device("strata::before_reading_residual");
  std::array<double, Extremes::kCount> most{};
  std::copy_n(reported, most.size(), most.begin());
  mesh_.comm().reduce_in_place(most.data(), Extremes::kCount, MPI_MAX);

  const bool is_finite = std::isfinite(most[Extremes::kMeanResidual]);
  const double mean = is_isolated_ ? 0 : most[Extremes::kMeanResidual];
  const double largest = is_finite ? std::max(most[Extremes::kResidual] - mean,
                                              most[Extremes::kNegatedResidual] + mean)
                                   : HUGE_VAL;
  solve.largest_source = most[Extremes::kSource];
  solve.mean_source = mean;
  solve.inverse_dt = std::sqrt(most[Extremes::kInverseDt]);
  // So much can come of the mean's own rounding.
  const double round_off = 4 * kRoundOff * solve.largest_source;
  solve.residuals.push_back(
      largest <= round_off ? 0 : largest / std::max(solve.largest_source - mean, round_off));
  return {mean, centres ? most[Extremes::kMeanPotential] : 0};
}

Corrections Multigrid::find_room(const Field& scratch) {
  int cells = 0;
  for (const auto& each : grids_) cells = std::max(cells, each->level.storage.end());
  const bool fits = scratch.extent(0) >= padded_length(cells);
  const Field& room = fits ? scratch : corrections_.with_room_for(cells, 2);
  return {column_of(room, 0), column_of(room, 1)};
}

void Multigrid::restrict_residual(int number) {
  on_grid(number, [&] {
    grid(number).restrict_residual(
        [&](const Field& finer) { link(number).restrict(finer, grid(number - 1).residual); });
  });
}

/// Full multigrid: each grid below level 0 is solved to its own truncation error, by a second
/// V-cycle, before the next starts from it.
void Multigrid::solve_below_levels(const Residual& residual, Corrections& corrections) {
  if (below_.empty()) return;
  // The second cycle adds the difference between two grids' truncation errors. That to level 0's is
  // a quarter as large.
  constexpr double kToLevel0 = 1.25;
  const Extremes unheeded;
  ascend(coarsest(), coarsest(), residual, corrections);
  for (int number = coarsest() + 1; number < 0; ++number) {
    const int cells = geometry(number).storage.end();
    const Field first = make_field("strata::gravity::first_cycle", cells, 1);
    ascend(number, number, residual, corrections);
    on_grid(number, [&] {
      grid(number).deduct(corrections.current, unheeded);
      copy_cells(cells, corrections.current, first);
    });
    for (int finer = number; finer > coarsest(); --finer) restrict_residual(finer);
    ascend(coarsest(), number, residual, corrections);
    weigh_and_add(cells, first, number == -1 ? kToLevel0 : 1, corrections.current);
  }
}

void Multigrid::ascend(int first, int last, const Residual& residual, Corrections& corrections) {
  for (int number = first; number <= last; ++number) {
    on_grid(number, [&] {
      if (number == coarsest()) {
        clear_cells(geometry(number).storage.end(), corrections.current);
      } else {
        link(number).prolong(corrections.current);
      }
      grid(number).smooth(corrections, residual.mean, -residual.mean_potential, number < finest());
    });
  }
}

/// Restricts the potential down to the coarsest grid, through the arrays of the residuals.
void Multigrid::find_mean_potential() {
  Field restricted = potential(0);
  for (int number = 0; number > coarsest(); --number) {
    on_grid(number, [&] { link(number).restrict(restricted, grid(number - 1).residual); });
    restricted = grid(number - 1).residual;
  }
  take_coarsest(Extremes::kMeanPotential, restricted);
}

void Multigrid::take_coarsest(Extremes::Entry entry, const Field& field) const {
  const Level& cell = geometry(coarsest());
  if (!cell.interior.proper.empty()) extremes_.take(entry, field.data() + cell.storage.at({}));
}

/// All of complete() that the residual needs.
void Multigrid::surround(int field, const Multipole& multipole) {
  for (int l = finest(); l > 0; --l)
    on_grid(l, [&] { link(l).restrict(potential(l, field), potential(l - 1, field)); });
  for (int l = 0; l <= finest(); ++l) {
    on_grid(l, [&] {
      grid(l).surround(potential(l, field), multipole);
      if (l > 0) level_link(l).fetch_potential(potential(l - 1, field), multipole);
    });
  }
}

void Multigrid::fill_exteriors(int field) {
  for (int l = 1; l <= finest(); ++l)
    on_grid(l, [&] { level_link(l).fill_exterior(potential(l, field)); });
}

void Multigrid::expand_far_field(const std::vector<LevelDensity>& sources) {
  if (!is_isolated_) return;
  std::vector<MassCells> levels;
  for (int l = 0; l <= finest(); ++l) levels.push_back(grid(l).mass_cells(sources[l]));
  multipole_ = far_field_.expand(mesh_.comm(), geometry(0).domain, options_.constant, levels);
}

const Level& Multigrid::geometry(int number) const {
  return number < 0 ? below_[number - coarsest()] : mesh_.level(number);
}

void Multigrid::follow(const std::vector<Field>& potentials, const std::vector<int>& remade) {
  links_.resize(finest() + 1 - coarsest());
  grids_.resize(links_.size());
  make_grids(remade, potentials);
}

/// Makes these grids, and the links on both sides of each. Their routes share one collective call.
void Multigrid::make_grids(const std::vector<int>& numbers, const std::vector<Field>& potentials) {
  const auto query = [](const Level& level, CellSet wanted) {
    return RouteQuery{level.domain, level.partition(), level.interior.proper, {std::move(wanted)}};
  };
  std::vector<RouteQuery> queries;
  std::map<int, std::optional<NestedLink::Stencil>> stencils;  // by link
  for (const int number : numbers) {
    queries.push_back(query(geometry(number), Grid::wanted_ghosts(geometry(number))));
    for (const int fine : {number, number + 1}) {
      if (fine == coarsest() || fine - coarsest() == static_cast<int>(links_.size())) continue;
      links_[fine - coarsest()].reset();
      stencils[fine];
    }
  }
  for (auto& [fine, stencil] : stencils) {
    if (fine <= 0 && !nests_in_coarser_grid(geometry(fine).domain)) continue;
    stencil.emplace(geometry(fine));
    queries.push_back(query(geometry(fine - 1), stencil->numbering.cells()));
  }
  const std::vector<Route> routes = find_routes(mesh_.comm(), queries);

  auto route = routes.begin();
  for (const int number : numbers) {
    std::unique_ptr<Grid>& made = grids_[number - coarsest()] = nullptr;
    made = std::make_unique<Grid>(network_, geometry(number), *route++,
                                  number < 0 ? Field() : potentials[number]);
  }
  for (const auto& [fine, stencil] : stencils) {
    std::unique_ptr<GridLink>& made = links_[fine - coarsest()];
    if (stencil) {
      made = std::make_unique<NestedLink>(network_, grid(fine - 1), grid(fine), *stencil, *route++);
    } else {
      made = std::make_unique<ResampledLink>(network_, geometry(fine - 1), geometry(fine));
    }
  }
}

std::vector<GridRecord> Multigrid::grid_records() const {
  std::vector<GridRecord> records;
  for (int number = coarsest(); number <= finest(); ++number) {
    const Level& level = geometry(number);
    const auto seconds = seconds_.find(number);
    records.push_back({number, mesh_.comm().sum(level.interior.proper.size()),
                       level.partition().parts(),
                       static_cast<int>(smoothing_steps(level.domain, number).size()),
                       spread_of(mesh_.comm(), seconds != seconds_.end() ? seconds->second : 0)});
  }
  return records;
}

}  // namespace strata
