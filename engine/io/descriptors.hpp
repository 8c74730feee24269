// Reading and writing that goes on after a signal, and waits where a descriptor would not block.
#pragma once

#include <sys/types.h>

#include <span>
#include <string_view>

namespace weft {

/// As read(2).
ssize_t read_some(int descriptor, std::span<char> buffer);

/// False, with errno set, if not all could be written.
bool write_all(int descriptor, std::string_view bytes);

/// A file without a name in TMPDIR, or else in /tmp; -1 with errno set if there can be none.
int open_temporary();

}  // namespace weft
