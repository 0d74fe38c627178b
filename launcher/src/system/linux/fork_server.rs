//! Starts nodes by `fork` alone, which is several times cheaper than loading the program for each.
//!
//! The launcher has threads and much memory, so it does not fork itself. It starts one fresh copy of
//! the program, the fork server, and sends it an order and a socket for each node. The server forks,
//! and answers with the process id. After the last order the launcher ends the server and, as its
//! subreaper, becomes the nodes' parent.
//!
//! The server keeps no random state and is sent no key, so the nodes inherit neither.

use std::fs::{self, File};
use std::io::{self, ErrorKind, IoSlice, IoSliceMut, Read};
use std::mem::MaybeUninit;
use std::net::SocketAddr;
use std::os::fd::{AsFd, OwnedFd};
use std::os::unix::fs::FileExt;
use std::os::unix::net::UnixStream;
use std::os::unix::process::ExitStatusExt;
use std::process::{ExitCode, ExitStatus};
use std::time::Duration;

use rustix::io::retry_on_intr;
use rustix::net::sockopt::{Timeout, set_socket_timeout};
use rustix::net::{
    AddressFamily, RecvAncillaryBuffer, RecvAncillaryMessage, RecvFlags, SendAncillaryBuffer,
    SendAncillaryMessage, SendFlags, SocketFlags, SocketType, recvmsg, sendmsg, socketpair,
};
use rustix::process::{
    Pid, Signal, WaitOptions, getpgid, getpid, kill_process, kill_process_group, set_child_subreaper, waitpid,
};
use spanlab_node::{Child, Socket};
use spanlab_proto::wire;

use crate::system::{ForkParent, Process};

/// The server's first argument. Its second is padding, which makes room for a node's arguments.
const COMMAND: &str = "fork-server";

/// The orders that are sent before their answers are read.
const BATCH: usize = 32;

const CONTROL_BYTES: usize = rustix::cmsg_space!(ScmRights(1));

/// More than the longest id takes with the rest of an order.
const ORDER_BYTES: usize = 2 * spanlab_proto::limits::ID_BYTES;

/// How long the launcher waits for an answer before it asks whether to go on waiting.
const WAIT_SLICE: Duration = Duration::from_millis(50);

/// Even after a signal, a server that is at work gets to name its nodes, so that they can be reaped.
const LEAST_PATIENCE: Duration = Duration::from_secs(1);

/// Forks a node for each order, which gives its command line and the address to listen on. Call this
/// within a runtime. If the server stops answering, its whole process group is killed.
pub(crate) fn fork_nodes(orders: &[(Child, SocketAddr)], parent: &mut impl ForkParent) -> io::Result<()> {
    let Some(longest) = orders.iter().map(|(node, _)| arguments(&node.words()).len()).max() else {
        return Ok(());
    };
    let padding = " ".repeat(longest.saturating_sub(COMMAND.len() + 2));
    let (ours, theirs) = socketpair(AddressFamily::UNIX, SocketType::SEQPACKET, SocketFlags::CLOEXEC, None)?;
    set_socket_timeout(&ours, Timeout::Recv, Some(WAIT_SLICE))?;
    set_child_subreaper(Some(getpid()))?;
    let outcome = parent.spawn_server(vec![COMMAND.into(), padding], theirs.into()).and_then(|process| {
        let mut server = Server { process, socket: File::from(ours) };
        server.fork_all(orders, parent)
    });
    set_child_subreaper(None)?;
    outcome
}

/// The launcher's hold on a running server. Dropping it makes the launcher the nodes' parent.
struct Server {
    process: std::process::Child,
    socket: File,
}

impl Server {
    fn fork_all(&mut self, orders: &[(Child, SocketAddr)], parent: &mut impl ForkParent) -> io::Result<()> {
        for (batch, orders) in orders.chunks(BATCH).enumerate() {
            self.fork_batch(batch * BATCH, orders, parent)?;
        }
        Ok(())
    }

    /// `first` is the number of the first of these orders.
    fn fork_batch(
        &mut self,
        first: usize,
        orders: &[(Child, SocketAddr)],
        parent: &mut impl ForkParent,
    ) -> io::Result<()> {
        let mut connections = Vec::new();
        let sent = orders.iter().try_for_each(|order| {
            connections.push(send(&self.socket, order)?);
            Ok(())
        });
        // To the end even after a failure, so that every node is known and will be reaped.
        let mut outcome = Ok(());
        for (number, connection) in (first..).zip(connections) {
            let answer = self.answer(parent).inspect_err(|_| self.kill_group())?;
            let adopted = forked(answer).and_then(|node| parent.adopt(number, node, registered(connection)));
            outcome = outcome.and(adopted);
        }
        outcome.and(sent)
    }

    fn answer(&mut self, parent: &mut impl ForkParent) -> io::Result<i32> {
        let mut answer = [0; 4];
        // Slices are counted, not timed, so that time in which the launcher stood still is left out.
        let mut waited = Duration::ZERO;
        loop {
            match self.socket.read(&mut answer) {
                Ok(4) => return Ok(i32::from_ne_bytes(answer)),
                Err(error) if error.kind() == ErrorKind::WouldBlock => waited += WAIT_SLICE,
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                _ => break,
            }
            if waited >= parent.patience().max(LEAST_PATIENCE) {
                break;
            }
        }
        Err(io::Error::other("the fork server does not answer"))
    }

    /// The server may have forked a node that it has not named, and only its group leads to that one.
    /// The server is not reaped yet, so the group's number is no stranger's.
    fn kill_group(&self) {
        if let Ok(group) = getpgid(Some(Pid::from_child(&self.process))) {
            let _ = kill_process_group(group, Signal::KILL);
        }
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        let _ = self.process.kill();
        let _ = self.process.wait();
    }
}

/// Grows the descriptor table for so many nodes. Since threads share it, each doubling stalls for milliseconds.
pub(crate) fn reserve_descriptors(nodes: usize) {
    let _ = rustix::io::fcntl_dupfd_cloexec(io::stderr(), (nodes + BATCH) as i32);
}

/// Returns the launcher's end of the node's connection.
fn send(server: &File, (node, address): &(Child, SocketAddr)) -> io::Result<UnixStream> {
    let (ours, theirs) = UnixStream::pair()?;
    let mut order = Vec::new();
    wire::encode(&(&node.id, node.quiet, address), &mut order);
    let mut space = [MaybeUninit::uninit(); CONTROL_BYTES];
    let sockets = [theirs.as_fd()];
    let mut control = SendAncillaryBuffer::new(&mut space);
    assert!(control.push(SendAncillaryMessage::ScmRights(&sockets)));
    retry_on_intr(|| sendmsg(server, &[IoSlice::new(&order)], &mut control, SendFlags::NOSIGNAL))?;
    Ok(ours)
}

/// The server answers with a process id, or with an error's number negated.
fn forked(answer: i32) -> io::Result<Box<dyn Process>> {
    match Pid::from_raw(answer.max(0)) {
        Some(pid) => Ok(Box::new(Forked { pid, status: None })),
        None => Err(io::Error::from_raw_os_error(-answer)),
    }
}

fn registered(socket: UnixStream) -> io::Result<Box<dyn Socket>> {
    socket.set_nonblocking(true)?;
    Ok(Box::new(tokio::net::UnixStream::from_std(socket)?))
}

/// If these are the fork server's arguments, does its work. Each node then runs within this call.
pub(crate) fn serve_forks(words: &[String]) -> Option<ExitCode> {
    if !matches!(words, [command, _padding] if command == COMMAND) {
        return None;
    }
    let _ = rustix::thread::set_name(c"fork-server");
    let title = Title::find(&arguments(words));
    Child::warm_up();
    while let Some((node, address, socket)) = receive() {
        if let Some(title) = &title {
            title.set(arguments(&node.words()));
        }
        // SAFETY: this process has one thread, so the child finds no lock held and nothing half changed.
        #[allow(unsafe_code)]
        let answer = match unsafe { libc::fork() } {
            -1 => -io::Error::last_os_error().raw_os_error().unwrap_or(libc::EAGAIN),
            pid => pid,
        };
        if answer == 0 {
            // The node keeps no file of the server's, and its own connection takes the server's place.
            drop(title);
            let replaced = rustix::stdio::dup2_stdin(socket);
            return Some(replaced.map_or(ExitCode::FAILURE, |()| node.run_at(address)));
        }
        let _ = rustix::io::write(rustix::stdio::stdin(), &answer.to_ne_bytes());
    }
    Some(ExitCode::SUCCESS)
}

/// The next order, unless the launcher has no more.
fn receive() -> Option<(Child, SocketAddr, OwnedFd)> {
    let mut order = [0; ORDER_BYTES];
    let mut space = [MaybeUninit::uninit(); CONTROL_BYTES];
    let mut control = RecvAncillaryBuffer::new(&mut space);
    let input = rustix::stdio::stdin();
    let received =
        recvmsg(input, &mut [IoSliceMut::new(&mut order)], &mut control, RecvFlags::empty()).ok()?;
    let (id, quiet, address) = wire::decode(&order[..received.bytes]).ok()?;
    let RecvAncillaryMessage::ScmRights(mut sockets) = control.drain().next()? else { return None };
    Some((Child { id, quiet }, address, sockets.next()?))
}

/// Words as they lie in a process's memory.
fn arguments(words: &[String]) -> Vec<u8> {
    words.iter().flat_map(|word| word.bytes().chain([0])).collect()
}

/// The server's arguments, which `ps` shows. It writes a node's over them, and the node inherits that.
struct Title {
    start: u64,
    length: usize,
    memory: File,
}

impl Title {
    fn find(own: &[u8]) -> Option<Title> {
        /// Where the arguments end is field 49 of proc_pid_stat(5), and the 47th after the name.
        const END_FIELD: usize = 46;
        let stat = fs::read_to_string("/proc/self/stat").ok()?;
        let end: u64 = stat.rsplit_once(") ")?.1.split(' ').nth(END_FIELD)?.parse().ok()?;
        let memory = File::options().read(true).write(true).open("/proc/self/mem").ok()?;
        let start = end.checked_sub(own.len() as u64)?;
        let mut found = vec![0; own.len()];
        // An emulator may name another place.
        memory.read_exact_at(&mut found, start).ok()?;
        (found == own).then_some(Title { start, length: own.len(), memory })
    }

    fn set(&self, mut arguments: Vec<u8>) {
        arguments.resize(self.length, 0);
        let _ = self.memory.write_all_at(&arguments, self.start);
    }
}

/// A node that the launcher has adopted.
struct Forked {
    pid: Pid,
    /// Once it is reaped, its id may be a stranger's.
    status: Option<ExitStatus>,
}

impl Forked {
    fn reap(&mut self, options: WaitOptions) -> io::Result<Option<ExitStatus>> {
        if self.status.is_none() {
            let ended = retry_on_intr(|| waitpid(Some(self.pid), options))?;
            self.status = ended.map(|(_, status)| ExitStatus::from_raw(status.as_raw()));
        }
        Ok(self.status)
    }
}

impl Process for Forked {
    fn id(&self) -> u32 {
        self.pid.as_raw_pid() as u32
    }

    fn kill(&mut self) -> io::Result<()> {
        if self.status.is_some() { Ok(()) } else { Ok(kill_process(self.pid, Signal::KILL)?) }
    }

    fn try_wait(&mut self) -> io::Result<Option<ExitStatus>> {
        self.reap(WaitOptions::NOHANG)
    }

    fn wait(&mut self) -> io::Result<ExitStatus> {
        self.reap(WaitOptions::empty())?.ok_or_else(|| ErrorKind::WouldBlock.into())
    }
}
