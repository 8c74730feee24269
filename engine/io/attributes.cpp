#include "engine/io/attributes.hpp"

#include <linux/limits.h>
#include <sys/xattr.h>

#include <algorithm>
#include <cerrno>
#include <map>
#include <optional>

namespace weft {
namespace {

using Attributes = std::map<std::string, std::string>;

template <class File, class List, class Get>
std::optional<Attributes> attributes_of(File file, List list, Get get) {
  std::string names(XATTR_LIST_MAX, '\0');
  const ssize_t length = list(file, names.data(), names.size());
  if (length < 0) return errno == ENOTSUP ? std::optional(Attributes()) : std::nullopt;
  Attributes attributes;
  for (const char* name = names.data(); name < names.data() + length;) {
    std::string value(XATTR_SIZE_MAX, '\0');
    const ssize_t size = get(file, name, value.data(), value.size());
    if (size < 0) return std::nullopt;
    name += attributes.emplace(name, value.substr(0, size)).first->first.size() + 1;
  }
  return attributes;
}

}  // namespace

bool copy_attributes(const std::string& path, int descriptor) {
  const std::optional<Attributes> wanted = attributes_of(path.c_str(), listxattr, getxattr);
  // A new file has those that its folder hands down.
  const std::optional<Attributes> present = attributes_of(descriptor, flistxattr, fgetxattr);
  if (!wanted || !present) return false;
  const auto drop = [&](const auto& attribute) {
    return wanted->contains(attribute.first) ||
           fremovexattr(descriptor, attribute.first.c_str()) == 0;
  };
  const auto set = [&](const auto& attribute) {
    const auto& [name, value] = attribute;
    return (present->contains(name) && present->at(name) == value) ||
           fsetxattr(descriptor, name.c_str(), value.data(), value.size(), 0) == 0;
  };
  return std::ranges::all_of(*present, drop) && std::ranges::all_of(*wanted, set);
}

}  // namespace weft
