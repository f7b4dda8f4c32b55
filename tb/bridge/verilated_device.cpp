// The Device of one design. ports.h is generated, and is all that knows the design's ports.

#include <mutex>

#include "Vdut.h"
#include "device.h"
#include "ports.h"

namespace {

// Verilator seeds its generator through globals, so only one device at a time may be made.
std::mutex construction;

struct SeededContext : VerilatedContext {
  explicit SeededContext(std::int32_t seed) {
    threads(1);
    randReset(2);  // random contents, which `--x-initial unique` only makes possible
    randSeed(seed);
    // The first numbers after a seed are poorly mixed.
    for (int draw = 0; draw < 16; ++draw) vl_rand64();
  }
};

// After the first step, `eval` only adds bookkeeping for threads, which in a shared object costs as
// much as a small design does. So the function behind it is called, if this Verilator has one.
template <class Top>
auto settle(Top& top, int) -> decltype(Vdut___024root___eval(top.rootp)) {
  Vdut___024root___eval(top.rootp);
}

template <class Top>
void settle(Top& top, long) {
  top.eval();
}

class VerilatedDevice final : public lcdcosim::Device {
 public:
  VerilatedDevice(std::int32_t register_seed, std::uint32_t selector)
      : context_(register_seed), top_(&context_, "") {
    tie_inputs(top_, selector);
  }

  ~VerilatedDevice() override { Verilated::threadContextp(&context_); }

  void step(std::uint64_t levels) override {
    drive_inputs(top_, levels);
    if (started_) return settle(top_, 0);
    started_ = true;
    top_.eval();
  }

  const std::uint8_t* output(std::size_t index) const override {
    return static_cast<const std::uint8_t*>(output_address(top_, index));
  }

  void save_coverage(const std::string& path) override {
#ifdef VERILATOR_VERILATED_COV_H_
    context_.coveragep()->write(path.c_str());
#endif
  }

 private:
  SeededContext context_;
  Vdut top_;
  bool started_ = false;
};

}  // namespace

extern "C" __attribute__((visibility("default"))) lcdcosim::Device* lcdcosim_create(
    std::int32_t register_seed, std::uint32_t selector) {
  const std::lock_guard<std::mutex> lock(construction);
  lcdcosim_forget_output();
  return new VerilatedDevice(register_seed, selector);
}
