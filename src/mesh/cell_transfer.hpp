// Moving the fields of a route's cells from one array to another.
#pragma once

#include <string>

#include "src/mesh/index_lists.hpp"
#include "src/parallel/exchange.hpp"

namespace strata {

/// Cells for other ranks go by an Exchange, whose members these follow. Those that stay on this
/// rank are copied run by run.
class CellTransfer {
 public:
  CellTransfer(Network& network, const char* kind, int level, const Route& route,
               const Numbering& from, const Numbering& to, int fields)
      : CellTransfer(plan_for({network, kind, level, fields}, route, from, to)) {}

  /// The same cells, with messages of their own.
  CellTransfer another() const { return CellTransfer(plan_); }

  bool has_messages() const { return exchange_.has_messages(); }
  bool has_local_cells() const { return length_of(plan_.local) > 0; }

  void begin(const Field& from) { exchange_.begin(source(from)); }
  void begin_soon(const Field& from) { exchange_.begin_soon(source(from)); }
  void pack(const Field& from, const Device& instance) { exchange_.pack(source(from), instance); }
  void send(const Device& instance) { exchange_.send(instance); }
  void copy_local(const Field& from, const Field& to) const {
    copy_spans(exchange_.local_label(), plan_.local, from, to);
  }
  void finish(const Field& to) { exchange_.finish(PackedSpans{plan_.sinks, borrowed(to)}); }

  /// The whole transfer, with no other work in between.
  void move(const Field& from, const Field& to) {
    begin(from);
    copy_local(from, to);
    finish(to);
  }

 private:
  struct Plan {
    Network& network;
    const char* kind;
    int level, fields;
    Traffic traffic = {};
    List<PackedSpan> sources = {}, sinks = {};
    CopiedSpans local = {};
  };

  static Plan plan_for(Plan plan, const Route& route, const Numbering& from, const Numbering& to) {
    const Route others = route.to_others();
    plan.traffic = others.traffic();
    plan.sources = list_packed_spans("strata::sources", others.sends, from);
    plan.sinks = list_packed_spans("strata::sinks", others.receives, to);
    plan.local = list_copies(route, from, to);
    return plan;
  }

  explicit CellTransfer(Plan plan)
      : plan_(std::move(plan)),
        exchange_(plan_.network, plan_.kind, plan_.level, plan_.traffic, plan_.fields) {}

  PackedSpans source(const Field& from) const { return {plan_.sources, borrowed(from)}; }

  Plan plan_;
  Exchange exchange_;
};

}  // namespace strata
