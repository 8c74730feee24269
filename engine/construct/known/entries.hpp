// The catalogue: the best sorters and medians that `weft search` has found. catalogue.txt holds
// them, one a line, and is compiled in. A line's comparators are read only when they are wanted.
#pragma once

#include <deque>
#include <string>
#include <string_view>

#include "engine/construct/known/sequence.hpp"

namespace weft {

struct Entry {
  bool median = false;
  std::size_t inputs = 0;
  /// The k that it was searched for; no comparator is wider.
  std::size_t arity = 0;
  Cost cost{};
  /// How it was found.
  std::string_view origin{};
  std::string_view comparators{};

  Property property() const { return median ? Property::median() : Property::sorts(); }
  std::string name() const;
  Sequence sequence() const;
};

class Catalogue {
 public:
  /// The first line of any catalogue, which has the version of the format.
  static constexpr std::string_view empty_text = "weft-catalogue 1";

  /// The text must outlive it. Throws Error, naming the line.
  explicit Catalogue(std::string_view text);
  Catalogue(const Catalogue&) = delete;
  Catalogue& operator=(const Catalogue&) = delete;
  static const Catalogue& built_in();
  /// For named constructions that call the planner, and must stay as they are.
  static const Catalogue& none();

  const std::vector<Entry>& entries() const { return entries_; }
  /// The best on that many inputs with no comparator wider than `arity`; or null.
  const Entry* best(bool median, std::size_t inputs, std::size_t arity, Minimize goal) const;

  /// Keeps the network if it is the smallest or the shallowest of its kind, and says so.
  bool offer(bool median, std::size_t inputs, std::size_t arity, const Sequence& sequence,
             std::string origin);
  std::string text() const;

 private:
  std::span<const Entry> with_inputs(bool median, std::size_t inputs) const;

  std::vector<Entry> entries_;  // by kind, inputs, arity and size
  std::deque<std::string> offered_;
};

}  // namespace weft
