// The format weft-checkpoint: how far one shard of a job has come. An unsharded job is shard 0
// of 1.
#pragma once

#include <optional>
#include <string>

#include "engine/io/source.hpp"
#include "weft/verify.hpp"

namespace weft {

struct Record {
  std::uint64_t job = 0;  // a hash of the model, the property and the options
  std::string property, method;
  std::uint64_t shard = 0, shards = 1;

  // The main sweep, which all shards share; 0 until it begins.
  std::uint64_t sweep = 0, chunks = 0, inputs = 0;
  std::uint64_t checked_before = 0;

  // This shard's part.
  std::uint64_t chunks_done = 0, checked = 0;
  double seconds = 0;
  std::optional<Counterexample> counterexample;

  std::uint64_t own_chunks() const { return chunks / shards + (shard < chunks % shards ? 1 : 0); }
  bool is_finished() const { return chunks != 0 && chunks_done == own_chunks(); }
};

std::string to_json(const Record& record);

/// Reads a record, or a line of `verify --shard` that holds one. Throws Error if it is damaged.
Record read_record(Source source);

Verdict merge_records(const std::vector<std::pair<std::string, Record>>& named_records);

}  // namespace weft
