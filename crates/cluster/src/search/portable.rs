//! The encoding of other crates' types, which have no use for one themselves.

use std::sync::Arc;

use bincode::de::{BorrowDecoder, Decoder};
use bincode::enc::Encoder;
use bincode::error::{DecodeError, EncodeError};
use bincode::{BorrowDecode, Decode, Encode};
use tlacheck_checker::batch::{Discovery, Visit};
use tlacheck_checker::event::{GraphPart, GraphState, GraphStep, Phase, Problem};
use tlacheck_eval::{ActionLabel, CallSite, Culprit, Datum, EvalError, EvalErrorKind, Segment, Statistics};
use tlacheck_syntax::{FileId, Span};

/// Lets a field of a foreign type stand in a type that derives its encoding.
#[derive(Clone)]
pub(super) struct Foreign<T>(pub(super) T);

pub(super) trait Portable: Sized {
    fn put(&self, to: &mut impl Encoder) -> Result<(), EncodeError>;
    fn get(from: &mut impl Decoder) -> Result<Self, DecodeError>;
}

impl<T: Portable> Encode for Foreign<T> {
    fn encode<E: Encoder>(&self, to: &mut E) -> Result<(), EncodeError> {
        self.0.put(to)
    }
}

impl<T: Portable, C> Decode<C> for Foreign<T> {
    fn decode<D: Decoder<Context = C>>(from: &mut D) -> Result<Self, DecodeError> {
        T::get(from).map(Foreign)
    }
}

impl<'de, T: Portable, C> BorrowDecode<'de, C> for Foreign<T> {
    fn borrow_decode<D: BorrowDecoder<'de, Context = C>>(from: &mut D) -> Result<Self, DecodeError> {
        Decode::decode(from)
    }
}

/// Implements [`Portable`] by what is to be written, and an expression that reads it back.
macro_rules! portable {
    ([$($parameter:ident),*] $type:ty, |$this:ident, $to:ident| $put:expr, |$from:ident| $get:expr) => {
        impl<$($parameter: Portable),*> Portable for $type {
            fn put(&self, $to: &mut impl Encoder) -> Result<(), EncodeError> {
                let $this = self;
                $put
            }

            fn get($from: &mut impl Decoder) -> Result<Self, DecodeError> {
                $get
            }
        }
    };
    (native $($type:ty),*) => {
        $(portable!([] $type, |this, to| this.encode(to), |from| Decode::decode(from));)*
    };
    (struct $type:ident { $($field:tt),* }) => {
        portable!(
            [] $type,
            |this, to| { $(this.$field.put(to)?;)* Ok(()) },
            |from| Ok($type { $($field: Portable::get(from)?),* })
        );
    };
    (enum $type:ident { $($tag:literal $variant:ident $(($item:ident))? $({ $($field:ident),* })?),* $(,)? }) => {
        portable!(
            [] $type,
            |this, to| match this {
                $($type::$variant $(($item))? $({ $($field),* })? => {
                    u8::encode(&$tag, to)?;
                    $($item.put(to)?;)?
                    $($($field.put(to)?;)*)?
                    Ok(())
                })*
            },
            |from| match u8::decode(from)? {
                $($tag => {
                    $(let $item = Portable::get(from)?;)?
                    Ok($type::$variant $(($item))? $({ $($field: Portable::get(from)?),* })?)
                })*
                _ => Err(DecodeError::Other("an unknown variant")),
            }
        );
    };
}

portable!(native bool, u32, u64, usize, i64, String);
portable!([A, B](A, B), |this, to| this.0.put(to).and_then(|()| this.1.put(to)), |from| Ok((
    A::get(from)?,
    B::get(from)?
)));
portable!([T] Arc<T>, |this, to| T::put(this, to), |from| T::get(from).map(Arc::new));
portable!(
    [T] Vec<T>,
    |this, to| this.len().put(to).and_then(|()| this.iter().try_for_each(|item| item.put(to))),
    |from| (0..usize::get(from)?).map(|_| T::get(from)).collect()
);
portable!(
    [T] Option<T>,
    |this, to| this.is_some().put(to).and_then(|()| this.iter().try_for_each(|item| item.put(to))),
    |from| bool::get(from)?.then(|| T::get(from)).transpose()
);

// Segments are most of the traffic, so their words are copied in bulk.
portable!(
    [] Segment,
    |this, to| {
        let bytes: Vec<[u8; 4]> = this.words.iter().map(|word| word.to_le_bytes()).collect();
        (this.states, bytes.as_flattened()).encode(to)
    },
    |from| {
        let (states, bytes): (u32, Vec<u8>) = Decode::decode(from)?;
        Ok(Segment { states, words: bytes.as_chunks().0.iter().map(|&word| u32::from_le_bytes(word)).collect() })
    }
);

portable!(struct FileId { 0 });
portable!(struct Span { file, start, end });
portable!(struct Statistics { generated, distinct, initial, queued, diameter, behaviors });
portable!(struct CallSite { operator, span });
portable!(struct Culprit { span, bindings, calls });
portable!(struct EvalError { kind, message, culprit });
portable!(struct ActionLabel { name, arguments, span, declaration });
portable!(struct Visit { variables, action });
portable!(struct Discovery { problem, parent, last, is_final });
portable!(struct GraphPart { states, steps });
portable!(struct GraphState { fingerprint, initial, excluded, variables });
portable!(struct GraphStep { from, to, action, excluded });
portable!(enum EvalErrorKind { 0 Undefined, 1 Assertion, 2 Unassigned });
portable!(enum Datum {
    0 Boolean(truth),
    1 Integer(number),
    2 String(text),
    3 ModelValue(name),
    4 Set(elements),
    5 Tuple(elements),
    6 Record(fields),
    7 Function(pairs),
    8 Symbolic(text),
});
portable!(enum Phase {
    0 Assumption,
    1 Init,
    2 Next,
    3 Constraint(name),
    4 Invariant(name),
    5 ActionProperty(name),
    6 Temporal,
    7 Postcondition(name),
});
portable!(enum Problem {
    0 Assumption { name, span, culprit },
    1 Deadlock,
    2 Invariant { name, culprit },
    3 InitialProperty { name, culprit },
    4 ActionProperty { name, culprit },
    5 Temporal { names },
    6 Postcondition { name, span, culprit },
    7 NeverPossible { name, span },
    8 Evaluation { during, error },
});
