#include "engine/io/reading.hpp"

#include "engine/io/source.hpp"
#include "engine/support/text.hpp"

namespace weft {
namespace {

std::string listed(std::vector<std::string> names, std::size_t most_named) {
  if (names.size() > most_named) {
    names[most_named] = fmt::format("and {} more", names.size() - most_named);
    names.resize(most_named + 1);
  }
  return join(names, ", ");
}

std::string name_of(const Reading& reading) {
  return reading.function.empty() ? "the statements outside functions" : reading.function;
}

}  // namespace

std::vector<std::size_t> checked_among(const std::vector<const Reading*>& readings,
                                       const std::string& file, const ReadOptions& options) {
  std::vector<std::size_t> checked;
  std::vector<std::string> helpers, others;
  const std::string* first_error = nullptr;
  for (std::size_t i = 0; i < readings.size(); ++i) {
    const Reading& reading = *readings[i];
    if (first_error == nullptr && !reading.error.empty()) first_error = &reading.error;
    if (reading.role == Reading::checked) {
      checked.push_back(i);
    } else if (!reading.function.empty() || !reading.error.empty()) {
      (reading.role == Reading::helper ? helpers : others).push_back(name_of(reading));
    }
  }
  if (checked.empty() && first_error != nullptr) throw PlacedError(*first_error);
  if (checked.empty())
    fail(
        "{}:{}: there are no comparators: the code never takes the smaller or the larger of two "
        "keys",
        file, !readings.empty() && readings[0]->head ? readings[0]->head->line : 1);
  const auto note = [&](std::string_view what, const std::vector<std::string>& names) {
    if (!names.empty() && options.on_note)
      options.on_note(fmt::format("{}: {}: {}", file, what, listed(names, 12)));
  };
  note("these are read as parts of the functions that call them (--function checks one alone)",
       helpers);
  note("these are no networks, and are passed over", others);
  return checked;
}

Model the_one(std::vector<Reading> checked, const std::string& file) {
  if (checked.size() > 1) {
    std::vector<std::string> names;
    names.reserve(checked.size());
    for (const Reading& reading : checked) names.push_back(name_of(reading));
    fail("{}: there are {} networks, so pass --function with one of: {}", file, checked.size(),
         listed(names, 20));
  }
  std::optional<Model>& model = checked[0].model;
  if (!model || !checked[0].error.empty()) throw PlacedError(checked[0].error);
  return std::move(*model);
}

}  // namespace weft
