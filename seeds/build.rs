//! Has Cargo embed the files anew when one of them changes.

fn main() {
    println!("cargo::rerun-if-changed=.");
}
