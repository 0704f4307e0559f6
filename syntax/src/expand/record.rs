//! `define-record-type`, in the shapes of R7RS and of R6RS.

use super::body::{Initializer, Item, Variable};
use super::{Destination, Expanded, Expander, Use};
use crate::Name;
use crate::datum::{Datum, Node};
use crate::hygiene::Identifier;
use crate::index::DefinitionKind;
use crate::ir::{ExprId, ExprKind};
use crate::tree::{Kind, Place, Syntax};

pub(super) struct Record {
    name: Identifier,
    fields: Vec<Identifier>,
    /// What it defines, each with its identifier.
    members: Vec<(Syntax, Member)>,
    /// R6RS's procedure from the plain constructor to the one that is defined.
    protocol: Option<Syntax>,
}

/// Fields are given by position.
enum Member {
    Type,
    Constructor(Vec<usize>),
    Predicate,
    Accessor(usize),
    Modifier(usize),
}

const R6RS_CLAUSES: [&str; 7] =
    ["fields", "protocol", "nongenerative", "sealed", "opaque", "parent", "parent-rtd"];

impl Expander<'_> {
    /// The first variable is a hidden one for the type, which the program cannot redefine.
    pub(super) fn scan_record(
        &mut self,
        it: Use,
        to: Destination,
        variables: &mut Vec<Variable>,
    ) -> Expanded<Record> {
        let [header, clauses @ ..] = it.operands else { return it.malformed(self) };
        let name = header.parts().first().unwrap_or(header);
        let mut record = Record {
            name: self.name_to_bind(name)?.clone(),
            fields: Vec::new(),
            members: Vec::new(),
            protocol: None,
        };
        let is_r6rs =
            |clause: &Syntax| clause.tagged().is_some_and(|it| R6RS_CLAUSES.contains(&it.0));
        if clauses.iter().all(is_r6rs) {
            self.r6rs_record(&mut record, header, clauses)?;
        } else {
            self.r7rs_record(&mut record, it)?;
        }
        if record.members.iter().all(|(member, _)| member.identifier() != Some(&record.name)) {
            record.members.insert(0, (name.clone(), Member::Type));
        }
        variables.push(match to {
            Destination::Body(_) => {
                Variable::Local(self.add_local(record.name.name.clone(), name.place.hidden()))
            }
            Destination::Top(top) => {
                let id = self.frontend.add_global(&record.name.name, Some(top));
                let global = &mut self.frontend.globals[id.0];
                (global.defined, global.synthetic) = (true, true);
                Variable::Global(id)
            }
        });
        for (name, member) in &record.members {
            let kind = match member {
                Member::Type => DefinitionKind::RecordType,
                _ => DefinitionKind::RecordProcedure,
            };
            variables.push(self.declare(name, kind, it.form, to)?);
        }
        Ok(record)
    }

    fn add_field(&mut self, record: &mut Record, name: &Syntax) -> Expanded<usize> {
        let identifier = self.name_to_bind(name)?;
        if record.fields.contains(identifier) {
            self.report(
                "duplicate",
                name.place,
                format!("there are two fields named `{}`", identifier.name),
            );
        }
        record.fields.push(identifier.clone());
        Ok(record.fields.len() - 1)
    }

    fn r7rs_record(&mut self, record: &mut Record, it: Use) -> Expanded<()> {
        let [header, constructor, predicate, fields @ ..] = it.operands else {
            return it.malformed(self);
        };
        if header.parts().len() > 1 {
            return self.fail(header.place, "record types cannot have parents in Segue");
        }
        let is_false = |form: &Syntax| form.atom() == Some(&Node::Boolean(false));
        if !is_false(predicate) {
            record.members.push((predicate.clone(), Member::Predicate));
        }
        for field in fields {
            let parts = field.list().unwrap_or(std::slice::from_ref(field));
            if !(1..=3).contains(&parts.len()) {
                return self.expected("a field such as `(name accessor modifier)`", field);
            }
            let position = self.add_field(record, &parts[0])?;
            let procedures = [Member::Accessor(position), Member::Modifier(position)];
            record.members.extend(parts[1..].iter().cloned().zip(procedures));
        }
        let (name, positions) = match constructor.list() {
            _ if is_false(constructor) => return Ok(()),
            Some([name, parameters @ ..]) => (name, self.field_positions(record, parameters)),
            _ => (constructor, (0..record.fields.len()).collect()),
        };
        record.members.insert(0, (name.clone(), Member::Constructor(positions)));
        Ok(())
    }

    fn field_positions(&mut self, record: &Record, names: &[Syntax]) -> Vec<usize> {
        let mut positions = Vec::new();
        for name in names {
            match record.fields.iter().position(|field| Some(field) == name.identifier()) {
                Some(position) if positions.contains(&position) => self.duplicate(name, None),
                Some(position) => positions.push(position),
                None => {
                    let message =
                        format!("`{}` is not a field of `{}`", name.excerpt(), record.name.name);
                    self.error(name.place, message);
                }
            }
        }
        positions
    }

    fn r6rs_record(
        &mut self,
        record: &mut Record,
        header: &Syntax,
        clauses: &[Syntax],
    ) -> Expanded<()> {
        let Identifier { name, marks } = record.name.clone();
        let derived = |text: String, from: &Syntax| {
            let identifier = Identifier { name: Name::new(&text), marks: marks.clone() };
            Syntax::new(Kind::Identifier(identifier), from.place)
        };
        for clause in clauses {
            match clause.tagged() {
                Some(("fields", fields)) => {
                    for field in fields {
                        let (mutable, field, names) = match field.tagged() {
                            Some(("mutable", [field, names @ ..])) if names.len() <= 2 => {
                                (true, field, names)
                            }
                            Some(("immutable", [field, names @ ..])) if names.len() <= 1 => {
                                (false, field, names)
                            }
                            _ => (false, field, &[][..]),
                        };
                        let position = self.add_field(record, field)?;
                        let stem = format!("{name}-{}", record.fields[position].name);
                        let given = |index: usize, text| {
                            names.get(index).cloned().unwrap_or_else(|| derived(text, field))
                        };
                        record.members.push((given(0, stem.clone()), Member::Accessor(position)));
                        if mutable {
                            record
                                .members
                                .push((given(1, stem + "-set!"), Member::Modifier(position)));
                        }
                    }
                }
                Some(("protocol", [protocol])) => record.protocol = Some(protocol.clone()),
                Some(("protocol", _)) => return self.expected("`(protocol procedure)`", clause),
                Some(("parent" | "parent-rtd", _)) => {
                    self.error(clause.place, "record types cannot have parents in Segue");
                }
                _ => {}
            }
        }
        let (constructor, predicate) = match header.list() {
            Some([_, constructor, predicate]) => (constructor.clone(), predicate.clone()),
            Some(_) => return self.expected("a name or `(name constructor predicate)`", header),
            None => (derived(format!("make-{name}"), header), derived(format!("{name}?"), header)),
        };
        // The constructor comes last, so that a protocol can call the others.
        record.members.insert(0, (predicate, Member::Predicate));
        record.members.push((constructor, Member::Constructor((0..record.fields.len()).collect())));
        Ok(())
    }

    pub(super) fn initialize_record(
        &mut self,
        record: &Record,
        item: &Item,
        steps: &mut Vec<Initializer>,
    ) {
        let (place, kind) = (item.form.place.hidden(), item.variables[0]);
        let fields = record.fields.iter().map(|field| Node::Symbol(field.name.clone()));
        let fields = std::iter::once(Node::List(record.fields.len() as u32)).chain(fields);
        let operands = vec![
            self.constant(Node::Symbol(record.name.name.clone()), place),
            self.emit(ExprKind::Constant(Datum(fields.collect())), place),
        ];
        steps.push((Some(kind), self.call_runtime("%make-record-type", operands, place)));
        for ((name, member), &variable) in record.members.iter().zip(&item.variables[1..]) {
            let (place, name) = (name.place.hidden(), Name::new(name.name().unwrap_or_default()));
            let value = self.record_member(record, member, &name, kind, place);
            let mut value = self.named(value, &name);
            if let (Member::Constructor(_), Some(protocol)) = (member, &record.protocol) {
                let protocol = self.expr(protocol, item.env);
                value = self.emit(ExprKind::Call(protocol, vec![value]), place);
            }
            steps.push((Some(variable), value));
        }
    }

    fn record_member(
        &mut self,
        record: &Record,
        member: &Member,
        name: &Name,
        kind: Variable,
        place: Place,
    ) -> ExprId {
        let kind = match kind {
            Variable::Local(local) => self.local(local, place),
            Variable::Global(global) => self.emit(ExprKind::Global(global), place),
        };
        let parameters = match member {
            Member::Type => return kind,
            Member::Constructor(given) => {
                given.iter().map(|&it| record.fields[it].name.as_str()).collect()
            }
            Member::Predicate => vec!["object"],
            Member::Accessor(_) => vec![record.name.name.as_str()],
            Member::Modifier(_) => vec![record.name.name.as_str(), "value"],
        };
        let required: Vec<_> =
            parameters.into_iter().map(|name| self.temporary(name, place)).collect();
        let given: Vec<_> = required.iter().map(|&local| self.local(local, place)).collect();
        let (operator, operands) = match member {
            Member::Constructor(positions) => {
                let value = |field| match positions.iter().position(|&it| it == field) {
                    Some(parameter) => given[parameter],
                    None => self.boolean(false, place),
                };
                (
                    "%record",
                    std::iter::once(kind).chain((0..record.fields.len()).map(value)).collect(),
                )
            }
            Member::Type | Member::Predicate => ("%record?", vec![given[0], kind]),
            Member::Accessor(field) | Member::Modifier(field) => {
                let mut operands = vec![given[0], kind, self.integer(*field, place)];
                operands.extend(given.get(1));
                operands.push(self.constant(Node::Symbol(name.clone()), place));
                (if given.len() == 1 { "%record-ref" } else { "%record-set!" }, operands)
            }
        };
        let body = self.call_runtime(operator, operands, place);
        self.fixed_procedure(required, body, place)
    }
}
