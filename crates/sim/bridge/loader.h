// Makes devices from a design's shared object. This side is compiled into the Rust library.
#pragma once

#include <dlfcn.h>

#include <memory>
#include <stdexcept>
#include <string>

#include "device.h"

namespace lcdcosim {

class Library {
 public:
  explicit Library(Factory factory) : factory_(factory) {}

  std::unique_ptr<Device> create(std::int32_t register_seed, std::uint32_t selector) const {
    return std::unique_ptr<Device>(factory_(register_seed, selector));
  }

 private:
  Factory factory_;
};

// Stands beside a model whose design runs elsewhere. It has no port, so nothing is compared.
class AbsentDevice final : public Device {
  static const char* step(Device*, std::uint64_t) noexcept { return nullptr; }
  std::size_t step_address() const override { return reinterpret_cast<std::size_t>(Step{step}); }
  void set_reference(std::size_t, double) override {}
  const std::uint8_t* output(std::size_t) const override { return nullptr; }
  void save_coverage(const std::string&) override {}
  void dump(const std::string&, std::uint64_t) override {}
};

inline std::unique_ptr<Device> absent_device() { return std::make_unique<AbsentDevice>(); }

// The object is never closed, because Verilator's thread-local state outlives its devices.
inline std::unique_ptr<Library> open_library(const std::string& path) {
  void* handle = dlopen(path.c_str(), RTLD_NOW | RTLD_LOCAL);
  void* factory = handle ? dlsym(handle, "lcdcosim_create") : nullptr;
  if (!factory) throw std::runtime_error(dlerror());
  return std::make_unique<Library>(reinterpret_cast<Factory>(factory));
}

}  // namespace lcdcosim
