//! The way to reach local nodes that works on every system: each calls the launcher back over loopback.
//!
//! A node reads from its standard input which port to call, and a secret of its own to show there.
//! Any other caller is told nothing. The port closes once the nodes have started.

use std::collections::HashMap;
use std::io::{self, ErrorKind, Read, Write};
use std::net::{Ipv4Addr, TcpListener, TcpStream};
use std::process::Stdio;

use spanlab_node::{Child, Socket};

/// Nodes that may be calling at once. macOS holds at most 128 calls that have not been accepted.
pub(super) const CALLS: usize = 64;

/// Callers that have yet to show a secret. One more evicts the oldest.
const SILENT_CALLERS: usize = 2 * CALLS;

const SECRET_DIGITS: usize = 32;

pub(super) struct Callbacks {
    listener: TcpListener,
    /// The nodes that are still to call, by their secrets.
    expected: HashMap<Vec<u8>, usize>,
    silent: Vec<TcpStream>,
}

impl Callbacks {
    pub(super) fn new() -> io::Result<Callbacks> {
        let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, 0))?;
        listener.set_nonblocking(true)?;
        Ok(Callbacks { listener, expected: HashMap::new(), silent: Vec::new() })
    }

    fn invite(&mut self, node: usize) -> io::Result<String> {
        let mut secret = [0; SECRET_DIGITS / 2];
        getrandom::fill(&mut secret).map_err(|error| io::Error::other(error.to_string()))?;
        let secret = hex::encode(secret);
        self.expected.insert(secret.clone().into(), node);
        Ok(Child::invitation(self.listener.local_addr()?.port(), &secret))
    }

    fn accept(&mut self) -> io::Result<()> {
        for caller in self.listener.incoming().take(SILENT_CALLERS) {
            match caller {
                Ok(caller) if caller.set_nonblocking(true).is_ok() => self.silent.push(caller),
                Ok(_) => {}
                Err(error) => match error.kind() {
                    ErrorKind::WouldBlock => break,
                    ErrorKind::ConnectionAborted | ErrorKind::ConnectionReset => {}
                    _ => return Err(error),
                },
            }
        }
        Ok(())
    }

    /// The standard input of a node that is about to start.
    pub(super) fn input(&mut self, node: usize) -> io::Result<Stdio> {
        let (reader, mut writer) = io::pipe()?;
        writer.write_all(self.invite(node)?.as_bytes())?;
        Ok(reader.into())
    }

    /// The connections that have been made since the last call, by node. It does not wait, and must
    /// be called within the runtime that will use them.
    pub(super) fn take(&mut self) -> io::Result<Vec<(usize, Box<dyn Socket>)>> {
        self.accept()?;
        let Callbacks { expected, silent, .. } = self;
        let mut known: Vec<(usize, Box<dyn Socket>)> = Vec::new();
        for caller in std::mem::take(silent) {
            match read_secret(&caller) {
                Ok(None) => silent.push(caller),
                Ok(Some(secret)) => {
                    if let Some(node) = expected.remove(&secret[..]) {
                        // A node that has just died is found out when it is asked.
                        let _ = caller.set_nodelay(true);
                        known.push((node, Box::new(tokio::net::TcpStream::from_std(caller)?)));
                    }
                }
                Err(_) => {}
            }
        }
        silent.drain(..silent.len().saturating_sub(SILENT_CALLERS));
        Ok(known)
    }
}

/// `None` if it has not all arrived.
fn read_secret(mut caller: &TcpStream) -> io::Result<Option<[u8; SECRET_DIGITS]>> {
    let mut secret = [0; SECRET_DIGITS];
    match caller.peek(&mut secret) {
        Ok(1..SECRET_DIGITS) => Ok(None),
        Err(error) if error.kind() == ErrorKind::WouldBlock => Ok(None),
        _ => caller.read_exact(&mut secret).map(|()| Some(secret)),
    }
}

#[tokio::test]
async fn only_a_caller_with_a_secret_gets_in_and_only_once() {
    let mut callbacks = Callbacks::new().unwrap();
    let secret = |node| callbacks.invite(node).unwrap().trim().split_once(' ').unwrap().1.to_owned();
    let ([first, second], address) = ([7, 8].map(secret), callbacks.listener.local_addr().unwrap());
    let call = |words: &str| {
        let mut caller = TcpStream::connect(address).unwrap();
        caller.write_all(words.as_bytes()).map(|()| caller).unwrap()
    };
    let mut next_nodes = || {
        let attempt = |_| {
            std::thread::sleep(std::time::Duration::from_millis(5));
            Some(Vec::from_iter(callbacks.take().unwrap().iter().map(|call| call.0)))
                .filter(|new| !new.is_empty())
        };
        (0..2000).find_map(attempt).unwrap()
    };
    let _idle = call("");
    let mut wrong = call(&"0".repeat(SECRET_DIGITS));
    let mut slow = call(&second[..5]);
    let _right = call(&first);
    assert_eq!(next_nodes(), [7]);
    let _again = call(&first);
    slow.write_all(&second.as_bytes()[5..]).unwrap();
    assert_eq!(next_nodes(), [8]);
    assert_eq!(wrong.read(&mut [0]).unwrap_or(0), 0);
}
