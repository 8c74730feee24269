// Options that several commands share, and their readers.
#pragma once

#include <string>

#include "engine/cli/command.hpp"
#include "engine/support/json_line.hpp"
#include "weft/io.hpp"

namespace weft::cli {

Option json_option();
Option threads_option();
Option output_option();

Options reading_options(bool with_types = true);
ReadOptions read_options(const Arguments& arguments);
/// It reports what the reader assumed.
Model load_model(const std::string& path, const Arguments& arguments);

/// Throws, naming `file`, if it holds a circuit.
const Network& as_network(const Model& model, const std::string& file);

void print(const JsonLine& line);

}  // namespace weft::cli
