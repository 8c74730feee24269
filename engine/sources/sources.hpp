// Reads any file. One of C, C++ or Rust goes to its compiler, and the text reader keeps only what
// that cannot take.
#pragma once

#include "engine/compile/judging.hpp"
#include "engine/hardware/layout.hpp"

namespace weft::sources {

struct Finding : Reading {
  /// Of compiled code: the call and its compiler. Without a model, it is the verdict too.
  std::optional<CodeVerdict> call{};
  /// Of code that is read as text: why.
  std::string why_text{};
};

struct Task {
  std::string path;
  ReadOptions reading;
  /// With any of these but `inputs` and `function`, nothing is read as text.
  CodeOptions code{};
  /// The limits, the threads and `on_progress` apply.
  VerifyOptions limits{};
  enum Goal { model, model_or_verdict, verdict } goal = model;
  bool needs_compiler = false;
  /// For Verilog and VHDL, where the goal is always a model.
  std::optional<hardware::Options> hardware{};
};

/// One for each function that is checked; at least one. Throws Error if the file as a whole cannot
/// be read.
std::vector<Finding> read_file(const Task& task);

/// Throws Error unless there is just one.
Model read_model(const Task& task);

/// The rest is shared within the folder.
struct Given {
  /// Throws Error for options that make no sense.
  explicit Given(const Task& task);
  /// Those of a call, with --key-bits. Throws Error where they do not fit.
  cells::KeyType narrowed(cells::KeyType type) const;

  std::optional<cells::KeyType> type, payload;
  std::optional<std::size_t> key_bits;
  /// Empty unless --inputs says.
  std::vector<std::size_t> sizes;
  bool needs_compiler;
};

/// In functions.cpp. `text` is what the text reader has made of the file, or its error.
std::vector<Finding> read_functions(const Task& task, const Given& given,
                                    const compile::Caller& survey, std::vector<Reading> text,
                                    const words::Limits& limits);

/// A model or a verdict, as the task's goal has it.
Finding study(const Task& task, const compile::Caller& caller, std::span<const compile::Run> runs,
              const std::optional<Property>& property, const words::Limits& limits,
              const Network* as_written = nullptr, bool while_cheap = false);

}  // namespace weft::sources
