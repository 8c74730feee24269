#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <span>

#include "weft/circuit.hpp"

namespace weft {

struct VoteOptions {
  /// A bit is 1 where at least this many vectors have a 1. By default, more than half.
  std::optional<std::size_t> threshold{};
  /// Exactly half is enough.
  bool ties_are_one = false;
  /// Run this instead: it has an input for each vector, and one output. It is not verified.
  const Circuit* circuit = nullptr;
  /// 0 uses every processor.
  std::size_t threads = 0;
  /// Called now and then on the calling thread with the share that is done. It may throw to stop.
  std::function<void(double)> on_progress{};
};

/// The bitwise vote of vectors as long as `result`, which may be one of them. Throws Error.
void vote(std::span<const std::span<const std::byte>> vectors, std::span<std::byte> result,
          const VoteOptions& options = {});

/// The vote of vectors of +1 and -1, in which +1 counts as a set bit. A tie gives 0, unless
/// `ties_are_one`. Throws Error for any other value, and for a circuit.
void vote_signs(std::span<const std::span<const std::int8_t>> vectors,
                std::span<std::int8_t> result, const VoteOptions& options = {});

}  // namespace weft
