//! The one declaration of a builtin, which gives its name, arity, library, argument checks and the
//! text that an editor shows for it.

use crate::condition::{Result, Signal};
use crate::state::Vm;
use crate::value::{Bytevector, Object, Pair, Symbol, Text, Value, Vector};

pub(crate) struct Builtin {
    pub name: &'static str,
    /// The bundled library that exports it, such as "scheme base".
    pub library: &'static str,
    pub documentation: &'static str,
    pub parameters: &'static [(&'static str, Presence)],
    pub least: usize,
    pub most: usize,
    /// Whether it runs as the pending call and may change the stack: see `Transfer`.
    pub transfers: bool,
    /// The caller has checked the count of arguments.
    pub body: fn(&mut Vm, &[Value]) -> Result<Value>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Presence {
    Required,
    Optional,
    Rest,
}

/// Declares builtins as Rust functions, and lists them in a constant `BUILTINS`.
///
/// A parameter is of an [`Argument`] type, an `Option` of one, or last of all `&[Value]` for the
/// rest. The result is of an [`Outcome`] type. The comment is for users: hover shows it.
macro_rules! builtins {
    ($(library $library:literal {$(
        $(#[doc = $doc:literal])*
        $name:literal fn $function:ident($vm:tt $(, $parameter:ident: $type:ty)* $(,)?) $(-> $result:ty)?
        $body:block
    )*})*) => {
        $($(
            $(#[doc = $doc])*
            #[inline]
            pub(crate) fn $function($vm: &mut $crate::state::Vm $(, $parameter: $type)*) $(-> $result)?
            $body
        )*)*

        pub(crate) const BUILTINS: &[$crate::builtins::Builtin] = &[$($(
            $crate::builtins::Builtin::new(
                $name,
                $library,
                concat!($($doc, "\n"),*),
                &[$((stringify!($parameter), <$type as $crate::builtins::Parameter>::PRESENCE)),*],
                false $(|| <$result as $crate::builtins::Outcome>::TRANSFERS)?,
                |vm, mut _arguments| {
                    $(let $parameter = $crate::builtins::Parameter::take(&mut _arguments)?;)*
                    $crate::builtins::Outcome::into_result($function(vm $(, $parameter)*), vm)
                },
            ),
        )*)*];
    };
}

pub(crate) use builtins;

impl Builtin {
    pub const fn new(
        name: &'static str,
        library: &'static str,
        documentation: &'static str,
        parameters: &'static [(&'static str, Presence)],
        transfers: bool,
        body: fn(&mut Vm, &[Value]) -> Result<Value>,
    ) -> Builtin {
        let mut least = 0;
        while least < parameters.len() && matches!(parameters[least].1, Presence::Required) {
            least += 1;
        }
        let most = match parameters.last() {
            Some((_, Presence::Rest)) => usize::MAX,
            _ => parameters.len(),
        };
        Builtin { name, library, documentation, parameters, least, most, transfers, body }
    }

    #[inline(always)]
    pub fn accepts(&self, count: usize) -> bool {
        self.least <= count && count <= self.most
    }
}

/// A type that one argument is checked against.
pub(crate) trait Argument: Sized {
    /// What a wrong argument is told, such as "a pair".
    const EXPECTED: &'static str;

    fn from_value(value: Value) -> Option<Self>;

    #[inline(always)]
    fn check(value: Value) -> Result<Self> {
        Self::from_value(value).ok_or_else(|| Signal::wrong_type(Self::EXPECTED, value))
    }
}

/// Implements [`Argument`] from a table of types, descriptions and tests.
macro_rules! arguments {
    ($($type:ty, $expected:literal, |$value:ident| $test:expr;)*) => {$(
        impl $crate::builtins::Argument for $type {
            const EXPECTED: &'static str = $expected;

            #[inline(always)]
            fn from_value($value: $crate::value::Value) -> Option<Self> {
                $test
            }
        }
    )*};
}

pub(crate) use arguments;

/// A proper list, with its length.
#[derive(Clone, Copy)]
pub(crate) struct List {
    pub head: Value,
    pub length: usize,
}

#[derive(Clone, Copy)]
pub(crate) struct Procedure(pub Value);

arguments! {
    Value, "a value", |value| Some(value);
    Pair, "a pair", |value| value.as_pair();
    List, "a proper list", |head| head.list_length().map(|length| List { head, length });
    Vector, "a vector", |value| value.as_vector();
    Text, "a string", |value| value.as_text();
    Bytevector, "a bytevector", |value| value.as_bytevector();
    Symbol, "a symbol", |value| value.as_symbol();
    char, "a character", |value| value.as_char();
    bool, "a boolean", |value| value.as_boolean();
    usize, "a small exact non-negative integer", |value| value.as_fixnum()?.try_into().ok();
    u8, "a byte", |value| value.as_fixnum()?.try_into().ok();
    Procedure, "a procedure", |value| value.is_procedure().then_some(Procedure(value));
}

/// A type that takes its share of the arguments.
pub(crate) trait Parameter<'a>: Sized {
    const PRESENCE: Presence;

    fn take(arguments: &mut &'a [Value]) -> Result<Self>;
}

impl<T: Argument> Parameter<'_> for T {
    const PRESENCE: Presence = Presence::Required;

    #[inline(always)]
    fn take(arguments: &mut &[Value]) -> Result<T> {
        T::check(*arguments.split_off_first().expect("the caller counted the arguments"))
    }
}

impl<T: Argument> Parameter<'_> for Option<T> {
    const PRESENCE: Presence = Presence::Optional;

    #[inline(always)]
    fn take(arguments: &mut &[Value]) -> Result<Option<T>> {
        arguments.split_off_first().map(|&value| T::check(value)).transpose()
    }
}

impl<'a> Parameter<'a> for &'a [Value] {
    const PRESENCE: Presence = Presence::Rest;

    #[inline(always)]
    fn take(arguments: &mut &'a [Value]) -> Result<&'a [Value]> {
        Ok(std::mem::take(arguments))
    }
}

/// A type that a builtin can return. `None` is false, and `()` is the unspecified value.
pub(crate) trait Outcome {
    const TRANSFERS: bool = false;

    fn into_result(self, vm: &mut Vm) -> Result<Value>;
}

macro_rules! outcomes {
    ($($($type:ty),+ => |$vm:tt, $it:ident| $value:expr;)*) => {$($(
        impl Outcome for $type {
            #[inline(always)]
            fn into_result(self, $vm: &mut Vm) -> Result<Value> {
                let $it = self;
                Ok($value)
            }
        }
    )+)*};
}

outcomes! {
    Value => |_, value| value;
    Pair, Vector, Text, Bytevector, Symbol, Object => |_, view| view.into();
    () => |_, _nothing| Value::UNSPECIFIED;
    bool => |_, truth| Value::boolean(truth);
    char => |_, c| Value::char(c);
    usize, u8 => |_, n| Value::fixnum(n as i64);
    f64 => |vm, x| vm.heap.flonum(x);
    String => |vm, text| vm.heap.string(&text);
}

impl<T: Outcome> Outcome for Option<T> {
    #[inline(always)]
    fn into_result(self, vm: &mut Vm) -> Result<Value> {
        self.map_or(Ok(Value::FALSE), |outcome| outcome.into_result(vm))
    }
}

impl<T: Outcome> Outcome for Result<T> {
    const TRANSFERS: bool = T::TRANSFERS;

    #[inline(always)]
    fn into_result(self, vm: &mut Vm) -> Result<Value> {
        self?.into_result(vm)
    }
}
