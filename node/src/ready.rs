//! Which links need attention. With this the work per message does not grow with a node's degree.

use std::future::poll_fn;
use std::sync::{Arc, Mutex, MutexGuard};
use std::task::{Poll, Wake, Waker};

use spanlab_proto::Port;

#[derive(Clone, Default)]
pub(crate) struct Ready(Arc<Mutex<Woken>>);

#[derive(Default)]
struct Woken {
    ports: Vec<Port>,
    sleeper: Option<Waker>,
}

struct PortWaker(Port, Ready);

impl Wake for PortWaker {
    fn wake(self: Arc<Self>) {
        self.wake_by_ref();
    }

    fn wake_by_ref(self: &Arc<Self>) {
        let mut woken = self.1.lock();
        woken.ports.push(self.0);
        if let Some(sleeper) = woken.sleeper.take() {
            sleeper.wake();
        }
    }
}

impl Ready {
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
            Poll::Ready(())
        })
        .await;
    }

    fn lock(&self) -> MutexGuard<'_, Woken> {
        self.0.lock().expect("nothing panics while holding it")
    }
}
