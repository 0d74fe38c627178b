//! A TCP proxy that can cut connections at random bytes, and that remembers what callers sent.

use std::io::{Read, Write};
use std::net::{Shutdown, TcpListener, TcpStream};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};
use std::sync::{Arc, Mutex};
use std::thread;

use fastrand::Rng;

#[derive(Default)]
struct Shared {
    stopped: AtomicBool,
    cuts: AtomicUsize,
    /// By connection.
    heard: Mutex<Vec<Vec<u8>>>,
}

pub(crate) struct Proxy {
    pub(crate) address: String,
    shared: Arc<Shared>,
}

impl Proxy {
    /// Each direction of each connection is cut after a seeded number of bytes in this range.
    pub(crate) fn start(target: String, bytes: std::ops::Range<usize>, seed: u64) -> Proxy {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let proxy = Proxy { address: listener.local_addr().unwrap().to_string(), shared: Arc::default() };
        let (shared, mut rng) = (proxy.shared.clone(), Rng::with_seed(seed));
        thread::spawn(move || {
            for caller in listener.incoming().flatten().take_while(|_| !shared.stopped.load(SeqCst)) {
                let Ok(callee) = TcpStream::connect(&target) else { continue };
                let mut heard = shared.heard.lock().unwrap();
                heard.push(Vec::new());
                for (from, to, record) in
                    [(&caller, &callee, Some(heard.len() - 1)), (&callee, &caller, None)]
                {
                    let (from, to, shared) =
                        (from.try_clone().unwrap(), to.try_clone().unwrap(), shared.clone());
                    let allowance = rng.usize(bytes.clone());
                    thread::spawn(move || shared.relay(from, to, allowance, record));
                }
            }
        });
        proxy
    }

    pub(crate) fn cuts(&self) -> usize {
        self.shared.cuts.load(SeqCst)
    }

    /// What the caller of the busiest connection sent.
    pub(crate) fn longest_call(&self) -> Vec<u8> {
        self.shared.heard.lock().unwrap().iter().max_by_key(|bytes| bytes.len()).cloned().unwrap_or_default()
    }
}

impl Shared {
    fn relay(&self, mut from: TcpStream, mut to: TcpStream, mut allowance: usize, record: Option<usize>) {
        let _ = to.set_nodelay(true);
        let mut buffer = [0; 4096];
        while let Ok(count @ 1..) = from.read(&mut buffer) {
            let passed = &buffer[..count.min(allowance)];
            record.inspect(|&call| self.heard.lock().unwrap()[call].extend(passed));
            allowance -= passed.len();
            if to.write_all(passed).is_err() || passed.len() < count {
                self.cuts.fetch_add(usize::from(passed.len() < count), SeqCst);
                break;
            }
        }
        let _ = (from.shutdown(Shutdown::Both), to.shutdown(Shutdown::Both));
    }
}

impl Drop for Proxy {
    fn drop(&mut self) {
        self.shared.stopped.store(true, SeqCst);
        let _ = TcpStream::connect(&self.address);
    }
}
