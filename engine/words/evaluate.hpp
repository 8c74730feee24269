// The graph on plain numbers, one input at a time.
#pragma once

#include "engine/words/graph.hpp"

namespace weft::words {

/// By number, the values of a graph's inputs, and of its unknowns. Those that are missing are 0.
struct Assignment {
  std::vector<std::uint64_t> inputs{}, unknowns{};
};

class Run {
 public:
  Run(const Graph& graph, Assignment assignment)
      : graph_(&graph), assignment_(std::move(assignment)) {}

  /// It computes all the nodes up to that one, also those that the graph has gained meanwhile.
  std::uint64_t operator()(const Word& word);

 private:
  const Graph* graph_;
  Assignment assignment_;
  std::vector<std::uint64_t> values_;
};

}  // namespace weft::words
