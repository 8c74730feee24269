// What a front end hands over: a graph from keys to results, and what can go wrong on the way.
#pragma once

#include <functional>
#include <optional>

#include "engine/cells/keys.hpp"
#include "weft/property.hpp"

namespace weft::cells {

/// Something that must never happen, such as an access out of bounds.
struct Hazard {
  Word condition;
  std::string what;
  std::uint32_t place;
};

struct Design {
  std::size_t size() const { return keys.size(); }

  Graph graph;
  KeyType type;
  std::optional<KeyType> payload_type;
  /// The graph's inputs: first the keys, and then any payloads.
  std::vector<Word> keys, payloads;
  /// As many as there are keys; or one, which stands for the wire that the property is about.
  std::vector<Word> results, payload_results;
  /// In the order in which they would happen.
  std::vector<Hazard> hazards;
  /// Such as "sort.c:12"; empty where the place is not known.
  std::function<std::string(std::uint32_t place)> describe;
  std::vector<std::string> assumptions;
};

/// Where the property looks, and what it expects there.
struct Expectation {
  /// Throws Error if the property is none of keys, or does not fit the design.
  Expectation(const Design& design, const Property& asked);

  Property property;
  /// The results from `first` on, and the first of their wires in a network.
  std::size_t first, count, first_wire;
  /// Otherwise each has the rank of its wire, or in a descending sorter the opposite.
  bool in_any_order;
};

}  // namespace weft::cells
