//! Typed messages over MPI.

use super::transfer::Transfer;
use super::wait::wait_for;
use mpi::collective::SystemOperation;
use mpi::environment::Universe;
use mpi::point_to_point::Status;
use mpi::topology::{Color, SimpleCommunicator};
use mpi::traits::{Communicator, CommunicatorCollectives, Root, Source};
use serde::Serialize;
use serde::de::DeserializeOwned;
use std::cell::{Cell, RefCell};
use std::time::{Duration, Instant};

/// The longest wait for a transfer, after which rank 0 must be free to notice a signal and save.
const PATIENCE: Duration = Duration::from_millis(100);
/// In bytes. MPI counts in 32 bits.
const LONGEST_PIECE: usize = 1 << 30;

/// MPI itself. Dropping it waits for the other ranks.
pub(super) type World = Universe;

/// Starts MPI, which only the main thread then calls.
pub(super) fn start() -> Option<(Link, World)> {
    keep_to_shared_memory();
    let (universe, _) = mpi::initialize_with_threading(mpi::Threading::Funneled)?;
    Some((Link::new(&universe.world()), universe))
}

/// Open MPI takes longer to try the networks' drivers than a small motor takes to solve. Ranks on
/// one host need none of them, unless the user has chosen otherwise.
fn keep_to_shared_memory() {
    use std::env::{set_var, var_os};
    let size = var_os("OMPI_COMM_WORLD_SIZE");
    let is_one_host = size.is_some() && size == var_os("OMPI_COMM_WORLD_LOCAL_SIZE");
    let has_chosen =
        ["OMPI_MCA_pml", "OMPI_MCA_btl", "OMPI_MCA_mtl"].iter().any(|it| var_os(it).is_some());
    if is_one_host && !has_chosen {
        // SAFETY: the command starts MPI before any other thread.
        unsafe {
            set_var("OMPI_MCA_pml", "ob1");
            set_var("OMPI_MCA_btl", "self,vader");
        }
    }
}

/// A private copy of a communicator, so that its owner's messages and ours cannot mix.
pub struct Link {
    // Dropped in this order: transfers end before their communicator does.
    outgoing: RefCell<Vec<Transfer>>,
    incoming: Cell<Option<Transfer>>,
    communicator: SimpleCommunicator,
    longest_piece: usize,
}

impl Link {
    pub fn new(communicator: &impl Communicator) -> Self {
        Self {
            outgoing: RefCell::default(),
            incoming: Cell::default(),
            communicator: communicator.duplicate(),
            longest_piece: LONGEST_PIECE,
        }
    }

    pub fn duplicate(&self) -> Self {
        Self::new(&self.communicator)
    }

    /// The ranks that give the same number, in their order. All must call this.
    pub(super) fn split(&self, group: usize) -> Self {
        let part = self.communicator.split_by_color(Color::with_value(group as i32));
        Self::new(&part.expect("each rank has a colour"))
    }

    pub fn rank(&self) -> usize {
        self.communicator.rank() as usize
    }

    pub fn size(&self) -> usize {
        self.communicator.size() as usize
    }

    pub(super) fn abort(&self) -> ! {
        self.communicator.abort(1)
    }

    /// Sends each message to its rank, all at once. Later calls move along what is slow to leave.
    pub(super) fn send<T: Serialize>(&self, messages: impl IntoIterator<Item = (usize, T)>) {
        let mut patience = Duration::ZERO;
        for (rank, message) in messages {
            let receiver = self.communicator.process_at_rank(rank as i32);
            let transfer = Transfer::send(&receiver, encode(&message), self.longest_piece);
            self.outgoing.borrow_mut().push(transfer);
            patience = PATIENCE;
        }
        let start = Instant::now();
        wait_for(|| (self.has_sent_all() || start.elapsed() >= patience).then_some(()));
    }

    fn has_sent_all(&self) -> bool {
        let mut outgoing = self.outgoing.borrow_mut();
        outgoing.retain_mut(|transfer| !transfer.is_done());
        outgoing.is_empty()
    }

    fn probe(&self) -> Option<Status> {
        // Open MPI looks before it moves arrivals along, so one look can miss what has come.
        (0..2).find_map(|_| self.communicator.any_process().immediate_probe())
    }

    pub(super) fn has_message(&self) -> bool {
        self.probe().is_some()
    }

    /// A message that has arrived in full, and its sender.
    pub(super) fn try_receive<T: DeserializeOwned>(&self) -> Option<(usize, T)> {
        let mut transfer = self.incoming.take().or_else(|| {
            let status = self.probe()?;
            let sender = self.communicator.process_at_rank(status.source_rank());
            Some(Transfer::receive(&sender, status))
        })?;
        // Each poll moves a long message along by a little, so this wait does not sleep.
        let start = Instant::now();
        while !transfer.is_done() {
            if start.elapsed() > PATIENCE {
                self.incoming.set(Some(transfer));
                return None;
            }
            std::thread::yield_now();
        }
        Some((transfer.peer, decode(&transfer.into_bytes())))
    }

    pub(super) fn receive<T: DeserializeOwned>(&self) -> (usize, T) {
        wait_for(|| self.try_receive())
    }

    /// Of the values that all ranks give.
    pub(super) fn least(&self, value: u64) -> u64 {
        let mut least = value;
        self.communicator.all_reduce_into(&value, &mut least, SystemOperation::min());
        least
    }

    pub(super) fn share<T: Serialize + DeserializeOwned>(&self, make: impl FnOnce() -> T) -> T {
        let root = self.communicator.process_at_rank(0);
        let mut bytes = if self.rank() == 0 { encode(&make()) } else { Vec::new() };
        let mut length = bytes.len() as u64;
        mpi::request::scope(|scope| {
            wait_for_request(root.immediate_broadcast_into(scope, &mut length))
        });
        bytes.resize(length as usize, 0);
        bytes.chunks_mut(self.longest_piece).for_each(|chunk| root.broadcast_into(chunk));
        decode(&bytes)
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
    // A buffer that grew would copy a pass's tangents several times.
    let size = postcard::serialize_with_flavor(message, postcard::ser_flavors::Size::default());
    let bytes = size.and_then(|size| postcard::to_extend(message, Vec::with_capacity(size)));
    bytes.expect("messages are plain data")
}

fn decode<T: DeserializeOwned>(bytes: &[u8]) -> T {
    postcard::from_bytes(bytes).expect("all ranks run the same program")
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::process::{Command, Stdio};

    /// It starts itself under `mpirun`.
    #[test]
    fn long_messages_from_several_ranks_arrive_whole_and_in_order() {
        if std::env::var_os("OMPI_COMM_WORLD_RANK").is_some() {
            let universe = mpi::initialize().unwrap();
            return exchange(&Link { longest_piece: 10_000, ..Link::new(&universe.world()) });
        }
        let ranks = Command::new("mpirun")
            .args(["--allow-run-as-root", "--oversubscribe", "--timeout", "200", "-n", "3"])
            .arg(std::env::current_exe().unwrap())
            .arg("long_messages_from_several_ranks")
            .stdin(Stdio::null())
            .output()
            .unwrap();
        let printed = String::from_utf8_lossy(&ranks.stdout);
        assert_eq!(printed.matches("1 passed").count(), 3, "{ranks:?}");
    }

    fn exchange(link: &Link) {
        // A message's length takes up to three bytes more.
        let lengths = || [0, 1, 250_001].into_iter().chain(9_995..10_002).chain(19_995..20_002);
        let message = |rank: usize, length: usize| -> Vec<u8> {
            (0..length).map(|k| (1 + (k + rank) % 251) as u8).collect()
        };
        if link.rank() == 0 {
            let mut expected = [lengths(), lengths()];
            for _ in 0..2 * lengths().count() {
                let (rank, received) = link.receive::<Vec<u8>>();
                assert!(received == message(rank, expected[rank - 1].next().unwrap()));
            }
        } else {
            link.send(lengths().map(|length| (0, message(link.rank(), length))));
        }
        assert!(link.share(|| message(0, 35_000)) == message(0, 35_000));
    }
}
