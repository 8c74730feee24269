#pragma once

#include "engine/cli/command.hpp"
#include "engine/search/run.hpp"

namespace weft::cli {

/// What a search among several adds to this process's own.
struct Sharing {
  searching::Surroundings surroundings{};
  /// Whether this process writes the output.
  bool writes = true;
  /// Told of the best so far. It returns false to stop.
  std::function<bool(const SearchResult&)> on_progress{};
};

/// Reads the files and searches.
using Searching = std::function<SearchResult(const Sharing&)>;
/// Runs a search somewhere else than in this process alone.
using SpreadSearch = std::function<SearchResult(const Searching&)>;

Command search_command(const SpreadSearch& spread);

}  // namespace weft::cli
