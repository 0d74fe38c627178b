//! An alarm that can be set again, and then rings only at the new time.

#[cfg(not(target_os = "linux"))]
pub(crate) use portable::Alarm;
#[cfg(target_os = "linux")]
pub(crate) use timerfd::Alarm;

/// A timer of the runtime's would give every `epoll_wait` a time-out, which the kernel arms and
/// cancels for each message. A timerfd is armed once.
#[cfg(target_os = "linux")]
mod timerfd {
    use std::io;
    use std::rc::Rc;
    use std::time::Duration;

    use rustix::time::{
        Itimerspec, TimerfdClockId, TimerfdFlags, TimerfdTimerFlags, Timespec, timerfd_create,
        timerfd_settime,
    };
    use tokio::net::unix::pipe::Receiver;
    use tokio::time::Instant;

    /// It is read as a pipe is: each ring gives eight bytes.
    pub(crate) struct Alarm(Rc<Receiver>);

    impl Alarm {
        pub(crate) fn new(ring: impl AsyncFn() + 'static) -> io::Result<Alarm> {
            let timer =
                timerfd_create(TimerfdClockId::Monotonic, TimerfdFlags::CLOEXEC | TimerfdFlags::NONBLOCK)?;
            let timer = Rc::new(Receiver::from_owned_fd_unchecked(timer)?);
            let alarm = Alarm(timer.clone());
            tokio::task::spawn_local(async move {
                while timer.readable().await.is_ok() {
                    if timer.try_read(&mut [0; 8]).is_ok() {
                        ring().await;
                    }
                }
            });
            Ok(alarm)
        }

        pub(crate) fn set(&self, when: Instant) {
            // A wait of zero would disarm it.
            let wait = (when - Instant::now()).max(Duration::from_nanos(1));
            let it_value = wait.try_into().expect("no wait is that long");
            let once = Itimerspec { it_value, it_interval: Timespec::default() };
            timerfd_settime(&*self.0, TimerfdTimerFlags::empty(), &once).expect("the time is valid");
        }
    }
}

#[cfg(not(target_os = "linux"))]
mod portable {
    use std::io;

    use tokio::sync::watch;
    use tokio::time::{Instant, timeout_at};

    pub(crate) struct Alarm(watch::Sender<Instant>);

    impl Alarm {
        pub(crate) fn new(ring: impl AsyncFn() + 'static) -> io::Result<Alarm> {
            let (alarm, mut time) = watch::channel(Instant::now());
            tokio::task::spawn_local(async move {
                let mut outcome = time.changed().await;
                while outcome.is_ok() {
                    let when = *time.borrow_and_update();
                    outcome = match timeout_at(when, time.changed()).await {
                        Ok(set_again) => set_again,
                        Err(_) => {
                            ring().await;
                            time.changed().await
                        }
                    };
                }
            });
            Ok(Alarm(alarm))
        }

        pub(crate) fn set(&self, when: Instant) {
            self.0.send_replace(when);
        }
    }
}
