#pragma once

#include "engine/verify/massive/record.hpp"
#include "engine/verify/sweep/sweep.hpp"

namespace weft {

/// The record of a running job, and its checkpoint file. Only whole chunks enter it, in order, so
/// a resumed run neither skips nor repeats any in its count.
class Journal {
 public:
  /// Throws Error if the checkpoint is of another job, or cannot be written.
  Journal(const Question& question, const VerifyOptions& options);

  /// For a job that stops on its way back to the main sweep: it has come as far as earlier runs
  /// did.
  void recall(Job& job) const;
  /// Returns where to start.
  const Record& begin(const Sweep& sweep, const Job& job);
  void advance(std::uint64_t chunks_done, std::uint64_t checked);
  /// Returns the record as JSON.
  std::string end(const Verdict& verdict);

 private:
  void save();

  std::string path_;
  Record record_;
  Control::Clock::time_point saved_;
};

}  // namespace weft
