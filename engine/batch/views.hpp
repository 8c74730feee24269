// What is checked of the views that a caller passes. These throw Error.
#pragma once

#include <string>

#include "engine/model/row_job.hpp"

namespace weft {

/// That it has a stride for each dimension, and this type.
void check_view(const ConstArrayView& view, const char* what, KeyType type);
void check_shape(const ConstArrayView& view, const char* what,
                 const std::vector<std::size_t>& shape);
/// Judges by the first and the last byte of each.
void check_apart(const ConstArrayView& values, const ConstArrayView& result);

}  // namespace weft
