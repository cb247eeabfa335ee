//! Closes a connection whose other end has gone.
//!
//! QUIC's own idle timeout is a deadline, so it would also close every connection of a run that was
//! suspended as a whole, as batch schedulers do.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use tokio::task::AbortHandle;
use tokio::time;

use crate::close_reason::{CloseReason, SILENCE_LIMIT};
use crate::endpoint::Connection;

/// Long, since each tick wakes every robot's process.
const TICK: Duration = Duration::from_secs(5);
const SILENT_TICKS: u64 = SILENCE_LIMIT.as_secs() / TICK.as_secs();

/// Watches until it is dropped.
#[derive(Debug)]
pub(crate) struct SilenceMonitor {
    task: AbortHandle,
    has_closed: Arc<AtomicBool>,
}

impl SilenceMonitor {
    pub(crate) fn start(connection: Arc<Connection>) -> Self {
        let has_closed = Arc::<AtomicBool>::default();
        let flag = Arc::clone(&has_closed);
        let task = tokio::spawn(async move {
            let (mut heard, mut silent_ticks) = (0, 0);
            while silent_ticks < SILENT_TICKS {
                time::sleep(TICK).await;
                let before = std::mem::replace(&mut heard, connection.datagrams_heard());
                silent_ticks = if heard == before { silent_ticks + 1 } else { 0 };
            }
            if !connection.is_closed() {
                flag.store(true, Ordering::SeqCst);
                connection.close(CloseReason::Silent.code());
            }
        });
        let task = task.abort_handle();
        Self { task, has_closed }
    }

    pub(crate) fn has_closed(&self) -> bool {
        self.has_closed.load(Ordering::SeqCst)
    }
}

impl Drop for SilenceMonitor {
    fn drop(&mut self) {
        self.task.abort();
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{ClientRole, Link, LinkError, Listener, RelayCredentials};

    /// The client's end, which is monitored, and the relay's.
    async fn linked() -> (Link, Link) {
        let credentials = RelayCredentials::generate().unwrap();
        let listener = Listener::bind(([127, 0, 0, 1], 0).into(), &credentials).unwrap();
        let (address, client) = (listener.address().unwrap(), credentials.for_robot());
        let admit =
            async { crate::admit(listener.next_client().await.unwrap(), &credentials).await };
        let (client, relay) = tokio::join!(
            crate::join(address, &client, ClientRole::Robot(None)),
            admit
        );
        let mut client = client.unwrap();
        client.close_on_silence();
        (client, relay.unwrap().1)
    }

    #[tokio::test]
    async fn a_link_outlives_a_suspension_of_both_ends() {
        let (mut client, mut relay) = linked().await;
        time::pause();
        time::advance(SILENCE_LIMIT * 10).await;
        time::resume();
        relay.send(&7_u8).await.unwrap();
        assert_eq!(client.receive::<u8>().await.unwrap(), 7);
    }

    #[test]
    fn a_link_fails_once_the_other_end_is_silent() {
        let runtime = || {
            let mut builder = tokio::runtime::Builder::new_current_thread();
            builder.enable_all().build().unwrap()
        };
        // The relay's runtime stops for good once it has admitted the client.
        let (relay, client) = (runtime(), runtime());
        let credentials = RelayCredentials::generate().unwrap();
        let bind = async { Listener::bind(([127, 0, 0, 1], 0).into(), &credentials) };
        let listener = relay.block_on(bind).unwrap();
        let (address, key) = (listener.address().unwrap(), credentials.for_robot());
        let (admitted, has_admitted) = tokio::sync::oneshot::channel();
        let client = std::thread::spawn(move || {
            client.block_on(async {
                let mut link = crate::join(address, &key, ClientRole::Robot(None))
                    .await
                    .unwrap();
                has_admitted.await.unwrap();
                time::pause();
                link.close_on_silence();
                link.receive::<u8>().await
            })
        });
        let admit =
            async { crate::admit(listener.next_client().await.unwrap(), &credentials).await };
        let _link = relay.block_on(admit).unwrap();
        admitted.send(()).unwrap();
        assert!(matches!(client.join().unwrap(), Err(LinkError::Silent)));
    }
}
