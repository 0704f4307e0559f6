//! Core forms as Scheme text again, to show what a form expanded into.

use crate::datum::{Datum, Node};
use crate::expand::with_stack;
use crate::ir::{Clause, ExprId, ExprKind, GlobalId, LocalId, Unit};
use crate::{Frontend, Name};
use rustc_hash::FxHashMap;

impl Frontend {
    /// The form `expr` of `unit` in core Scheme. Local variables that share a name with another
    /// variable in it are told apart by a number, as in `x.1`.
    pub fn expansion(&self, unit: &Unit, expr: ExprId) -> Datum {
        let mut printer = Printer {
            frontend: self,
            unit,
            nodes: Vec::new(),
            names: FxHashMap::default(),
            uses: FxHashMap::default(),
        };
        for expr in &unit.exprs {
            if let ExprKind::Global(global) | ExprKind::Imported { own: global, .. } = expr.kind {
                printer.uses.insert(self.global(global).name.clone(), 1);
            }
        }
        printer.expr(expr);
        Datum(printer.nodes.into())
    }
}

struct Printer<'a> {
    frontend: &'a Frontend,
    unit: &'a Unit,
    nodes: Vec<Node>,
    names: FxHashMap<LocalId, Name>,
    /// How many variables have taken each name.
    uses: FxHashMap<Name, u32>,
}

impl Printer<'_> {
    fn form(&mut self, keyword: &str, operands: usize) {
        self.nodes.extend([Node::List(operands as u32 + 1), Node::Symbol(Name::new(keyword))]);
    }

    fn global(&mut self, global: GlobalId) {
        self.nodes.push(Node::Symbol(self.frontend.global(global).name.clone()));
    }

    fn local(&mut self, local: LocalId) {
        let name = self.names.entry(local).or_insert_with(|| {
            let name = &self.unit[local].name;
            let uses = self.uses.entry(name.clone()).or_default();
            *uses += 1;
            if *uses == 1 { name.clone() } else { Name::new(&format!("{name}.{}", *uses - 1)) }
        });
        self.nodes.push(Node::Symbol(name.clone()));
    }

    fn clause(&mut self, clause: &Clause) {
        let count = clause.required.len() as u32;
        match clause.rest {
            None => self.nodes.push(Node::List(count)),
            Some(_) if count > 0 => self.nodes.push(Node::DottedList(count)),
            Some(_) => {}
        }
        clause.required.iter().chain(&clause.rest).for_each(|&local| self.local(local));
        self.expr(clause.body);
    }

    fn binding_form(&mut self, keyword: &str, bindings: &[(LocalId, ExprId)], body: ExprId) {
        self.form(keyword, 2);
        self.nodes.push(Node::List(bindings.len() as u32));
        for &(local, value) in bindings {
            self.nodes.push(Node::List(2));
            self.local(local);
            self.expr(value);
        }
        self.expr(body);
    }

    fn expr(&mut self, id: ExprId) {
        with_stack(|| self.kind(&self.unit[id].kind));
    }

    fn kind(&mut self, kind: &ExprKind) {
        match kind {
            ExprKind::Constant(datum) => {
                if matches!(
                    datum.0[0],
                    Node::Symbol(_) | Node::List(_) | Node::DottedList(_) | Node::Label(_)
                ) {
                    self.form("quote", 1);
                }
                self.nodes.extend_from_slice(&datum.0);
            }
            ExprKind::Unspecified => self.form("void", 0),
            ExprKind::Local(local) => self.local(*local),
            ExprKind::Global(global) | ExprKind::Imported { own: global, .. } => {
                self.global(*global)
            }
            ExprKind::SetLocal(local, _) => {
                self.form("set!", 2);
                self.local(*local);
            }
            ExprKind::SetGlobal(global, _) | ExprKind::Define(global, _) => {
                self.form(if matches!(kind, ExprKind::Define(..)) { "define" } else { "set!" }, 2);
                self.global(*global);
            }
            ExprKind::If(..) => self.form("if", 3),
            ExprKind::Sequence(forms) => self.form("begin", forms.len()),
            ExprKind::Invalid(forms) => self.form("invalid", forms.len()),
            ExprKind::Call(_, operands) => self.nodes.push(Node::List(operands.len() as u32 + 1)),
            ExprKind::Let { bindings, sequential, body } => {
                return self.binding_form(
                    if *sequential { "let*" } else { "let" },
                    bindings,
                    *body,
                );
            }
            ExprKind::Letrec { bindings, body } => {
                return self.binding_form("letrec*", bindings, *body);
            }
            ExprKind::Lambda(lambda) => {
                if let [only] = &lambda.clauses[..] {
                    self.form("lambda", 2);
                    return self.clause(only);
                }
                self.form("case-lambda", lambda.clauses.len());
                for clause in &lambda.clauses {
                    self.nodes.push(Node::List(2));
                    self.clause(clause);
                }
                return;
            }
        }
        kind.for_each_child(|child| self.expr(child));
    }
}

impl Datum {
    /// Writes it as code is laid out, in lines of about `width` characters.
    pub fn pretty(&self, width: usize) -> String {
        let mut layout =
            Layout { nodes: &self.0, ends: vec![0; self.0.len()], width, text: String::new() };
        for (at, node) in self.0.iter().enumerate().rev() {
            layout.ends[at] = (0..node.parts()).fold(at + 1, |next, _| layout.ends[next]);
        }
        layout.write(0, 0);
        layout.text
    }
}

struct Layout<'a> {
    nodes: &'a [Node],
    /// Where the datum that starts at each node ends.
    ends: Vec<usize>,
    width: usize,
    text: String,
}

impl Layout<'_> {
    /// Each level indents further and the width bounds that, so the recursion is shallow.
    fn write(&mut self, at: usize, column: usize) {
        let nodes = &self.nodes[at..self.ends[at]];
        let can_break = matches!(nodes[0], Node::List(1..)) && column < self.width;
        if !can_break || nodes.len() <= self.width {
            let flat = Datum(nodes.into()).to_string();
            if !can_break || column + flat.chars().count() <= self.width {
                return self.text.push_str(&flat);
            }
        }
        self.text.push('(');
        self.write(at + 1, column + 1);
        let (mut next, mut indent) = (self.ends[at + 1], column + 1);
        if let (Node::Symbol(head), true) = (&nodes[1], next < self.ends[at]) {
            let beside = column + head.as_str().chars().count() + 2;
            let has_body = ["let", "def", "lambda", "when", "unless", "case"]
                .iter()
                .any(|it| head.as_str().starts_with(it));
            indent = if has_body { column + 2 } else { beside };
            self.text.push(' ');
            self.write(next, beside);
            next = self.ends[next];
        }
        while next < self.ends[at] {
            self.text.push('\n');
            self.text.extend(std::iter::repeat_n(' ', indent));
            self.write(next, indent);
            next = self.ends[next];
        }
        self.text.push(')');
    }
}
