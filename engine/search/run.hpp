// `search` with the handles that weft-mpi and the catalogue's tool need.
#pragma once

#include "engine/construct/known/entries.hpp"
#include "weft/search.hpp"

namespace weft::searching {

/// All of its functions are called on the calling thread.
struct Surroundings {
  const Catalogue* catalogue = &Catalogue::built_in();
  /// Searches that differ only in this take different paths.
  std::uint64_t stream = 0;
  /// Networks that other searches of the same task have found since the last call.
  std::function<std::vector<Network>()> receive{};
  /// Called again and again once this search has ended, saying whether the others should too.
  std::function<bool(bool stop)> others_are_done{};
};

SearchResult run_search(std::string_view kind, const SearchOptions& options,
                        const Surroundings& surroundings);

}  // namespace weft::searching
