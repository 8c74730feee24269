// Holds the best network of a search. Any thread may offer one, but only what `verify` has proved
// is ever shown or written.
#pragma once

#include <mutex>

#include "engine/search/task.hpp"
#include "weft/search.hpp"

namespace weft::searching {

class Keeper {
 public:
  /// Throws Error at once if the output cannot be written.
  Keeper(std::string_view kind, const SearchOptions& options, const Task& task);

  /// Whether the search may stop, because the best offer is as good as was asked or as can be.
  bool offer(const Sequence& network, std::string_view origin);
  /// Offers what the output file holds, if that is a proved answer to the same task.
  bool offer_output_file();

  /// Proves and writes the best offer, if that is new. `go_on` is polled meanwhile. It and `best`
  /// are for one thread only.
  void settle(const std::function<bool()>& go_on);
  /// Writes to an output that cannot be rewritten, such as a pipe.
  void close() const;
  const SearchResult& best() const { return best_; }

 private:
  struct Offer {
    Sequence network;
    Cost cost;
    std::string origin;
  };
  bool meets_wishes(Cost cost) const;
  bool is_enough(Cost cost) const;

  std::string kind_;
  const SearchOptions& options_;
  const Task& task_;
  Cost bounds_;
  bool rewritable_ = false;

  std::mutex mutex_;
  std::optional<Cost> best_offered_;
  std::optional<Offer> waiting_;
  SearchResult best_;
};

}  // namespace weft::searching
