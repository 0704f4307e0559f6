//! `define-record-type`, in the shapes of R7RS and of R6RS.

use super::body::{Initializer, Item, Variable};
use super::{Destination, Expanded, Expander, Use};
use crate::datum::{Datum, Node};
use crate::hygiene::{Env, Identifier};
use crate::index::DefinitionKind;
use crate::ir::{ExprId, ExprKind};
use crate::tree::{Provenance, Syntax};
use crate::{Keyword, Name};

/// The bundled library that serves types with a parent or a uid.
const LIBRARY: &str = "segue internal records";

pub(super) struct RecordDefinition {
    pub name: Identifier,
    /// Those that it does not inherit.
    pub fields: Vec<Identifier>,
    /// What it defines, each with its identifier.
    pub members: Vec<(Syntax, Member)>,
    /// R6RS's procedure from the plain constructor to the one that is defined.
    pub protocol: Option<Syntax>,
    pub parent: Option<Parent>,
    /// Whether each field is mutable. This is `None` for the R7RS syntax, which also has no uid and
    /// cannot be sealed or opaque.
    pub mutability: Option<Vec<bool>>,
    pub uid: Option<Name>,
    pub is_sealed: bool,
    pub is_opaque: bool,
}

pub(super) struct Parent {
    pub kind: Syntax,
    /// How to construct it, if not as its own definition says.
    pub descriptor: Option<Syntax>,
}

/// Fields are given by position.
pub(super) enum Member {
    Type,
    Constructor(Vec<usize>),
    /// SRFI 131's constructor for a type with a parent: of the fields with these names, or of all.
    ConstructorOf(Option<Vec<Name>>),
    Predicate,
    Accessor(usize),
    Modifier(usize),
}

impl Expander<'_> {
    /// The first variable is a hidden one for the type, which the program cannot redefine.
    pub(super) fn scan_record(
        &mut self,
        it: Use,
        to: Destination,
        variables: &mut Vec<Variable>,
    ) -> Expanded<RecordDefinition> {
        let [header, clauses @ ..] = it.operands else { return it.malformed(self) };
        let name = header.parts().first().unwrap_or(header);
        let mut record = RecordDefinition {
            name: self.name_to_bind(name)?.clone(),
            fields: Vec::new(),
            members: Vec::new(),
            protocol: None,
            parent: None,
            mutability: None,
            uid: None,
            is_sealed: false,
            is_opaque: false,
        };
        let is_r6rs = |clause| {
            self.record_clause(clause, it.env)
                .is_some_and(|it| !matches!(it.0, Keyword::Mutable | Keyword::Immutable))
        };
        if clauses.iter().all(is_r6rs) {
            self.r6rs_record(&mut record, header, clauses, it.env)?;
        } else {
            self.r7rs_record(&mut record, it)?;
        }
        if record.members.iter().all(|(member, _)| member.identifier() != Some(&record.name)) {
            record.members.insert(0, (name.clone(), Member::Type));
        }
        variables.push(match to {
            Destination::Body(_) => {
                Variable::Local(self.add_local(record.name.name.clone(), name.place.as_synthetic()))
            }
            Destination::Top(top) | Destination::Meta(Env { top, .. }) => {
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

    pub(super) fn add_field(
        &mut self,
        record: &mut RecordDefinition,
        name: &Syntax,
    ) -> Expanded<usize> {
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

    fn r7rs_record(&mut self, record: &mut RecordDefinition, it: Use) -> Expanded<()> {
        let [header, constructor, predicate, fields @ ..] = it.operands else {
            return it.malformed(self);
        };
        let is_false = |form: &Syntax| form.atom() == Some(&Node::Boolean(false));
        record.parent = match header.parts() {
            [_, parent] if !is_false(parent) => {
                Some(Parent { kind: parent.clone(), descriptor: None })
            }
            [_, _, _, ..] => return self.expected("a name or `(name parent)`", header),
            _ => None,
        };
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
        let (name, member) = match (constructor.list(), &record.parent) {
            _ if is_false(constructor) => return Ok(()),
            (Some([name, parameters @ ..]), None) => {
                (name, Member::Constructor(self.field_positions(record, parameters)))
            }
            (_, None) => (constructor, Member::Constructor((0..record.fields.len()).collect())),
            (Some([name, parameters @ ..]), Some(_)) => {
                let names = parameters.iter().map(|it| Ok(self.name_to_bind(it)?.name.clone()));
                (name, Member::ConstructorOf(Some(names.collect::<Expanded<_>>()?)))
            }
            (_, Some(_)) => (constructor, Member::ConstructorOf(None)),
        };
        record.members.insert(0, (name.clone(), member));
        Ok(())
    }

    fn field_positions(&mut self, record: &RecordDefinition, names: &[Syntax]) -> Vec<usize> {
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

    pub(super) fn initialize_record(
        &mut self,
        record: &RecordDefinition,
        item: &Item,
        steps: &mut Vec<Initializer>,
    ) {
        let kind = item.variables[0];
        steps.push((Some(kind), self.record_type(record, item)));
        for ((name, member), &variable) in record.members.iter().zip(&item.variables[1..]) {
            let (place, name) =
                (name.place.as_synthetic(), Name::new(name.name().unwrap_or_default()));
            let value = match (member, &record.parent) {
                (Member::Constructor(_) | Member::ConstructorOf(_), Some(parent)) => {
                    let who = self.constant(Node::Symbol(name), place);
                    let operands = vec![who, self.variable_value(kind, place)];
                    self.extending_constructor(record, member, parent, operands, item)
                }
                _ => {
                    let value = self.record_member(record, member, &name, kind, place);
                    let value = self.named(value, &name);
                    match (member, &record.protocol) {
                        (Member::Constructor(_), Some(protocol)) => {
                            let operands = vec![
                                self.variable_value(kind, place),
                                self.expr(protocol, item.env),
                            ];
                            let protocol = self.call_runtime("%record-protocol!", operands, place);
                            self.emit(ExprKind::Call(protocol, vec![value]), place)
                        }
                        _ => value,
                    }
                }
            };
            steps.push((Some(variable), value));
        }
    }

    fn list_constant(
        &mut self,
        items: impl ExactSizeIterator<Item = Node>,
        place: Provenance,
    ) -> ExprId {
        let nodes = std::iter::once(Node::List(items.len() as u32)).chain(items);
        self.emit(ExprKind::Constant(Datum(nodes.collect())), place.as_synthetic())
    }

    fn variable_value(&mut self, variable: Variable, place: Provenance) -> ExprId {
        match variable {
            Variable::Local(local) => self.local(local, place),
            Variable::Global(global) => self.emit(ExprKind::Global(global), place),
        }
    }

    fn record_type(&mut self, record: &RecordDefinition, item: &Item) -> ExprId {
        let place = item.form.place.as_synthetic();
        let fields = record.fields.iter().map(|field| Node::Symbol(field.name.clone()));
        let mut operands = vec![
            self.constant(Node::Symbol(record.name.name.clone()), place),
            self.list_constant(fields, place),
        ];
        if let Some(parent) = &record.parent {
            operands.push(self.expr(&parent.kind, item.env));
        }
        if let Some(mutability) = &record.mutability {
            operands.extend(record.parent.is_none().then(|| self.boolean(false, place)));
            operands.extend([
                self.constant(record.uid.clone().map_or(Node::Boolean(false), Node::Symbol), place),
                self.boolean(record.is_sealed, place),
                self.boolean(record.is_opaque, place),
                self.list_constant(mutability.iter().map(|&it| Node::Boolean(it)), place),
            ]);
        }
        // Guile's `equal?` compares records by their fields. That is the last of seven options.
        if self.frontend.is_guile(item.env.top) {
            operands.resize_with(2 + 6, || self.boolean(false, place));
            operands.push(self.boolean(true, place));
        }
        let kind = self.call_runtime("%make-record-type", operands, place);
        match record.uid {
            Some(_) => self.call_bundled(LIBRARY, "nongenerative-type", vec![kind], place),
            None => kind,
        }
    }

    /// The fields of a parent are known only when the program runs, so a library makes the
    /// constructor. `operands` are its name and its type.
    fn extending_constructor(
        &mut self,
        record: &RecordDefinition,
        member: &Member,
        parent: &Parent,
        mut operands: Vec<ExprId>,
        item: &Item,
    ) -> ExprId {
        let place = item.form.place.as_synthetic();
        if let Member::ConstructorOf(names) = member {
            operands.push(match names {
                Some(names) => self.list_constant(names.iter().cloned().map(Node::Symbol), place),
                None => self.boolean(false, place),
            });
            return self.call_bundled(LIBRARY, "constructor-by-names", operands, place);
        }
        for (given, default) in [(&parent.descriptor, true), (&record.protocol, false)] {
            operands.push(match given {
                Some(given) => self.expr(given, item.env),
                None => self.boolean(default, place),
            });
        }
        self.call_bundled(LIBRARY, "declare-constructor", operands, place)
    }

    fn record_member(
        &mut self,
        record: &RecordDefinition,
        member: &Member,
        name: &Name,
        kind: Variable,
        place: Provenance,
    ) -> ExprId {
        let kind = self.variable_value(kind, place);
        let parameters = match member {
            Member::Type | Member::ConstructorOf(_) => return kind,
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
            Member::Type | Member::ConstructorOf(_) | Member::Predicate => {
                ("%record?", vec![given[0], kind])
            }
            Member::Accessor(field) | Member::Modifier(field) => {
                let mut operands = vec![given[0], kind, self.integer(*field, place)];
                operands.extend(given.get(1));
                operands.push(self.constant(Node::Symbol(name.clone()), place));
                let operators = match record.parent {
                    Some(_) => ["%record-own-ref", "%record-own-set!"],
                    None => ["%record-ref", "%record-set!"],
                };
                (operators[given.len() - 1], operands)
            }
        };
        let body = self.call_runtime(operator, operands, place);
        self.fixed_procedure(required, body, place)
    }
}
