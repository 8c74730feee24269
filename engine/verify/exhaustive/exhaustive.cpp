// All 2^n inputs, none skipped: the method with the least to get wrong, and so the check on the
// others. For a merger, these are all pairs of sorted lists.
#include "engine/support/fail.hpp"
#include "engine/verify/sweep/stream.hpp"

namespace weft {

Fault check_exhaustively(Job& job) {
  job.method = Method::exhaustive;
  const bool merger = job.question.property().kind() == Property::Kind::merges;
  const std::size_t most_inputs = merger ? std::size_t{1} << 15 : 61;
  if (job.question.inputs() > most_inputs) {
    fail("{} inputs are past the limit of {} for --method exhaustive: leave the method to Weft",
         job.question.inputs(), most_inputs);
  }
  return check_inputs_of_weights(job, {});
}

}  // namespace weft
