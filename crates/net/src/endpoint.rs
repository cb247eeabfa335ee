//! A socket and its QUIC connections, as handles that tasks can share and wait on.

use std::convert::Infallible;
use std::future::poll_fn;
use std::io;
use std::net::SocketAddr;
use std::pin::pin;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::task::Poll;
use std::time::Duration;

use quinn_proto::{
    ClientConfig, ConnectionError, ConnectionHandle, Dir, ReadError, ServerConfig, StreamId,
    VarInt, WriteError,
};
use tokio::time;

use crate::driver::{Driver, now};
use crate::error::LinkError;
use crate::socket::{Batch, Socket};

/// The socket closes once this and its connections have all been dropped.
#[derive(Clone, Debug)]
pub(crate) struct Endpoint(Arc<Mutex<Driver>>);

impl Endpoint {
    pub(crate) fn bind(address: SocketAddr, server: Option<ServerConfig>) -> io::Result<Self> {
        let quic = quinn_proto::Endpoint::new(Arc::default(), server.map(Arc::new), false, None);
        let driver = Arc::new(Mutex::new(Driver::new(Socket::bind(address)?, quic)));
        let weak = Arc::downgrade(&driver);
        tokio::spawn(async move {
            let (mut batch, mut timer) = (Batch::new(), pin!(time::sleep(Duration::ZERO)));
            poll_fn(|cx| match weak.upgrade() {
                Some(driver) => Self(driver).lock().poll(cx, &mut batch, timer.as_mut()),
                None => Poll::Ready(()),
            })
            .await;
        });
        Ok(Self(driver))
    }

    pub(crate) fn address(&self) -> io::Result<SocketAddr> {
        self.lock().socket.address()
    }

    /// Begins a handshake.
    pub(crate) fn connect(
        &self,
        config: ClientConfig,
        server: SocketAddr,
        name: &str,
    ) -> Result<Connection, LinkError> {
        let mut driver = self.lock();
        let (handle, quic) = driver.quic.connect(now(), config, server, name)?;
        driver.add(handle, quic);
        Ok(self.connection(handle))
    }

    /// A client whose handshake has begun. None once this is closed.
    pub(crate) async fn accept(&self) -> Option<Connection> {
        let next = self.wait_for(|driver| match &mut driver.arrivals {
            Some(arrivals) => arrivals.pop_front().map(Some),
            None => Some(None),
        });
        next.await.map(|handle| self.connection(handle))
    }

    pub(crate) fn close(&self, code: VarInt) {
        self.lock().close_all(code);
    }

    /// Waits until every connection has closed, and its peer has had time to hear so.
    pub(crate) async fn wait_idle(&self) {
        self.wait_for(|driver| driver.is_idle().then_some(())).await;
    }

    fn connection(&self, handle: ConnectionHandle) -> Connection {
        let endpoint = self.clone();
        Connection { endpoint, handle }
    }

    async fn wait_for<T>(&self, mut attempt: impl FnMut(&mut Driver) -> Option<T>) -> T {
        poll_fn(|cx| {
            let mut driver = self.lock();
            if let Some(done) = attempt(&mut driver) {
                return Poll::Ready(done);
            }
            driver.waiters.add(cx.waker());
            Poll::Pending
        })
        .await
    }

    fn lock(&self) -> MutexGuard<'_, Driver> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// Dropping this closes the connection, with the code 0.
#[derive(Debug)]
pub(crate) struct Connection {
    pub endpoint: Endpoint,
    handle: ConnectionHandle,
}

impl Connection {
    pub(crate) fn peer(&self) -> SocketAddr {
        self.endpoint.lock().peer(self.handle).quic.remote_address()
    }

    pub(crate) fn datagrams_heard(&self) -> u64 {
        let stats = self.endpoint.lock().peer(self.handle).quic.stats();
        stats.udp_rx.datagrams
    }

    pub(crate) fn is_closed(&self) -> bool {
        self.endpoint.lock().peer(self.handle).error.is_some()
    }

    /// Waits until the server has proved who it is.
    pub(crate) async fn open_stream(&self) -> Result<StreamId, ConnectionError> {
        self.wait_for(|quic| match quic.is_handshaking() {
            true => None,
            false => quic.streams().open(Dir::Bi),
        })
        .await
    }

    pub(crate) async fn accept_stream(&self) -> Result<StreamId, ConnectionError> {
        self.wait_for(|quic| quic.streams().accept(Dir::Bi)).await
    }

    pub(crate) async fn write(&self, stream: StreamId, mut bytes: &[u8]) -> Result<(), LinkError> {
        while !bytes.is_empty() {
            let written = self.wait_for(|quic| match quic.send_stream(stream).write(bytes) {
                Err(WriteError::Blocked) => None,
                written => Some(written),
            });
            bytes = &bytes[written.await?.or(Err(LinkError::Stopped))?..];
            self.flush();
        }
        Ok(())
    }

    /// Gives the stream's next bytes to `take`. Cancel-safe.
    pub(crate) async fn read(
        &self,
        stream: StreamId,
        mut take: impl FnMut(&[u8]),
    ) -> Result<(), LinkError> {
        let read = self.wait_for(|quic| {
            let mut incoming = quic.recv_stream(stream);
            let Ok(mut chunks) = incoming.read(true) else {
                return Some(None);
            };
            match chunks.next(usize::MAX) {
                Ok(Some(chunk)) => take(&chunk.bytes),
                Err(ReadError::Blocked) => return None,
                Ok(None) | Err(ReadError::Reset(_)) => return Some(None),
            }
            Some(Some(chunks.finalize()))
        });
        // The peer may be waiting for leave to send more.
        if read.await?.ok_or(LinkError::Stopped)?.should_transmit() {
            self.flush();
        }
        Ok(())
    }

    pub(crate) fn finish(&self, stream: StreamId) {
        // This fails only if the stream has ended already.
        _ = (self.endpoint.lock().peer(self.handle).quic)
            .send_stream(stream)
            .finish();
        self.flush();
    }

    pub(crate) fn close(&self, code: VarInt) {
        self.endpoint.lock().close(self.handle, code);
    }

    pub(crate) async fn closed(&self) -> ConnectionError {
        let Err(error) = self.wait_for(|_| None::<Infallible>).await;
        error
    }

    fn flush(&self) {
        self.endpoint.lock().flush(self.handle, now());
    }

    /// Tries again after each of the connection's events, for as long as it is open.
    async fn wait_for<T>(
        &self,
        mut attempt: impl FnMut(&mut quinn_proto::Connection) -> Option<T>,
    ) -> Result<T, ConnectionError> {
        poll_fn(|cx| {
            let mut driver = self.endpoint.lock();
            let peer = driver.peer(self.handle);
            match (attempt(&mut peer.quic), &peer.error) {
                (Some(done), _) => Poll::Ready(Ok(done)),
                (None, Some(error)) => Poll::Ready(Err(error.clone())),
                (None, None) => {
                    peer.waiters.add(cx.waker());
                    Poll::Pending
                }
            }
        })
        .await
    }
}

impl Drop for Connection {
    fn drop(&mut self) {
        self.endpoint.lock().abandon(self.handle);
    }
}
