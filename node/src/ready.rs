//! Which links need attention. With this the work per message does not grow with a node's degree.

use std::future::poll_fn;
use std::sync::{Arc, Mutex, MutexGuard};
use std::task::{Poll, Wake, Waker};

use spanlab_proto::Port;

#[derive(Clone)]
pub(crate) struct Ready(Arc<Mutex<Woken>>);

struct Woken {
    ports: Vec<Port>,
    /// A link may be woken for reading and for writing. Listed twice, it would be polled twice and
    /// woken four times.
    is_listed: Vec<bool>,
    sleeper: Option<Waker>,
}

struct PortWaker(Port, Ready);

impl Wake for PortWaker {
    fn wake(self: Arc<Self>) {
        self.wake_by_ref();
    }

    fn wake_by_ref(self: &Arc<Self>) {
        let mut woken = self.1.lock();
        if !std::mem::replace(&mut woken.is_listed[self.0 as usize], true) {
            woken.ports.push(self.0);
        }
        if let Some(sleeper) = woken.sleeper.take() {
            sleeper.wake();
        }
    }
}

impl Ready {
    pub(crate) fn new(degree: usize) -> Ready {
        Ready(Arc::new(Mutex::new(Woken {
            ports: Vec::new(),
            is_listed: vec![false; degree],
            sleeper: None,
        })))
    }

    /// A waker to poll this link's socket with.
    pub(crate) fn waker(&self, port: Port) -> Waker {
        Arc::new(PortWaker(port, self.clone())).into()
    }

    /// Waits until some links were woken, and moves their ports to `ports`.
    pub(crate) async fn wait(&self, ports: &mut Vec<Port>) {
        poll_fn(|cx| {
            let mut woken = self.lock();
            if woken.ports.is_empty() {
                woken.sleeper = Some(cx.waker().clone());
                return Poll::Pending;
            }
            ports.append(&mut woken.ports);
            ports.iter().for_each(|&port| woken.is_listed[port as usize] = false);
            Poll::Ready(())
        })
        .await;
    }

    fn lock(&self) -> MutexGuard<'_, Woken> {
        self.0.lock().expect("nothing panics while holding it")
    }
}

#[tokio::test]
async fn a_link_is_listed_once_however_often_it_is_woken() {
    let ready = Ready::new(3);
    let mut ports = Vec::new();
    for _ in 0..2 {
        [2, 0, 2, 2, 0].into_iter().for_each(|port| ready.waker(port).wake());
        ready.wait(&mut ports).await;
        assert_eq!(std::mem::take(&mut ports), [2, 0]);
    }
}
