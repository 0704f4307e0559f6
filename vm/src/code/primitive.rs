//! The builtins that compile to instructions.
//!
//! An instruction handles the common case. For any other it calls the builtin that it stands for,
//! so the two cannot disagree on a result or an error.

macro_rules! primitives {
    ($($variant:ident = $name:literal,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(crate) enum Primitive { $($variant,)* }

        impl Primitive {
            /// Each primitive with the name of its builtin, in the order of the variants.
            pub const ALL: &[(Primitive, &str)] = &[$((Primitive::$variant, $name),)*];
        }
    };
}

primitives! {
    Add = "+", Subtract = "-", Multiply = "*", Divide = "/",
    Quotient = "quotient", Remainder = "remainder", Modulo = "modulo", Abs = "abs",
    Equal = "=", Less = "<", Greater = ">", AtMost = "<=", AtLeast = ">=", IsZero = "zero?",
    Cons = "cons", Car = "car", Cdr = "cdr", Cadr = "cadr", Cddr = "cddr",
    SetCar = "set-car!", SetCdr = "set-cdr!",
    VectorLength = "vector-length", VectorRef = "vector-ref", VectorSet = "vector-set!",
    StringRef = "string-ref", CharEqual = "char=?",
    Not = "not", Eq = "eq?", Eqv = "eqv?", IsNull = "null?", IsPair = "pair?", IsSymbol = "symbol?",
    IsVector = "vector?", IsString = "string?",
    IsRecord = "%record?", FieldRef = "%record-ref", FieldSet = "%record-set!",
    FirstValue = "%first-value",
}
