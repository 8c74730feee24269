// BLIF's text as lines of words. A # starts a comment, and a backslash at the end joins two lines.
#pragma once

#include <deque>
#include <string>
#include <string_view>
#include <vector>

namespace weft {

class BlifLines {
 public:
  /// What a backslash does that has a word right before it and another at the start of the next
  /// line. The format, SIS and Yosys make one word of the two. ABC keeps them apart.
  enum class Break { joins, splits };

  struct Word {
    std::string_view text;
    const char* at;
  };

  BlifLines(std::string_view text, Break rule) : rest_(text), rule_(rule) {}

  /// The next line that has words, or none at the end. They stay valid while this object does.
  std::vector<Word> next();
  /// The first word so far for which the rule mattered; null if there is none.
  const char* first_broken_word() const { return first_broken_; }
  /// Whether the text has ended right after a backslash.
  bool is_cut_short() const { return is_cut_short_; }

 private:
  std::string_view rest_;
  Break rule_;
  std::deque<std::string> joined_;
  const char* first_broken_ = nullptr;
  bool is_cut_short_ = false;
};

}  // namespace weft
