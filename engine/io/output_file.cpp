#include "engine/io/output_file.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstring>
#include <filesystem>
#include <random>

#include "engine/support/fail.hpp"

namespace weft {

OutputFile::OutputFile(const std::string& path) : name_(path == "-" ? "standard output" : path) {
  struct stat old {};
  replaces_ = path != "-" && stat(path.c_str(), &old) == 0;
  if (path == "-" || path == "/dev/stdout") {
    descriptor_ = dup(STDOUT_FILENO);
  } else if (path.empty() || (replaces_ && !S_ISREG(old.st_mode))) {
    descriptor_ = open(path.c_str(), O_WRONLY | O_CLOEXEC);
  } else {
    if (replaces_ && access(path.c_str(), W_OK) != 0) fail_to("write");
    // Through a symbolic link, the file that it names is the one to replace.
    std::error_code error;
    const auto target = std::filesystem::weakly_canonical(std::filesystem::absolute(path), error);
    if (error) fail("{}: cannot write: {}", name_, error.message());
    target_ = target;
    temporary_ =
        target.parent_path() / fmt::format(".weft-{}-{:x}.tmp", getpid(), std::random_device()());
    // A file without a name leaves nothing behind if the process is killed.
    if (access("/proc/self/fd", X_OK) == 0) {
      descriptor_ = open(target.parent_path().c_str(), O_TMPFILE | O_WRONLY | O_CLOEXEC, 0666);
    }
    if (descriptor_ < 0) {
      descriptor_ = open(temporary_.c_str(), O_CREAT | O_EXCL | O_WRONLY | O_CLOEXEC, 0666);
      named_ = descriptor_ >= 0;
    }
    if (replaces_ && descriptor_ >= 0) fchmod(descriptor_, old.st_mode & 0777);
  }
  if (descriptor_ < 0) fail_to("write");
}

OutputFile::~OutputFile() {
  close(descriptor_);
  if (named_) unlink(temporary_.c_str());
}

void OutputFile::fail_to(std::string_view action) const {
  fail("{}: cannot {}: {}", name_, action, std::strerror(errno));
}

void OutputFile::write(std::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t put = ::write(descriptor_, bytes.data(), bytes.size());
    if (put < 0 && errno != EINTR) fail_to("write");
    if (put > 0) bytes.remove_prefix(static_cast<std::size_t>(put));
  }
}

void OutputFile::seek(std::uint64_t offset) {
  if (lseek(descriptor_, static_cast<off_t>(offset), SEEK_SET) < 0) fail_to("write");
}

void OutputFile::commit() {
  if (target_.empty()) return;
  // Only where there is an old file to lose is a power cut worth waiting for the disk.
  if (replaces_ && fsync(descriptor_) != 0) fail_to("write");
  if (!named_) {
    const std::string self = fmt::format("/proc/self/fd/{}", descriptor_);
    named_ = linkat(AT_FDCWD, self.c_str(), AT_FDCWD, temporary_.c_str(), AT_SYMLINK_FOLLOW) == 0;
  }
  if (!named_ || rename(temporary_.c_str(), target_.c_str()) != 0) fail_to("put the file in place");
  named_ = false;
}

}  // namespace weft
