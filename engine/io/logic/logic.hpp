// Combinational circuits as logic synthesis tools write them. Inputs and outputs keep the file's
// order, and their names are dropped.
#pragma once

#include <functional>
#include <string>
#include <string_view>

#include "engine/io/source.hpp"
#include "engine/model/circuit_builder.hpp"

namespace weft {

/// Binary or ASCII.
bool is_aiger(std::string_view bytes);
Circuit read_aiger(const std::string& file, std::string_view bytes);

bool is_blif(std::string_view text);
Circuit read_blif(const Source& source);

/// Both formats may use a signal before they define it. Calls define(signal) for each of `count`
/// signals, after those that inputs_of(signal) lists, and on_cycle(signal), which throws, for one
/// that depends on itself.
void in_dependency_order(
    std::size_t count,
    const std::function<std::span<const std::uint32_t>(std::uint32_t)>& inputs_of,
    const std::function<void(std::uint32_t)>& define,
    const std::function<void(std::uint32_t)>& on_cycle);

}  // namespace weft
