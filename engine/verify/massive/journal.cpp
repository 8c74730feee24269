#include "engine/verify/massive/journal.hpp"

#include <unistd.h>

#include <algorithm>
#include <tuple>

#include "engine/io/input_file.hpp"
#include "engine/io/output_file.hpp"
#include "engine/support/hash.hpp"

namespace weft {
namespace {

// The threads and the time limit may change from run to run; they do not move the chunks.
std::uint64_t job_hash(const Question& question, const VerifyOptions& options) {
  Hash hash;
  hash.add(question.inputs()).add(question.property().name()).add(name(options.method));
  hash.add(options.samples).add(options.seed).add(options.memory);
  const auto add_list = [&](std::span<const std::uint32_t> list) {
    hash.add(list.size());
    for (const std::uint32_t item : list) hash.add(item);
  };
  if (const Network* network = question.network()) {
    for (std::size_t i = 0; i < network->size(); ++i) add_list(network->comparator(i));
    return hash.add("network").value();
  }
  const Circuit& circuit = *question.circuit();
  for (std::size_t i = 0; i < circuit.size(); ++i) {
    hash.add(circuit.is_inverter(i) ? saturated : circuit.gate(i).threshold);
    add_list(circuit.gate(i).inputs);
  }
  add_list(circuit.outputs());
  return hash.value();
}

}  // namespace

Journal::Journal(const Question& question, const VerifyOptions& options)
    : path_(options.checkpoint) {
  if (options.method == Method::sat || options.method == Method::order ||
      options.method == Method::bdd)
    fail("the {} method has neither checkpoints nor shards", name(options.method));
  record_.job = job_hash(question, options);
  record_.property = question.property().name();
  record_.method = name(options.method);
  record_.shard = options.shard;
  record_.shards = std::max<std::size_t>(options.shards, 1);
  if (record_.shard >= record_.shards)
    fail("there is no shard {} of {}", options.shard, options.shards);
  if (path_ == "-") fail("a checkpoint must be a file");
  if (!path_.empty() && access(path_.c_str(), F_OK) == 0) {
    const Record old = read_record(Source(path_, InputFile(path_).read_all(256 << 20)));
    if (std::tie(old.job, old.shard, old.shards) !=
        std::tie(record_.job, record_.shard, record_.shards)) {
      fail(
          "{} is the checkpoint of another network, or of other options: remove it, or name "
          "another file",
          path_);
    }
    record_ = old;
  }
  save();
}

void Journal::recall(Job& job) const {
  if (record_.chunks == 0 || record_.counterexample) return;
  job.in_main_sweep = true;
  job.method = parse_method(record_.method);
  job.inputs_checked = record_.checked_before + record_.checked;
  job.control.set_progress(
      job.method, static_cast<double>(record_.checked),
      static_cast<double>(record_.inputs) / static_cast<double>(record_.shards));
}

const Record& Journal::begin(const Sweep& sweep, const Job& job) {
  const std::tuple now(sweep.signature(), sweep.chunks(), sweep.inputs());
  auto recorded = std::tie(record_.sweep, record_.chunks, record_.inputs);
  if (record_.chunks != 0 && recorded != now)
    fail("{} was written for other chunks than this version of Weft cuts", path_);
  recorded = now;
  record_.method = name(job.method);
  record_.checked_before = job.inputs_checked;
  return record_;
}

void Journal::advance(std::uint64_t chunks_done, std::uint64_t checked) {
  record_.chunks_done = chunks_done;
  record_.checked = checked;
  if (Control::Clock::now() > saved_ + std::chrono::milliseconds(250)) save();
}

std::string Journal::end(const Verdict& verdict) {
  record_.seconds += verdict.seconds;
  if (verdict.counterexample) {
    record_.method = name(verdict.method);
    record_.counterexample = verdict.counterexample;
    // The inputs of the faulty chunk belong to no finished chunk.
    record_.checked_before = verdict.inputs_checked - record_.checked;
  }
  save();
  return to_json(record_);
}

void Journal::save() {
  if (!path_.empty()) {
    OutputFile file(path_);
    file.write(to_json(record_) + "\n");
    file.commit();
  }
  saved_ = Control::Clock::now();
}

}  // namespace weft
