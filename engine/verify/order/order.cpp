#include "engine/verify/order/order.hpp"

#include <algorithm>
#include <numeric>

#include "engine/support/threads.hpp"
#include "engine/verify/circuits/as_network.hpp"
#include "engine/verify/circuits/collapse.hpp"
#include "engine/verify/order/helpers.hpp"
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
  // Outputs in any order are the right ones just if they are once sorted.
  const Property::Kind kind = question.property().kind();
  if ((kind == Property::Kind::median || kind == Property::Kind::top) && outputs.size() > 1)
    piece.add(outputs);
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

bool shows_property(const Question& question, const Piece& piece, const Relation& end) {
  const std::size_t n = question.inputs();
  const auto is_chain = [&](const std::vector<Wire>& wires) {
    return std::ranges::adjacent_find(
               wires, [&](Wire low, Wire high) { return !end.is_below(low, high); }) == wires.end();
  };
  if (!question.ordered_wires().empty()) return is_chain(question.ordered_wires());
  if (question.is_vote()) {
    // A 1 on the output makes all above it 1, and a 0 all below it 0.
    const Question::Vote vote = question.vote();
    return end.count_above()[vote.output] >= vote.most_for_zero &&
           end.count_below()[vote.output] >= n - vote.least_for_one;
  }
  if (question.property() == Property::sorts_descending()) {
    const std::vector<Wire> wires = indices(n);
    return is_chain({wires.rbegin(), wires.rend()});
  }
  if (question.property().kind() != Property::Kind::s_sorted) return order::has_ranks(piece, end);
  const std::size_t distance = std::max<std::size_t>(question.property().first(), 1);
  for (Wire high = 0; high < n; ++high) {
    for (Wire low = 0; high >= distance && low <= high - distance; ++low) {
      if (!end.is_below(low, high)) return false;
    }
  }
  return true;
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
    // A wire that is not read after the cut may differ from what the relation is about.
    std::vector<bool> is_read = piece_.is_read;
    for (std::size_t index = 0; index < piece_.size(); ++index) {
      if (layer_of_[index] == 0) continue;
      simpler.add(piece_.comparator(index));
      cut.is_before.push_back(layer_of_[index] < best_layers_);
      for (const Wire wire : piece_.comparator(index))
        is_read[wire] = is_read[wire] || !cut.is_before.back();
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

// A layer takes six matrices at once, the pieces within each other half as many again, and the
// notebook one. The comparators are copied at each level of those pieces.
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
  const Piece piece = live_piece(job.question);
  order::Prover prover(job.control.poller(), helped ? order::helper_for(job) : order::Helper(),
                       std::min<std::uint64_t>((job.memory() - bytes) / 2, 256 << 20));
  Notebook notebook(piece);
  for (const order::Steps steps : {order::Steps::sub_networks, order::Steps::layers}) {
    Relation relation = at_inputs(job);
    prover.run(piece, relation, steps, [&](const auto& parts) {
      if (steps == order::Steps::sub_networks) notebook.note(parts, relation);
    });
    if (shows_property(job.question, piece, relation)) return std::nullopt;
  }
  return notebook.findings();
}

Fault check_by_order(Job& job) {
  job.method = Method::order;
  if (job.question.circuit() != nullptr) {
    const Circuit& circuit = *job.question.circuit();
    if (auto fault = check_as_network(job, circuit, check_by_order)) return *fault;
    if (auto fault =
            check_as_network(job, collapsed(circuit, job.control.poller()), check_by_order))
      return *fault;
    throw Undecided{"order needs a network, and this circuit is none"};
  }
  if (try_order(job, /*helped=*/false))
    throw Undecided{"the known order among the wires does not show the property"};
  return std::nullopt;
}

}  // namespace weft
