//! Guile's modules.
//!
//! A module is a top level that has exports. As in a program, its forms are expanded one at a time
//! and may define a name again. It is known from its `define-module` on, so two modules can import
//! each other.

use super::define::Export;
use super::{Library, LibraryId};
use crate::announced::ForwardDefinitions;
use crate::datum::Node;
use crate::environment::{Binding, Environment, Exports};
use crate::expand::{Expanded, Expander, Reported, Use};
use crate::index::Role;
use crate::source::{FileId, Span};
use crate::tree::{Kind, Syntax};
use crate::{Dialect, EnvId, Frontend, Keyword, Name};
use std::sync::Arc;

/// What `cond-expand` takes to be present in Guile's code, beside the usual features.
const FEATURES: &str = "guile guile-2 guile-2.2 guile-3 guile-3.0 r5rs srfi-0 srfi-6 srfi-13 \
    srfi-14 srfi-16 srfi-23 srfi-30 srfi-39 srfi-46 srfi-61 srfi-62 srfi-87";

#[derive(Clone)]
pub(super) struct Module {
    library: LibraryId,
    /// The exports whose meaning is settled only at the end of the module's text.
    pending: Arc<Vec<Export>>,
}

impl Frontend {
    /// Whether `env` is the top level of a Guile module.
    pub fn is_module(&self, env: EnvId) -> bool {
        self.libraries.modules.contains_key(&self.outermost(env))
    }

    /// Whether `env` is a Guile module, or the top level of a program in Guile's dialect.
    pub(crate) fn is_guile(&self, env: EnvId) -> bool {
        self.env(self.outermost(env)).dialect == Dialect::Guile
    }

    pub(crate) fn has_guile_feature(&self, env: EnvId, feature: &str) -> bool {
        self.is_guile(env) && FEATURES.split(' ').any(|it| it == feature)
    }
}

/// The name of an option, which is written `#:name`, or `:name` in older code.
fn option_name(form: &Syntax) -> Option<&str> {
    match form.atom() {
        Some(Node::Keyword(name)) => Some(name.as_str()),
        _ => form.name()?.strip_prefix(':'),
    }
}

impl Expander<'_> {
    /// Whether `form` is Guile's `define-module`, and not a macro of the program's own.
    pub(crate) fn starts_module(&mut self, form: &Syntax, env: EnvId) -> bool {
        matches!(form.tagged(), Some(("define-module", _)))
            && self.is_keyword(&form.parts()[0], Keyword::DefineModule, env.into())
    }

    /// Makes the top level `env` one of Guile's.
    pub(crate) fn import_guile(&mut self, env: EnvId) {
        self.import_bundled("guile", env);
        self.frontend.env_mut(env).dialect = Dialect::Guile;
    }

    /// A top level for the text from `form` to the end of its file.
    pub(crate) fn top_level_from(&mut self, form: &Syntax) -> EnvId {
        let (file, frontend) = (form.span().file, &mut *self.frontend);
        let source = frontend.sources.file(file).clone();
        let announced =
            Some(Arc::new(ForwardDefinitions::new(source, frontend.config.loader.clone())));
        let env = frontend.add_environment(Environment { announced, ..Environment::default() });
        let rest = Span { start: form.span().start, ..frontend.sources.whole(file) };
        frontend.regions.push((rest, env));
        self.import_default(env);
        env
    }

    /// Expands a file that holds modules, and hands over a unit for each form.
    pub(super) fn module_file(&mut self, forms: &[Syntax]) {
        let Some(first) = forms.first() else { return };
        let (file, mut env) = (first.span().file, self.top_level_from(first));
        for form in forms {
            if self.frontend.is_module(env) && self.starts_module(form, env) {
                self.finish_module(env, file);
                env = self.top_level_from(form);
            }
            self.library_body(std::slice::from_ref(form), env);
        }
        self.finish_module(env, file);
    }

    pub(super) fn module_form(&mut self, it: Use, top: EnvId) -> Expanded<()> {
        if matches!(it.keyword, Keyword::DefineModule | Keyword::UseModules) {
            Arc::make_mut(&mut self.frontend.libraries.guile_top_levels).insert(top);
        }
        match it.keyword {
            Keyword::DefineModule => self.start_module(it, top),
            Keyword::AddToLoadPath => self.add_to_load_path(it),
            Keyword::UseModules => {
                it.operands.iter().for_each(|spec| self.use_module(spec, top));
                Ok(())
            }
            Keyword::ReExport if matches!(it.operands, [module] if module.list().is_some()) => {
                self.re_export_module(&it.operands[0], top)
            }
            _ => self.export_names(it.operands, top),
        }
    }

    /// `(re-export (name ...))`, which `module-use!` on a module's public interface expands into.
    fn re_export_module(&mut self, name: &Syntax, env: EnvId) -> Expanded<()> {
        let source = self.find_library(name)?;
        let libraries = &mut self.frontend.libraries;
        if let Some(&Module { library, .. }) = libraries.modules.get(&env) {
            let names = Exports::clone(&libraries.all[source.0].exports);
            Arc::make_mut(&mut libraries.all[library.0].exports).extend(names);
        }
        Ok(())
    }

    fn start_module(&mut self, it: Use, env: EnvId) -> Expanded<()> {
        let [written_name, options @ ..] = it.operands else { return it.malformed(self) };
        let (name, file) = (self.library_name(written_name)?, it.form.span().file);
        self.search_beside(&name, file);
        if let Some(index) = &mut self.index {
            index.libraries.push((name.clone(), written_name.span(), env));
        }
        let libraries = &mut self.frontend.libraries;
        let library = libraries.add(Library {
            name,
            env,
            file: Some(file),
            exports: Arc::default(),
            over: None,
            unexpanded: None,
            imports_loaded: true,
        });
        Arc::make_mut(&mut libraries.modules)
            .insert(env, Module { library, pending: Arc::default() });
        self.import_guile(env);

        // The exports come first, for the sake of a module that imports this one in its turn.
        let (mut used, mut re_exported) = (Vec::new(), Vec::new());
        let mut rest = options;
        while let [option, after @ ..] = rest {
            rest = match (option_name(option), after) {
                (Some("pure" | "no-backtrace"), after) => after,
                (Some("version" | "duplicates" | "declarative?" | "filename"), [_, after @ ..]) => {
                    after
                }
                (Some("use-module" | "use-syntax"), [spec, after @ ..]) => {
                    used.push(spec);
                    after
                }
                // Guile reports a missing autoloaded module only when one of its names is used, so
                // a missing one is skipped here.
                (Some("autoload"), [spec, _, after @ ..]) => {
                    used.extend(self.library_exists(spec)?.then_some(spec));
                    after
                }
                (
                    Some("export" | "export-syntax" | "replace" | "replace-syntax"),
                    [names, after @ ..],
                ) => {
                    let names = self.list_of_names(names)?;
                    self.export_names(names, env)?;
                    after
                }
                (
                    Some("re-export" | "re-export-syntax" | "re-export-and-replace"),
                    [names, after @ ..],
                ) => {
                    re_exported.extend_from_slice(self.list_of_names(names)?);
                    after
                }
                _ => {
                    self.frontend.mark_open(env);
                    let wanted = "`#:use-module (name ...)`, `#:export (name ...)` or their like";
                    return self.expected(wanted, option);
                }
            };
        }
        used.into_iter().for_each(|spec| self.use_module(spec, env));
        self.export_names(&re_exported, env)
    }

    fn list_of_names<'s>(&mut self, form: &'s Syntax) -> Expanded<&'s [Syntax]> {
        form.list().map_or_else(|| self.expected("a list of names", form), Ok)
    }

    /// The two sides of `(old . new)`, or a lone name twice.
    fn name_pair<'s>(&mut self, form: &'s Syntax) -> Expanded<(&'s Syntax, Name)> {
        let (old, new) = match &form.kind {
            Kind::Dotted(pair) if pair.len() == 2 => (&pair[0], &pair[1]),
            _ => (form, form),
        };
        self.name_to_bind(old)?;
        Ok((old, self.name_to_bind(new)?.name.clone()))
    }

    /// Outside a module there is nobody to export to, and nothing happens.
    fn export_names(&mut self, names: &[Syntax], env: EnvId) -> Expanded<()> {
        for form in names {
            let (written, external) = self.name_pair(form)?;
            let internal = self.name_to_bind(written)?.name.clone();
            let export = Export { internal, external, written: written.clone() };
            let Some(module) = Arc::make_mut(&mut self.frontend.libraries.modules).get_mut(&env)
            else {
                continue;
            };
            Arc::make_mut(&mut module.pending).push(export.clone());
            // Until the module's end, the name stands for the variable that it would define.
            let (library, own) = (module.library, self.frontend.own_global(env, &export.internal));
            let defined = self.frontend.env(env).defined.get(&export.internal.into()).cloned();
            self.set_export(library, export.external, defined.unwrap_or(Binding::Global(own)));
        }
        Ok(())
    }

    fn set_export(&mut self, library: LibraryId, name: Name, binding: Binding) {
        Arc::make_mut(&mut self.frontend.libraries.all[library.0].exports).insert(name, binding);
    }

    /// Settles the exports of `env`, if it is a module, now that its text in `file` has ended. A file
    /// that it loads settles none of its other exports. Returns whether there were any.
    pub(crate) fn finish_module(&mut self, env: EnvId, file: FileId) -> bool {
        let libraries = &mut self.frontend.libraries;
        let is_ended = |module: &Module| {
            libraries.all[module.library.0].file == Some(file)
                || module.pending.iter().all(|it| it.written.span().file == file)
        };
        if !libraries.modules.get(&env).is_some_and(is_ended) {
            return false;
        }
        let Some(module) = Arc::make_mut(&mut libraries.modules).get_mut(&env) else {
            return false;
        };
        let (library, pending) = (module.library, std::mem::take(&mut module.pending));
        for export in pending.iter() {
            let identifier = export.written.identifier().expect("it was checked to be a name");
            let binding = match self.resolve(identifier, env.into()) {
                Binding::Imported(global, _) => Binding::Global(global),
                // Guile lets a module export a name that it never defines.
                Binding::Unbound(env) => {
                    Binding::Global(self.frontend.own_global(env, &export.internal))
                }
                binding => binding,
            };
            self.note_reference(&export.written, &binding, Role::Export);
            self.set_export(library, export.external.clone(), binding);
        }
        !pending.is_empty()
    }

    /// Of two modules that export one name, the later wins. A module's own definitions win over both.
    fn use_module(&mut self, spec: &Syntax, env: EnvId) {
        let exports = match spec.list() {
            Some([name, options @ ..]) if name.list().is_some() => self.interface(name, options),
            _ => self.import_into(spec, env),
        };
        match exports {
            Ok(exports) if self.frontend.is_module(env) => {
                self.frontend.env_mut(env).imports.push(exports)
            }
            Ok(exports) => self.frontend.env_mut(env).import(exports),
            Err(Reported) => self.frontend.mark_open(env),
        }
    }

    /// What `(name #:select names #:hide names #:prefix prefix)` imports.
    fn interface(&mut self, name: &Syntax, options: &[Syntax]) -> Expanded<Arc<Exports>> {
        let (mut exports, mut prefix) = (self.import_set(name)?, String::new());
        for option in options.chunks(2) {
            match (option_name(&option[0]), &option[1..]) {
                (Some("select"), [names]) => {
                    let mut selected = Exports::default();
                    for form in self.list_of_names(names)? {
                        let (old, new) = self.name_pair(form)?;
                        selected.extend(self.member(old, &exports, name).map(|it| (new, it.1)));
                    }
                    exports = Arc::new(selected);
                }
                (Some("hide"), [names]) => {
                    for form in self.list_of_names(names)? {
                        if let Some((hidden, _)) = self.member(form, &exports, name) {
                            Arc::make_mut(&mut exports).remove(&hidden);
                        }
                    }
                }
                (Some("prefix"), [written]) => prefix = self.prefix_in(written)?,
                (Some("renamer"), [renamer]) => match renamer.tagged() {
                    Some(("symbol-prefix-proc", [written])) => prefix = self.prefix_in(written)?,
                    _ => return self.expected("`(symbol-prefix-proc 'prefix)`", renamer),
                },
                (Some("version"), [_]) => {}
                _ => {
                    let wanted = "`#:select`, `#:hide`, `#:prefix` or `#:renamer`, with its value";
                    return self.expected(wanted, &option[0]);
                }
            }
        }
        let prefixed = |(name, binding): (&Name, &Binding)| {
            (Name::new(&format!("{prefix}{name}")), binding.clone())
        };
        Ok(if prefix.is_empty() {
            exports
        } else {
            Arc::new(exports.iter().map(prefixed).collect())
        })
    }

    fn prefix_in(&mut self, form: &Syntax) -> Expanded<String> {
        let name = match form.tagged() {
            Some(("quote", [name])) => name,
            _ => form,
        };
        Ok(self.name_to_bind(name)?.name.to_string())
    }
}
