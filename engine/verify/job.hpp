// What every verification method is given, and the methods themselves.
#pragma once

#include <optional>

#include "engine/model/evaluate.hpp"
#include "engine/model/question.hpp"
#include "engine/verify/control.hpp"
#include "kernels/cpu.hpp"

namespace weft {

struct Job {
  const Question& question;
  const VerifyOptions& options;
  kernels::Target target;
  Control& control;
  /// Methods keep these two up to date, so that they are right when Undecided is thrown.
  Method method = Method::automatic;
  std::uint64_t inputs_checked = 0;
};

/// A method returns an input that breaks the property, or nothing if it ran to its end without
/// finding one. In every other case it throws Undecided.
using Fault = std::optional<Bits>;

Fault check_exhaustively(Job& job);
Fault check_by_sets(Job& job);
Fault check_samples(Job& job, std::uint64_t samples);

/// `verify`, on a chosen ISA and back end.
Verdict verify(const Question& question, const VerifyOptions& options, kernels::Target target);

}  // namespace weft
