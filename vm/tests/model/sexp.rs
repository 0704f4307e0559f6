//! The text of a generated program, as a tree that shares no code with Segue's reader.

use std::fmt;
use std::rc::Rc;

#[derive(Clone, PartialEq)]
pub enum Sexp {
    Integer(i64),
    Symbol(Rc<str>),
    List(Rc<[Sexp]>),
}

impl Sexp {
    /// The forms of `text`, which has only lists, integers, symbols, quotes and comments.
    pub fn parse(text: &str) -> Vec<Sexp> {
        let code = text.lines().map(|line| line.split(';').next().unwrap_or(""));
        let spaced = code.collect::<Vec<_>>().join(" ").replace('(', " ( ").replace(')', " ) ");
        let spaced = spaced.replace('\'', " ' ");
        let mut tokens = spaced.split_whitespace();
        std::iter::from_fn(|| Sexp::next(&mut tokens)).collect()
    }

    fn next<'a>(tokens: &mut impl Iterator<Item = &'a str>) -> Option<Sexp> {
        Some(match tokens.next()? {
            ")" => return None,
            "(" => Sexp::List(std::iter::from_fn(|| Sexp::next(tokens)).collect()),
            "'" => Sexp::List([Sexp::Symbol("quote".into()), Sexp::next(tokens)?].into()),
            atom => atom.parse().map_or_else(|_| Sexp::Symbol(atom.into()), Sexp::Integer),
        })
    }

    pub fn name(&self) -> Option<&Rc<str>> {
        if let Sexp::Symbol(name) = self { Some(name) } else { None }
    }

    pub fn items(&self) -> Option<&[Sexp]> {
        if let Sexp::List(items) = self { Some(items) } else { None }
    }

    /// The operands, if this is a list that starts with `keyword`.
    pub fn operands_of(&self, keyword: &str) -> Option<&[Sexp]> {
        let (head, operands) = self.items()?.split_first()?;
        (&**head.name()? == keyword).then_some(operands)
    }
}

impl fmt::Display for Sexp {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Sexp::Integer(n) => write!(f, "{n}"),
            Sexp::Symbol(name) => f.write_str(name),
            Sexp::List(items) => write!(f, "({})", join(items, " ")),
        }
    }
}

pub fn join(forms: &[Sexp], separator: &str) -> String {
    forms.iter().map(Sexp::to_string).collect::<Vec<_>>().join(separator)
}
