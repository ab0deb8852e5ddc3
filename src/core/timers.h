#pragma once

#include <chrono>
#include <map>
#include <string>

namespace rodfsi {

class Stopwatch {
 public:
  [[nodiscard]] double seconds() const { return std::chrono::duration<double>(Clock::now() - start_).count(); }

 private:
  using Clock = std::chrono::steady_clock;
  Clock::time_point start_ = Clock::now();
};

/// Wall time by phase. A phase that starts inside another pauses it, so the phases add up.
class Timers {
 public:
  class Scope {
   public:
    Scope(Timers& timers, const char* phase) : timers_(timers), outer_(timers.switch_to(&timers.seconds_[phase])) {}
    Scope(const Scope&) = delete;
    Scope& operator=(const Scope&) = delete;
    ~Scope() { timers_.switch_to(outer_); }

   private:
    Timers& timers_;
    double* outer_;
  };

  [[nodiscard]] Scope time(const char* phase) { return {*this, phase}; }
  [[nodiscard]] const std::map<std::string, double>& seconds() const { return seconds_; }

 private:
  double* switch_to(double* phase) {
    double* previous = running_;
    if (previous != nullptr) *previous += lap_.seconds();
    lap_ = Stopwatch();
    running_ = phase;
    return previous;
  }

  std::map<std::string, double> seconds_;
  double* running_ = nullptr;
  Stopwatch lap_;
};

}  // namespace rodfsi
