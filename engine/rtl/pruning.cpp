#include "engine/rtl/pruning.hpp"

#include <functional>

namespace weft::rtl {
namespace {

// Beyond these an unknown just stays.
constexpr int deepest_tree = 300, deepest_condition = 300;
constexpr std::size_t largest_condition = 2000, most_conditions = 2000;
constexpr double seconds_for_a_condition = 0.5;

}  // namespace

Word Pruner::leads_to_unknown(const Word& word, int depth) {
  using words::Op;
  if (word.is_constant() || depth > deepest_tree) return words::no;
  const words::Node node = graph_[word.node];
  if (node.op == Op::unknown ||
      (node.op == Op::slice && graph_[node.operands[0]].op == Op::unknown))
    return words::yes;
  if (node.op != Op::select) return words::no;
  if (const auto known = conditions_.find(word.node); known != conditions_.end())
    return known->second;
  const Word then = leads_to_unknown(graph_.word(node.operands[1]), depth + 1),
             otherwise = leads_to_unknown(graph_.word(node.operands[2]), depth + 1);
  return conditions_[word.node] = graph_.select(graph_.word(node.operands[0]), then, otherwise);
}

Word Pruner::without_unknowns(const Word& word, std::map<words::Index, Word>& made, int depth) {
  if (depth > deepest_tree || leads_to_unknown(word).is_constant()) return word;
  if (const auto known = made.find(word.node); known != made.end()) return known->second;
  const auto [test, a, b] = graph_[word.node].operands;
  const Word then = without_unknowns(graph_.word(a), made, depth + 1),
             otherwise = without_unknowns(graph_.word(b), made, depth + 1);
  return made[word.node] = leads_to_unknown(graph_.word(a)).is(1) ? otherwise
                           : leads_to_unknown(graph_.word(b)).is(1)
                               ? then
                               : graph_.select(graph_.word(test), then, otherwise);
}

bool Pruner::never(const Word& condition) {
  using words::Op;
  std::map<words::Index, Word> made;
  std::map<unsigned, std::size_t> used;
  const std::function<Word(const Word&, int)> shape = [&](const Word& word, int depth) {
    if (word.is_constant()) return word;
    if (const auto known = made.find(word.node); known != made.end()) return known->second;
    const words::Node node = graph_[word.node];
    const bool is_near = !node.reads().empty() && depth < deepest_condition &&
                         made.size() < largest_condition &&
                         (node.width == 1 || node.op == Op::join || node.op == Op::slice ||
                          node.op == Op::sign_extend);
    if (!is_near) {
      std::vector<Word>& variables = variables_[word.width];
      if (used[word.width] == variables.size()) variables.push_back(shapes_.input(word.width));
      return made[word.node] = variables[used[word.width]++];
    }
    std::array<Word, 3> operands;
    for (std::size_t i = 0; i < node.reads().size(); ++i)
      operands[i] = shape(graph_.word(node.operands[i]), depth + 1);
    return made[word.node] = shapes_.like(node, operands);
  };
  if (answers_.size() == most_conditions) return false;
  const Word goal = shape(condition, 0);
  if (goal.is_constant()) return goal.is(0);
  const auto [entry, is_new] = answers_.emplace(goal.node, false);
  if (is_new)
    entry->second =
        satisfy(shapes_, goal, limits_, seconds_for_a_condition).kind == words::Answer::never;
  return entry->second;
}

Word Pruner::pruned(const Word& word) {
  if (word.is_constant()) return word;
  if (const words::Node node = graph_[word.node]; node.op == words::Op::join) {
    const Word low = pruned(graph_.word(node.operands[1]));
    return graph_.apply(words::Op::join, pruned(graph_.word(node.operands[0])), low);
  }
  const Word condition = leads_to_unknown(word);
  std::map<words::Index, Word> made;
  return !condition.is_constant() && never(condition) ? without_unknowns(word, made) : word;
}

}  // namespace weft::rtl
