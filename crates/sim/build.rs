//! Compiles the C++ side of the bridge.

fn main() {
    cxx_build::bridge("src/bridge.rs").std("c++17").opt_level(2).compile("lcdcosim-bridge");
    for path in ["src/bridge.rs", "bridge"] {
        println!("cargo::rerun-if-changed={path}");
    }
}
