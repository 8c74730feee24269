// From a compiled call to a verdict, or to the network in it.
#pragma once

#include "engine/compile/calling.hpp"
#include "engine/io/reading.hpp"
#include "weft/code.hpp"

namespace weft::compile {

/// Whether a call that gives one key can have it.
bool is_of_one_value(const std::optional<Property>& property);

CodeVerdict left_open(const std::optional<Property>& property, std::string reason);

/// One verdict on the runs, which are of one call on more and more keys. With `while_cheap`, they
/// end early where the code is no network.
CodeVerdict verify_runs(const Caller& caller, std::span<const Run> runs,
                        const std::optional<Property>& property, const words::Limits& limits,
                        bool while_cheap = false);

/// The network, right or wrong; or for one result perhaps a circuit. Without one, the reading's
/// error says why. If `as_written` takes the same minima and maxima, it is that, with its layers
/// and its idle comparators. Throws Undecided where the code cannot be run.
Reading model_in(const Caller& caller, const Run& run, const std::optional<Property>& property,
                 const words::Limits& limits, const Network* as_written = nullptr);

}  // namespace weft::compile
