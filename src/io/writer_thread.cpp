#include "io/writer_thread.hpp"

namespace thermolb {

WriterThread::WriterThread(const Ranks& ranks) : ranks_(ranks.for_background()), thread_([this] { work(); }) {}

WriterThread::~WriterThread() {
  {
    const std::scoped_lock lock(mutex_);
    closing_ = true;
  }
  changed_.notify_all();
  thread_.join();
}

void WriterThread::wait_until_fewer_than(std::size_t jobs) {
  std::unique_lock lock(mutex_);
  changed_.wait(lock, [&] { return jobs_.size() < jobs; });
}

void WriterThread::submit(Job job) {
  wait_for_room();
  const std::scoped_lock lock(mutex_);
  if (!failure_) jobs_.push_back(std::move(job));
  changed_.notify_all();
}

void WriterThread::rethrow_failure() {
  const std::scoped_lock lock(mutex_);
  if (failure_) std::rethrow_exception(failure_);
}

void WriterThread::work() {
  std::unique_lock lock(mutex_);
  while (true) {
    changed_.wait(lock, [&] { return closing_ || !jobs_.empty(); });
    if (jobs_.empty()) return;
    auto job = std::move(jobs_.front());
    lock.unlock();
    std::exception_ptr failure;
    try {
      job(*ranks_);
    } catch (const std::exception&) {
      failure = std::current_exception();
    }
    job = nullptr;  // its memory is free before there is room for another
    lock.lock();
    jobs_.pop_front();
    if (failure) jobs_.clear();
    failure_ = std::move(failure);
    changed_.notify_all();
  }
}

}  // namespace thermolb
