#pragma once

#include <optional>
#include <string>

#include "engine/io/arrays/array_file.hpp"
#include "engine/io/arrays/table.hpp"

namespace weft {

/// A job on the rows of a file. docs/batches.md describes the formats.
struct FileJob {
  /// These five are as in RowJob.
  Operation operation;
  std::size_t parameter = 0;
  std::vector<std::int64_t> ranks{};
  std::vector<double> shares{};
  QuantileMethod method = QuantileMethod::linear;
  std::string input, output;
  /// If there are several, these files are the frames of one stack, and `input` is the first.
  std::vector<std::string> frames{};
  std::int64_t axis = -1;
  BatchOptions options{};
  TableOptions table{};
  /// With table.type, makes the input raw binary.
  std::optional<std::size_t> row_length{};
  /// .npy files: the offsets of ragged rows; and values that move with the keys, and where they go.
  std::optional<std::string> offsets{};
  std::optional<std::pair<std::string, std::string>> values{};
};

void run_on_file(const FileJob& job);

}  // namespace weft
