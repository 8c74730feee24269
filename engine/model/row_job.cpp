#include "engine/model/row_job.hpp"

#include "engine/support/fail.hpp"
#include "engine/support/text.hpp"

namespace weft {

std::string name(KeyType type) {
  return fmt::format("{}{}",
                     type.kind == 'f'   ? "float"
                     : type.kind == 'i' ? "int"
                                        : "uint",
                     8 * type.bytes);
}

KeyType parse_key_type(std::string_view text) {
  std::vector<std::string> names;
  for (const char kind : {'i', 'u', 'f'}) {
    for (std::size_t bytes = kind == 'f' ? 4 : 1; bytes <= 8; bytes *= 2) {
      if (names.emplace_back(name({kind, bytes})) == text) return {kind, bytes};
    }
  }
  fail_unknown("type", text, names);
}

RowJob::RowJob(Operation what, std::size_t rank_or_count, KeyType keys, const BatchOptions& options)
    : operation(what),
      parameter(rank_or_count),
      type(keys),
      descending(!is_median() && options.descending.value_or(what == Operation::topk)),
      skip_nan(is_median() && options.skip_nan && keys.kind == 'f') {}

KeyType RowJob::result_type() const {
  if (operation == Operation::argsort) return {'i', 8};
  return operation == Operation::mean_median && type.kind != 'f' ? KeyType{'f', 8} : type;
}

std::size_t RowJob::result_length(std::size_t length) const {
  return !keeps_axis() ? 1 : operation == Operation::topk ? parameter : length;
}

std::size_t RowJob::kernel_outputs(std::size_t length) const {
  return operation == Operation::mean_median && (skip_nan || length % 2 == 0)
             ? 2
             : result_length(length);
}

bool RowJob::converts(std::size_t length) const {
  return operation == Operation::argsort || result_type() != type ||
         kernel_outputs(length) != result_length(length);
}

void RowJob::check_length(std::size_t length) const {
  if (operation == Operation::select && parameter >= length)
    fail("rank {} does not exist in a row of {}", parameter, length);
  if (operation == Operation::topk && parameter > length)
    fail("k = {} is more than a row of {}", parameter, length);
  if (is_median() && length == 0 && result_type().kind != 'f')
    fail("an empty row of integers has no middle value");
}

Property RowJob::property(std::size_t length) const {
  if (operation == Operation::select) return Property::select(parameter);
  if (operation == Operation::topk) return Property::top(parameter);
  // Skipping NaN in a row of odd length needs the value below the middle one too.
  return is_median() && !(skip_nan && length % 2 == 1) ? Property::median() : Property::sorts();
}

}  // namespace weft
