// The states that the rest of a network must sort, bit-sliced, and ordered so that a wrong mutant
// fails early. A test that rejects a mutant moves towards the front. Most tests never reject one
// that the others pass, so they stay in a reserve, which is run only now and then as an audit.
#pragma once

#include "engine/search/outputs.hpp"
#include "engine/search/trial.hpp"
#include "kernels/cpu.hpp"

namespace weft::searching {

class Tests {
 public:
  Tests(const Task& task, const Cut& cut, kernels::Isa isa = kernels::default_target().isa);

  /// How many of the tests in use `rest` fails; or some number above `limit`.
  std::size_t failures(const Sequence& rest, std::size_t limit);
  /// Whether `rest` passes the reserve. If not, some tests that it fails come into use.
  bool audit(const Sequence& rest);
  /// Makes a test that `rest` fails count once more, until 512 others have had their turn.
  void stress(const Sequence& rest);
  void relax();
  /// Up to `most` tests that `rest` fails.
  std::vector<Mask> failing(const Sequence& rest, std::size_t most);

  /// While set, lists spell out their images, and may have empty places.
  void take_whole_layers(bool whole) {
    trial_.pairs_only = pairs_only_ && !whole;
    trial_.mirror = mirror_ && !whole;
  }

  /// Comparators run on a block so far: a measure of time that is the same on every machine.
  std::uint64_t work() const { return work_; }

 private:
  static constexpr std::size_t lanes = 8 * sizeof(kernels::Block);

  std::size_t blocks_in_use() const { return ceil_div(in_use_, lanes); }
  std::size_t run(const Sequence& rest, std::size_t first, std::size_t end, std::size_t limit);
  std::vector<std::size_t> find_failing(const Sequence& rest, std::size_t first, std::size_t most,
                                        std::size_t most_in_block);
  std::uint64_t& word(std::size_t test, std::size_t wire) {
    return slices_[test / lanes * trial_.wires + wire].words[test % lanes / 64];
  }
  void exchange(std::size_t a, std::size_t b);

  RunTrial run_trial_;
  bool pairs_only_, mirror_;
  Trial trial_;
  /// Block 0 is for the copies that `stress` makes, and is run only while it has some.
  std::size_t copies_ = 0;
  std::size_t blocks_;
  std::size_t in_use_;
  std::vector<kernels::Block> slices_;
  Random random_{0};
  std::uint64_t work_ = 0;
};

}  // namespace weft::searching
