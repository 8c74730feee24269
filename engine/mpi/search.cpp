// `weft search` under mpirun. The ranks search side by side, each on a random stream of its own,
// and send every gain to the first. That one proves it again, and alone writes the output.
//
// Each other rank sends one last message, and gets one order to stop, whatever goes wrong. So no
// rank waits for ever, and no message is left over.
#include "engine/mpi/search.hpp"

#include <mpi.h>

#include <chrono>
#include <thread>
#include <utility>

#include "weft/error.hpp"
#include "weft/io.hpp"

namespace weft::cli {
namespace {

// The last message of a rank is `done_tag`, with its error if it had one.
enum Tag { network_tag = 1, done_tag, stop_tag };

void send_text(const std::string& text, int to, Tag tag) {
  MPI_Send(text.data(), static_cast<int>(text.size()), MPI_CHAR, to, tag, MPI_COMM_WORLD);
}

std::optional<std::pair<int, std::string>> next_message() {
  int arrived = 0, length = 0;
  MPI_Status status;
  // The first probe may only fetch what the second then sees.
  for (int probe = 0; probe < 2 && arrived == 0; ++probe)
    MPI_Iprobe(MPI_ANY_SOURCE, MPI_ANY_TAG, MPI_COMM_WORLD, &arrived, &status);
  if (arrived == 0) return std::nullopt;
  MPI_Get_count(&status, MPI_CHAR, &length);
  std::string text(static_cast<std::size_t>(length), '\0');
  MPI_Recv(text.data(), length, MPI_CHAR, status.MPI_SOURCE, status.MPI_TAG, MPI_COMM_WORLD,
           MPI_STATUS_IGNORE);
  return std::pair(status.MPI_TAG, std::move(text));
}

void rest_a_moment() { std::this_thread::sleep_for(std::chrono::milliseconds(5)); }

class FirstRank {
 public:
  explicit FirstRank(int ranks) : ranks_(ranks), running_(ranks - 1) {}
  FirstRank(const FirstRank&) = delete;
  FirstRank& operator=(const FirstRank&) = delete;

  SearchResult run(const Searching& searching, std::string& error) {
    SearchResult result;
    try {
      result =
          searching({.surroundings = {.receive = [&] { return receive(); },
                                      .others_are_done = [&](bool stop) { return wait(stop); }},
                     .on_progress = [&](const SearchResult&) { return error_.empty(); }});
    } catch (const std::exception& exception) {
      error_ = exception.what();
    }
    while (!wait(true)) continue;
    error = error_;
    return result;
  }

 private:
  void collect() {
    while (const auto message = next_message()) {
      if (message->first == network_tag) networks_.push_back(message->second);
      if (message->first == done_tag) --running_;
      if (message->first == done_tag && error_.empty()) error_ = message->second;
    }
  }

  std::vector<Network> receive() {
    collect();
    std::vector<Network> networks;
    for (const std::string& text : std::exchange(networks_, {}))
      networks.push_back(std::get<Network>(from_text(text)));
    return networks;
  }

  bool wait(bool stop) {
    for (; stop && told_ + 1 < ranks_; ++told_) send_text("", told_ + 1, stop_tag);
    collect();
    if (running_ > 0) rest_a_moment();
    return running_ == 0;
  }

  int ranks_, running_, told_ = 0;
  std::vector<std::string> networks_;
  std::string error_;
};

SearchResult run_other_rank(const Searching& searching, int rank) {
  bool told_to_stop = false;
  std::pair<std::size_t, std::size_t> sent{-1, -1};
  const auto share = [&](const SearchResult& so_far) {
    if (so_far.network && std::pair(so_far.network->size(), so_far.network->depth()) != sent) {
      sent = {so_far.network->size(), so_far.network->depth()};
      send_text(to_text(*so_far.network), 0, network_tag);
    }
    told_to_stop = told_to_stop || next_message();
    return !told_to_stop;
  };
  SearchResult result;
  std::string error;
  try {
    result = searching({.surroundings = {.stream = static_cast<std::uint64_t>(rank)},
                        .writes = false,
                        .on_progress = share});
    share(result);
  } catch (const std::exception& exception) {
    error = exception.what();
  }
  send_text(error, 0, done_tag);
  while (!told_to_stop && !next_message()) rest_a_moment();
  return result;
}

}  // namespace

SearchResult search_on_all_ranks(const Searching& searching) {
  int rank = 0, ranks = 1;
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  MPI_Comm_size(MPI_COMM_WORLD, &ranks);
  std::string error;
  SearchResult result =
      rank == 0 ? FirstRank(ranks).run(searching, error) : run_other_rank(searching, rank);
  MPI_Allreduce(MPI_IN_PLACE, &result.steps, 1, MPI_UINT64_T, MPI_SUM, MPI_COMM_WORLD);
  if (!error.empty()) throw Error(error);
  return result;
}

}  // namespace weft::cli
