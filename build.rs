fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    #[cfg(feature = "lockstep")]
    {
        cxx_build::bridge("src/sim/bridge.rs").std("c++17").opt_level(2).compile("lcdcosim-bridge");
        // The last two are embedded in the library.
        for path in ["src/sim/bridge.rs", "tb/bridge", "rtl", "seeds"] {
            println!("cargo::rerun-if-changed={path}");
        }
    }
}
