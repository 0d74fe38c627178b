//! The `launcher` binary.

fn main() -> std::process::ExitCode {
    spanlab::main()
}
