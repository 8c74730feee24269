// Source code is read by running it on symbolic values: see docs/fragments.md.
//
//     lexer -> directives, macros or layout -> outline -> parser -> machine -> wires -> recover
#pragma once

#include "engine/io/reading.hpp"
#include "engine/io/source.hpp"

namespace weft::code {

/// The opening comment of Weft's own code, which says what that was written for.
struct Heading {
  explicit Heading(std::string_view text);
  std::optional<std::size_t> inputs;
  std::optional<Property> property;
};

/// A reading for each function, with its role. `stated_inputs`
/// is what a title or comment says, which holds if there is only one. `blocks` are those of a page.
std::vector<Reading> read_code(const Source& source, const ReadOptions& options,
                               std::optional<std::size_t> stated_inputs,
                               std::span<const std::string_view> blocks);

/// What a verdict says of a callee that the file does not define.
std::string sorter_assumption(std::string_view callee, std::size_t wires, bool downward = false);

}  // namespace weft::code
