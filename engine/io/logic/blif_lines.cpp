#include "engine/io/logic/blif_lines.hpp"

#include <algorithm>

#include "engine/support/text.hpp"

namespace weft {

std::vector<BlifLines::Word> BlifLines::next() {
  std::vector<Word> words;
  bool goes_on = false;
  bool word_goes_on = false;
  while (!rest_.empty() && (goes_on || words.empty())) {
    const std::string_view whole = rest_.substr(0, rest_.find('\n'));
    rest_.remove_prefix(std::min(whole.size() + 1, rest_.size()));
    std::string_view line = trim(whole.substr(0, whole.find('#')));
    goes_on = line.ends_with('\\');
    line.remove_suffix(goes_on ? 1 : 0);
    const char* const end = line.data() + line.size();
    const char* end_of_words = nullptr;
    for (line = trim(line); !line.empty();) {
      const std::string_view word = line.substr(0, line.find_first_of(" \t"));
      line = trim(line.substr(word.size()));
      end_of_words = word.data() + word.size();
      const bool is_broken = word_goes_on && word.data() == whole.data();
      if (is_broken && first_broken_ == nullptr) first_broken_ = words.back().at;
      if (is_broken && rule_ == Break::joins) {
        if (joined_.empty() || joined_.back().data() != words.back().text.data())
          joined_.emplace_back(words.back().text);
        words.back().text = joined_.back().append(word);
      } else {
        words.push_back({word, word.data()});
      }
    }
    // A line that is nothing but a backslash changes nothing.
    word_goes_on = goes_on && (end == whole.data() ? word_goes_on : end == end_of_words);
  }
  is_cut_short_ = is_cut_short_ || goes_on;
  return words;
}

}  // namespace weft
