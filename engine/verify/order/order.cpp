#include "engine/verify/order/order.hpp"

#include <algorithm>
#include <numeric>

#include "engine/support/integers.hpp"
#include "engine/support/threads.hpp"
#include "engine/verify/circuits/as_network.hpp"
#include "engine/verify/circuits/collapse.hpp"
#include "engine/verify/order/bands.hpp"
#include "engine/verify/order/conclusions.hpp"
#include "engine/verify/order/helpers.hpp"
#include "engine/verify/order/lattice.hpp"
#include "engine/verify/order/prover.hpp"

namespace weft {
namespace {

using order::Piece;
using order::Relation;

// Without the comparators that nothing depends on.
Piece live_piece(const Question& question) {
  const Network& network = *question.network();
  Piece piece{std::vector<bool>(network.inputs())};
  std::vector<Wire> outputs = question.ordered_wires();
  if (outputs.empty()) {
    outputs.resize(question.outputs().count);
    std::iota(outputs.begin(), outputs.end(), question.outputs().first);
  }
  for (const Wire wire : outputs) piece.is_read[wire] = true;
  std::vector<bool> is_read = piece.is_read;
  std::vector<bool> live(network.size());
  for (std::size_t index = network.size(); index-- > 0;) {
    const std::span<const Wire> wires = network.comparator(index);
    live[index] = std::ranges::any_of(wires, [&](Wire wire) { return is_read[wire]; });
    for (const Wire wire : wires) is_read[wire] = is_read[wire] || live[index];
  }
  for (std::size_t index = 0; index < network.size(); ++index) {
    if (live[index]) piece.add(network.comparator(index));
  }
  return piece;
}

// Outputs in any order are the right ones just if they are once sorted.
Piece with_outputs_sorted(Piece piece, const Question& question) {
  std::vector<Wire> outputs(question.outputs().count);
  std::iota(outputs.begin(), outputs.end(), question.outputs().first);
  piece.is_closed = !question.critical_weights().empty() && question.ordered_wires().empty() &&
                    outputs.size() > 1;
  if (piece.is_closed) piece.add(outputs);
  return piece;
}

Relation at_inputs(Job& job) {
  const Question& question = job.question;
  Relation relation(question.inputs(), thread_count(job.options.threads));
  if (question.property().kind() != Property::Kind::merges) return relation;
  const std::vector<Wire> wires = indices(question.inputs());
  const auto middle = wires.begin() + static_cast<std::ptrdiff_t>(question.property().first());
  order::Layer lists{{wires.begin(), middle}, {middle, wires.end()}};
  std::erase_if(lists, [](const std::vector<Wire>& list) { return list.size() < 2; });
  relation.apply(lists, job.control.poller());
  return relation;
}

[[noreturn]] void leave_open() {
  throw Undecided{"the known order among the wires does not show the property"};
}

// Follows a run, to hand over what it found.
class Notebook {
 public:
  explicit Notebook(const Piece& piece) : piece_(piece), layer_of_(piece.size()) {}

  void note(const std::vector<order::Part>& parts, const Relation& relation) {
    if (layers_ == 0) first_ = parts;
    for (const order::Part& part : parts) {
      for (const std::uint32_t index : part.comparators) layer_of_[index] = layers_;
    }
    ++layers_;
    const std::vector<std::uint32_t> above = relation.count_above();
    const std::uint64_t pairs = std::accumulate(above.begin(), above.end(), std::uint64_t{0});
    if (pairs > most_pairs_)
      std::tie(most_pairs_, best_layers_, best_) = std::tie(pairs, layers_, relation);
  }

  OrderFindings findings() const {
    Piece simpler{piece_.is_read};
    Formula::Cut cut;
    for (const order::Part& part : first_) simpler.add(part.wires);
    cut.is_before.assign(first_.size(), true);
    // A wire that is not read after the cut, or only by the closing sorter, may differ from what
    // the relation is about.
    std::vector<bool> is_read = piece_.is_read;
    for (std::size_t index = 0; index < piece_.size(); ++index) {
      if (layer_of_[index] == 0) continue;
      simpler.add(piece_.comparator(index));
      cut.is_before.push_back(layer_of_[index] < best_layers_);
    }
    for (std::size_t index = piece_.size(); index-- > 0;) {
      if (layer_of_[index] == 0 || layer_of_[index] < best_layers_) continue;
      for (const Wire wire : piece_.comparator(index))
        is_read[wire] = piece_.use_by(index) == order::Use::exact;
    }
    if (best_) cut.ordered = best_->covers();
    std::erase_if(cut.ordered,
                  [&](const auto& pair) { return !is_read[pair.first] || !is_read[pair.second]; });
    return {order::as_network(simpler), std::move(cut)};
  }

 private:
  const Piece& piece_;
  std::vector<std::uint32_t> layer_of_;
  std::uint32_t layers_ = 0, best_layers_ = 0;
  std::vector<order::Part> first_;
  std::uint64_t most_pairs_ = 0;
  std::optional<Relation> best_;
};

}  // namespace

// A layer takes six matrices at once; the start, the notebook and the pieces within each other take
// the rest. The comparators are copied at each level of those pieces.
std::uint64_t bytes_for_order(const Question& question) {
  const std::uint64_t n = question.inputs();
  return 10 * (n * n / 8) + 100 * question.network()->size();
}

std::optional<OrderFindings> try_order(Job& job, bool helped) {
  const std::size_t n = job.question.inputs();
  const std::uint64_t bytes = bytes_for_order(job.question);
  if (n > 1 << 16) throw Undecided{fmt::format("order takes up to {} inputs", 1 << 16)};
  if (bytes > job.memory())
    throw Undecided{"the relation among the wires would pass the memory budget (see --memory)"};
  job.method = Method::order;
  job.control.set_progress(Method::order, 0, 0);
  if (order::sorts_by_neighbours(job.question, job.control.poller())) return std::nullopt;
  const Piece piece = with_outputs_sorted(live_piece(job.question), job.question);
  order::Prover prover(job.control.poller(), helped ? order::helper_for(job) : order::Helper(),
                       job.memory() - bytes);
  Notebook notebook(piece);
  const Relation start = at_inputs(job);
  const auto shows = [&](order::Steps steps, const order::Prover::Watcher& watcher) {
    return order::shows_property(job.question, prover.run(piece, start, steps, watcher),
                                 job.control.poller());
  };
  if (shows(order::Steps::sub_networks, std::bind_front(&Notebook::note, &notebook)) ||
      shows(order::Steps::layers, {}))
    return std::nullopt;
  return notebook.findings();
}

std::uint64_t bytes_for_layers(const Question& question) {
  const Network& network = *question.network();
  const std::uint64_t lattice =
      network.arity() > 2 ? 0 : order::bytes_for_lattice(network.inputs(), network.size());
  return std::max(lattice, 2 * bytes_for_order(question));
}

Fault check_by_layers(Job& job) {
  job.method = Method::order;
  job.control.set_progress(Method::order, 0, 0);
  const Question& question = job.question;
  if (bytes_for_layers(question) > job.memory()) leave_open();
  const kernels::Poll poll = job.control.poller();
  const Piece piece = live_piece(question);
  const Relation start = at_inputs(job);
  order::Prover prover(poll, {}, job.memory() - bytes_for_order(question));
  const auto shows = [&](const Piece& own, order::Steps steps) {
    return order::shows_property(question, prover.run(own, start, steps), poll);
  };
  const bool has_pairs = question.network()->arity() <= 2;
  const std::optional<Piece> layered = has_pairs ? order::along_axes(piece) : std::nullopt;
  if (layered && shows(*layered, order::Steps::bands)) return std::nullopt;
  if (has_pairs ? !order::shows_property(question,
                                         {start, order::through_lattice(piece, start, poll)}, poll)
                : !shows(piece, order::Steps::layers))
    leave_open();
  return std::nullopt;
}

Fault check_by_order(Job& job) {
  job.method = Method::order;
  if (job.question.circuit() != nullptr) {
    const Circuit& circuit = *job.question.circuit();
    job.need_room_for(bytes_to_rewrite(job.question), "rewriting the circuit");
    if (auto fault = check_as_network(job, circuit, check_by_order)) return *fault;
    if (auto fault =
            check_as_network(job, collapsed(circuit, job.control.poller()), check_by_order))
      return *fault;
    throw Undecided{"order needs a network, and this circuit is none"};
  }
  return try_order(job, /*helped=*/false) ? check_by_layers(job) : std::nullopt;
}

}  // namespace weft
