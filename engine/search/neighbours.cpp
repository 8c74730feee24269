#include "engine/search/neighbours.hpp"

#include "engine/search/request.hpp"

namespace weft::searching {

Neighbours::Neighbour::Neighbour(Task own, const Catalogue& catalogue, const Parts& parts)
    : task(std::move(own)), strategy(task, parts) {
  for (const Derived& known : derive(catalogue, task.n, task.arity, task.property, true))
    strategy.add(known.sequence, known.how);
}

Neighbours::Neighbours(const Task& task, const Catalogue& catalogue, const Parts& parts)
    : task_(task) {
  const bool median = task.weights == weights_that_matter(task.n, Property::median());
  if (task.arity > 2 || task.n % 2 == 0 || task.n < 9 || !task.prefix.empty() ||
      !(median || task.property == Property::sorts()))
    return;
  for (const std::size_t n : {task.n + 1, task.n - 1}) {
    Task even(n, 2, median ? Property::median() : Property::sorts());
    even.minimize = task.minimize;
    even.max_depth = task.max_depth;
    neighbours_.emplace_back(std::move(even), catalogue, parts);
    if (!median) break;  // a sorter does not grow by a wire cheaply
  }
}

void Neighbours::run_episode(const GoOn& go_on, const Strategy::Found& found, Random& random) {
  Neighbour& neighbour = neighbours_[random.below(neighbours_.size())];
  Sequence last;
  std::string origin;
  const auto note = [&](const Sequence& network, std::string_view from) {
    last = network;
    origin = from;
  };
  neighbour.strategy.run_episode(go_on, note, random);
  if (last.empty()) return;
  // Networks of one size differ in how much a wire takes with it, so every episode's is tried.
  Catalogue one(Catalogue::empty_text);
  one.offer(neighbour.task.property == Property::median(), neighbour.task.n, 2, last, "");
  for (const Derived& derived : derive(one, task_.n, 2, task_.property, true))
    found(derived.sequence, origin);
}

}  // namespace weft::searching
