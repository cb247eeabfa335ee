//! A UDP socket that takes one system call to read, and never wakes its process for a write.

use std::io::{self, ErrorKind, IoSliceMut};
use std::net::{SocketAddr, UdpSocket};
use std::task::{Context, Poll, ready};

use quinn_proto::{EcnCodepoint, Transmit};
use quinn_udp::{RecvMeta, UdpSocketState};
use socket2::SockRef;
use tokio::io::Interest;
use tokio::io::unix::AsyncFd;

/// Room for a whole swarm to answer at once. The kernel may grant less.
const KERNEL_BUFFER_BYTES: usize = 4 << 20;
/// The kernel may join many datagrams into one of the greatest size.
const BUFFER_BYTES: usize = 64 << 10;
const BUFFERS: usize = 4;
/// Ten packets go to the kernel together at most, as in quinn's own driver.
const MOST_SEGMENTS: usize = 10;

#[derive(Debug)]
pub(crate) struct Socket {
    io: AsyncFd<UdpSocket>,
    state: UdpSocketState,
}

/// The datagrams of one read.
pub(crate) struct Batch {
    bytes: Vec<u8>,
    sources: [RecvMeta; BUFFERS],
    count: usize,
}

impl Batch {
    pub(crate) fn new() -> Self {
        Self {
            bytes: vec![0; BUFFERS * BUFFER_BYTES],
            sources: Default::default(),
            count: 0,
        }
    }

    pub(crate) fn datagrams(&self) -> impl Iterator<Item = (&RecvMeta, &[u8])> {
        let filled = self.sources[..self.count].iter();
        filled
            .zip(self.bytes.chunks(BUFFER_BYTES))
            .flat_map(|(source, buffer)| {
                let datagrams = buffer[..source.len].chunks(source.stride.max(1));
                datagrams.map(move |datagram| (source, datagram))
            })
    }
}

impl Socket {
    pub(crate) fn bind(address: SocketAddr) -> io::Result<Self> {
        let socket = UdpSocket::bind(address)?;
        if let Err(error) = SockRef::from(&socket).set_recv_buffer_size(KERNEL_BUFFER_BYTES) {
            tracing::warn!(%error, "cannot enlarge the socket's buffer");
        }
        let state = UdpSocketState::new((&socket).into())?;
        #[allow(deprecated, reason = "it is sound for a type that owns its descriptor")]
        let io = AsyncFd::with_interest(socket, Interest::READABLE)?;
        Ok(Self { io, state })
    }

    pub(crate) fn address(&self) -> io::Result<SocketAddr> {
        self.io.get_ref().local_addr()
    }

    pub(crate) fn most_segments(&self) -> usize {
        self.state.max_gso_segments().min(MOST_SEGMENTS)
    }

    /// What the kernel has no room for is lost, so QUIC slows down and sends it again.
    pub(crate) fn send(&self, transmit: &Transmit, buffer: &[u8]) {
        let ecn = |mark: EcnCodepoint| quinn_udp::EcnCodepoint::from_bits(mark as u8);
        let transmit = quinn_udp::Transmit {
            destination: transmit.destination,
            ecn: transmit.ecn.and_then(ecn),
            contents: &buffer[..transmit.size],
            segment_size: transmit.segment_size,
            src_ip: transmit.src_ip,
        };
        _ = self.state.send(self.io.get_ref().into(), &transmit);
    }

    /// It fails only when the runtime is ending.
    pub(crate) fn poll_receive(&self, cx: &mut Context, batch: &mut Batch) -> Poll<io::Result<()>> {
        let mut readiness = ready!(self.io.poll_read_ready(cx))?;
        let mut chunks = batch.bytes.chunks_mut(BUFFER_BYTES);
        let mut buffers: [_; BUFFERS] =
            std::array::from_fn(|_| IoSliceMut::new(chunks.next().unwrap_or_default()));
        let socket = self.io.get_ref().into();
        let read = self.state.recv(socket, &mut buffers, &mut batch.sources);
        let is_empty = match &read {
            Ok(count) => *count < BUFFERS.min(quinn_udp::BATCH_SIZE),
            // Any other error is news of an earlier datagram, which QUIC does not trust.
            Err(error) => error.kind() == ErrorKind::WouldBlock,
        };
        if is_empty {
            readiness.clear_ready();
        }
        batch.count = read.unwrap_or(0);
        Poll::Ready(Ok(()))
    }
}
