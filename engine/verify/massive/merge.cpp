#include <algorithm>
#include <map>
#include <tuple>

#include "engine/support/integers.hpp"
#include "engine/support/text.hpp"
#include "engine/verify/massive/record.hpp"

namespace weft {
namespace {

using Shards = std::map<std::uint64_t, const Record*>;

// Of two records of one shard, the one that knows more.
Shards by_shard(const std::vector<std::pair<std::string, Record>>& named_records) {
  const auto& [first_name, first] = named_records.front();
  const Record* begun = nullptr;
  Shards shards;
  for (const auto& [name, record] : named_records) {
    if (record.job != first.job)
      fail("{} and {} are from different networks or options", first_name, name);
    if (record.shards != first.shards)
      fail("{} is one of {} shards, but {} is one of {}", first_name, first.shards, name,
           record.shards);
    if (record.chunks != 0 && begun == nullptr) begun = &record;
    if (record.chunks != 0 && std::tie(record.sweep, record.chunks, record.inputs) !=
                                  std::tie(begun->sweep, begun->chunks, begun->inputs)) {
      fail("{} cut the job differently from the others: run all shards with one version of Weft",
           name);
    }
    const auto knowledge = [](const Record& of) {
      return std::tuple(of.counterexample.has_value(), of.is_finished(), of.chunks_done);
    };
    const Record*& held = shards[record.shard];
    if (held == nullptr || knowledge(record) > knowledge(*held)) held = &record;
  }
  return shards;
}

std::vector<std::string> lacking(const Shards& shards, std::uint64_t count) {
  constexpr std::size_t most_named = 8;
  std::vector<std::string> names;
  for (std::uint64_t shard = 0; shard < count && names.size() <= most_named; ++shard) {
    if (shards.contains(shard) && shards.at(shard)->is_finished()) continue;
    names.push_back(names.size() == most_named ? "..." : fmt::format("{}/{}", shard, count));
    if (shard == 0) names.back() += fmt::format(" (or {0}/{0})", count);
  }
  return names;
}

}  // namespace

Verdict merge_records(const std::vector<std::pair<std::string, Record>>& named_records) {
  if (named_records.empty()) fail("there are no shards to merge");
  const Shards shards = by_shard(named_records);
  const Record* leading = shards.begin()->second;
  Verdict verdict;
  std::uint64_t checked = 0;
  for (const auto& [shard, record] : shards) {
    checked = saturating_add(checked, record->checked);
    verdict.seconds = std::max(verdict.seconds, record->seconds);
    if (record->counterexample && !leading->counterexample) leading = record;
  }
  verdict.property = Property::parse(leading->property);
  verdict.method = parse_method(leading->method);
  verdict.inputs_checked = leading->checked_before + checked;
  verdict.counterexample = leading->counterexample;
  const std::vector<std::string> missing = lacking(shards, leading->shards);
  if (verdict.counterexample) {
    verdict.outcome = Outcome::refuted;
  } else if (!missing.empty()) {
    verdict.reason = "missing or unfinished shards: " + join(missing, ", ");
    verdict.finished = false;
  } else if (checked != leading->inputs) {
    fail("the shards checked {} inputs in all, but the job has {}", checked, leading->inputs);
  } else if (verdict.method == Method::random) {
    verdict.reason = "no fault in the samples, which proves nothing";
  } else {
    verdict.outcome = Outcome::proved;
  }
  return verdict;
}

Verdict merge(const std::vector<std::string>& shard_records) {
  std::vector<std::pair<std::string, Record>> records;
  for (const std::string& text : shard_records) {
    const std::string name = fmt::format("record {}", records.size());
    records.emplace_back(name, read_record(Source(name, text)));
  }
  return merge_records(records);
}

}  // namespace weft
