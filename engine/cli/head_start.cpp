#include "engine/cli/head_start.hpp"

#include <sys/stat.h>

#include <algorithm>
#include <atomic>
#include <chrono>

#include "engine/cli/terminal.hpp"
#include "engine/support/threads.hpp"
#include "weft/error.hpp"

namespace weft::cli {
namespace {

// 0 for what is no small file, or needs a compiler.
std::size_t small_size(const std::string& file) {
  struct stat status {};
  const bool is_small = file != "-" && !compile::language_of(file) && !rtl::is_hardware(file) &&
                        stat(file.c_str(), &status) == 0 && S_ISREG(status.st_mode) &&
                        status.st_size <= 1 << 14;
  return is_small ? static_cast<std::size_t>(status.st_size) : 0;
}

std::optional<HeadStart> try_alone(const std::string& file, ReadOptions reading,
                                   VerifyOptions options) {
  constexpr double patience = 0.4;
  HeadStart start;
  reading.on_note = [&](const std::string& note) { start.notes.push_back(note); };
  std::vector<sources::Finding> readings = sources::read_file({file, reading});
  start.reading = std::move(readings[0]);
  const std::optional<Model>& model = start.reading.model;
  if (readings.size() > 1 || !model ||
      std::visit([](const auto& held) { return held.inputs(); }, *model) > 64)
    return std::nullopt;
  const auto end = std::chrono::steady_clock::now() + std::chrono::duration<double>(patience);
  bool in_time = true;
  options.threads = 1;
  options.on_progress = [&](Method, double, double) {
    return in_time = std::chrono::steady_clock::now() < end;
  };
  start.verdict =
      std::visit([&](const auto& held) { return verify(held, reading.property, options); }, *model);
  return in_time && start.verdict.finished ? std::optional(std::move(start)) : std::nullopt;
}

}  // namespace

std::vector<std::optional<HeadStart>> verify_small_files(std::span<const std::string> files,
                                                         const ReadOptions& reading,
                                                         const VerifyOptions& options) {
  std::vector<std::optional<HeadStart>> starts(files.size());
  const std::size_t threads = thread_count(options.threads);
  if (threads == 1 || files.size() < 2 * threads || options.method != Method::automatic)
    return starts;
  // The largest go first, so that no thread is left alone with one of them at the end.
  std::vector<std::pair<std::size_t, std::size_t>> by_size;
  for (std::size_t i = 0; i < files.size(); ++i) {
    if (const std::size_t size = small_size(files[i])) by_size.emplace_back(size, i);
  }
  std::ranges::sort(by_size, std::greater());
  const InterruptGuard guard;
  std::atomic<std::size_t> next = 0;
  // Files that all need longer would only be begun twice.
  std::atomic<std::size_t> failures = 0;
  run_workers(threads, [&](std::size_t) {
    for (std::size_t turn = next++;
         turn < by_size.size() && failures < 4 * threads && !InterruptGuard::interrupted();
         turn = next++) {
      const std::size_t i = by_size[turn].second;
      try {
        starts[i] = try_alone(files[i], reading, options);
      } catch (const Error&) {  // NOLINT(bugprone-empty-catch): the file's own turn reports it
      }
      if (!starts[i]) ++failures;
    }
  });
  return starts;
}

}  // namespace weft::cli
