//! Runs quinn's state machines for all the connections on one socket.
//!
//! quinn's own driver passes each packet through two tasks and a channel. A robot's process finds
//! the caches cold at every wake, so here one task reads, and whoever writes also sends.

use std::collections::VecDeque;
use std::pin::Pin;
use std::task::{Context, Poll, Waker};
use std::time::Instant;

use bytes::Bytes;
use quinn_proto::{
    ConnectionError, ConnectionHandle, DatagramEvent, EcnCodepoint, EndpointEvent, Event, Incoming,
    VarInt,
};
use quinn_udp::RecvMeta;
use tokio::time::{self, Sleep};

use crate::socket::{Batch, Socket};

/// Tokio's clock, which tests can move.
pub(crate) fn now() -> Instant {
    time::Instant::now().into_std()
}

/// The tasks that wait for something to change.
#[derive(Debug, Default)]
pub(crate) struct Waiters(Vec<Waker>);

impl Waiters {
    pub(crate) fn add(&mut self, waker: &Waker) {
        if !self.0.iter().any(|other| other.will_wake(waker)) {
            self.0.push(waker.clone());
        }
    }

    fn wake(&mut self) {
        self.0.drain(..).for_each(Waker::wake);
    }
}

#[derive(Debug)]
pub(crate) struct Peer {
    pub quic: quinn_proto::Connection,
    /// Why the connection ended.
    pub error: Option<ConnectionError>,
    pub waiters: Waiters,
    /// Nobody will ask about it again.
    is_abandoned: bool,
}

#[derive(Debug)]
pub(crate) struct Driver {
    pub socket: Socket,
    pub quic: quinn_proto::Endpoint,
    /// Clients whose handshakes have begun. None once no more are taken.
    pub arrivals: Option<VecDeque<ConnectionHandle>>,
    /// Woken by an arrival, and when a connection has finished closing.
    pub waiters: Waiters,
    /// By handle. `quic` reuses a handle only once it has been freed here.
    peers: Vec<Option<Box<Peer>>>,
    /// Apart from the peers, so that looking through them is quick.
    deadlines: Vec<Option<Instant>>,
    /// No deadline is earlier.
    alarm: Option<Instant>,
    /// The task that calls [`Self::poll`], while it waits.
    task: Option<Waker>,
    outgoing: Vec<u8>,
}

impl Driver {
    pub(crate) fn new(socket: Socket, quic: quinn_proto::Endpoint) -> Self {
        Self {
            socket,
            quic,
            arrivals: Some(VecDeque::new()),
            waiters: Waiters::default(),
            peers: Vec::new(),
            deadlines: Vec::new(),
            alarm: None,
            task: None,
            outgoing: Vec::new(),
        }
    }

    /// Handles what has arrived and what is due. It is ready only when the runtime is ending.
    pub(crate) fn poll(
        &mut self,
        cx: &mut Context,
        batch: &mut Batch,
        mut timer: Pin<&mut Sleep>,
    ) -> Poll<()> {
        self.task = None;
        while let Poll::Ready(received) = self.socket.poll_receive(cx, batch) {
            if received.is_err() {
                return Poll::Ready(());
            }
            for (source, datagram) in batch.datagrams() {
                self.receive(source, datagram, now());
            }
        }
        if timer.is_elapsed() {
            self.handle_timeouts(now());
        }
        // A client's deadline moves on with every message, and the old one would wake it for nothing.
        if let [deadline] = self.deadlines[..] {
            self.alarm = deadline;
        }
        if let Some(alarm) = self.alarm {
            if timer.deadline() != alarm.into() {
                // Resetting would leave it to ring at the old time first.
                timer.set(time::sleep_until(alarm.into()));
            }
            if timer.poll(cx).is_ready() {
                cx.waker().wake_by_ref();
            }
        }
        self.task = Some(cx.waker().clone());
        Poll::Pending
    }

    pub(crate) fn add(&mut self, handle: ConnectionHandle, quic: quinn_proto::Connection) {
        let count = self.peers.len().max(handle.0 + 1);
        self.peers.resize_with(count, || None);
        self.deadlines.resize(count, None);
        self.peers[handle.0] = Some(Box::new(Peer {
            quic,
            error: None,
            waiters: Waiters::default(),
            is_abandoned: false,
        }));
        self.flush(handle, now());
    }

    pub(crate) fn peer(&mut self, handle: ConnectionHandle) -> &mut Peer {
        let peer = self.peers[handle.0].as_mut();
        peer.expect("a peer is kept until it is abandoned")
    }

    pub(crate) fn close(&mut self, handle: ConnectionHandle, code: VarInt) {
        let (peer, now) = (self.peer(handle), now());
        peer.quic.close(now, code, Bytes::new());
        peer.error.get_or_insert(ConnectionError::LocallyClosed);
        peer.waiters.wake();
        self.flush(handle, now);
    }

    pub(crate) fn abandon(&mut self, handle: ConnectionHandle) {
        self.peer(handle).is_abandoned = true;
        self.close(handle, VarInt::from_u32(0));
    }

    pub(crate) fn close_all(&mut self, code: VarInt) {
        self.arrivals = None;
        self.waiters.wake();
        for index in 0..self.peers.len() {
            if self.peers[index].is_some() {
                self.close(ConnectionHandle(index), code);
            }
        }
    }

    pub(crate) fn is_idle(&self) -> bool {
        self.peers.iter().flatten().all(|it| it.quic.is_drained())
    }

    /// Does all that a connection asks for. It must follow any change to one.
    pub(crate) fn flush(&mut self, handle: ConnectionHandle, now: Instant) {
        let Some(peer) = &mut self.peers[handle.0] else {
            return;
        };
        while let Some(event) = peer.quic.poll_endpoint_events() {
            if !event.is_drained()
                && let Some(reply) = self.quic.handle_event(handle, event)
            {
                peer.quic.handle_event(reply);
            }
        }
        let (segments, outgoing) = (self.socket.most_segments(), &mut self.outgoing);
        while let Some(transmit) = peer.quic.poll_transmit(now, segments, outgoing) {
            self.socket.send(&transmit, outgoing);
            outgoing.clear();
        }
        outgoing.clear();
        while let Some(event) = peer.quic.poll() {
            if let Event::ConnectionLost { reason } = event {
                peer.error.get_or_insert(reason);
            }
            peer.waiters.wake();
        }
        let deadline = peer.quic.poll_timeout();
        if peer.quic.is_drained() {
            self.waiters.wake();
            if peer.is_abandoned {
                self.peers[handle.0] = None;
                self.quic.handle_event(handle, EndpointEvent::drained());
            }
            return self.set_deadline(handle, None);
        }
        self.set_deadline(handle, deadline);
    }

    fn set_deadline(&mut self, handle: ConnectionHandle, deadline: Option<Instant>) {
        self.deadlines[handle.0] = deadline;
        if deadline.is_some_and(|it| self.alarm.is_none_or(|alarm| it < alarm)) {
            self.alarm = deadline;
            self.task.take().into_iter().for_each(Waker::wake);
        }
    }

    fn handle_timeouts(&mut self, now: Instant) {
        for index in 0..self.deadlines.len() {
            if self.deadlines[index].is_some_and(|deadline| deadline <= now) {
                let handle = ConnectionHandle(index);
                self.peer(handle).quic.handle_timeout(now);
                self.flush(handle, now);
            }
        }
        self.alarm = self.deadlines.iter().flatten().copied().min();
    }

    fn receive(&mut self, source: &RecvMeta, datagram: &[u8], now: Instant) {
        let ecn = source.ecn.and_then(|it| EcnCodepoint::from_bits(it as u8));
        let (from, to, mut response) = (source.addr, source.dst_ip, Vec::new());
        match self
            .quic
            .handle(now, from, to, ecn, datagram.into(), &mut response)
        {
            Some(DatagramEvent::ConnectionEvent(handle, event)) => {
                let quic = &mut self.peer(handle).quic;
                if !quic.is_drained() {
                    quic.handle_event(event);
                    self.flush(handle, now);
                }
            }
            Some(DatagramEvent::NewConnection(incoming)) => self.accept(incoming, now),
            Some(DatagramEvent::Response(transmit)) => self.socket.send(&transmit, &response),
            None => {}
        }
    }

    fn accept(&mut self, incoming: Incoming, now: Instant) {
        let mut response = Vec::new();
        let refusal = match &mut self.arrivals {
            None => Some(self.quic.refuse(incoming, &mut response)),
            Some(arrivals) => match self.quic.accept(incoming, now, &mut response, None) {
                Ok((handle, connection)) => {
                    arrivals.push_back(handle);
                    self.waiters.wake();
                    return self.add(handle, connection);
                }
                Err(error) => error.response,
            },
        };
        if let Some(transmit) = refusal {
            self.socket.send(&transmit, &response);
        }
    }
}

impl Drop for Driver {
    /// Lets its task end.
    fn drop(&mut self) {
        self.task.take().into_iter().for_each(Waker::wake);
    }
}
