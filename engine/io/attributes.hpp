#pragma once

#include <string>

namespace weft {

/// Gives the open file exactly the extended attributes of the one at `path`. An ACL is one of them.
/// False if some could not be read, set or removed.
bool copy_attributes(const std::string& path, int descriptor);

}  // namespace weft
