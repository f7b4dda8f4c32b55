// The one class behind which every Verilated design hides. Both sides of the bridge include it.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string>

namespace lcdcosim {

class Device {
 public:
  virtual ~Device() = default;

  // Sets every input from the packed levels, and lets the design settle. Returns null, or else why
  // the design stopped, in text that lasts until the next step.
  using Step = const char* (*)(Device*, std::uint64_t levels) noexcept;

  // The address of this device's Step. Rust calls that itself, which saves two calls in every step.
  virtual std::size_t step_address() const = 0;

  // Sets one of the design's `real` references. Any other index does nothing.
  virtual void set_reference(std::size_t index, double volts) = 0;

  // Where an output of the port table lives for as long as the device, or null if it is lacking.
  // The index after the last is for the channels' voltages, as doubles.
  virtual const std::uint8_t* output(std::size_t index) const = 0;

  // Writes Verilator's coverage counters, if the design was built with them.
  virtual void save_coverage(const std::string& path) = 0;

  // Adds every signal at `time` to a VCD file, if the design was built as traced. The first call
  // opens the file.
  virtual void dump(const std::string& path, std::uint64_t time) = 0;
};

// Each design's shared object exports one of these as `lcdcosim_create`.
using Factory = Device* (*)(std::int32_t register_seed, std::uint32_t selector);

}  // namespace lcdcosim
