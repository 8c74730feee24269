// Runs a tool as a child process, with no shell between, and within a job's limits.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "engine/words/satisfy.hpp"

namespace weft::compile {

struct ChildResult {
  bool has_succeeded;
  std::string output, errors;
};

/// Nothing if there is no such program on the PATH. It starts in `folder` unless that is empty.
/// Where the job must stop, or the child passes the memory budget, it is killed and this throws
/// Undecided.
std::optional<ChildResult> run_child(const std::vector<std::string>& arguments,
                                     std::string_view input, const std::string& folder,
                                     const words::Limits& limits);

/// It is removed with all that it holds.
struct TemporaryFolder {
  TemporaryFolder();
  TemporaryFolder(const TemporaryFolder&) = delete;
  TemporaryFolder& operator=(const TemporaryFolder&) = delete;
  ~TemporaryFolder();

  std::string path;
};

/// Splits at blanks that are not within quotes, and drops those. Nothing else is special.
std::vector<std::string> split_flags(std::string_view flags);

}  // namespace weft::compile
