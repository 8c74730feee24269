#pragma once

#include <sys/mman.h>
#include <unistd.h>

#include <span>

namespace weft::test {

/// An array that ends, or starts, right at a page that cannot be touched. Generated code escapes
/// the sanitizers, but not this.
template <class T>
class Guarded {
 public:
  Guarded(std::size_t count, bool at_end)
      : inner_((count * sizeof(T) + page_ - 1) / page_ * page_) {
    pages_ = static_cast<char*>(
        mmap(nullptr, inner_ + 2 * page_, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0));
    mprotect(pages_ + page_, inner_, PROT_READ | PROT_WRITE);
    items = {reinterpret_cast<T*>(pages_ + page_ + (at_end ? inner_ - count * sizeof(T) : 0)),
             count};
  }
  Guarded(const Guarded&) = delete;
  Guarded& operator=(const Guarded&) = delete;
  ~Guarded() { munmap(pages_, inner_ + 2 * page_); }

  std::span<T> items;

 private:
  std::size_t page_ = static_cast<std::size_t>(getpagesize());
  std::size_t inner_;
  char* pages_;
};

}  // namespace weft::test
