// `if (a < b) ... else if (a >= b) ...` has a third branch that is never taken, and in it an x or a
// register's old value. Such an unknown would hide the comparator. It is dropped where SAT shows,
// from the conditions nearby alone, that no input leads to it.
#pragma once

#include <map>
#include <unordered_map>

#include "engine/words/satisfy.hpp"

namespace weft::rtl {

using words::Word;

class Pruner {
 public:
  Pruner(words::Graph& graph, const words::Limits& limits) : graph_(graph), limits_(limits) {}

  /// The same function as the graph's own select.
  Word select(const Word& test, const Word& then, const Word& otherwise) {
    return pruned(graph_.select(test, then, otherwise));
  }

 private:
  Word pruned(const Word& word);
  /// Where the selects in the word lead to an unknown.
  Word leads_to_unknown(const Word& word, int depth = 0);
  Word without_unknowns(const Word& word, std::map<words::Index, Word>& made, int depth = 0);
  bool never(const Word& condition);

  words::Graph& graph_;
  const words::Limits& limits_;
  std::unordered_map<words::Index, Word> conditions_;
  // The same few conditions come again and again, on other words. Here those are variables.
  words::Graph shapes_;
  std::map<unsigned, std::vector<Word>> variables_;  // by width
  std::map<words::Index, bool> answers_;
};

}  // namespace weft::rtl
