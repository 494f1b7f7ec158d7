// A library to preload, which makes one node's MPI behave like a slower network, and checks how
// it is used. It wraps every call with which Strata communicates.
//
//   STRATA_LATENCY    seconds added to each message, and to each round of a collective's tree
//   STRATA_BANDWIDTH  bytes a second, for each message on its own
//   STRATA_UNCHECKED  if set, buffers are not watched; watching costs a pass over each
//
// A message carries its time of sending in a second small one, and may not complete before it is
// due. A synchronous send completes one more latency after it is received. A watched message is
// received into a hidden buffer, so that reading it early gives stale data, as it might on a real
// network.
// Buffers may be in a GPU's memory, so only MPI touches them.
#include <mpi.h>

#include <algorithm>
#include <chrono>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <map>
#include <thread>
#include <tuple>
#include <vector>

namespace {

using Seconds = std::chrono::duration<double>;

double setting(const char* name, double fallback) {
  const char* text = std::getenv(name);
  if (text == nullptr) return fallback;
  char* end = nullptr;
  const double value = std::strtod(text, &end);
  if (end == text || *end != '\0' || !(value >= 0)) {
    std::fprintf(stderr, "slow network: %s must be a number that is not negative\n", name);
    std::_Exit(2);
  }
  return value;
}

const double kLatency = setting("STRATA_LATENCY", 0);
const double kBandwidth = std::max(setting("STRATA_BANDWIDTH", HUGE_VAL), 1.0);
const bool kWatched = std::getenv("STRATA_UNCHECKED") == nullptr;

/// The same clock on all of a node's ranks.
double now() { return Seconds(std::chrono::steady_clock::now().time_since_epoch()).count(); }

/// The system wakes a sleeper late, so the last stretch is spent awake.
void sleep_until(double time) {
  constexpr double kLateness = 3e-4;
  std::this_thread::sleep_for(Seconds(time - kLateness - now()));
  while (now() < time) std::this_thread::yield();
}

void require(bool holds, const char* rule) {
  if (holds) return;
  std::fprintf(stderr, "slow network: %s\n", rule);
  // MPICH's launcher drops what it has not yet read when it learns of an abort.
  std::this_thread::sleep_for(std::chrono::milliseconds(250));
  PMPI_Abort(MPI_COMM_WORLD, 3);
}

void check_tag(int tag) { require(tag < 32768, "a tag is not under 32768"); }

std::size_t bytes_of(int count, MPI_Datatype type) {
  int size = 0;
  PMPI_Type_size(type, &size);
  return static_cast<std::size_t>(count) * size;
}

double tree_latency(MPI_Comm comm) {
  int ranks = 0;
  PMPI_Comm_size(comm, &ranks);
  return kLatency * std::ceil(std::log2(ranks));
}

/// Delays the return of a blocking collective, which has just ended with `status`.
int after_tree(MPI_Comm comm, int status) {
  sleep_until(now() + tree_latency(comm));
  return status;
}

/// An operation in flight. The caller holds the request for its data.
struct Flight {
  double due = 0;  ///< set by the sender, or by the last rank to join a reduction
  MPI_Request stamp = MPI_REQUEST_NULL;
  bool holds_back = true;       ///< false for a send, which a network takes at once
  bool awaits_receipt = false;  ///< a synchronous send that has not been received
  const void* buffer = nullptr;
  int count = 0;
  MPI_Datatype type = MPI_BYTE;
  std::vector<char> as_it_was;
  void* destination = nullptr;
  std::vector<char> hidden;

  /// A message to this rank itself, which a GPU-aware MPI carries to or from the GPU.
  void copy(const void* from, void* to) const {
    PMPI_Sendrecv(from, count, type, 0, 0, to, count, type, 0, 0, MPI_COMM_SELF, MPI_STATUS_IGNORE);
  }

  std::vector<char> contents() const {
    std::vector<char> bytes(bytes_of(count, type));
    copy(buffer, bytes.data());
    return bytes;
  }

  void watch(const void* data, int items, MPI_Datatype item_type) {
    buffer = data;
    count = items;
    type = item_type;
    if (kWatched) as_it_was = contents();
  }

  void land() const {
    if (!kWatched || count == 0) return;
    require(contents() == as_it_was, "a buffer was changed while in flight");
    if (destination != nullptr) copy(hidden.data(), destination);
  }
};

// A library may give one shared request to all sends that complete at once, so keys can repeat.
std::multimap<MPI_Request, Flight> flights;

/// Moves a flight, whose address MPI already has, under its request.
template <class Start>
int take_off(MPI_Request* request, const Start& start) {
  auto node = flights.extract(flights.emplace(MPI_REQUEST_NULL, Flight{}));
  const int status = start(node.mapped());
  node.key() = *request;
  flights.insert(std::move(node));
  return status;
}

/// Whether the requests' flights are all due, waiting for that if `block`.
bool are_due(int count, const MPI_Request* requests, bool block) {
  for (int n = 0; n < count; ++n) {
    const auto [first, last] = flights.equal_range(requests[n]);
    for (auto entry = first; entry != last; ++entry) {
      Flight& flight = entry->second;
      int stamped = 1;
      if (block) PMPI_Wait(&flight.stamp, MPI_STATUS_IGNORE);
      PMPI_Test(&flight.stamp, &stamped, MPI_STATUS_IGNORE);
      if (flight.awaits_receipt) {
        int received = 0;
        PMPI_Request_get_status(requests[n], &received, MPI_STATUS_IGNORE);
        if (stamped == 0 || received == 0) return false;
        flight.awaits_receipt = false;
        flight.due = now() + kLatency;
      }
      if (block && flight.holds_back) sleep_until(flight.due);
      if (stamped == 0 || (!block && flight.holds_back && now() < flight.due)) return false;
    }
  }
  return true;
}

void land(const std::vector<MPI_Request>& requests) {
  for (MPI_Request request : requests) {
    const auto entry = flights.lower_bound(request);
    if (entry == flights.end() || entry->first != request) continue;
    entry->second.land();
    flights.erase(entry);
  }
}

int start_send(bool synchronous, const void* data, int count, MPI_Datatype type, int to, int tag,
               MPI_Comm comm, MPI_Request* request) {
  check_tag(tag);
  return take_off(request, [&](Flight& flight) {
    flight.holds_back = flight.awaits_receipt = synchronous;
    flight.watch(data, count, type);
    flight.due = now() + kLatency + static_cast<double>(bytes_of(count, type)) / kBandwidth;
    PMPI_Isend(&flight.due, 1, MPI_DOUBLE, to, tag, comm, &flight.stamp);
    return (synchronous ? PMPI_Issend : PMPI_Isend)(data, count, type, to, tag, comm, request);
  });
}

/// Makes a collective due a tree's latency after the last rank has joined it.
void join_tree(Flight& flight, MPI_Comm comm) {
  flight.due = now() + tree_latency(comm);
  PMPI_Iallreduce(MPI_IN_PLACE, &flight.due, 1, MPI_DOUBLE, MPI_MAX, comm, &flight.stamp);
}

/// When each message whose stamp a probe has taken is due, by communicator, source and tag.
std::map<std::tuple<MPI_Comm, int, int>, double> probed;

/// A probe has `found` a message or its stamp. Makes that the message, and says when it is due.
double look_past_stamp(MPI_Comm comm, MPI_Status& found) {
  const int from = found.MPI_SOURCE;
  const int tag = found.MPI_TAG;
  const auto [entry, is_stamp] = probed.try_emplace({comm, from, tag});
  if (is_stamp) {
    PMPI_Recv(&entry->second, 1, MPI_DOUBLE, from, tag, comm, MPI_STATUS_IGNORE);
    PMPI_Probe(from, tag, comm, &found);
  }
  return entry->second;
}

}  // namespace

// NOLINTBEGIN(readability-identifier-naming,readability-inconsistent-declaration-parameter-name)
int MPI_Isend(const void* data, int count, MPI_Datatype type, int to, int tag, MPI_Comm comm,
              MPI_Request* request) {
  return start_send(false, data, count, type, to, tag, comm, request);
}

int MPI_Issend(const void* data, int count, MPI_Datatype type, int to, int tag, MPI_Comm comm,
               MPI_Request* request) {
  return start_send(true, data, count, type, to, tag, comm, request);
}

int MPI_Iprobe(int from, int tag, MPI_Comm comm, int* arrived, MPI_Status* status) {
  MPI_Status found{};
  const int result = PMPI_Iprobe(from, tag, comm, arrived, &found);
  if (*arrived != 0 && look_past_stamp(comm, found) > now()) *arrived = 0;
  if (status != MPI_STATUS_IGNORE) *status = found;
  return result;
}

int MPI_Probe(int from, int tag, MPI_Comm comm, MPI_Status* status) {
  MPI_Status found{};
  const int result = PMPI_Probe(from, tag, comm, &found);
  sleep_until(look_past_stamp(comm, found));
  if (status != MPI_STATUS_IGNORE) *status = found;
  return result;
}

int MPI_Recv(void* data, int count, MPI_Datatype type, int from, int tag, MPI_Comm comm,
             MPI_Status* status) {
  MPI_Status found{};
  MPI_Probe(from, tag, comm, &found);
  probed.erase({comm, found.MPI_SOURCE, found.MPI_TAG});
  return PMPI_Recv(data, count, type, found.MPI_SOURCE, found.MPI_TAG, comm, status);
}

int MPI_Irecv(void* data, int count, MPI_Datatype type, int from, int tag, MPI_Comm comm,
              MPI_Request* request) {
  check_tag(tag);
  return take_off(request, [&](Flight& flight) {
    flight.watch(data, count, type);
    flight.destination = data;
    flight.hidden = flight.as_it_was;
    PMPI_Irecv(&flight.due, 1, MPI_DOUBLE, from, tag, comm, &flight.stamp);
    return PMPI_Irecv(kWatched ? flight.hidden.data() : data, count, type, from, tag, comm,
                      request);
  });
}

int MPI_Iallreduce(const void* data, void* result, int count, MPI_Datatype type, MPI_Op operation,
                   MPI_Comm comm, MPI_Request* request) {
  return take_off(request, [&](Flight& flight) {
    flight.watch(result, count, type);
    flight.destination = result;
    flight.hidden = flight.as_it_was;
    join_tree(flight, comm);
    return PMPI_Iallreduce(data, kWatched ? flight.hidden.data() : result, count, type, operation,
                           comm, request);
  });
}

int MPI_Ibarrier(MPI_Comm comm, MPI_Request* request) {
  return take_off(request, [&](Flight& flight) {
    join_tree(flight, comm);
    return PMPI_Ibarrier(comm, request);
  });
}

int MPI_Barrier(MPI_Comm comm) { return after_tree(comm, PMPI_Barrier(comm)); }

int MPI_Allreduce(const void* data, void* result, int count, MPI_Datatype type, MPI_Op operation,
                  MPI_Comm comm) {
  return after_tree(comm, PMPI_Allreduce(data, result, count, type, operation, comm));
}

int MPI_Exscan(const void* data, void* result, int count, MPI_Datatype type, MPI_Op operation,
               MPI_Comm comm) {
  return after_tree(comm, PMPI_Exscan(data, result, count, type, operation, comm));
}

int MPI_Bcast(void* data, int count, MPI_Datatype type, int from, MPI_Comm comm) {
  return after_tree(comm, PMPI_Bcast(data, count, type, from, comm));
}

int MPI_Allgather(const void* data, int count, MPI_Datatype type, void* result, int result_count,
                  MPI_Datatype result_type, MPI_Comm comm) {
  return after_tree(comm,
                    PMPI_Allgather(data, count, type, result, result_count, result_type, comm));
}

int MPI_Comm_dup(MPI_Comm comm, MPI_Comm* copy) {
  return after_tree(comm, PMPI_Comm_dup(comm, copy));
}

int MPI_Comm_split(MPI_Comm comm, int colour, int key, MPI_Comm* part) {
  return after_tree(comm, PMPI_Comm_split(comm, colour, key, part));
}

int MPI_Comm_split_type(MPI_Comm comm, int kind, int key, MPI_Info info, MPI_Comm* part) {
  return after_tree(comm, PMPI_Comm_split_type(comm, kind, key, info, part));
}

int MPI_Waitall(int count, MPI_Request* requests, MPI_Status* statuses) {
  const std::vector<MPI_Request> before(requests, requests + count);
  // The data moves first, so that no sender waits for a receiver that is asleep.
  for (MPI_Request request : before) {
    for (int done = 0; done == 0;) PMPI_Request_get_status(request, &done, MPI_STATUS_IGNORE);
  }
  are_due(count, requests, true);
  const int status = PMPI_Waitall(count, requests, statuses);
  land(before);
  return status;
}

int MPI_Testall(int count, MPI_Request* requests, int* done, MPI_Status* statuses) {
  const std::vector<MPI_Request> before(requests, requests + count);
  for (MPI_Request request : before) PMPI_Request_get_status(request, done, MPI_STATUS_IGNORE);
  *done = 0;
  const int status =
      are_due(count, requests, false) ? PMPI_Testall(count, requests, done, statuses) : MPI_SUCCESS;
  if (*done != 0) land(before);
  return status;
}

int MPI_Test(MPI_Request* request, int* done, MPI_Status* status) {
  return MPI_Testall(1, request, done, status == MPI_STATUS_IGNORE ? MPI_STATUSES_IGNORE : status);
}
// NOLINTEND(readability-identifier-naming,readability-inconsistent-declaration-parameter-name)
