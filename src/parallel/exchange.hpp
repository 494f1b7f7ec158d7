// The one exchange type, for ghost, prolongation, restriction, flux and migration traffic.
#pragma once

#include <cassert>
#include <map>
#include <string>
#include <utility>

#include "kernels/fields/packed_spans.hpp"
#include "src/parallel/network.hpp"

namespace strata {

/// Moves states of `fields` doubles from a source on their ranks to a sink on others (see
/// kernels/fields/transfer.hpp): begin(), then work that does not depend on them, then finish().
/// Any states that stay on this rank go by copy_local(), whenever they are ready.
class Exchange {
 public:
  Exchange(Network& network, const std::string& kind, int level, const Traffic& traffic, int fields)
      : network_(network),
        labels_(labels_of(kind)),
        outgoing_(make_buffer<DeviceMemory>(labels_.pack, item_count(traffic.sends), fields)),
        incoming_(make_buffer<DeviceMemory>(labels_.unpack, item_count(traffic.receives), fields)),
        host_outgoing_(make_buffer<PinnedMemory>(
            labels_.pack_on_host, network.host_buffers ? length_of(outgoing_) : 0, fields)),
        host_incoming_(make_buffer<PinnedMemory>(
            labels_.unpack_on_host, network.host_buffers ? length_of(incoming_) : 0, fields)),
        messages_(network.comm, traffic, fields * sizeof(double)),
        registration_(network, kind, level, messages_) {}

  /// Other ranks may be waiting for messages that are still held.
  ~Exchange() { start_if_held(); }

  /// Whether this rank sends or receives anything.
  bool has_messages() const { return outgoing_.size() + incoming_.size() > 0; }

  /// For a kernel that does the job of copy_local().
  const char* local_label() const { return labels_.local.c_str(); }

  /// Waits for the device, so that MPI finds the outgoing buffer packed and the incoming one free.
  template <class Source>
  void begin(const Source& source) {
    pack(source, Device());
    if (has_messages() || network_.holds_any()) network_.wait_for_device("strata::before_send");
    start();
  }

  /// The same, but where waits are shared, the messages leave with the next wait for the device.
  /// That is in finish() at the latest, which no rank passes before another could need them.
  template <class Source>
  void begin_soon(const Source& source) {
    if (!network_.shares_waits) return begin(source);
    pack(source, Device());
    is_held_ = has_messages();
    if (is_held_) network_.hold([this] { start(); });
  }

  /// The two halves of begin(), on an instance that follows all that has been launched before.
  /// Kernels that are launched in between keep the device busy.
  template <class Source>
  void pack(const Source& source, const Device& instance) {
    strata::pack(labels_.pack.c_str(), source, outgoing_, instance);
    if (host_outgoing_.size() > 0) Kokkos::deep_copy(instance, host_outgoing_, outgoing_);
  }
  void send(const Device& instance) {
    wait_for_device("strata::before_send", instance);
    network_.start_held();
    start();
  }

  template <class Source>
  void copy_local(const Source& source, const ListedStates& sink) const {
    hand_over(labels_.local.c_str(), messages_.traffic().local, source, length_of(outgoing_), sink,
              length_of(incoming_));
  }

  /// Does nothing if there has been no begin() since the last call.
  template <class Sink>
  void finish(const Sink& sink) {
    start_if_held();
    if (!std::exchange(arriving_, false)) return;
    assert(field_count(sink.field) == incoming_.extent_int(1));
    messages_.wait();
    if (host_incoming_.size() > 0) Kokkos::deep_copy(Device(), incoming_, host_incoming_);
    unpack(labels_.unpack.c_str(), incoming_, sink);
  }

 private:
  struct Labels {
    std::string pack, unpack, local, pack_on_host, unpack_on_host;
  };

  /// They are made once, since every regrid makes new exchanges.
  static const Labels& labels_of(const std::string& kind) {
    static std::map<std::string, Labels> known;
    Labels& labels = known[kind];
    if (labels.pack.empty()) {
      const std::string stem = "strata::" + kind;
      labels = {stem + "::pack", stem + "::unpack", stem + "::local", stem + "::pack::host",
                stem + "::unpack::host"};
    }
    return labels;
  }

  void start() {
    if (!has_messages()) return;
    if (network_.host_buffers) {
      messages_.start(host_outgoing_.data(), host_incoming_.data());
    } else {
      messages_.start(outgoing_.data(), incoming_.data());
    }
    if (!network_.overlap) messages_.wait();
    is_held_ = false;
    arriving_ = true;
  }

  void start_if_held() {
    if (is_held_) network_.wait_for_device("strata::before_send");
  }

  Network& network_;
  const Labels& labels_;
  Buffer outgoing_, incoming_;
  /// They are pinned, but HIP in Kokkos 3 would wait for each copy if their type said so.
  BufferIn<Kokkos::HostSpace> host_outgoing_, host_incoming_;
  Messages messages_;
  Registration registration_;
  bool is_held_ = false, arriving_ = false;
};

}  // namespace strata
