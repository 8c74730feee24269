// `weft verify` and `weft search` under mpirun. To verify, each rank does one shard, and all merge
// the records. It is a program of its own so that the plain one needs no MPI.
#include <fmt/format.h>
#include <mpi.h>

#include <algorithm>
#include <cstdio>
#include <numeric>

#include "engine/cli/run.hpp"
#include "engine/cli/verify.hpp"
#include "engine/mpi/search.hpp"
#include "engine/support/no_timer.hpp"
#include "weft/error.hpp"

namespace weft::cli {
namespace {

class World {
 public:
  World(int& argc, char**& argv) {
    int provided = 0;
    MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &provided);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank_);
    MPI_Comm_size(MPI_COMM_WORLD, &size_);
  }
  World(const World&) = delete;
  World& operator=(const World&) = delete;
  ~World() { MPI_Finalize(); }

  bool is_first() const { return rank_ == 0; }

  Verdict spread(const Verification& verification, VerifyOptions options) const {
    options.shard = static_cast<std::size_t>(rank_);
    options.shards = static_cast<std::size_t>(size_);
    if (!options.checkpoint.empty()) options.checkpoint += fmt::format(".{}", rank_);
    options.on_progress = [](Method, double, double) {
      int told_to_stop = 0;
      MPI_Iprobe(MPI_ANY_SOURCE, 0, MPI_COMM_WORLD, &told_to_stop, MPI_STATUS_IGNORE);
      return told_to_stop == 0;
    };
    // Whatever happens here, this rank must meet the others below.
    Verdict own;
    std::string error;
    try {
      own = verification(options);
    } catch (const std::exception& exception) {
      error = exception.what();
    }
    meet(own.outcome == Outcome::refuted || !error.empty());
    for (const std::string& message : gather(error)) {
      if (!message.empty()) throw Error(message);
    }
    Verdict verdict = merge(gather(own.shard_record));
    const std::vector<std::string> reasons = gather(own.finished ? "" : own.reason);
    if (!verdict.finished) verdict.reason += "; " + *std::ranges::max_element(reasons);
    return verdict;
  }

 private:
  // A rank that has the answer tells all to stop. Every such message is then taken, so that none
  // stops the next file.
  void meet(bool stop) const {
    std::vector<MPI_Request> sent(stop ? static_cast<std::size_t>(size_) : 0);
    for (std::size_t to = 0; to < sent.size(); ++to)
      MPI_Isend(nullptr, 0, MPI_BYTE, static_cast<int>(to), 0, MPI_COMM_WORLD, &sent[to]);
    int senders = stop ? 1 : 0;
    MPI_Allreduce(MPI_IN_PLACE, &senders, 1, MPI_INT, MPI_SUM, MPI_COMM_WORLD);
    for (; senders > 0; --senders)
      MPI_Recv(nullptr, 0, MPI_BYTE, MPI_ANY_SOURCE, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    MPI_Waitall(static_cast<int>(sent.size()), sent.data(), MPI_STATUSES_IGNORE);
  }

  std::vector<std::string> gather(const std::string& own) const {
    const auto length = static_cast<int>(own.size());
    std::vector<int> lengths(static_cast<std::size_t>(size_));
    MPI_Allgather(&length, 1, MPI_INT, lengths.data(), 1, MPI_INT, MPI_COMM_WORLD);
    std::vector<int> starts(lengths.size() + 1);
    std::partial_sum(lengths.begin(), lengths.end(), starts.begin() + 1);
    std::string all(static_cast<std::size_t>(starts.back()), '\0');
    MPI_Allgatherv(own.data(), length, MPI_CHAR, all.data(), lengths.data(), starts.data(),
                   MPI_CHAR, MPI_COMM_WORLD);
    std::vector<std::string> texts;
    for (std::size_t i = 0; i < lengths.size(); ++i)
      texts.emplace_back(all.data() + starts[i], all.data() + starts[i + 1]);
    return texts;
  }

  int rank_ = 0;
  int size_ = 1;
};

}  // namespace
}  // namespace weft::cli

int main(int argc, char** argv) {
  const weft::cli::World world(argc, argv);
  // The first rank has the result, and speaks for all.
  if (!world.is_first() && (std::freopen("/dev/null", "w", stdout) == nullptr ||
                            std::freopen("/dev/null", "w", stderr) == nullptr)) {
    MPI_Abort(MPI_COMM_WORLD, weft::cli::undecided);
  }
  const int exit =
      weft::cli::run({weft::cli::verify_command(std::bind_front(&weft::cli::World::spread, &world)),
                      weft::cli::search_command(weft::cli::search_on_all_ranks)},
                     argc, argv);
  return world.is_first() ? exit : 0;
}
