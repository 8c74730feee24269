// A small network is proved in less time than threads take to share the work. So of many small
// files, each thread takes one at a time. Those that need longer are left for all threads together.
#pragma once

#include <optional>
#include <span>

#include "engine/sources/sources.hpp"
#include "weft/verify.hpp"

namespace weft::cli {

struct HeadStart {
  sources::Finding reading;
  /// What the reader would have reported.
  std::vector<std::string> notes;
  Verdict verdict;
};

/// By file; nothing for one that is large, unreadable, of several networks, or not quickly decided.
std::vector<std::optional<HeadStart>> verify_small_files(std::span<const std::string> files,
                                                         const ReadOptions& reading,
                                                         const VerifyOptions& options);

}  // namespace weft::cli
