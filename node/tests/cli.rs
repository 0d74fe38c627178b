//! The `node` binary by itself. Having a test here also makes `cargo test` build that binary, which
//! the labs of the workspace's end-to-end tests run.

use std::process::Command;

#[test]
fn a_config_that_is_missing_or_not_given_is_bad_usage() {
    for (arguments, reason) in
        [(&[][..], "--config"), (&["--config", "absent.toml"], "cannot read absent.toml")]
    {
        let output = Command::new(env!("CARGO_BIN_EXE_node")).args(arguments).output().unwrap();
        assert_eq!(output.status.code(), Some(2));
        assert!(String::from_utf8_lossy(&output.stderr).contains(reason));
    }
}
