#include "engine/verify/bdd/diagrams.hpp"

#include <algorithm>
#include <new>

#include "engine/verify/control.hpp"

namespace weft::bdd {
namespace {

// The node, its bucket, and its share of the cache.
constexpr std::size_t nodes_for_each_result = 4;
constexpr std::size_t bytes_for_each_node = 16 + 4 + 16 / nodes_for_each_result;

// Edges stay below 2^31, so these tell the other operations in the cache from `choose`.
constexpr std::uint32_t and_tag = 0xFFFFFFFF;
constexpr std::uint32_t given_tag = 0xFFFFFFFC;

struct StoreIsFull {};

[[noreturn]] void pass_budget() {
  throw Undecided{"the decision diagrams pass the memory budget (see --memory)"};
}

std::size_t place_among(std::size_t count, std::uint64_t a, std::uint64_t b, std::uint64_t c) {
  const std::uint64_t hash =
      a * 0x9E3779B97F4A7C15 + b * 0xC2B2AE3D27D4EB4F + c * 0xD6E8FEB86659FD93;
  return (hash >> 32) * count >> 32;
}

}  // namespace

Function::Function(Diagrams& store, Edge edge) : store_(&store) {
  if (store.free_slots_.empty()) {
    store.slots_.push_back(zero);
    store.free_slots_.reserve(store.slots_.capacity());  // so that the destructor cannot throw
    store.free_slots_.push_back(static_cast<std::uint32_t>(store.slots_.size() - 1));
  }
  slot_ = store.free_slots_.back();
  store.free_slots_.pop_back();
  store.slots_[slot_] = edge;
}

Function::~Function() {
  if (store_ == nullptr) return;
  store_->slots_[slot_] = zero;
  store_->free_slots_.push_back(slot_);
}

Diagrams::Diagrams(std::uint64_t bytes, kernels::Poll poll)
    : poll_(std::move(poll)),
      most_nodes_(std::min<std::uint64_t>(bytes / bytes_for_each_node, 1 << 30)) {
  if (most_nodes_ < 4 * nodes_for_each_result) pass_budget();
  grow();
  nodes_[0] = {no_variable, zero, zero, 0};
}

void Diagrams::grow() {
  capacity_ = std::min(std::max<std::size_t>(2 * capacity_, 1024), most_nodes_);
  buckets_ = std::vector<std::uint32_t>();
  cache_ = std::vector<Result>();
  void* const larger = std::realloc(nodes_.get(), capacity_ * sizeof(Node));
  if (larger == nullptr) throw std::bad_alloc();
  std::ignore = nodes_.release();
  nodes_.reset(static_cast<Node*>(larger));
  rehash();
}

void Diagrams::rehash() {
  buckets_.assign(capacity_, 0);
  poll_();
  cache_.assign(capacity_ / nodes_for_each_result, {});
  for (std::uint32_t index = 1; index < size_; ++index) {
    Node& own = nodes_[index];
    own.next =
        std::exchange(buckets_[place_among(capacity_, own.variable, own.low, own.high)], index);
    if (index % 0x10000 == 0) poll_();
  }
}

// While it runs, a node's `next` says whether it is needed.
void Diagrams::collect() {
  for (std::size_t index = 0; index < size_; ++index) nodes_[index].next = 0;
  for (const Edge edge : slots_) nodes_[edge / 2].next = 1;
  for (std::size_t index = size_; index-- > 1;) {
    const Node& own = nodes_[index];
    if (own.next != 0) nodes_[own.low / 2].next = nodes_[own.high / 2].next = 1;
    if (index % 0x10000 == 0) poll_();
  }
  std::vector<std::uint32_t>& moved_to = buckets_;
  moved_to[0] = 0;
  const auto moved = [&](Edge edge) { return 2 * moved_to[edge / 2] + (edge & 1); };
  std::uint32_t kept = 1;
  for (std::size_t index = 1; index < size_; ++index) {
    if (index % 0x10000 == 0) poll_();
    const Node own = nodes_[index];
    if (own.next == 0) continue;
    moved_to[index] = kept;
    nodes_[kept++] = {own.variable, moved(own.low), moved(own.high), 0};
  }
  for (Edge& edge : slots_) edge = moved(edge);
  size_ = kept;
  // A small store would be collected, and its cache lost, all the time.
  const bool is_tight = 4 * (size_ + slots_.size()) > capacity_ || capacity_ < 1 << 16;
  return is_tight && capacity_ < most_nodes_ ? grow() : rehash();
}

// Edges on the stack would not survive a collection. So an operation that fills the store grows
// it, and only at the budget starts again after one.
template <class Operation>
Function Diagrams::perform(Operation operation) {
  step();
  if (capacity_ < most_nodes_ && 8 * size_ > 7 * capacity_) collect();
  try {
    return {*this, operation()};
  } catch (const StoreIsFull&) {
    collect();
  }
  try {
    if (8 * size_ < 7 * capacity_) return {*this, operation()};
  } catch (const StoreIsFull&) {  // NOLINT(bugprone-empty-catch)
  }
  pass_budget();
}

Edge Diagrams::node(Variable variable, Edge low, Edge high) {
  if (low == high) return low;
  const Edge flip = low & 1;
  low ^= flip;
  high ^= flip;
  std::uint32_t& first = buckets_[place_among(capacity_, variable, low, high)];
  for (std::uint32_t index = first; index != 0; index = nodes_[index].next) {
    const Node& own = nodes_[index];
    if (own.low == low && own.high == high && own.variable == variable) return 2 * index + flip;
  }
  if (size_ == capacity_) {
    if (capacity_ == most_nodes_) throw StoreIsFull{};
    grow();
    return node(variable, low, high) ^ flip;
  }
  nodes_[size_] = {variable, low, high, first};
  first = static_cast<std::uint32_t>(size_++);
  return 2 * first + flip;
}

std::pair<Edge, Edge> Diagrams::branches(Edge edge, Variable variable) const {
  return top(edge) == variable ? std::pair(low(edge), high(edge)) : std::pair(edge, edge);
}

Diagrams::Result& Diagrams::remembered(std::uint32_t a, std::uint32_t b, std::uint32_t c) {
  return cache_[place_among(cache_.size(), a, b, c)];
}

// `a` is never a constant, so an empty entry matches nothing.
template <class Branch>
Edge Diagrams::split(std::uint32_t a, std::uint32_t b, std::uint32_t c, Branch branch) {
  if (const Result& known = remembered(a, b, c); known.a == a && known.b == b && known.c == c)
    return known.result;
  step();
  const Edge result = branch();
  remembered(a, b, c) = {a, b, c, result};
  return result;
}

Edge Diagrams::and_edges(Edge f, Edge g) {
  if (f > g) std::swap(f, g);
  if (f == one || f == g) return g;
  if (f == zero || (f ^ g) == 1) return zero;
  return split(f, g, and_tag, [&] {
    const Variable variable = std::min(top(f), top(g));
    const auto [f0, f1] = branches(f, variable);
    const auto [g0, g1] = branches(g, variable);
    const Edge if_zero = and_edges(f0, g0);
    return node(variable, if_zero, and_edges(f1, g1));
  });
}

Edge Diagrams::choose_edges(Edge test, Edge then, Edge otherwise) {
  if ((test & 1) != 0) return choose_edges(test ^ 1, otherwise, then);
  if (test == zero || then == otherwise) return otherwise;
  if (otherwise <= one) return and_edges(test, then ^ otherwise) ^ otherwise;
  if (then <= one) return and_edges(test ^ 1, otherwise ^ then) ^ then;
  if ((then & 1) != 0) return choose_edges(test, then ^ 1, otherwise ^ 1) ^ 1;
  return split(test, then, otherwise, [&] {
    const Variable variable = std::min({top(test), top(then), top(otherwise)});
    const auto [f0, f1] = branches(test, variable);
    const auto [g0, g1] = branches(then, variable);
    const auto [h0, h1] = branches(otherwise, variable);
    const Edge if_zero = choose_edges(f0, g0, h0);
    return node(variable, if_zero, choose_edges(f1, g1, h1));
  });
}

Edge Diagrams::given_edge(Edge f, Variable variable, bool value) {
  if (top(f) > variable) return f;
  if (top(f) == variable) return value ? high(f) : low(f);
  if ((f & 1) != 0) return given_edge(f ^ 1, variable, value) ^ 1;
  return split(f, variable, given_tag + (value ? 1 : 0), [&] {
    const Edge if_zero = given_edge(low(f), variable, value);
    const Edge if_one = given_edge(high(f), variable, value);
    return node(top(f), if_zero, if_one);
  });
}

Function Diagrams::variable(Variable variable) {
  return perform([&] { return node(variable, zero, one); });
}

Function Diagrams::and_(const Function& f, const Function& g) {
  return perform([&] { return and_edges(f.edge(), g.edge()); });
}

Function Diagrams::choose(const Function& test, const Function& then, const Function& otherwise) {
  return perform([&] { return choose_edges(test.edge(), then.edge(), otherwise.edge()); });
}

Function Diagrams::given(const Function& f, Variable variable, bool value) {
  return perform([&] { return given_edge(f.edge(), variable, value); });
}

// From the last variable up, reach[t] is whether those from here on add up to t. It is kept for
// each t that the variables above can leave to them.
Function Diagrams::at_least(std::vector<Term> terms, std::uint64_t sum) {
  std::ranges::sort(terms, std::greater(), &Term::variable);
  return perform([&] {
    std::uint64_t rest = 0, seen = 0;
    for (const Term& term : terms) rest += term.weight;
    std::vector<Edge> reach(sum + 1, zero);
    reach[0] = one;
    for (const auto& [variable, weight] : terms) {
      rest -= weight;
      seen += weight;
      for (std::uint64_t t = std::min(sum, seen); t > 0 && t + rest >= sum; --t) {
        step();
        reach[t] = node(variable, reach[t], reach[t - std::min(t, weight)]);
      }
    }
    return reach[sum];
  });
}

std::vector<Variable> Diagrams::satisfying(const Function& f,
                                           const std::function<bool()>& pick) const {
  std::vector<Variable> ones;
  for (Edge edge = f.edge(); edge != one;) {
    const bool is_one = low(edge) == zero || (high(edge) != zero && pick());
    if (is_one) ones.push_back(top(edge));
    edge = is_one ? high(edge) : low(edge);
  }
  return ones;
}

}  // namespace weft::bdd
