#include "kernels/generated/executable.hpp"

#include <sys/mman.h>

#include <cstring>

namespace weft::kernels {

std::unique_ptr<Executable> Executable::make(std::span<const std::uint8_t> code) {
  void* pages =
      mmap(nullptr, code.size(), PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (pages == MAP_FAILED) return nullptr;
  std::unique_ptr<Executable> executable(new Executable(pages, code.size()));
  std::memcpy(pages, code.data(), code.size());
  if (mprotect(pages, code.size(), PROT_READ | PROT_EXEC) != 0) return nullptr;
  return executable;
}

Executable::~Executable() { munmap(address_, size_); }

}  // namespace weft::kernels
