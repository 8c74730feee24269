#include "engine/verify/race.hpp"

#include <algorithm>
#include <condition_variable>
#include <deque>
#include <mutex>
#include <system_error>
#include <thread>

#include "engine/support/threads.hpp"

namespace weft {
namespace {

// The head start and a turn. Most jobs are done in less, and never make a thread.
constexpr double turn_seconds = 0.01;

class Race {
 public:
  Race(Job& job, const std::vector<Contender>& contenders, double seconds)
      : job_(job), threads_(thread_count(job.options.threads)), end_(now() + seconds) {
    for (const Contender& contender : contenders) lanes_.emplace_back(*this, contender);
  }

  Fault run() {
    enter(lanes_[0]);
    drive(lanes_[0]);
    start_rivals();
    await_rivals();
    rivals_.clear();
    if (is_alone_) take_turns_from_the_start();

    const Lane& shown = winner_ != nullptr ? *winner_ : leader();
    job_.take_over(shown.job);
    if (failure_) std::rethrow_exception(failure_);
    if (winner_ != nullptr) return winner_->fault;
    job_.control.poll();
    if (std::ranges::all_of(lanes_, &Lane::has_given_up))
      std::rethrow_exception(lanes_.back().refusal);
    throw Undecided{"no method has finished in its time"};
  }

 private:
  struct Lane {
    Lane(Race& race, const Contender& contender)
        : check(contender.check),
          options(race.job_.options),
          control(race.job_.control, [&race, this] { race.on_poll(*this); }),
          job{race.job_.question, options, race.job_.target, control, race.job_.method} {
      options.memory = contender.memory;
    }

    const std::function<Fault(Job&)>& check;
    VerifyOptions options;
    Control control;
    Job job;
    std::atomic<std::thread::id> thread;
    double turn_ends = 0;
    std::atomic<bool> has_given_up = false;
    std::exception_ptr refusal;
    Fault fault;
  };

  double now() const { return job_.control.seconds(); }
  bool is_over() const { return is_decided_ || now() > end_; }

  const Lane& leader() const {
    const auto running = std::ranges::find_if_not(lanes_, &Lane::has_given_up);
    return running != lanes_.end() ? *running : lanes_.back();
  }

  void show_progress() {
    const Control& shown = leader().control;
    job_.control.set_progress(shown.method(), shown.done(), shown.total());
  }

  // Returns whether the lane may run.
  bool enter(Lane& lane) {
    lane.thread = std::this_thread::get_id();
    std::unique_lock lock(mutex_);
    queue_.push_back(&lane);
    while (!is_over() && (queue_.front() != &lane || seated_ == threads_)) wait(lock);
    std::erase(queue_, &lane);
    seat(seated_ + 1);
    // Once it has rivals, the favourite has longer turns than all of them together.
    lane.turn_ends =
        now() + turn_seconds *
                    (&lane == &lanes_[0] && has_started_ ? static_cast<double>(lanes_.size()) : 1);
    return !is_over();
  }

  void leave() {
    const std::scoped_lock lock(mutex_);
    seat(seated_ - 1);
  }

  void seat(std::size_t seated) {
    seated_ = seated;
    share_ = std::max<std::size_t>(threads_ / std::max<std::size_t>(seated, 1), 1);
    changed_.notify_all();
  }

  // The job's own thread must go on polling, since it alone hears of an interruption.
  void wait(std::unique_lock<std::mutex>& lock) {
    changed_.wait_for(lock, std::chrono::duration<double>(turn_seconds));
    lock.unlock();
    try {
      show_progress();
      job_.control.poll();
    } catch (...) {
      decide(nullptr, std::current_exception());
    }
    lock.lock();
  }

  void decide(const Lane* winner, const std::exception_ptr& failure) {
    const std::scoped_lock lock(mutex_);
    // A rival that is told to stop has nothing to add. An error has, whenever it comes.
    if (!is_decided_ || (failure && !is_stop(failure)))
      std::tie(winner_, failure_) = std::tie(winner, failure);
    is_decided_ = true;
    changed_.notify_all();
  }

  static bool is_stop(const std::exception_ptr& failure) {
    try {
      std::rethrow_exception(failure);
    } catch (const Undecided&) {
      return true;
    } catch (...) {
      return false;
    }
  }

  void on_poll(Lane& lane) {
    if (std::this_thread::get_id() == lane.thread && now() > lane.turn_ends) {
      if (&lane == &lanes_[0]) start_rivals();
      if (is_alone_) throw Undecided{"its turn is over", true};
      show_progress();
      leave();
      enter(lane);
    }
    if (is_over()) throw Undecided{"the race is over", true};
  }

  // The lane has a seat, and gives it up at the end.
  void drive(Lane& lane) {
    const ThreadShare share(share_);
    try {
      lane.control.poll();
      lane.fault = lane.check(lane.job);
      decide(&lane, nullptr);
    } catch (const Undecided& undecided) {
      lane.refusal = std::current_exception();
      lane.has_given_up = !undecided.stopped;
    } catch (const std::bad_alloc&) {
      lane.refusal = std::current_exception();
      lane.has_given_up = true;
    } catch (...) {
      decide(nullptr, std::current_exception());
    }
    leave();
  }

  void start_rivals() {
    if (is_over() || std::exchange(has_started_, true)) return;
    for (std::size_t i = 1; i < lanes_.size() && !is_alone_; ++i) {
      try {
        rivals_.emplace_back([this, &lane = lanes_[i]] {
          enter(lane);
          drive(lane);
          const std::scoped_lock lock(mutex_);
          ++returned_;
          changed_.notify_all();
        });
      } catch (const std::system_error&) {
        is_alone_ = true;
      }
    }
  }

  void await_rivals() {
    std::unique_lock lock(mutex_);
    while (!is_decided_ && returned_ < rivals_.size()) wait(lock);
  }

  // Where no thread may be made, each starts anew with twice the time.
  void take_turns_from_the_start() {
    for (double seconds = 10 * turn_seconds; !std::ranges::all_of(lanes_, &Lane::has_given_up);
         seconds *= 2) {
      for (Lane& lane : lanes_) {
        if (lane.has_given_up) continue;
        if (!enter(lane)) return;
        const bool is_last =
            std::ranges::count_if(lanes_, &Lane::has_given_up) + 1 == std::ssize(lanes_);
        lane.turn_ends = is_last ? forever : now() + seconds;
        drive(lane);
        if (is_decided_) return;
        job_.control.poll();
      }
    }
  }

  Job& job_;
  const std::size_t threads_;
  const double end_;
  std::deque<Lane> lanes_;
  bool has_started_ = false;
  std::atomic<bool> is_alone_ = false, is_decided_ = false;
  std::atomic<std::size_t> share_ = 1;

  std::mutex mutex_;  // for the rest
  std::condition_variable changed_;
  std::deque<const Lane*> queue_;
  std::size_t seated_ = 0, returned_ = 0;
  const Lane* winner_ = nullptr;
  std::exception_ptr failure_;

  std::vector<std::jthread> rivals_;
};

}  // namespace

Fault race(Job& job, const std::vector<Contender>& contenders, double seconds) {
  return Race(job, contenders, seconds).run();
}

}  // namespace weft
