//! End to end: the real binaries, over real sockets. These tests need Linux.

mod check;
mod dying;
mod faults;
mod guards;
mod lab;
mod links;
mod run;
mod support;
