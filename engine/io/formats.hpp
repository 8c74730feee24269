#pragma once

#include <string>
#include <vector>

namespace weft {

std::vector<std::string> readable_formats();
std::vector<std::string> writable_formats();

/// Whether the format is code or hardware, and so has a comment for WriteOptions::remark.
bool is_code_format(const std::string& format);

}  // namespace weft
