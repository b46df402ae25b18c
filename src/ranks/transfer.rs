//! A message on its way. Its other end may have died, so nobody is made to wait for it.

use mpi::request::{Request, StaticScope};
use mpi::traits::{Destination, Source};

type Pending = Request<'static, [u8]>;

pub struct Transfer {
    pub peer: usize,
    pending: Option<Pending>,
    /// MPI's alone while the request is pending.
    bytes: Vec<u8>,
}

impl Transfer {
    pub fn send(process: &impl Destination, bytes: Vec<u8>) -> Self {
        let peer = process.destination_rank();
        Self::start(peer, bytes, |bytes| process.immediate_send(StaticScope, &*bytes))
    }

    pub fn receive(process: &impl Source, length: usize) -> Self {
        let peer = process.source_rank();
        Self::start(peer, vec![0; length], |bytes| {
            process.immediate_receive_into(StaticScope, bytes)
        })
    }

    fn start(
        peer: mpi::Rank,
        mut bytes: Vec<u8>,
        post: impl FnOnce(&'static mut [u8]) -> Pending,
    ) -> Self {
        // SAFETY: only the request keeps this slice, and `bytes` is neither touched nor freed
        // before `finish` has seen the request complete.
        let lent = unsafe { std::slice::from_raw_parts_mut(bytes.as_mut_ptr(), bytes.len()) };
        Self { peer: peer as usize, pending: Some(post(lent)), bytes }
    }

    pub fn is_done(&mut self) -> bool {
        self.pending = self.pending.take().and_then(|request| request.test().err());
        self.pending.is_none()
    }

    pub fn into_bytes(mut self) -> Vec<u8> {
        self.finish();
        std::mem::take(&mut self.bytes)
    }

    fn finish(&mut self) {
        if let Some(request) = self.pending.take() {
            request.wait_without_status();
        }
    }
}

impl Drop for Transfer {
    fn drop(&mut self) {
        self.finish();
    }
}
