// The limit for any harness: Verilator alone, with no model and no comparison.
// Usage: bare_loop STEPS_FILE. Prints the seconds that the steps took. drive.h is generated.

#include <chrono>
#include <cstdint>
#include <cstdio>
#include <filesystem>
#include <fstream>
#include <vector>

#include "Vdut.h"
#include "drive.h"

int main(int argc, char** argv) {
  if (argc != 2) return 2;
  std::vector<std::uint64_t> steps(std::filesystem::file_size(argv[1]) / sizeof(std::uint64_t));
  std::ifstream file(argv[1], std::ios::binary);
  if (!file.read(reinterpret_cast<char*>(steps.data()), steps.size() * sizeof steps[0])) return 2;

  VerilatedContext context;
  context.threads(1);
  Vdut top(&context);
  const auto start = std::chrono::steady_clock::now();
  for (const std::uint64_t levels : steps) {
    drive(top, levels);
    top.eval();
  }
  const std::chrono::duration<double> took = std::chrono::steady_clock::now() - start;
  std::printf("%.9f\n", took.count());
}
