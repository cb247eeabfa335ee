//! The HTTP server, on threads of its own.

use std::io::{self, Write};
use std::net::{Ipv4Addr, SocketAddr, TcpListener};
use std::time::Duration;

use axum::{Router, middleware};
use tokio::runtime::{self, Runtime};
use tokio::sync::watch;

use super::access::{self, AccessControl};
use crate::status::{self, Failure, Refusal};

/// How long to wait for unfinished replies when the program ends.
const SHUTDOWN_TIMEOUT: Duration = Duration::from_secs(1);

/// The server stops when this is dropped.
pub(crate) struct Server {
    listener: TcpListener,
    runtime: Runtime,
    /// The server holds a receiver until its last reply is out.
    stop: watch::Sender<()>,
}

impl Server {
    pub(crate) fn bind(address: SocketAddr) -> Result<Self, Refusal> {
        let bind = || {
            let listener = TcpListener::bind(address)?;
            listener.set_nonblocking(true)?;
            let mut runtime = runtime::Builder::new_multi_thread();
            let runtime = runtime
                .worker_threads(1)
                .max_blocking_threads(2)
                .enable_all()
                .build()?;
            let stop = watch::Sender::new(());
            io::Result::Ok(Self {
                listener,
                runtime,
                stop,
            })
        };
        bind().map_err(|error| {
            let help = "give --listen another address; port 0 is any free port";
            Refusal::new(format!("cannot listen on {address}: {error}"), help)
        })
    }

    /// Prints the page's address, and returns at once.
    pub(super) fn serve(&self, page: Router, api: Router) -> Result<(), Failure> {
        let url = self
            .start(page.nest("/api", api))
            .map_err(Failure::emulator)?;
        status::print(|out| writeln!(out, "Open {url} to watch. Ctrl-C ends it."))?;
        Ok(())
    }

    fn start(&self, routes: Router) -> io::Result<String> {
        let mut address = self.listener.local_addr()?;
        let access = AccessControl::new(address.ip())?;
        if address.ip().is_unspecified() {
            address.set_ip(Ipv4Addr::LOCALHOST.into());
        }
        let url = format!("http://{address}/{}", access.fragment());
        let routes = routes.layer(middleware::from_fn_with_state(access, access::enforce));

        let _context = self.runtime.enter();
        let listener = tokio::net::TcpListener::from_std(self.listener.try_clone()?)?;
        let (mut stop, is_serving) = (self.stop.subscribe(), self.stop.subscribe());
        tokio::spawn(async move {
            let stopped = async move { _ = stop.changed().await };
            _ = axum::serve(listener, routes)
                .with_graceful_shutdown(stopped)
                .await;
            drop(is_serving);
        });
        Ok(url)
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        self.stop.send_replace(());
        let stopped = async { tokio::time::timeout(SHUTDOWN_TIMEOUT, self.stop.closed()).await };
        _ = self.runtime.block_on(stopped);
    }
}
