//! The forms of a program or a library, whose definitions make globals and whose results are units.

use super::body::{Item, Variable};
use super::{Destination, Expander};
use crate::environment::Binding;
use crate::hygiene::{Env, Identifier};
use crate::index::DefinitionKind;
use crate::ir::{ExprId, ExprKind, GlobalId, Unit};
use crate::tree::Syntax;
use crate::{EnvId, Keyword};
use rustc_hash::FxHashSet;
use std::collections::VecDeque;
use std::sync::Arc;

/// Top-level forms between the two passes. A procedural macro can need some of them to run early.
#[derive(Default)]
pub(super) struct Pending {
    items: VecDeque<Item>,
    /// The `meta` definitions in bodies, which run before the next transformer does.
    pub meta: VecDeque<Item>,
    /// What the `export` forms in the body of the innermost library or module list, if one is being
    /// scanned. Each comes with the environment that it is in.
    pub exports: Option<Vec<(Syntax, Env)>>,
    /// The globals that transformers may reach.
    wanted: FxHashSet<GlobalId>,
}

impl Expander<'_> {
    fn scan_top_level(&mut self, forms: &[Syntax], top: EnvId) -> VecDeque<Item> {
        let keep = &mut |it: &mut Self, item| it.pending.items.push_back(item);
        self.scan(forms, top.into(), Destination::Top(top), keep);
        std::mem::take(&mut self.pending.items)
    }

    /// One form of a program. A `begin` is one unit, so a continuation captured in it finishes it.
    pub fn top_level(&mut self, form: &Syntax, top: EnvId) -> Option<Arc<Unit>> {
        self.allow_for(form.span().range().len());
        let items = self.scan_top_level(std::slice::from_ref(form), top);
        let build = |it: &mut Self| {
            let forms = items.iter().map(|item| it.top_level_item(item)).collect();
            it.sequence(forms, form.place)
        };
        (!items.is_empty()).then(|| self.unit(top, build))
    }

    /// Hands over a unit for each form of a library.
    pub fn library_body(&mut self, forms: &[Syntax], top: EnvId) {
        self.allow_for(forms.iter().map(|form| form.span().range().len()).sum());
        for item in self.scan_top_level(forms, top) {
            self.hand_over(&item);
        }
    }

    fn hand_over(&mut self, item: &Item) -> Arc<Unit> {
        let unit = self.unit(item.env.top, |it| it.top_level_item(item));
        if let Some(host) = &mut self.host {
            host.note_unit(&unit);
        }
        self.needed.push(unit.clone());
        unit
    }

    fn top_level_item(&mut self, item: &Item) -> ExprId {
        let mut steps = Vec::new();
        self.initialize(item, &mut steps);
        let place = if steps.len() == 1 { item.form.place } else { item.form.place.as_synthetic() };
        let (mut temporary, mut forms) = (None, Vec::new());
        for (variable, value) in steps {
            match variable {
                Some(Variable::Global(global)) => {
                    forms.push(self.emit(ExprKind::Define(global, value), place))
                }
                Some(Variable::Local(local)) => temporary = Some((local, value)),
                None => forms.push(value),
            }
        }
        let forms = self.sequence(forms, item.form.place);
        temporary.map_or(forms, |(local, value)| self.let_one(local, value, forms, item.form.place))
    }

    /// Notes that a transformer may reach the globals in `unit`.
    pub fn want_globals(&mut self, unit: &Unit) {
        for expr in &unit.exprs {
            if let ExprKind::Global(global) | ExprKind::SetGlobal(global, _) = expr.kind
                && self.frontend.global(global).environment.is_some()
            {
                self.pending.wanted.insert(global);
            }
        }
    }

    /// Hands over the pending forms up to the last that defines something a transformer may reach.
    /// The others wait, since they may use macros that are defined further down.
    pub fn hand_over_wanted(&mut self) {
        for item in std::mem::take(&mut self.pending.meta) {
            let unit = self.hand_over(&item);
            self.want_globals(&unit);
        }
        while !self.pending.wanted.is_empty() {
            let Pending { items, wanted, .. } = &mut self.pending;
            let is_wanted =
                |it: &Variable| matches!(it, Variable::Global(it) if wanted.contains(it));
            let Some(last) = items.iter().rposition(|item| item.variables.iter().any(is_wanted))
            else {
                return;
            };
            for item in items.drain(..=last).collect::<Vec<_>>() {
                let unit = self.hand_over(&item);
                self.want_globals(&unit);
            }
        }
    }

    /// The keyword of a form that any top level takes, whatever it has imported.
    pub(super) fn unimported_keyword(form: &Syntax) -> Option<Keyword> {
        use Keyword::*;
        let (head, _) = form.tagged()?;
        let always = [Import, DefineLibrary, Library, UseModules, DefineModule];
        always.into_iter().find(|keyword| keyword.name() == head)
    }

    pub(super) fn declare_global(
        &mut self,
        name: &Syntax,
        identifier: &Identifier,
        kind: DefinitionKind,
        form: &Syntax,
        top: EnvId,
    ) -> GlobalId {
        // A module or an alias may have bound this name to a variable that belongs elsewhere. The
        // definition must not reuse that variable.
        let is_own = |it: &crate::Global| it.environment == Some(top) && it.name == identifier.name;
        let id = match self.frontend.env(top).defined.get(identifier) {
            Some(&Binding::Global(global)) if is_own(self.frontend.global(global)) => global,
            _ if identifier.marks.latest().is_none() => {
                self.frontend.own_global(top, &identifier.name)
            }
            _ => self.frontend.add_global(&identifier.name, Some(top)),
        };
        self.define_at_top(name, Binding::Global(id), kind, form, top);
        let global = &mut self.frontend.globals[id.0];
        (global.defined, global.synthetic) = (true, name.place.synthetic);
        global.span.get_or_insert(name.span());
        id
    }

    /// Binds the identifier `name`. A program may do so again and again; a library may not.
    pub fn define_at_top(
        &mut self,
        name: &Syntax,
        binding: Binding,
        kind: DefinitionKind,
        form: &Syntax,
        top: EnvId,
    ) {
        let Some(identifier) = name.identifier() else { return };
        let target = self.target(&identifier.name, &binding);
        self.note_definition(name, target, kind, form.span(), None);
        let environment = self.frontend.env_mut(top);
        let is_library = environment.is_library;
        match environment.defined.insert(identifier.clone(), binding) {
            Some(Binding::Global(first)) if is_library => {
                self.duplicate(name, self.frontend.global(first).span)
            }
            Some(Binding::Macro(first)) if is_library => self.duplicate(name, Some(first.span)),
            _ => {}
        }
    }
}
