#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "weft/verify.hpp"

namespace weft {

/// A call into a file of C, C++ or Rust, which clang or rustc compiles. It is never run natively.
struct CodeOptions {
  /// An expression in which x is the keys, n their number and p the payloads, such as "sort(x, n)".
  /// Without one, a function with a plain signature is called: the file's only sorter, or
  /// `function`.
  std::string call{};
  /// Of the keys, and of the payloads if there are any: "int8" to "uint64", "float32" or "float64".
  /// The keys are by default what the signature says, or else "int32".
  std::string type{};
  std::string payload{};
  /// Each number of keys from `inputs` to `most_inputs` is checked; by default just the first. A
  /// plain signature needs neither.
  std::size_t inputs = 0;
  std::optional<std::size_t> most_inputs{};
  /// For the compiler. They are split at blanks outside quotes, and see no shell.
  std::string flags{};
  /// Only keys from 0 to 2^key_bits - 1 count.
  std::optional<std::size_t> key_bits{};
  std::string function{};
};

/// An input on which the code fails. Each value is written in decimal, as one of its type.
struct CodeFault {
  std::vector<std::string> keys, payloads;
  /// Empty where the code does not get to its end.
  std::vector<std::string> results, payload_results;
  /// The results that are wrong, by number.
  std::vector<std::size_t> wrong_results;
  /// What goes wrong beyond that, such as an access out of bounds, and where, as "sort.c:12".
  std::string what, place;
};

/// It has a `fault` in the place of a `counterexample`.
struct CodeVerdict : Verdict {
  std::string call{}, type{};
  /// The numbers of keys that it is about: the first that is refuted; or else the first that is not
  /// proved; or else all.
  std::size_t least_inputs = 0, inputs = 0;
  /// With its version and flags.
  std::string compiler{};
  /// Of the network that was found in the code, if there is one.
  std::optional<std::size_t> comparators{};
  std::optional<CodeFault> fault{};
};

/// Without a property, a call that gives a key is held to the median, and any other must sort x. Of
/// the options, the limits, the threads and `on_progress` apply. Throws Error if the file does not
/// compile, if there is no compiler, or if the call needs a function that is not defined.
CodeVerdict verify_code(const std::string& path, const CodeOptions& code,
                        std::optional<Property> property = {}, const VerifyOptions& options = {});

/// The network that the call runs, right or wrong. Throws Error as well where it is none.
Network load_code(const std::string& path, const CodeOptions& code,
                  std::optional<Property> property = {}, const VerifyOptions& options = {});

}  // namespace weft
