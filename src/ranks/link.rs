//! Typed messages over MPI.

use mpi::topology::SimpleCommunicator;
use mpi::traits::{Communicator, Destination, Root, Source};
use serde::Serialize;
use serde::de::DeserializeOwned;
use std::time::{Duration, Instant};

/// A private copy of a communicator, so that its owner's messages and ours cannot mix.
pub struct Link(SimpleCommunicator);

impl Link {
    pub fn new(communicator: &impl Communicator) -> Self {
        Self(communicator.duplicate())
    }

    pub fn duplicate(&self) -> Self {
        Self::new(&self.0)
    }

    pub fn rank(&self) -> usize {
        self.0.rank() as usize
    }

    pub fn size(&self) -> usize {
        self.0.size() as usize
    }

    pub(super) fn abort(&self) -> ! {
        self.0.abort(1)
    }

    /// Sends each message to its rank, all at once.
    pub(super) fn send<T: Serialize>(&self, messages: impl IntoIterator<Item = (usize, T)>) {
        let messages: Vec<_> =
            messages.into_iter().map(|(rank, message)| (rank, encode(&message))).collect();
        mpi::request::scope(|scope| {
            let requests: Vec<_> = messages
                .iter()
                .map(|(rank, bytes)| {
                    self.0.process_at_rank(*rank as i32).immediate_send(scope, &bytes[..])
                })
                .collect();
            for request in requests {
                wait_for_request(request);
            }
        });
    }

    pub(super) fn has_message(&self) -> bool {
        // Open MPI looks before it moves arrivals along, so one look can miss what has come.
        (0..2).any(|_| self.0.any_process().immediate_probe().is_some())
    }

    /// A message that has arrived, and its sender.
    pub(super) fn try_receive<T: DeserializeOwned>(&self) -> Option<(usize, T)> {
        let (bytes, status) =
            self.has_message().then(|| self.0.any_process().receive_vec::<u8>())?;
        Some((status.source_rank() as usize, decode(&bytes)))
    }

    pub(super) fn receive<T: DeserializeOwned>(&self) -> (usize, T) {
        wait_for(|| self.try_receive())
    }

    pub(super) fn share<T: Serialize + DeserializeOwned>(&self, make: impl FnOnce() -> T) -> T {
        let root = self.0.process_at_rank(0);
        let mut bytes = if self.rank() == 0 { encode(&make()) } else { Vec::new() };
        let mut length = bytes.len() as u64;
        mpi::request::scope(|scope| {
            wait_for_request(root.immediate_broadcast_into(scope, &mut length))
        });
        bytes.resize(length as usize, 0);
        // MPI counts in 32 bits.
        bytes.chunks_mut(1 << 30).for_each(|chunk| root.broadcast_into(chunk));
        decode(&bytes)
    }
}

/// Polls, and sleeps between polls once the wait grows long. MPI's own waits spin, which would
/// take a core from a rank that has work whenever there are more ranks than cores.
pub(super) fn wait_for<T>(mut poll: impl FnMut() -> Option<T>) -> T {
    let start = Instant::now();
    loop {
        if let Some(value) = poll() {
            return value;
        }
        match start.elapsed() {
            waited if waited < Duration::from_micros(200) => std::thread::yield_now(),
            waited => std::thread::sleep((waited / 50).min(Duration::from_millis(5))),
        }
    }
}

fn wait_for_request<'a, D: ?Sized, S: mpi::request::Scope<'a>>(
    request: mpi::request::Request<'a, D, S>,
) {
    let mut pending = Some(request);
    wait_for(|| {
        pending = pending.take()?.test().err();
        pending.is_none().then_some(())
    });
}

fn encode(message: &impl Serialize) -> Vec<u8> {
    postcard::to_stdvec(message).expect("messages are plain data")
}

fn decode<T: DeserializeOwned>(bytes: &[u8]) -> T {
    postcard::from_bytes(bytes).expect("all ranks run the same program")
}
