#include "engine/verify/job.hpp"

#include <fmt/format.h>

#include "engine/lower/lower.hpp"
#include "engine/support/threads.hpp"

namespace weft {

void Job::take_over(const Job& inner) {
  std::tie(method, inputs_checked, in_main_sweep) =
      std::tie(inner.method, inner.inputs_checked, inner.in_main_sweep);
  control.set_progress(inner.control.method(), inner.control.done(), inner.control.total());
}

Fault Job::on(const Question& other, const std::function<Fault(Job&)>& check) {
  Job inner{other, options, target, control, method};
  try {
    Fault fault = check(inner);
    take_over(inner);
    return fault;
  } catch (...) {
    take_over(inner);
    throw;
  }
}

void Job::need_room_for(std::uint64_t tables, std::string_view what) const {
  if (journal == nullptr && !has_room_for(tables))
    throw Undecided{fmt::format("{} would pass the memory budget (see --memory)", what)};
}

// Each thread has a few blocks for each wire.
std::uint64_t bytes_to_compile(const Job& job, std::uint64_t operations) {
  return 100 * operations + 256 * (thread_count(job.options.threads) + 1) * job.question.inputs();
}

std::uint64_t bytes_to_rewrite(const Question& question) {
  return 20 * estimated_operations(question) +
         200 * (question.inputs() + question.circuit()->size());
}

}  // namespace weft
