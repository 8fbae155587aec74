//! The container of timely's streams: one value, and the worker that it is for.

use std::cell::OnceCell;
use std::io::Write;

use bincode::{Decode, Encode};
use timely::Accountable;
use timely::bytes::arc::Bytes;
use timely::communication::Push;
use timely::dataflow::channels::pushers::exchange::Distributor;
use timely::dataflow::channels::{ContainerBytes, Message, Stamp};
use tlacheck_checker::store::codec;

/// It is encoded only if it leaves its member.
#[derive(Clone)]
pub(super) struct Packet<T> {
    to: usize,
    value: Option<T>,
    bytes: OnceCell<Vec<u8>>,
}

impl<T> Packet<T> {
    pub(super) fn new(to: usize, value: T) -> Packet<T> {
        Packet { to, value: Some(value), bytes: OnceCell::new() }
    }

    pub(super) fn take(&mut self) -> Option<T> {
        std::mem::take(self).value
    }
}

impl<T: Encode> Packet<T> {
    fn bytes(&self) -> &[u8] {
        self.bytes.get_or_init(|| {
            codec::encode(&self.value).expect("messages have nothing that can fail to encode")
        })
    }
}

impl<T> Default for Packet<T> {
    fn default() -> Packet<T> {
        Packet { to: 0, value: None, bytes: OnceCell::new() }
    }
}

impl<T> Accountable for Packet<T> {
    fn record_count(&self) -> i64 {
        i64::from(self.value.is_some())
    }
}

impl<T: Encode + Decode<()>> ContainerBytes for Packet<T> {
    fn from_bytes(bytes: Bytes) -> Packet<T> {
        let value =
            codec::decode(&bytes).expect("the link has authenticated it, and members have one version");
        Packet { value, ..Packet::default() }
    }

    fn length_in_bytes(&self) -> usize {
        self.bytes().len()
    }

    fn into_bytes<W: Write>(&self, writer: &mut W) {
        writer.write_all(self.bytes()).expect("timely has made room for `length_in_bytes`");
    }
}

/// The exchange that takes each packet to its worker.
pub(super) struct ToWorker;

impl<V> Distributor<Packet<V>> for ToWorker {
    fn partition<T: Clone, P: Push<Message<T, Packet<V>>>>(
        &mut self,
        packet: &mut Packet<V>,
        stamp: &Stamp<T>,
        pushers: &mut [P],
    ) {
        let pusher = &mut pushers[packet.to];
        Message::push_at(packet, stamp.clone(), pusher);
    }

    fn flush<T: Clone, P: Push<Message<T, Packet<V>>>>(&mut self, _: &Stamp<T>, _: &mut [P]) {}
}
