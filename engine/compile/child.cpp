#include "engine/compile/child.hpp"

#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <cstring>
#include <filesystem>
#include <fstream>

#include "engine/io/descriptors.hpp"
#include "engine/support/fail.hpp"

namespace weft::compile {
namespace {

// Files, unlike pipes, need nobody to empty them while the child runs.
class Spool {
 public:
  Spool() {
    if (descriptor < 0) fail("cannot make a temporary file (see TMPDIR): {}", std::strerror(errno));
  }
  Spool(const Spool&) = delete;
  Spool& operator=(const Spool&) = delete;
  ~Spool() { close(descriptor); }

  std::uint64_t size() const {
    return static_cast<std::uint64_t>(std::max<off_t>(lseek(descriptor, 0, SEEK_CUR), 0));
  }
  std::string text() const {
    std::string bytes(size(), '\0');
    lseek(descriptor, 0, SEEK_SET);
    for (std::size_t done = 0; done < bytes.size();) {
      const ssize_t got = read_some(descriptor, std::span(bytes).subspan(done));
      if (got <= 0) fail("cannot read a temporary file: {}", std::strerror(errno));
      done += static_cast<std::size_t>(got);
    }
    return bytes;
  }

  const int descriptor = open_temporary();
};

// A tool may run the real work in children of its own.
std::vector<pid_t> family_of(pid_t child) {
  std::vector<pid_t> family{child};
  for (std::size_t i = 0; i < family.size(); ++i) {
    std::ifstream list(fmt::format("/proc/{0}/task/{0}/children", family[i]));
    for (pid_t other = 0; list >> other;) family.push_back(other);
  }
  return family;
}

// What they hold beside their programs and libraries.
std::uint64_t bytes_held_by(pid_t child) {
  std::uint64_t pages = 0;
  for (const pid_t member : family_of(child)) {
    std::uint64_t all = 0, resident = 0, shared = 0;
    std::ifstream(fmt::format("/proc/{}/statm", member)) >> all >> resident >> shared;
    pages += resident - std::min(resident, shared);
  }
  return pages * static_cast<std::uint64_t>(sysconf(_SC_PAGESIZE));
}

}  // namespace

std::optional<ChildResult> run_child(const std::vector<std::string>& arguments,
                                     std::string_view input, const std::string& folder,
                                     const words::Limits& limits) {
  const std::array<Spool, 3> spools;
  if (!write_all(spools[0].descriptor, input))
    fail("cannot write a temporary file: {}", std::strerror(errno));
  lseek(spools[0].descriptor, 0, SEEK_SET);
  std::vector<char*> pointers;
  pointers.reserve(arguments.size() + 1);
  for (const std::string& argument : arguments)
    pointers.push_back(const_cast<char*>(argument.c_str()));
  pointers.push_back(nullptr);
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  for (int number = 0; const Spool& spool : spools)
    posix_spawn_file_actions_adddup2(&actions, spool.descriptor, number++);
  if (!folder.empty()) posix_spawn_file_actions_addchdir_np(&actions, folder.c_str());
  pid_t child = 0;
  const int error = posix_spawnp(&child, pointers[0], &actions, nullptr, pointers.data(), environ);
  posix_spawn_file_actions_destroy(&actions);
  if (error == ENOENT || error == ENOTDIR) return std::nullopt;
  if (error != 0) fail("cannot run {}: {}", arguments[0], std::strerror(error));

  // A compiler needs this much before it reads anything.
  constexpr std::uint64_t bytes_to_start = 64 << 20;
  int status = 0;
  try {
    for (int turn = 1; waitpid(child, &status, WNOHANG) == 0; ++turn) {
      limits.control.poll();
      if (turn % 8 == 0 && bytes_held_by(child) + 2 * (spools[1].size() + spools[2].size()) >
                               std::max(limits.memory, bytes_to_start))
        throw Undecided{arguments[0] + " passes the memory budget (see --memory)"};
      usleep(1000);
    }
  } catch (...) {
    for (const pid_t member : family_of(child)) kill(member, SIGKILL);
    waitpid(child, nullptr, 0);
    throw;
  }
  // Ctrl-C reaches the child too, and that is then no error of the code.
  if (WIFSIGNALED(status) && WTERMSIG(status) == SIGINT) throw Undecided{"interrupted", true};
  return ChildResult{WIFEXITED(status) && WEXITSTATUS(status) == 0, spools[1].text(),
                     spools[2].text()};
}

TemporaryFolder::TemporaryFolder() {
  std::error_code error;
  path = std::filesystem::absolute(std::filesystem::temp_directory_path(error) / "weft-XXXXXX");
  if (error || mkdtemp(path.data()) == nullptr)
    fail("cannot make a temporary folder (see TMPDIR): {}",
         error ? error.message() : std::strerror(errno));
}

TemporaryFolder::~TemporaryFolder() {
  std::error_code ignored;
  std::filesystem::remove_all(path, ignored);
}

std::vector<std::string> split_flags(std::string_view flags) {
  std::vector<std::string> words;
  char quote = 0;
  for (bool is_between = true; const char c : flags) {
    const bool is_blank = quote == 0 && (c == ' ' || c == '\t' || c == '\n');
    if (!is_blank && is_between) words.emplace_back();
    is_between = is_blank;
    if (quote != 0 ? c == quote : c == '"' || c == '\'') {
      quote = quote != 0 ? '\0' : c;
    } else if (!is_blank) {
      words.back() += c;
    }
  }
  if (quote != 0) fail("a quote in the flags never closes");
  return words;
}

}  // namespace weft::compile
