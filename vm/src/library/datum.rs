//! Between the front end's data and the heap's values, in both directions and without recursion.

use super::declare::arguments;
use crate::library::number;
use crate::library::printer::{Label, Labels, Sharing};
use crate::library::record::{Property, RecordType};
use crate::memory::heap::Heap;
use crate::memory::roots::Roots;
use crate::memory::symbols::Symbols;
use crate::memory::value::{Kind, Object, Pair, Value};
use rustc_hash::FxHashMap;
use segue_syntax::EnvId;
use segue_syntax::datum::{Datum, Node, Opaque};
use std::cell::Cell;
use std::sync::Arc;

/// Where the next element of a list or vector goes. Each list or vector is allocated before its
/// elements are built, so a reference to an enclosing label needs no patching.
#[derive(Clone, Copy)]
enum Hole {
    Car { pair: Pair, dotted: bool },
    Cdr(Pair),
    Element(Object, usize),
}

impl Hole {
    /// Returns the hole after this one.
    fn fill(self, heap: &mut Heap, value: Value) -> Option<Hole> {
        match self {
            Hole::Car { pair, dotted } => {
                heap.set_car(pair, value);
                let next = pair.cdr().as_pair().map(|pair| Hole::Car { pair, dotted });
                next.or(dotted.then_some(Hole::Cdr(pair)))
            }
            Hole::Cdr(pair) => {
                heap.set_cdr(pair, value);
                None
            }
            Hole::Element(vector, index) => {
                heap.set_field(vector, index, value);
                (index + 1 < vector.len()).then_some(Hole::Element(vector, index + 1))
            }
        }
    }
}

arguments! {
    EnvId, "an environment", |value| {
        Some(EnvId(value.as_kind(Kind::Environment)?.field(0).as_fixnum()? as u32))
    };
}

pub(crate) fn environment_value(heap: &mut Heap, environment: EnvId) -> Value {
    heap.object(Kind::Environment, &[Value::fixnum(environment.0.into())]).into()
}

/// The record type of SRFI 111's boxes, which literals share with that library.
pub(crate) fn box_type(heap: &mut Heap, symbols: &mut Symbols, roots: &mut Roots) -> Value {
    literal_type(heap, symbols, &mut roots.box_type, "<box>", "value")
}

/// The record type of Guile's bit vectors. Its field is a bytevector with a byte for each bit.
pub(crate) fn bitvector_type(heap: &mut Heap, symbols: &mut Symbols, roots: &mut Roots) -> Value {
    literal_type(heap, symbols, &mut roots.bitvector_type, "<bitvector>", "bits")
}

/// The record type with one field that is kept in `root`. It is made when it is first needed.
fn literal_type(
    heap: &mut Heap,
    symbols: &mut Symbols,
    root: &mut Value,
    name: &str,
    field: &str,
) -> Value {
    if !root.is_true() {
        let mut properties = [Value::FALSE; Property::Writer as usize + 1];
        properties[Property::Name as usize] = symbols.intern(name).into();
        properties[Property::FieldNames as usize] = heap.list([symbols.intern(field).into()]);
        properties[Property::Inherited as usize] = Value::fixnum(0);
        *root = RecordType::new(heap, properties).into();
    }
    *root
}

/// Builds `datum` in the heap. An opaque node stands for a syntax object or for a pinned value.
pub(crate) fn to_value(
    heap: &mut Heap,
    symbols: &mut Symbols,
    roots: &mut Roots,
    datum: &Datum,
) -> Value {
    let mut root = Value::UNSPECIFIED;
    let mut holes: Vec<Hole> = Vec::new();
    let mut labelled = FxHashMap::default();
    let mut labels_ahead = Vec::new();
    for node in datum.0.iter() {
        let mut first_hole = None;
        let value = match node {
            Node::Boolean(truth) => Value::boolean(*truth),
            Node::Number(literal) => number::from_literal(heap, literal),
            Node::Char(c) => Value::char(*c),
            Node::String(text) => heap.string(text),
            Node::Symbol(name) => symbols.named_in_code(name.as_str()).into(),
            Node::Bytevector(bytes) => heap.bytevector(bytes),
            Node::Keyword(name) => Value::keyword(symbols.intern(name.as_str())),
            Node::Eof => Value::EOF,
            Node::Unspecified => Value::UNSPECIFIED,
            Node::Bitvector(bits) => {
                let fields = [bitvector_type(heap, symbols, roots), heap.bytevector(bits)];
                heap.object(Kind::Instance, &fields).into()
            }
            Node::Box(contents) => {
                let fields =
                    [box_type(heap, symbols, roots), to_value(heap, symbols, roots, contents)];
                heap.object(Kind::Instance, &fields).into()
            }
            Node::List(length) | Node::DottedList(length) => {
                let dotted = matches!(node, Node::DottedList(_));
                let list = heap.list((0..*length).map(|_| Value::UNSPECIFIED));
                first_hole = list.as_pair().map(|pair| Hole::Car { pair, dotted });
                list
            }
            Node::Vector(length) => {
                let vector = heap.filled_vector(*length as usize, Value::UNSPECIFIED);
                first_hole = (*length > 0).then_some(Hole::Element(vector, 0));
                vector.into()
            }
            Node::Label(label) => {
                labels_ahead.push(*label);
                continue;
            }
            Node::Reference(label) => labelled.get(label).copied().unwrap_or(Value::UNSPECIFIED),
            Node::Opaque(Opaque::Syntax(object)) => {
                let number = Value::fixnum(roots.shared.add_syntax(object.clone()).into());
                heap.charge(object.bytes() / 8);
                heap.object(Kind::Syntax, &[number]).into()
            }
            Node::Opaque(Opaque::Value { pin, .. }) if !roots.shared.owns(pin) => {
                Value::UNSPECIFIED
            }
            Node::Opaque(Opaque::Value { pin, index }) => {
                let values = roots.shared.pinned(pin).as_vector();
                values.and_then(|it| it.get(*index as usize)).expect("`flatten` pinned a vector")
            }
        };
        while let Some(label) = labels_ahead.pop() {
            labelled.insert(label, value);
        }
        match holes.pop() {
            Some(hole) => holes.extend(hole.fill(heap, value)),
            None => root = value,
        }
        holes.extend(first_hole);
    }
    root
}

/// The datum for `root`. Whatever has no written form is pinned, and stands as an opaque node.
pub(crate) fn from_value(
    heap: &mut Heap,
    symbols: &Symbols,
    roots: &mut Roots,
    root: Value,
) -> Datum {
    let Flattened { mut nodes, values, unwritten } = flatten(symbols, roots, root, Sharing::Cycles);
    if !unwritten.is_empty() {
        let opaque: Vec<Value> = unwritten.iter().map(|&at| values[at]).collect();
        let pin = roots.shared.pin(heap.vector(&opaque));
        for (index, at) in (0..).zip(unwritten) {
            nodes[at] = Node::Opaque(Opaque::Value { pin: pin.clone(), index });
        }
    }
    Datum(nodes.into())
}

/// The datum for an expression that `eval` is given, and the pin of a vector that has the value of
/// each of its nodes. Through that, a quoted part of the expression evaluates to the very same object.
pub(crate) fn from_expression(
    heap: &mut Heap,
    symbols: &Symbols,
    roots: &mut Roots,
    root: Value,
) -> (Datum, Arc<u32>) {
    let Flattened { mut nodes, values, unwritten } = flatten(symbols, roots, root, Sharing::All);
    let pin = roots.shared.pin(heap.vector(&values));
    for at in unwritten {
        nodes[at] = Node::Opaque(Opaque::Value { pin: pin.clone(), index: at as u32 });
    }
    (Datum(nodes.into()), pin)
}

struct Flattened {
    /// In prefix order.
    nodes: Vec<Node>,
    /// The value that each node stands for.
    values: Vec<Value>,
    /// The positions of the values that have no written form. Their nodes are the caller's to fill in.
    unwritten: Vec<usize>,
}

/// Most requests about syntax have fewer nodes than this.
const USUAL_NODES: usize = 16;

fn flatten(symbols: &Symbols, roots: &Roots, root: Value, sharing: Sharing) -> Flattened {
    let is_data = |value: Value| value.as_pair().is_some() || value.as_vector().is_some();
    let mut labels = Labels::find(root, sharing, usize::MAX, is_data);
    let mut nodes = Vec::with_capacity(USUAL_NODES);
    let [mut values, mut waiting] = [(); 2].map(|()| Vec::with_capacity(USUAL_NODES));
    let mut unwritten = Vec::new();
    waiting.push(root);
    while let Some(value) = waiting.pop() {
        values.push(value);
        match labels.meet(value) {
            Some(Label::Reference(label)) => {
                nodes.push(Node::Reference(label));
                continue;
            }
            Some(Label::Definition(label)) => {
                nodes.push(Node::Label(label));
                values.push(value);
            }
            None => {}
        }
        let first = waiting.len();
        let node = if let Some(pair) = value.as_pair() {
            waiting.push(pair.car());
            let mut rest = pair.cdr();
            while let Some(pair) = rest.as_pair().filter(|_| !labels.contains(rest)) {
                waiting.push(pair.car());
                rest = pair.cdr();
            }
            let length = (waiting.len() - first) as u32;
            waiting.extend((!rest.is_null()).then_some(rest));
            Some(if rest.is_null() { Node::List(length) } else { Node::DottedList(length) })
        } else if let Some(vector) = value.as_vector() {
            waiting.extend(vector.iter());
            Some(Node::Vector(vector.len() as u32))
        } else if let Some(number) = syntax_number(value) {
            roots.shared.syntax(number).map(|object| Node::Opaque(Opaque::Syntax(object.clone())))
        } else {
            atom(symbols, value)
        };
        unwritten.extend(node.is_none().then_some(nodes.len()));
        nodes.push(node.unwrap_or(Node::Unspecified));
        waiting[first..].reverse();
    }
    Flattened { nodes, values, unwritten }
}

/// The number under which a syntax object's contents are kept outside the heap.
pub(crate) fn syntax_number(value: Value) -> Option<u32> {
    Some(value.as_kind(Kind::Syntax)?.field(0).as_fixnum()? as u32)
}

fn atom(symbols: &Symbols, value: Value) -> Option<Node> {
    Some(if value.is_null() {
        Node::List(0)
    } else if let Some(symbol) = value.as_symbol() {
        Node::Symbol(symbols.code_name(symbol))
    } else if let Some(name) = value.as_keyword() {
        Node::Keyword(symbols.name(name).clone())
    } else if let Some(truth) = value.as_boolean() {
        Node::Boolean(truth)
    } else if let Some(c) = value.as_char() {
        Node::Char(c)
    } else if let Some(text) = value.as_text() {
        Node::String(text.to_string().into())
    } else if let Some(bytevector) = value.as_bytevector() {
        Node::Bytevector(bytevector.cells().iter().map(Cell::get).collect())
    } else {
        Node::Number(number::to_literal(value)?)
    })
}
