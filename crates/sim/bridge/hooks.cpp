// Turns $finish, $stop, $fatal and failed assertions into exceptions, which reach Rust as errors.

#include <cstdarg>
#include <cstdio>
#include <stdexcept>
#include <string>

namespace {

constexpr std::size_t kKeptBytes = 2048;

// The end of what the design printed, since an assertion's message comes before its stop.
thread_local std::string recent_output;

[[noreturn]] void stop(const char* cause, const char* file, int line) {
  std::string text = cause;
  if (file && *file) text += " at " + std::string(file) + ":" + std::to_string(line);
  throw std::runtime_error(text + "\n" + recent_output);
}

}  // namespace

int lcdcosim_printf(const char* format, ...) {
  va_list arguments, copy;
  va_start(arguments, format);
  va_copy(copy, arguments);
  char text[kKeptBytes];
  std::vsnprintf(text, sizeof text, format, copy);
  const int length = std::vprintf(format, arguments);
  std::fflush(stdout);
  va_end(copy);
  va_end(arguments);

  recent_output += text;
  if (recent_output.size() > kKeptBytes) recent_output.erase(0, recent_output.size() - kKeptBytes);
  return length;
}

void lcdcosim_forget_output() { recent_output.clear(); }

// On Linux the linker puts this in the place of `std::thread::hardware_concurrency`. A design has one thread.
extern "C" unsigned __wrap__ZNSt6thread20hardware_concurrencyEv() { return 1; }

void vl_finish(const char* file, int line, const char*) { stop("$finish", file, line); }

void vl_stop(const char* file, int line, const char*) {
  stop("a failed assertion, $error, $fatal or $stop", file, line);
}

void vl_fatal(const char* file, int line, const char*, const char* message) {
  stop(message, file, line);
}
