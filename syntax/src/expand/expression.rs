//! Expressions: variables, constants, calls, assignment, and the way to every other form.

use super::{Expanded, Expander, Reported, Use};
use crate::datum::{Datum, Node};
use crate::environment::{Binding, LocalRef};
use crate::hygiene::{Env, Identifier};
use crate::index::{DefinitionKind, Role};
use crate::ir::{ExprId, ExprKind, GlobalId, LocalId};
use crate::tree::{Kind, Syntax};
use crate::{Dialect, Keyword};
use rustc_hash::FxHashSet;
use std::borrow::Cow;

impl Expander<'_> {
    pub fn expr(&mut self, form: &Syntax, env: Env) -> ExprId {
        let expr = self.nested(form.place, |it| it.try_expr(form, env));
        expr.unwrap_or_else(|Reported| self.give_up(form, env))
    }

    pub fn exprs(&mut self, forms: &[Syntax], env: Env) -> Vec<ExprId> {
        forms.iter().map(|form| self.expr(form, env)).collect()
    }

    pub fn give_up(&mut self, form: &Syntax, env: Env) -> ExprId {
        if self.budget.work.is_some() {
            self.note_mentions(form, env);
        }
        self.invalid(Vec::new(), form.place)
    }

    /// Expands `form` until it is no macro use. Returns it with the meaning of the identifier that
    /// it is or starts with.
    pub fn expand_head<'s>(
        &mut self,
        form: &'s Syntax,
        env: Env,
    ) -> Expanded<(Cow<'s, Syntax>, Option<Binding>)> {
        let mut form = Cow::Borrowed(form);
        loop {
            let head = form.elements().0.first().unwrap_or(&form);
            match head.identifier().map(|identifier| self.resolve(identifier, env)) {
                Some(Binding::Macro(definition)) => {
                    form = Cow::Owned(self.expand_macro(&definition, head, &form, env)?);
                }
                Some(Binding::Keyword(keyword)) if keyword.is_rewritten() => {
                    form = Cow::Owned(self.rewrite(keyword, &form, env)?);
                }
                None if let Some(plain) = self.with_qualified_head(&form, env)? => {
                    form = Cow::Owned(plain);
                }
                binding => return Ok((form, binding)),
            }
        }
    }

    /// Checks that `form`, which is or starts with `keyword`, is a proper list.
    pub fn keyword_use<'s>(
        &mut self,
        keyword: Keyword,
        form: &'s Syntax,
        env: Env,
    ) -> Expanded<Use<'s>> {
        if form.identifier().is_some() {
            return self.fail(form.place, format!("`{}` is syntax, not a value", form.excerpt()));
        }
        let Some([head, operands @ ..]) = form.list() else { return self.malformed(keyword, form) };
        self.note_reference(head, &Binding::Keyword(keyword), Role::Use);
        Ok(Use { keyword, form, operands, env })
    }

    fn try_expr(&mut self, form: &Syntax, env: Env) -> Expanded<ExprId> {
        let (form, head) = self.expand_head(form, env)?;
        match (&form.kind, head) {
            (_, Some(Binding::Keyword(keyword))) => {
                let it = self.keyword_use(keyword, &form, env)?;
                self.keyword_form(it)
            }
            (Kind::Identifier(name), Some(binding)) => self.variable(&form, name, binding),
            (Kind::List(items), head) => {
                let Some((operator, operands)) = items.split_first() else {
                    return self
                        .fail(form.place, "`()` is an empty call: write `'()` for the empty list");
                };
                // Where an import has failed, an unbound name may be a macro that takes anything.
                let unbound_in =
                    if let Some(Binding::Unbound(top)) = head { Some(top) } else { None };
                // The same holds for a name that a library exports without defining it. Such a name
                // is a global that has no environment and is not a builtin.
                let is_unknown = matches!(head, Some(Binding::Imported(global, _))
                    if global.0 as usize >= self.frontend.config.builtins.len() && self.frontend.global(global).environment.is_none());
                if is_unknown {
                    self.frontend.mark_open(env.top);
                }
                let is_doubtful =
                    is_unknown || unbound_in.is_some_and(|top| self.frontend.is_open(top));
                let known = self.diagnostics.len();
                let procedure = match operator.identifier().zip(head) {
                    Some((name, binding)) => {
                        let binding = self.operator_meaning(&name.name, binding, operands);
                        self.variable(operator, name, binding)
                            .unwrap_or_else(|Reported| self.invalid(Vec::new(), operator.place))
                    }
                    None => self.expr(operator, env),
                };
                let operands = self.exprs(operands, env);
                if is_doubtful && self.budget.work.is_some() {
                    self.diagnostics.truncate(known);
                }
                let call = self.emit(ExprKind::Call(procedure, operands), form.place);
                Ok(unbound_in.map_or(call, |top| self.unbound_call(call, operator, top, known)))
            }
            (Kind::Dotted(_), _) => self.fail(form.place, "a call cannot have a dot in it"),
            (Kind::Labelled(_, inner), _) if !inner[0].elements().0.is_empty() => {
                Ok(self.expr(&inner[0], env))
            }
            (Kind::Invalid, _) => Err(Reported),
            _ => {
                let datum = self.literal(&form)?;
                Ok(self.emit(ExprKind::Constant(datum), form.place))
            }
        }
    }

    fn keyword_form(&mut self, it: Use) -> Expanded<ExprId> {
        use Keyword::*;
        let only_in = |what: &str| format!("`{}` belongs {what}", it.keyword.name());
        match it.keyword {
            Quote => {
                let [datum] = it.operands else { return it.malformed(self) };
                let datum = self.literal(datum)?;
                Ok(self.emit(ExprKind::Constant(datum), it.place()))
            }
            Begin if it.operands.is_empty() => it.malformed(self),
            Begin | CondExpand | Include | IncludeCi => {
                let forms = self.spliced(it)?;
                let forms = self.exprs(&forms, it.env);
                let sequence = self.sequence(forms, it.place());
                Ok(self.standing_for(sequence, it.place()))
            }
            Set => self.assignment(it),
            Quasiquote => self.quasiquote(it),
            Lambda => self.lambda(it),
            CaseLambda => self.case_lambda(it),
            Let => self.let_form(it),
            LetStar => self.let_star(it),
            Letrec | LetrecStar => self.letrec(it),
            LetValues | LetStarValues => self.let_values(it),
            Do => self.do_loop(it),
            If => self.if_form(it),
            When | Unless => self.when_or_unless(it),
            And | Or => Ok(self.and_or(it)),
            Cond => self.cond(it),
            Case | EqualCase => self.case(it),
            Parameterize => self.parameterize(it),
            Guard => self.guard(it),
            Delay | DelayForce => self.delay(it),
            FluidLetSyntax => self.fluid_let_syntax(it),
            LetSyntax | LetrecSyntax | SplicingLetSyntax | SplicingLetrecSyntax => {
                let (env, body) = self.bind_macros(it, false)?;
                Ok(self.body(body, it.place(), env))
            }
            SyntaxError => self.syntax_error(it),
            SyntaxRules => self.rules_procedure(it),
            SyntaxCase => self.syntax_case(it),
            WithSyntax => self.with_syntax(it),
            Syntax | Quasisyntax => self.syntax_template(it),
            Define | DefineValues | DefineRecordType | DefineSyntax | DefineMacro
            | DefineProperty | Module | Meta | Alias | Import | ImportOnly | ExportHere => self
                .fail(it.place(), only_in("at the top level or in a body, not in an expression")),
            Public | Private | Primitive | CurrentFilename | IncludeFromPath => {
                let form = self.rewrite(it.keyword, it.form, it.env)?;
                Ok(self.expr(&form, it.env))
            }
            DefineLibrary | Library | UseModules | DefineModule | ExportNames | ReExport
            | AddToLoadPath => self.fail(it.place(), only_in("at the top level of a program")),
            Fields | Mutable | Immutable | Parent | ParentRtd | Protocol | Sealed | Opaque
            | Nongenerative => self.fail(it.place(), only_in("in `define-record-type`")),
            IdentifierSyntax => self.fail(it.place(), only_in("in the definition of a macro")),
            Unquote | UnquoteSplicing => self.fail(it.place(), only_in("inside a quasiquote")),
            Unsyntax | UnsyntaxSplicing => self.fail(it.place(), only_in("inside a quasisyntax")),
            Else | Arrow => self.fail(it.place(), only_in("in a clause of `cond` or its like")),
            Ellipsis | Underscore => self.fail(it.place(), only_in("in a pattern or template")),
        }
    }

    fn syntax_error(&mut self, it: Use) -> Expanded<ExprId> {
        let Some(Node::String(message)) = it.operands.first().and_then(Syntax::atom) else {
            return it.malformed(self);
        };
        let forms = it.operands[1..].iter().map(Syntax::excerpt);
        let parts: Vec<_> = std::iter::once(message.to_string()).chain(forms).collect();
        self.fail(it.place(), parts.join(" "))
    }

    /// `form` as a constant.
    pub fn quoted(&mut self, form: &Syntax) -> Expanded<Datum> {
        if let Kind::Atom(datum) = &form.kind
            && !matches!(datum.0[0], Node::Reference(_))
        {
            return Ok(datum.clone());
        }
        let (mut nodes, mut labels) = (Vec::new(), FxHashSet::default());
        for part in form.descendants() {
            self.charge(1, form.place)?;
            nodes.push(part.node());
            match nodes[nodes.len() - 1] {
                Node::Label(label) => labels.extend([label]),
                Node::Reference(label) if !labels.contains(&label) => {
                    let message = format!("`#{label}#` must be in the same literal as its label");
                    return self.fail(part.place, message);
                }
                _ => {}
            }
        }
        Ok(Datum(nodes.into()))
    }

    /// The variable behind `local`, which must belong to the unit under construction.
    pub fn reachable(&mut self, local: LocalRef, name: &Syntax) -> Expanded<LocalId> {
        if local.unit == self.builder.serial {
            return Ok(local.id);
        }
        let message = format!(
            "`{}` is a local variable, and has no value while macros expand",
            name.excerpt()
        );
        self.fail(name.place, message)
    }

    fn variable(&mut self, form: &Syntax, name: &Identifier, binding: Binding) -> Expanded<ExprId> {
        let binding = match binding {
            Binding::Global(global) => self.being_replaced(global, name).unwrap_or(binding),
            _ => binding,
        };
        self.note_reference(form, &binding, Role::Use);
        let kind = match binding {
            Binding::Local(local) => ExprKind::Local(self.reachable(local, form)?),
            Binding::Imported(library, env) if !self.frontend.env(env).is_library => {
                let own = self.frontend.shadow_global(env, &name.name, library);
                ExprKind::Imported { library, own }
            }
            Binding::Global(global) | Binding::Imported(global, _) => ExprKind::Global(global),
            Binding::Unbound(env) => ExprKind::Global(self.frontend.own_global(env, &name.name)),
            _ => {
                let name = &name.name;
                return self
                    .fail(form.place, format!("`{name}` is a pattern variable: write `#'{name}`"));
            }
        };
        Ok(self.emit(kind, form.place))
    }

    /// In `(define car (traced car))`, the second `car` is still the imported one.
    fn being_replaced(&mut self, global: GlobalId, name: &Identifier) -> Option<Binding> {
        if self.builder.defining != Some(global) || self.builder.procedure_depth > 0 {
            return None;
        }
        // Earlier code may have assigned it. If not, it starts with the import's value anyway.
        let own = Some(self.frontend.global(global)).filter(|own| own.shadows.is_none())?;
        match self.imported(name, own.environment?, true) {
            Binding::Imported(library, _) => Some(Binding::Global(library)),
            _ => None,
        }
    }

    fn assignment(&mut self, it: Use) -> Expanded<ExprId> {
        let [target, value] = it.operands else { return it.malformed(self) };
        if let Some(form) = self.general_assignment(it)? {
            return Ok(self.expr(&form, it.env));
        }
        let identifier = self.name_to_bind(target)?;
        let name = &identifier.name;
        let binding = self.resolve(identifier, it.env);
        if let Binding::Macro(definition) = &binding
            && definition.handles_assignment()
        {
            let expansion = self.expand_macro(definition, target, it.form, it.env)?;
            return Ok(self.expr(&expansion, it.env));
        }
        let top = self.frontend.outermost(it.env.top);
        let is_imported_syntax = matches!(binding, Binding::Macro(_) | Binding::Keyword(_));
        let defines = matches!(binding, Binding::Unbound(_))
            && self.frontend.env(top).dialect == Dialect::Chez
            && !self.is_defined_later_in_any_way(name, top);
        if (is_imported_syntax || defines)
            && identifier.marks.latest().is_none()
            && !self.frontend.env(top).is_library
            && self.bound_here(identifier, it.env).is_none()
        {
            // A program that assigns imported syntax takes the name for a variable of its own.
            // So does one in Chez Scheme's dialect that assigns a name which nothing defines.
            let value = self.value_of(target, value, it.env);
            let own =
                self.declare_global(target, identifier, DefinitionKind::Variable, it.form, top);
            self.frontend.globals[own.0].is_implicit = defines;
            return Ok(self.emit(ExprKind::Define(own, value), it.place()));
        }
        self.note_reference(target, &binding, Role::Assign);
        let global = match binding {
            Binding::Local(local) => {
                let local = self.reachable(local, target)?;
                self.builder.locals[local.0 as usize].assigned = true;
                let value = self.expr(value, it.env);
                let value = self.named(value, name);
                return Ok(self.emit(ExprKind::SetLocal(local, value), it.place()));
            }
            Binding::Global(global) if self.frontend.global(global).is_implicit => {
                let value = self.value_of(target, value, it.env);
                return Ok(self.emit(ExprKind::Define(global, value), it.place()));
            }
            Binding::Global(global) => global,
            Binding::Unbound(env) => self.frontend.own_global(env, name),
            Binding::Imported(library, env) if !self.frontend.env(env).is_library => {
                self.frontend.shadow_global(env, name, library)
            }
            // What could not be expanded may have defined the name for the library itself.
            Binding::Imported(_, env) if self.frontend.is_open(env) => return Err(Reported),
            Binding::Imported(..) => {
                return self
                    .fail(target.place, format!("a library cannot assign the imported `{name}`"));
            }
            _ => {
                return self
                    .fail(target.place, format!("`{name}` is syntax, and cannot be assigned"));
            }
        };
        let value = self.expr(value, it.env);
        let value = self.named(value, name);
        Ok(self.emit(ExprKind::SetGlobal(global, value), it.place()))
    }
}
