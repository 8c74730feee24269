// Annealing at a fixed depth. Each layer is a partition of the wires into sorters, and a step moves
// a wire from one to another, so no step can add a layer. The size is left for later.
#include "engine/search/episode.hpp"

namespace weft::searching {
namespace {

// Layers as partitions of the wires that the frozen part has left free. All have the same number of
// places, some of them empty.
class Layout {
 public:
  Layout(const Episode& episode, std::size_t depth)
      : n_(episode.task.n),
        arity_(episode.task.arity),
        mirror_(episode.cut.mirror),
        random_(episode.random),
        levels_(episode.frozen_levels()) {
    for (std::size_t layer = 0; layer < depth; ++layer) {
      Mask wires = 0;
      for (std::size_t wire = 0; wire < n_; ++wire)
        wires |= levels_.of_wire[wire] <= layer ? wire_bit(wire) : 0;
      if (compares(wires)) free_.push_back(wires);
    }
    first_layer_ = depth - free_.size();
  }

  // The comparators of `rest` that fit, or with `skip`, those of all layers but one.
  Sequence place(const Sequence& rest, std::size_t skip) const {
    Sequence places(free_.size() * width_);
    Levels levels = levels_;
    for (const Mask mask : spelled_out(rest, n_, mirror_)) {
      std::size_t layer = levels.add(mask) - 1 - first_layer_;
      if (layer == skip) continue;
      layer -= layer > skip ? 1 : 0;
      if (layer >= free_.size() || (mask & ~free_[layer]) != 0) continue;
      const auto row = std::span(places).subspan(layer * width_, width_);
      // A sorter comes with its image, or not at all.
      if (std::ranges::count(row, 0) >= (mirror_ && mirrored(mask, n_) != mask ? 2 : 1))
        put(row, mask);
    }
    return places;
  }

  // Brings one wire into the sorter of another, in exchange for a third if that is full.
  bool change(Sequence& places) const {
    const std::size_t layer = random_.below(free_.size());
    const auto row = std::span(places).subspan(layer * width_, width_);
    const std::size_t host = random_.below(n_);
    const std::size_t distance = 1 + (random_.below(n_ - 1) >> random_.below(3));
    const std::size_t guest = random_.one_in(2) ? host + distance : host - distance;
    if (guest >= n_ || ((wire_bit(host) | wire_bit(guest)) & ~free_[layer]) != 0) return false;
    Mask to = sorter_of(row, host), from = sorter_of(row, guest);
    if (to == from) return false;
    Mask moved = wire_bit(guest);
    if (width_of(to) == arity_ || (compares(to) && random_.one_in(2))) moved |= wire_bit(host);
    if (mirror_) {
      const Mask image = mirrored(moved, n_);
      if (image != moved && (image & moved) != 0) return false;
      if (compares(moved) && random_.below(8) != 0) {
        for (Mask& mask : row) {
          if (const Mask held = mask & moved; held != 0 && held != moved) mask ^= moved;
          if (const Mask held = mask & image; image != moved && held != 0 && held != image)
            mask ^= image;
        }
        return true;
      }
    }
    return put(row, to ^ moved) && (!compares(moved) || put(row, from ^ moved));
  }

  std::size_t layers() const { return free_.size(); }

 private:
  static Mask sorter_of(std::span<Mask> row, std::size_t wire) {
    Mask sorter = wire_bit(wire);
    for (const Mask mask : row) sorter |= (mask >> wire & 1) != 0 ? mask : 0;
    return sorter;
  }

  // Takes the wires of `sorter`, and of its image, from wherever they are.
  bool put(std::span<Mask> row, Mask sorter) const {
    Mask image = mirror_ ? mirrored(sorter, n_) : sorter;
    if ((sorter & image) != 0) sorter = image = sorter | image;
    if (width_of(sorter) > arity_) return false;
    for (Mask& mask : row) {
      mask &= ~(sorter | image);
      if (!compares(mask)) mask = 0;
    }
    for (const Mask mask : {sorter, image == sorter ? 0 : image}) {
      if (!compares(mask)) continue;
      const auto empty = std::ranges::find(row, 0);
      if (empty == row.end()) return false;
      *empty = mask;
    }
    return true;
  }

  std::size_t n_, arity_;
  std::size_t width_ = std::min(n_ / 2, ceil_div(n_, arity_) + 2);
  bool mirror_;
  Random& random_;
  Levels levels_;
  std::size_t first_layer_ = 0;
  std::vector<Mask> free_;
};

}  // namespace

bool anneal_layers(Episode& episode, std::size_t depth) {
  const Layout layout(episode, depth);
  Sequence places = layout.place(episode.cut.rest, episode.random.below(layout.layers() + 1));
  episode.tests.take_whole_layers(true);
  const bool passes = anneal(episode, places, episode.task.arity == 2 ? 0.1 : 0.07,
                             [&](Sequence& next) { return layout.change(next); });
  episode.tests.take_whole_layers(false);
  if (!passes) return false;
  std::erase_if(places, [&](Mask mask) {
    return !compares(mask) || (episode.cut.mirror && mask > mirrored(mask, episode.task.n));
  });
  episode.cut.rest = places;
  return true;
}

}  // namespace weft::searching
