// What a file holds. Only source code can hold more than one network.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "weft/io.hpp"

namespace weft {

/// What the text of a function shows, whether or not its body can be read.
struct FunctionHead {
  std::string name{};
  /// The namespaces and classes around it, such as "net::Sorter::".
  std::string scope{};
  std::size_t line = 0, parameters = 0;
  /// The lines of the functions that it was seen to call.
  std::vector<std::size_t> callees{};
  /// It has comparators or exchanges, or calls a function that is one.
  bool looks_like_a_sorter = false;
  /// Its keys are words from its parameters, and it sorts them in place or returns some of them.
  bool is_callable = true;
  /// Only its name was seen: a lambda is bound to it, or a macro is given it.
  bool is_a_guess = false;
};

struct Reading {
  enum Role { checked, helper, passed_over };

  /// Empty unless it is a function or macro of source code.
  std::string function{};
  /// Nothing if this function cannot be read, and then `error` says why.
  std::optional<Model> model{};
  std::string error{};
  /// For code that is a network only with its inputs in another order. It can be verified, but not
  /// loaded, so `error` is set too.
  std::vector<Wire> wire_of_input{};
  Role role = checked;
  bool is_code = false;
  std::optional<FunctionHead> head{};
};

/// With no compiler. Throws Error if the file as a whole cannot be read.
std::vector<Reading> load_all(const std::string& path, const ReadOptions& options);

/// The numbers of the readings that get a verdict or an error; at least one, or it throws Error.
/// The others are told of in notes.
std::vector<std::size_t> checked_among(const std::vector<const Reading*>& readings,
                                       const std::string& file, const ReadOptions& options);

template <class Readings>
void keep_checked(Readings& readings, const std::string& file, const ReadOptions& options) {
  std::vector<const Reading*> all;
  all.reserve(readings.size());
  for (const Reading& reading : readings) all.push_back(&reading);
  Readings kept;
  for (const std::size_t i : checked_among(all, file, options))
    kept.push_back(std::move(readings[i]));
  readings = std::move(kept);
}

/// Throws Error unless there is just one, and it has a model as it stands.
Model the_one(std::vector<Reading> checked, const std::string& file);

}  // namespace weft
