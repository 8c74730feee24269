// Small random changes to a list of comparators. Most of them keep close to what was there, in
// wires and in position, since a far change almost never leaves a network right.
#pragma once

#include "engine/search/episode.hpp"

namespace weft::searching {

class Mutator {
 public:
  explicit Mutator(const Episode& episode)
      : n_(episode.task.n),
        arity_(episode.task.arity),
        mirror_(episode.cut.mirror),
        random_(episode.random) {}

  /// Keeps the length, which must not be 0. False if the result is not a network.
  bool change(Sequence& rest);
  /// Adds a comparator.
  bool insert(Sequence& rest);
  /// Reorders some comparators that share no wire, which changes only what is near what.
  void stir(Sequence& rest);

  /// The comparators that `rest` stands for.
  std::size_t size(const Sequence& rest) const;
  /// By how many layers, summed over the comparators, `rest` runs past `depth`.
  std::size_t excess(const Sequence& rest, Levels levels, std::size_t depth) const;

 private:
  Mask span(Mask mask) const { return mirror_ ? mask | mirrored(mask, n_) : mask; }
  Mask either_image(Mask mask);
  Mask wire_of(Mask mask);
  Mask wire_near(std::size_t wire);
  std::size_t neighbour(const Sequence& rest, std::size_t at, Mask wires);
  bool settle(Mask& mask) const;

  bool rewire(Mask& mask);
  bool cross(Mask& a, Mask& b);
  bool overtake(Sequence& rest, std::size_t at);
  bool reroute(Sequence& rest, std::size_t at);
  bool conjugate(Sequence& rest, std::size_t at);

  std::size_t n_;
  std::size_t arity_;
  bool mirror_;
  Random& random_;
};

}  // namespace weft::searching
