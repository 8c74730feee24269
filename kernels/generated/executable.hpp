#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>

namespace weft::kernels {

/// Pages of machine code. They are writable while filled and executable afterwards, never both.
class Executable {
 public:
  /// Null where the system denies executable memory.
  static std::unique_ptr<Executable> make(std::span<const std::uint8_t> code);

  Executable(const Executable&) = delete;
  Executable& operator=(const Executable&) = delete;
  ~Executable();

  void* address() const { return address_; }

 private:
  Executable(void* address, std::size_t size) : address_(address), size_(size) {}

  void* address_;
  std::size_t size_;
};

}  // namespace weft::kernels
