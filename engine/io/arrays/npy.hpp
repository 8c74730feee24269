// The header of NumPy's .npy format, versions 1 to 3.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "engine/io/input_file.hpp"

namespace weft {

struct NpyHeader {
  char kind = 'u';  // NumPy's letter: b, i, u, f, m or M
  std::size_t item_bytes = 1;
  bool big_endian = false;
  bool fortran_order = false;
  std::vector<std::size_t> shape;
  std::string unit{};  // of a time, such as [ns]

  /// Saturates.
  std::uint64_t data_bytes() const;
};

bool is_npy(InputFile& file);

/// Leaves the file at the data. Where its size is known, checks that the data is all there.
NpyHeader read_npy_header(InputFile& file);

std::string npy_header_bytes(const NpyHeader& header);

}  // namespace weft
