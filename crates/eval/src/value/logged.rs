//! Comparing a value of the spec with one that a log gives in JSON.
//!
//! JSON has fewer kinds of values. So a string also stands for the model value of that name, an
//! array for a set, and the key of an object for any argument of a function. The tags of ITF, such
//! as `{"#set": [1, 2]}`, say exactly what is meant.

use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use super::{EvalResult, Heap, Tag, Value, fingerprint};

/// In a larger set, an element is first looked for by its digest.
const FEW_ELEMENTS: usize = 12;

/// What a tag says of the value beside it.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Tagged {
    Set,
    Tuple,
    Map,
    Integer,
    ModelValue,
    Unlisted,
}

/// Why a logged value cannot stand for any value.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum LoggedFlaw {
    Null,
    /// The text of a number that is no integer of 64 bits.
    Number(String),
    /// The tag, and what it should have.
    Tag(String, &'static str),
}

impl Heap {
    pub(crate) fn note_json_file(&mut self, path: &str) {
        if self.atoms.takes_input {
            self.atoms.json_files.insert(path.to_owned());
        }
    }

    /// Those that the compiler has read. One of them may be a log.
    pub(crate) fn json_files(&self) -> Vec<String> {
        self.atoms.json_files.iter().cloned().collect()
    }

    /// Whether `logged` can stand for `actual`.
    pub(crate) fn agrees(&self, logged: Value, actual: Value) -> bool {
        if logged == actual {
            return true;
        }
        match (logged.tag(), actual.tag()) {
            (Tag::String, Tag::ModelValue) => logged.index() == actual.index(),
            (Tag::String, Tag::Symbolic) => self.atoms.text(logged.index()) == self.datum(actual).to_string(),
            (Tag::Set, Tag::Set) => self.same_elements(self.parts(logged), self.parts(actual)),
            (Tag::Function, _) if let Some((tag, inner)) = self.tagged(logged) => {
                self.agrees_as(tag, inner, actual)
            }
            (Tag::Function, Tag::Set) if self.is_sequence(logged) => {
                self.same_elements(self.parts(logged), self.parts(actual))
            }
            (Tag::Function, Tag::Function) if self.domain(logged) == self.domain(actual) => {
                self.pairwise(self.parts(logged), self.parts(actual))
            }
            (Tag::Function, Tag::Function) => {
                let keys = self.parts(self.domain(logged)).iter().copied();
                self.same_pairs(keys.zip(self.parts(logged).iter().copied()), actual)
            }
            _ => false,
        }
    }

    #[inline]
    fn tagged(&self, logged: Value) -> Option<(Tagged, Value)> {
        let &[key] = self.parts(self.domain(logged)) else { return None };
        let tag = match key.is(Tag::String).then(|| self.atoms.text(key.index()))?.strip_prefix('#')? {
            "set" => Tagged::Set,
            "tup" => Tagged::Tuple,
            "map" => Tagged::Map,
            "bigint" => Tagged::Integer,
            "model" => Tagged::ModelValue,
            "unserializable" => Tagged::Unlisted,
            _ => return None,
        };
        Some((tag, self.part(logged, 0)))
    }

    /// `inner` has no [`LoggedFlaw`].
    fn agrees_as(&self, tag: Tagged, inner: Value, actual: Value) -> bool {
        match tag {
            Tagged::Set => actual.is(Tag::Set) && self.agrees(inner, actual),
            Tagged::Tuple => actual.is(Tag::Function) && self.agrees(inner, actual),
            Tagged::Map => actual.is(Tag::Function) && self.same_pairs(self.entries(inner), actual),
            Tagged::Integer => self.written_integer(inner) == self.as_integer(actual),
            Tagged::ModelValue => actual.is(Tag::ModelValue) && self.agrees(inner, actual),
            Tagged::Unlisted => actual.is(Tag::Symbolic) && self.agrees(inner, actual),
        }
    }

    fn entries(&self, pairs: Value) -> impl ExactSizeIterator<Item = (Value, Value)> {
        self.parts(pairs).iter().map(|&pair| (self.part(pair, 0), self.part(pair, 1)))
    }

    fn written_integer(&self, string: Value) -> Option<i64> {
        string.is(Tag::String).then(|| self.atoms.text(string.index()).parse().ok())?
    }

    fn pairwise(&self, logged: &[Value], actual: &[Value]) -> bool {
        logged.len() == actual.len() && logged.iter().zip(actual).all(|(&a, &b)| self.agrees(a, b))
    }

    /// The log may have them in any order, and more than once.
    fn same_elements(&self, logged: &[Value], actual: &[Value]) -> bool {
        if logged.len() < actual.len() {
            return false;
        }
        // To compare in order first and then all again would double the work at each level of nesting.
        let in_order = logged.iter().zip(actual).take_while(|&(&a, &b)| self.agrees(a, b)).count();
        if in_order == logged.len() {
            return true;
        }
        let mut by_digest = FxHashMap::default();
        if actual.len() > FEW_ELEMENTS {
            by_digest
                .extend(actual.iter().enumerate().map(|(index, &element)| (self.digest(element), index)));
        }
        let mut is_logged: SmallVec<[bool; 32]> = (0..actual.len()).map(|index| index < in_order).collect();
        for &element in &logged[in_order..] {
            let likely =
                (!by_digest.is_empty()).then(|| by_digest.get(&self.digest(element)).copied()).flatten();
            match likely.into_iter().chain(0..actual.len()).find(|&index| self.agrees(element, actual[index]))
            {
                Some(index) => is_logged[index] = true,
                None => return false,
            }
        }
        // One logged element can stand for two, such as a string and a model value.
        let mut rest = actual.iter().zip(is_logged).filter(|(_, is_logged)| !is_logged);
        rest.all(|(&element, _)| logged.iter().any(|&other| self.agrees(other, element)))
    }

    /// A number that is mostly the same for values that agree, and mostly different for others.
    fn digest(&self, value: Value) -> u64 {
        match value.tag() {
            Tag::String | Tag::ModelValue => self.atoms.hash(value.index()),
            Tag::Function
                if let Some((tag, inner)) = self.tagged(value).filter(|&it| self.lacks(it).is_none()) =>
            {
                match tag {
                    Tagged::Integer => {
                        fingerprint::mix(self.written_integer(inner).unwrap_or_default() as u64)
                    }
                    Tagged::Map => self.sum_of_digests(self.entries(inner).map(|(_, result)| result)),
                    _ => self.digest(inner),
                }
            }
            Tag::Set | Tag::Function => self.sum_of_digests(self.parts(value).iter().copied()),
            _ => fingerprint::mix(self.as_integer(value).map_or(value.bits().into(), i64::cast_unsigned)),
        }
    }

    fn sum_of_digests(&self, parts: impl Iterator<Item = Value>) -> u64 {
        fingerprint::mix(parts.map(|part| self.digest(part)).fold(1, u64::wrapping_add))
    }

    fn same_pairs(&self, mut logged: impl ExactSizeIterator<Item = (Value, Value)>, actual: Value) -> bool {
        let mut is_logged: SmallVec<[bool; 32]> = smallvec![false; self.len(actual)];
        logged.len() == is_logged.len()
            && logged.all(|(key, value)| {
                self.logged_position(actual, key).is_some_and(|position| {
                    !std::mem::replace(&mut is_logged[position], true)
                        && self.agrees(value, self.part(actual, position))
                })
            })
    }

    /// Where the domain of a listed function has the argument that `key` stands for.
    pub(crate) fn logged_position(&self, function: Value, key: Value) -> Option<usize> {
        let keys = self.parts(self.domain(function));
        let search = |wanted: Value| {
            let found = keys.binary_search_by(|&other| self.order(other, wanted)).ok();
            self.clash.set(None);
            found
        };
        if !key.is(Tag::String) {
            return search(key).or_else(|| keys.iter().position(|&other| self.agrees(key, other)));
        }
        let text = self.atoms.text(key.index());
        search(key)
            .or_else(|| search(Value::tagged(Tag::ModelValue, key.index())))
            .or_else(|| search(Value::small(text.parse().ok()?)?))
            .or_else(|| keys.iter().position(|&other| self.is_written_as(other, text)))
    }

    /// Whether `text` is the TLA+ text of a value that is no string, but for spaces.
    fn is_written_as(&self, value: Value, text: &str) -> bool {
        fn without_spaces(text: &str) -> impl Iterator<Item = char> {
            let (mut is_quoted, mut is_escaped) = (false, false);
            text.chars().filter(move |&character| {
                is_quoted ^= character == '"' && !is_escaped;
                is_escaped = character == '\\' && !is_escaped;
                is_quoted || character != ' '
            })
        }
        match value.tag() {
            Tag::String | Tag::ModelValue | Tag::SmallInteger => false,
            Tag::Boolean => text.eq_ignore_ascii_case(if value == Value::TRUE { "true" } else { "false" }),
            _ => without_spaces(&self.datum(value).to_string()).eq(without_spaces(text)),
        }
    }

    pub(crate) fn flaw(&self, logged: Value) -> Option<LoggedFlaw> {
        match logged.tag() {
            Tag::ModelValue => self.foreign_text(logged).map(|text| match text {
                "null" => LoggedFlaw::Null,
                digits => LoggedFlaw::Number(digits.to_owned()),
            }),
            Tag::Function if let Some(wanted) = self.tagged(logged).and_then(|it| self.lacks(it)) => {
                let tag = self.part(self.domain(logged), 0);
                Some(LoggedFlaw::Tag(self.atoms.text(tag.index()).to_owned(), wanted))
            }
            Tag::Set | Tag::Function => self.parts(logged).iter().find_map(|&part| self.flaw(part)),
            _ => None,
        }
    }

    fn lacks(&self, (tag, inner): (Tagged, Value)) -> Option<&'static str> {
        let is_pair = |&pair: &Value| self.is_sequence(pair) && self.len(pair) == 2;
        let (has, wanted) = match tag {
            Tagged::Set | Tagged::Tuple => (self.is_sequence(inner), "an array"),
            Tagged::Map => {
                (self.is_sequence(inner) && self.parts(inner).iter().all(is_pair), "an array of pairs")
            }
            Tagged::Integer => (self.written_integer(inner).is_some(), "an integer of 64 bits in a string"),
            Tagged::ModelValue | Tagged::Unlisted => (inner.is(Tag::String), "a string"),
        };
        (!has).then_some(wanted)
    }

    /// The value that `logged` most likely stands for, in a place where the spec has `like`. This is
    /// only for showing how the two differ.
    pub(crate) fn interpret(&mut self, logged: Value, like: Option<Value>, names: &[String]) -> EvalResult {
        if let Some(like) = like.filter(|&like| self.agrees(logged, like)) {
            return Ok(like);
        }
        let (tag, inner) = match logged.tag() {
            Tag::String if names.iter().any(|name| name == self.atoms.text(logged.index())) => {
                (Some(Tagged::ModelValue), logged)
            }
            Tag::Set => (Some(Tagged::Set), logged),
            Tag::Function if self.is_sequence(logged) && like.is_some_and(|like| like.is(Tag::Set)) => {
                (Some(Tagged::Set), logged)
            }
            Tag::Function => self.tagged(logged).map_or((None, logged), |(tag, inner)| (Some(tag), inner)),
            _ => return Ok(logged),
        };
        let pairs: Vec<(Value, Value)> = match tag {
            Some(Tagged::Integer) => return self.integer(self.written_integer(inner).unwrap_or_default()),
            Some(Tagged::ModelValue) => return Ok(Value::tagged(Tag::ModelValue, inner.index())),
            Some(Tagged::Unlisted) => return Ok(inner),
            Some(Tagged::Set) => return self.interpret_set(inner, like.filter(|it| it.is(Tag::Set)), names),
            Some(Tagged::Map) => self.entries(inner).collect(),
            Some(Tagged::Tuple) | None => self.pairs(inner)?.collect(),
        };
        let like = like.filter(|like| like.is(Tag::Function));
        let pairs = pairs.into_iter().map(|(key, value)| {
            let found = like.and_then(|like| Some((like, self.logged_position(like, key)?)));
            let key = match found {
                Some((like, position)) => self.part(self.domain(like), position),
                None => self.interpret(key, None, names)?,
            };
            Ok((key, self.interpret(value, found.map(|(like, position)| self.part(like, position)), names)?))
        });
        let pairs = pairs.collect::<EvalResult<_>>()?;
        self.function(pairs)
    }

    fn interpret_set(&mut self, logged: Value, like: Option<Value>, names: &[String]) -> EvalResult {
        let known = like.map_or_else(Vec::new, |like| self.parts(like).to_vec());
        let elements = self.parts(logged).to_vec().into_iter().map(|element| {
            let like = known.iter().find(|&&other| self.agrees(element, other)).or(known.first());
            self.interpret(element, like.copied(), names)
        });
        let elements: Vec<Value> = elements.collect::<EvalResult<_>>()?;
        self.set(elements)
    }
}
