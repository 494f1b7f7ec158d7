#include "src/mesh/route.hpp"

#include <algorithm>
#include <cassert>
#include <set>

#include "src/mesh/slabs.hpp"

namespace strata {
namespace {

/// A letter is a list of these, both as a request and as its answer.
struct Request {
  int query, part;
  Cell back;
  CellSet cells;
};

void write_request(std::vector<int>& letter, const Request& request) {
  letter.insert(letter.end(), {request.query, request.part});
  letter.insert(letter.end(), request.back.begin(), request.back.end());
  write_cells(letter, request.cells);
}

template <class Visit>
void for_each_request(const Communicator::Mail& mail, const Visit& visit) {
  for (const auto& [rank, letter] : mail) {
    for (std::size_t at = 0; at < letter.size();) {
      Request request{letter[at], letter[at + 1], {}, {}};
      at += 2;
      for (int& shift : request.back) shift = letter[at++];
      request.cells = read_cells(letter, at);
      visit(rank, request);
    }
  }
}

CellSet cells_of(const Leg* legs, std::size_t count) {
  if (count <= 1) return count == 0 ? CellSet() : legs->cells;
  return cells_of(legs, count / 2) | cells_of(legs + count / 2, count - count / 2);
}

void put_own_legs_last(std::vector<Leg>& legs, int own_rank) {
  std::stable_partition(legs.begin(), legs.end(),
                        [&](const Leg& leg) { return leg.rank != own_rank; });
}

std::vector<Neighbour> neighbours_of(const std::vector<Leg>& legs, int own_rank) {
  std::vector<Neighbour> neighbours;
  for (const Leg& leg : legs) {
    if (leg.rank == own_rank) continue;
    if (neighbours.empty() || neighbours.back().rank != leg.rank)
      neighbours.push_back({leg.rank, 0});
    neighbours.back().items += static_cast<int>(leg.cells.size());
  }
  return neighbours;
}

/// Returns this rank's requests to itself, which need no letter.
std::vector<Request> write_requests(int own_rank, const std::vector<RouteQuery>& queries,
                                    Communicator::Mail& requests) {
  std::vector<Request> own;
  for (int query = 0; query < static_cast<int>(queries.size()); ++query) {
    const auto& [domain, partition, holds, wanted] = queries[query];
    for (int part = 0; part < static_cast<int>(wanted.size()); ++part) {
      for (PeriodicImage& image : domain.periodic_images(wanted[part])) {
        partition.for_each_share(std::move(image.cells), [&](int owner, CellSet cells) {
          Request request{query, part, image.back, std::move(cells)};
          if (owner != own_rank) return write_request(requests[owner], request);
          own.push_back(std::move(request));
        });
      }
    }
  }
  return own;
}

/// Leaves in each request the cells that this rank holds.
void answer(const std::vector<RouteQuery>& queries, std::vector<Request>& requests) {
  std::size_t runs = 0;
  for (const Request& request : requests) runs += request.cells.runs().size();
  for_each_task("strata::sets::answer", static_cast<int>(requests.size()),
                {requests.size() > 1 ? runs : 0, kLeastRunsToMerge / 2}, [&](int n) {
                  requests[n].cells = requests[n].cells & queries[requests[n].query].holds;
                });
}

std::vector<int> ranks_of(const Communicator::Mail& mail) {
  std::vector<int> ranks;
  for (const auto& [rank, letter] : mail) ranks.push_back(rank);
  return ranks;
}

/// Every rank that was asked answers, if only with an empty letter, so the answers need no barrier.
std::vector<Route> swap_answers(const Communicator& comm, const std::vector<RouteQuery>& queries,
                                std::vector<Request> own, const Communicator::Mail& letters,
                                const std::vector<int>& asked) {
  std::vector<Request> requests;
  std::vector<int> askers;
  for_each_request(letters, [&](int rank, Request& request) {
    requests.push_back(std::move(request));
    askers.push_back(rank);
  });
  const std::size_t from_others = requests.size();
  std::move(own.begin(), own.end(), std::back_inserter(requests));
  answer(queries, requests);

  std::vector<Route> routes(queries.size(), {{}, {}, comm.rank()});
  Communicator::Mail answers;
  for (const int rank : ranks_of(letters)) answers[rank];
  for (std::size_t n = 0; n < from_others; ++n) {
    Request& request = requests[n];
    if (request.cells.empty()) continue;
    write_request(answers[askers[n]], request);
    routes[request.query].sends.push_back({askers[n], request.part, std::move(request.cells)});
  }
  const auto receive = [&](int rank, const Request& answered) {
    routes[answered.query].receives.push_back(
        {rank, answered.part, answered.cells.shifted(answered.back)});
  };
  for_each_request(comm.swap(std::move(answers), asked), receive);
  for (std::size_t n = from_others; n < requests.size(); ++n) {
    Request& request = requests[n];
    if (request.cells.empty()) continue;
    receive(comm.rank(), request);
    routes[request.query].sends.push_back({comm.rank(), request.part, std::move(request.cells)});
  }
  return routes;
}

}  // namespace

Traffic Route::traffic() const {
  Traffic traffic{neighbours_of(sends, own_rank), neighbours_of(receives, own_rank)};
  for (const Leg& leg : sends) {
    if (leg.rank == own_rank) traffic.local += static_cast<int>(leg.cells.size());
  }
  return traffic;
}

Route Route::to_others() const {
  const auto of_others = [&](const std::vector<Leg>& legs) {
    const auto is_own = [&](const Leg& leg) { return leg.rank == own_rank; };
    return std::vector<Leg>(legs.begin(), std::find_if(legs.begin(), legs.end(), is_own));
  };
  return {of_others(sends), of_others(receives), own_rank};
}

CellSet Route::received() const { return cells_of(receives.data(), receives.size()); }

CellSet Route::sent_to_others() const {
  CellSet all;
  for (const Leg& leg : sends) {
    if (leg.rank != own_rank) all = all | leg.cells;
  }
  return all;
}

Route find_route(const Communicator& comm, const Domain& domain, const Partition& partition,
                 const CellSet& holds, const std::vector<CellSet>& wanted) {
  return std::move(find_routes(comm, {{domain, partition, holds, wanted}}).front());
}

std::vector<Route> find_routes(const Communicator& comm, const std::vector<RouteQuery>& queries) {
  if (queries.empty()) return {};
  const auto occasion = comm.count_as(Purpose::kRoutes);
  Communicator::Mail requests;
  std::vector<Request> own = write_requests(comm.rank(), queries, requests);
  const std::vector<int> asked = ranks_of(requests);
  return swap_answers(comm, queries, std::move(own), comm.post(std::move(requests)), asked);
}

std::vector<Route> find_routes_within(const Communicator& comm,
                                      const std::vector<const Route*>& wider,
                                      const std::vector<RouteQuery>& queries) {
  Communicator::Mail requests;
  std::set<int> askers;
  for (const Route* route : wider) {
    for (const Leg& leg : route->receives) requests[leg.rank];
    for (const Leg& leg : route->sends) askers.insert(leg.rank);
  }
  const std::vector<int> asked = ranks_of(requests);
  std::vector<Request> own = write_requests(comm.rank(), queries, requests);
  assert(requests.size() == asked.size() && "a wanted cell lies outside the wider routes");
  return swap_answers(comm, queries, std::move(own),
                      comm.swap(std::move(requests), {askers.begin(), askers.end()}), asked);
}

Route plan_receives(int rank, const Domain& domain, const Partition& partition, const CellSet* all,
                    const std::vector<CellSet>& wanted) {
  Route route;
  route.own_rank = rank;
  for (std::size_t part = 0; part < wanted.size(); ++part) {
    for (PeriodicImage& image : domain.periodic_images(wanted[part])) {
      partition.for_each_share(
          all != nullptr ? image.cells & *all : std::move(image.cells),
          [&](int owner, const CellSet& cells) {
            route.receives.push_back({owner, static_cast<int>(part), cells.shifted(image.back)});
          });
    }
  }
  std::stable_sort(route.receives.begin(), route.receives.end(),
                   [](const Leg& a, const Leg& b) { return a.rank < b.rank; });
  put_own_legs_last(route.receives, rank);
  return route;
}

std::vector<int> list_cells(const std::vector<Leg>& legs, const Numbering& numbering) {
  std::vector<int> numbers;
  for (const Leg& leg : legs) numbering.list(leg.cells, numbers);
  return numbers;
}

}  // namespace strata
