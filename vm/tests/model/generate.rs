//! Seeded programs that mix every control operator.
//!
//! Each program draws its own weights for the productions, so that some are all winders and
//! one-shots and others all prompts and handlers: faults hide in dense mixtures of a few things.

use super::sexp::Sexp;
use fastrand::Rng;

#[derive(Clone, Copy, PartialEq)]
pub enum Dialect {
    Segue,
    /// What R7RS and Chez Scheme both define, in any order of evaluating arguments.
    Portable,
    /// The same without winders, handlers or parameters, where Chez Scheme promotes the same
    /// one-shot continuations and so refuses the same second shots.
    Bare,
}

/// Where an expression stands.
#[derive(Clone, Default)]
struct Context {
    /// About how many more productions it may use.
    size: usize,
    /// Whether its continuation takes any number of values.
    takes_many: bool,
    variables: Vec<String>,
    procedures: Vec<String>,
    /// Each with whether it takes any number of values.
    continuations: Vec<(String, bool)>,
    in_reset: bool,
    in_handler: bool,
    tags: Vec<&'static str>,
}

impl Context {
    /// For a subexpression that gets one of `parts` shares, and is not in tail position.
    fn part(&self, parts: usize) -> Context {
        Context { takes_many: false, ..self.tail(parts) }
    }

    fn tail(&self, parts: usize) -> Context {
        Context { size: self.size.saturating_sub(1) / parts, ..self.clone() }
    }

    fn seeing(mut self, variable: &str) -> Context {
        self.variables.push(variable.into());
        self
    }
}

type Production = fn(&mut Generator, &Context) -> String;

/// Each production, its usual weight, and the narrowest dialect that has it.
const PRODUCTIONS: &[(Production, u32, Dialect)] = {
    use {Dialect::*, Generator as G};
    &[
        (G::primitive, 5, Bare),
        (G::sequence, 5, Bare),
        (G::conditional, 2, Bare),
        (G::binding, 3, Bare),
        (G::assignment, 2, Bare),
        (G::closure, 2, Bare),
        (G::definitions, 1, Bare),
        (G::repetition, 2, Bare),
        (G::recursion, 2, Bare),
        (G::wide_frame, 1, Bare),
        (G::receive, 1, Bare),
        (|g, c| g.capture("call/cc", c), 3, Bare),
        (|g, c| g.capture("call/1cc", c), 5, Bare),
        (G::jump, 6, Bare),
        (G::wind, 4, Portable),
        (G::parameterize, 2, Portable),
        (G::guard, 3, Portable),
        (G::handler, 2, Portable),
        (G::raise, 3, Portable),
        (|g, c| g.capture("call/ec", c), 2, Segue),
        (G::reset_or_shift, 6, Segue),
        (G::prompt_or_abort, 6, Segue),
        (G::redefinition, 1, Segue),
    ]
};

/// Primitives that compile to instructions and that the prelude does not use, with their arities.
const REDEFINABLE: [(&str, usize); 7] =
    [("*", 2), (">", 2), ("abs", 1), ("zero?", 1), ("not", 1), ("null?", 1), ("cadr", 1)];

struct Generator {
    rng: Rng,
    dialect: Dialect,
    /// Each production as often as its weight.
    productions: Vec<Production>,
    names: usize,
}

pub fn program(seed: u64, dialect: Dialect) -> Vec<Sexp> {
    let mut rng = Rng::with_seed(seed);
    let mut productions: Vec<Production> = vec![Generator::sequence, Generator::primitive];
    for &(production, weight, narrowest) in PRODUCTIONS {
        let scale = if narrowest as u8 >= dialect as u8 { [0, 1, 1, 4][rng.usize(..4)] } else { 0 };
        productions.extend((0..weight * scale).map(|_| production));
    }
    let mut generator = Generator { rng, dialect, productions, names: 0 };
    let mut context = Context::default();
    let mut text = String::new();
    for _ in 0..generator.rng.usize(2..=5) {
        context.size = generator.rng.usize(4..60);
        text += &generator.top_level(&mut context);
    }
    Sexp::parse(&text)
}

impl Generator {
    fn one_in(&mut self, n: u32) -> bool {
        self.rng.u32(..n) == 0
    }

    fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.rng.usize(..choices.len())].clone()
    }

    fn name(&mut self, prefix: &str) -> String {
        self.names += 1;
        format!("{prefix}{}", self.names)
    }

    fn top_level(&mut self, context: &mut Context) -> String {
        if self.one_in(5) {
            let (name, x) = (self.name("f"), self.name("x"));
            let body = self.expression(&context.part(2).seeing(&x));
            context.procedures.push(name.clone());
            return format!("(define ({name} {x}) {body})");
        }
        if self.dialect == Dialect::Segue && self.one_in(12) {
            let (name, procedure) = self.replacement(&context.part(4));
            return format!("(define {name} {procedure})");
        }
        let body = self.expression(context);
        let caught = match self.rng.u32(..8) {
            _ if self.dialect == Dialect::Bare => body,
            0 => body,
            1..=2 => format!("(guard (e (#t (list 'caught e))) {body})"),
            _ => format!(
                "(call/cc (lambda (out) (with-exception-handler
                   (lambda (e) (out (list 'caught e))) (lambda () {body}))))"
            ),
        };
        let statuses = if self.dialect == Dialect::Segue { "(statuses)" } else { "" };
        format!("(show {caught}) {statuses}")
    }

    fn expression(&mut self, c: &Context) -> String {
        if c.size == 0 {
            return self.leaf(c);
        }
        let production = self.productions[self.rng.usize(..self.productions.len())];
        production(self, c)
    }

    fn leaf(&mut self, c: &Context) -> String {
        let atom = self.atom(c);
        match self.rng.u32(..14) {
            0..=5 if c.takes_many => self.pick(&["(values)", "(values 1 2 3)"]).into(),
            0..=1 => format!("(show {atom})"),
            2 if !c.procedures.is_empty() => format!("({} {atom})", self.pick(&c.procedures)),
            3 if self.dialect == Dialect::Segue => "(statuses)".into(),
            4..=5 => format!("(throw g{} {atom})", self.rng.u32(..3)),
            6 if !c.continuations.is_empty() => {
                format!("(throw {} {atom})", self.pick(&c.continuations).0)
            }
            7 if self.dialect != Dialect::Bare => format!("(show (p{}))", self.rng.u32(..2)),
            _ => atom,
        }
    }

    fn atom(&mut self, c: &Context) -> String {
        match self.rng.u32(..8) {
            0 => self.pick(&["'a", "'b", "#f", "'()"]).into(),
            1..=5 if !c.variables.is_empty() => self.pick(&c.variables),
            _ => self.rng.i32(-2..10).to_string(),
        }
    }

    fn call(&mut self, operator: &str, operands: Vec<String>) -> String {
        if self.dialect == Dialect::Segue || operands.len() < 2 {
            return format!("({operator} {})", operands.join(" "));
        }
        let names: Vec<String> = operands.iter().map(|_| self.name("t")).collect();
        format!("(let* ({}) ({operator} {}))", bindings(&names, &operands), names.join(" "))
    }

    /// `count` expressions, one of which gets most of the size.
    fn operands(&mut self, c: &Context, count: usize) -> Vec<String> {
        let large = self.rng.usize(..count);
        let share = |index| if index == large { count.min(2) } else { 2 * count - 2 };
        (0..count).map(|index| self.expression(&c.part(share(index)))).collect()
    }

    fn primitive(&mut self, c: &Context) -> String {
        let numeric = [("+", 2), ("+", 2), ("-", 2), ("*", 2), ("<", 2), (">", 2), ("abs", 1)];
        let general = [("cons", 2), ("list", 3), ("show", 1), ("not", 1), ("null?", 1)];
        let is_numeric = self.rng.bool();
        let (name, count) = if is_numeric { self.pick(&numeric) } else { self.pick(&general) };
        let mut operands = self.operands(c, count);
        // Unchecked, an operand is often of the wrong type, which raises from inside an instruction.
        if is_numeric && !(self.dialect == Dialect::Segue && self.one_in(6)) {
            operands.iter_mut().for_each(|it| *it = format!("(num {it})"));
        }
        self.call(name, operands)
    }

    fn sequence(&mut self, c: &Context) -> String {
        format!("(begin {} {})", self.expression(&c.part(2)), self.expression(&c.tail(2)))
    }

    fn conditional(&mut self, c: &Context) -> String {
        let test = self.test(&c.part(3));
        match self.rng.u32(..4) {
            0 => format!("({} {test} {})", self.pick(&["and", "or"]), self.expression(&c.tail(2))),
            _ => format!(
                "(if {test} {} {})",
                self.expression(&c.tail(2)),
                self.expression(&c.tail(2))
            ),
        }
    }

    fn test(&mut self, c: &Context) -> String {
        let value = self.expression(c);
        match self.rng.u32(..8) {
            0 => format!("(zero? (remainder (num {value}) 2))"),
            1 => format!("(> (num {value}) 3)"),
            2 => format!("(not (null? {value}))"),
            3 => format!("(not (pair? {value}))"),
            4 => format!("(number? (cadr (list 0 {value})))"),
            5 => format!("(eq? {value} 'a)"),
            _ => value,
        }
    }

    fn binding(&mut self, c: &Context) -> String {
        let count = self.rng.usize(1..=3);
        let names: Vec<String> = (0..count).map(|_| self.name("x")).collect();
        let values = self.operands(&c.part(2), count);
        let body = self.expression(&names.iter().fold(c.tail(2), |c, name| c.seeing(name)));
        // This shows whether an init that returns again gets new variables.
        let x = self.pick(&names);
        let first = if self.one_in(3) { format!("(show {x}) (set! {x} 'b)") } else { "".into() };
        format!("({} ({}) {first} {body})", self.let_keyword(), bindings(&names, &values))
    }

    fn let_keyword(&mut self) -> &'static str {
        if self.dialect == Dialect::Segue { self.pick(&["let", "let*"]) } else { "let*" }
    }

    fn assignment(&mut self, c: &Context) -> String {
        if c.variables.is_empty() {
            return self.binding(c);
        }
        let (variable, value) = (self.pick(&c.variables), self.expression(&c.part(2)));
        format!("(begin (set! {variable} {value}) {})", self.expression(&c.tail(2)))
    }

    fn closure(&mut self, c: &Context) -> String {
        let (f, x, rest) = (self.name("f"), self.name("x"), self.name("x"));
        let procedure = match self.rng.bool() {
            true => format!("(lambda ({x}) {})", self.expression(&c.part(2).seeing(&x))),
            false => {
                let body = self.expression(&c.part(2).seeing(&x).seeing(&rest));
                format!("(lambda ({x} . {rest}) {body})")
            }
        };
        let mut inner = c.tail(3);
        inner.procedures.push(f.clone());
        let argument = self.expression(&inner.part(1));
        let body = match self.rng.u32(..8) {
            0 => format!("(apply {f} (list {argument}))"),
            1 if self.dialect == Dialect::Segue => format!("({f} {argument} 1 2)"),
            2 => format!("(begin (set! g{} {f}) {argument})", self.rng.u32(..3)),
            3..=4 => format!("({f} {argument})"),
            _ => format!("(begin ({f} {argument}) {})", self.expression(&inner)),
        };
        format!("(let (({f} {procedure})) {body})")
    }

    /// A variable, and two procedures that call each other.
    fn definitions(&mut self, c: &Context) -> String {
        let [x, even, odd, n] = ["x", "f", "f", "n"].map(|prefix| self.name(prefix));
        let (value, inner) = (self.expression(&c.part(4)), c.tail(3).seeing(&x));
        let (last, each) = (self.expression(&inner), self.expression(&inner.part(1)));
        format!(
            "(let () (define ({even} {n}) (if (< {n} 1) {last} ({odd} (- {n} 1))))
                     (define {x} {value})
                     (define ({odd} {n}) {each} ({even} (- {n} 1)))
                     ({even} {}))",
            self.rng.u32(..5)
        )
    }

    fn repetition(&mut self, c: &Context) -> String {
        let [next, i, x] = ["loop", "i", "x"].map(|prefix| self.name(prefix));
        let each = self.expression(&c.part(2).seeing(&x));
        let mut again = self.call(&next, vec![format!("(+ {i} 1)"), each]);
        again = match self.rng.u32(..6) {
            0 => format!("(call/1cc (lambda (k) {again}))"),
            1 => format!("(cons {i} {again})"),
            _ => again,
        };
        let (last, turns) = (self.expression(&c.part(3).seeing(&x)), self.rng.u32(1..5));
        format!("(let {next} (({i} 0) ({x} 0)) (if (< {i} {turns}) {again} {last}))")
    }

    fn recursion(&mut self, c: &Context) -> String {
        let most = self.pick(&[4, 30, 30, 200]);
        format!("(deep {} (lambda () {}))", self.rng.u32(..most), self.expression(&c.part(1)))
    }

    /// More live slots than the machine keeps free at every call.
    fn wide_frame(&mut self, c: &Context) -> String {
        let most = self.pick(&[30, 30, 80]);
        let count = self.rng.usize(20..most);
        let mut values: Vec<String> = (0..count).map(|_| self.atom(c)).collect();
        values[self.rng.usize(..count)] = "(cons 1 2)".into();
        values[self.rng.usize(..count)] = self.expression(&c.part(2));
        let names: Vec<String> = (0..count).map(|_| self.name("x")).collect();
        let inner = self.expression(&c.part(2).seeing(&names[count - 1]));
        let body = format!("(let ((y {inner})) (show (list y {})) y)", names.join(" "));
        match self.rng.u32(..3) {
            0 => format!("({} ({}) {body})", self.let_keyword(), bindings(&names, &values)),
            1 => format!(
                "(let ((f (lambda ({}) {body}))) {})",
                names.join(" "),
                self.call("f", values)
            ),
            _ => format!(
                "(apply (lambda ({}) {body}) {})",
                names.join(" "),
                self.call("list", values)
            ),
        }
    }

    fn receive(&mut self, c: &Context) -> String {
        let producer = self.expression(&Context { takes_many: true, ..c.part(2) });
        let x = self.name("x");
        let consumer = self.expression(&c.tail(2).seeing(&x));
        format!("(call-with-values (lambda () {producer}) (lambda {x} (show {x}) {consumer}))")
    }

    /// A body in which `k` is a continuation, often kept for later.
    fn receiving(&mut self, k: &str, takes_many: bool, mut c: Context) -> String {
        let mut body = String::new();
        if self.dialect == Dialect::Segue && !self.one_in(4) {
            body += &format!("(keep {k}) ");
        }
        if self.rng.bool() {
            body += &format!("(set! g{} {k}) ", self.rng.u32(..3));
        }
        c.continuations.push((k.into(), takes_many));
        body + &self.expression(&c)
    }

    /// The same for a slice, which is mostly resumed at once.
    fn resuming(&mut self, k: &str, c: &Context) -> String {
        let body = self.receiving(k, false, c.part(1));
        match self.rng.u32(..6) {
            0..=1 => format!("({k} (let () {body}))"),
            2 => format!("(show ({k} 1)) {body}"),
            3 => format!("(list (let () {body}) ({k} 2))"),
            _ => body,
        }
    }

    fn capture(&mut self, operator: &str, c: &Context) -> String {
        let k = self.name("k");
        format!("({operator} (lambda ({k}) {}))", self.receiving(&k, c.takes_many, c.tail(1)))
    }

    fn jump(&mut self, c: &Context) -> String {
        let value = self.expression(&c.part(1));
        if c.continuations.is_empty() || self.one_in(3) {
            return format!("(let ((y {value})) (throw g{} y))", self.rng.u32(..3));
        }
        match self.pick(&c.continuations) {
            (k, true) => format!("({k} {value} 5)"),
            (k, false) => format!("({k} {value})"),
        }
    }

    /// R7RS leaves a jump into or out of a winder unspecified.
    fn winder(&mut self, label: &str, c: &Context) -> String {
        let jumps = self.dialect == Dialect::Segue && self.one_in(3);
        let rest = if jumps { self.expression(&c.part(4)) } else { "(show (p0))".into() };
        format!("(lambda () (show '{label}) {rest})")
    }

    fn wind(&mut self, c: &Context) -> String {
        let label = self.name("");
        let [before, after] = ["in", "out"].map(|way| self.winder(&format!("{way}{label}"), c));
        format!("(dynamic-wind {before} (lambda () {}) {after})", self.expression(&c.tail(1)))
    }

    fn parameterize(&mut self, c: &Context) -> String {
        let (p, value) = (self.rng.u32(..2), self.expression(&c.part(5)));
        let body = self.expression(&c.tail(1));
        match self.rng.u32(..5) {
            0 => format!("(begin (p{p} {value}) {body})"),
            _ => format!("(parameterize ((p{p} {value})) {body})"),
        }
    }

    fn guard(&mut self, c: &Context) -> String {
        let e = self.name("e");
        let mut clauses = String::new();
        for _ in 0..self.rng.u32(1..3) {
            let test = match self.rng.u32(..5) {
                0 => format!("(symbol? (show {e}))"),
                1 => format!("(begin (show (p0)) (number? {e}))"),
                2 => format!("(show {e})"),
                _ => self.test(&c.part(4).seeing(&e)),
            };
            clauses += &format!("({test} {})", self.expression(&c.tail(5).seeing(&e)));
        }
        let body = self.expression(&Context { in_handler: true, ..c.tail(1) });
        format!("(guard ({e} {clauses}) {body})")
    }

    fn handler(&mut self, c: &Context) -> String {
        let e = self.name("e");
        let handler = self.expression(&c.part(3).seeing(&e));
        let body = self.expression(&Context { in_handler: true, ..c.tail(1) });
        format!("(with-exception-handler (lambda ({e}) (show {e}) {handler}) (lambda () {body}))")
    }

    fn raise(&mut self, c: &Context) -> String {
        if !c.in_handler && !self.one_in(6) {
            return if self.rng.bool() { self.guard(c) } else { self.handler(c) };
        }
        let value = self.expression(&c.part(1));
        match self.rng.u32(..8) {
            0 if self.dialect == Dialect::Segue => format!("(begin {value} (error 'oops))"),
            1 => format!("(car (num {value}))"),
            2..=3 => format!("(raise {value})"),
            _ => format!("(raise-continuable {value})"),
        }
    }

    fn reset_or_shift(&mut self, c: &Context) -> String {
        if self.one_in(if c.in_reset { 4 } else { 1 }) && !self.one_in(15) {
            let body = self.expression(&Context { in_reset: true, ..c.part(1) });
            return format!("({} {body})", self.pick(&["reset", "prompt"]));
        }
        let k = self.name("k");
        format!("({} {k} {})", self.pick(&["shift", "control"]), self.resuming(&k, c))
    }

    fn prompt_or_abort(&mut self, c: &Context) -> String {
        let any_tag = self.pick(&["'a", "'b"]);
        if self.one_in(if c.tags.is_empty() { 1 } else { 4 }) && !self.one_in(15) {
            let (k, x, mut inner) = (self.name("k"), self.name("x"), c.part(1));
            inner.tags.push(any_tag);
            let (body, handler) =
                (self.expression(&inner), self.resuming(&k, &c.part(4).seeing(&x)));
            return format!(
                "(call-with-prompt {any_tag} (lambda () {body}) (lambda ({k} {x}) {handler}))"
            );
        }
        let tag = if c.tags.is_empty() { any_tag } else { self.pick(&c.tags) };
        let operator =
            self.pick(&["abort-to-prompt", "%suspend", "%suspend", "%suspend-multi-shot"]);
        format!("({operator} {tag} {})", self.expression(&c.part(1)))
    }

    /// A primitive's name, and a procedure that does something first and then the same.
    fn replacement(&mut self, c: &Context) -> (&'static str, String) {
        let (name, count) = self.pick(&REDEFINABLE);
        let (parameters, first) = (["a", "b"][..count].join(" "), self.expression(c));
        let procedure = format!("(lambda ({parameters}) (show 'own) {first} (old {parameters}))");
        (name, format!("(let ((old {name})) {procedure})"))
    }

    fn redefinition(&mut self, c: &Context) -> String {
        let (name, procedure) = self.replacement(&c.part(10));
        format!("(begin (set! {name} {procedure}) {})", self.expression(&c.tail(1)))
    }
}

fn bindings(names: &[String], values: &[String]) -> String {
    names.iter().zip(values).map(|(name, value)| format!("({name} {value})")).collect()
}
