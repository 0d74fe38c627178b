//! Links the launcher at a fixed address on Linux.
//!
//! Every local node is this program, and would otherwise spend time and 140 KiB of its own on
//! relocating it. The libraries, the heap and the stack still move.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    let setting = |name: &str| std::env::var(name).unwrap_or_default();
    let is_dynamic_glibc = setting("CARGO_CFG_TARGET_OS") == "linux"
        && setting("CARGO_CFG_TARGET_ENV") == "gnu"
        && !setting("CARGO_CFG_TARGET_FEATURE").contains("crt-static");
    if is_dynamic_glibc {
        println!("cargo::rustc-link-arg-bins=-no-pie");
    }
}
