// The new contents go to a temporary file, which is then renamed over the old one. Where that would
// split hard links, lose the owner or an attribute, or cannot be done at all, the finished contents
// are copied into the old file instead. Room for them is reserved first, so a full disk leaves it
// whole.
#include "engine/io/output_file.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <csignal>
#include <cstring>
#include <filesystem>
#include <random>
#include <utility>

#include "engine/io/attributes.hpp"
#include "engine/io/descriptors.hpp"
#include "engine/io/gzip.hpp"
#include "engine/support/fail.hpp"
#include "engine/support/text.hpp"

namespace weft {
namespace {

namespace fs = std::filesystem;

struct Destination {
  fs::path path;
  /// Where the path names one that this process has open, as /dev/fd/3 and /dev/stdout do.
  std::optional<int> descriptor{};
};

// Follows symbolic links, even to a file that does not exist yet.
Destination resolve(fs::path path, std::error_code& error) {
  for (int links = 0; links < 40; ++links) {
    const fs::path folder = fs::weakly_canonical(fs::absolute(path, error).parent_path(), error);
    if (error) break;
    path = folder / path.filename();
    const auto number = parse_unsigned(path.filename().native());
    if (number && (folder == "/dev/fd" || folder == "/proc/self/fd" ||
                   folder == fmt::format("/proc/{}/fd", getpid())))
      return {path, static_cast<int>(std::min<std::uint64_t>(*number, 1 << 30))};
    if (std::error_code absent; !fs::is_symlink(path, absent)) return {path};
    path = folder / fs::read_symlink(path, error);
  }
  if (!error) error = std::make_error_code(std::errc::too_many_symbolic_link_levels);
  return {path};
}

// While one lives, Ctrl-C and its like wait.
class SignalsHeld {
 public:
  SignalsHeld() {
    sigset_t held;
    sigemptyset(&held);
    for (const int signal : {SIGINT, SIGTERM, SIGHUP, SIGQUIT}) sigaddset(&held, signal);
    pthread_sigmask(SIG_BLOCK, &held, &before_);
  }
  SignalsHeld(const SignalsHeld&) = delete;
  SignalsHeld& operator=(const SignalsHeld&) = delete;
  ~SignalsHeld() { pthread_sigmask(SIG_SETMASK, &before_, nullptr); }

 private:
  sigset_t before_;
};

}  // namespace

OutputFile::OutputFile(const std::string& path) : name_(path == "-" ? "standard output" : path) {
  std::error_code error;
  const Destination to = path == "-" || path == "/dev/stdout" ? Destination{path, STDOUT_FILENO}
                         : path.empty()                       ? Destination{path}
                                                              : resolve(path, error);
  if (error) fail("{}: cannot write: {}", name_, error.message());
  struct stat old {};
  replaces_ = !to.descriptor && stat(path.c_str(), &old) == 0;
  if (to.descriptor) {
    descriptor_ = fcntl(*to.descriptor, F_DUPFD_CLOEXEC, 0);
  } else if (path.empty() || (replaces_ && !S_ISREG(old.st_mode))) {
    descriptor_ = open(path.c_str(), O_WRONLY | O_CLOEXEC);
  } else {
    if (replaces_ && access(path.c_str(), W_OK) != 0) fail_to("write");
    target_ = to.path;
    open_beside_target();
    if (replaces_) {
      copies_ = descriptor_ < 0 || old.st_nlink > 1 ||
                fchown(descriptor_, old.st_uid, old.st_gid) != 0 ||
                !copy_attributes(target_, descriptor_);
      if (descriptor_ < 0) descriptor_ = open_temporary();
      fchmod(descriptor_, copies_ ? 0600 : old.st_mode & 0777);
    }
  }
  if (descriptor_ < 0) fail_to("write");
}

void OutputFile::open_beside_target() {
  const fs::path folder = fs::path(target_).parent_path();
  temporary_ = folder / fmt::format(".weft-{}-{:x}.tmp", getpid(), std::random_device()());
  // A file without a name leaves nothing behind if the process is killed.
  if (access("/proc/self/fd", X_OK) == 0)
    descriptor_ = open(folder.c_str(), O_TMPFILE | O_RDWR | O_CLOEXEC, 0666);
  if (descriptor_ >= 0) return;
  descriptor_ = open(temporary_.c_str(), O_CREAT | O_EXCL | O_RDWR | O_CLOEXEC, 0666);
  named_ = descriptor_ >= 0;
}

OutputFile::~OutputFile() {
  if (descriptor_ >= 0) close(descriptor_);
  if (named_) unlink(temporary_.c_str());
}

void OutputFile::fail_to(std::string_view action) const {
  fail("{}: cannot {}: {}", name_, action, std::strerror(errno));
}

void OutputFile::pack() { gzip_ = std::make_unique<Gzip>(); }

void OutputFile::write(std::string_view bytes) {
  const std::string packed = gzip_ ? gzip_->pack(bytes, false) : "";
  if (!write_all(descriptor_, gzip_ ? std::string_view(packed) : bytes)) fail_to("write");
}

void OutputFile::seek(std::uint64_t offset) {
  if (lseek(descriptor_, static_cast<off_t>(offset), SEEK_SET) < 0) fail_to("write");
}

bool OutputFile::link_temporary() {
  const std::string self = fmt::format("/proc/self/fd/{}", descriptor_);
  named_ = named_ ||
           linkat(AT_FDCWD, self.c_str(), AT_FDCWD, temporary_.c_str(), AT_SYMLINK_FOLLOW) == 0;
  return named_;
}

void OutputFile::copy_into_target() {
  const SignalsHeld held;
  // If the process is killed half-way, the new contents are still whole under this name.
  link_temporary();
  const off_t size = lseek(descriptor_, 0, SEEK_END);
  const int target = open(target_.c_str(), O_WRONLY | O_CLOEXEC);
  if (target < 0) fail_to("write");
  const bool has_room =
      size == 0 || fallocate(target, FALLOC_FL_KEEP_SIZE, 0, size) == 0 || errno == EOPNOTSUPP;
  bool copied = has_room && lseek(descriptor_, 0, SEEK_SET) == 0;
  std::string buffer(1 << 20, '\0');
  for (ssize_t got = 1; copied && got > 0;) {
    got = read_some(descriptor_, buffer);
    copied = got >= 0 && write_all(target, {buffer.data(), static_cast<std::size_t>(got)});
  }
  copied = copied && ftruncate(target, size) == 0 && fsync(target) == 0;
  const int cause = errno;
  if (close(target) == 0 && copied) return;
  if (!copied) errno = cause;
  if (!has_room || !std::exchange(named_, false)) fail_to("write");
  fail("{}: cannot write: {}; the new contents are in {}", name_, std::strerror(errno), temporary_);
}

void OutputFile::commit() {
  if (gzip_ && !write_all(descriptor_, gzip_->pack({}, true))) fail_to("write");
  // Only where there is an old file to lose is a power cut worth waiting for the disk.
  if (replaces_ && !target_.empty() && fsync(descriptor_) != 0) fail_to("write");
  // A network file system may report a failed write no earlier than when a descriptor is closed.
  const int second = dup(descriptor_);
  if (second >= 0 && close(second) != 0 && errno != EINTR) fail_to("write");
  if (target_.empty()) return;
  if (!copies_ && link_temporary() && rename(temporary_.c_str(), target_.c_str()) == 0) {
    named_ = false;
    return;
  }
  // A file that is mounted in its place, as containers have them, cannot be renamed over.
  if (!copies_ && (!replaces_ || (errno != EBUSY && errno != EXDEV && errno != EPERM)))
    fail_to("put the file in place");
  copy_into_target();
}

}  // namespace weft
