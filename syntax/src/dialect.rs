//! The dialect of a program's top level, which a script cannot always say for itself: those of Chez
//! Scheme and Guile use their system's names without importing them.

use crate::expand::Expander;
use crate::{EnvId, Frontend};
use serde::{Deserialize, Serialize};
use std::str::FromStr;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Dialect {
    #[default]
    Segue,
    Chez,
    Guile,
}

impl Dialect {
    pub const ALL: [Dialect; 3] = [Dialect::Segue, Dialect::Chez, Dialect::Guile];

    /// How a flag, a manifest or a launch request spells it.
    pub fn name(self) -> &'static str {
        match self {
            Dialect::Segue => "segue",
            Dialect::Chez => "chez",
            Dialect::Guile => "guile",
        }
    }
}

impl FromStr for Dialect {
    type Err = String;

    fn from_str(name: &str) -> Result<Dialect, String> {
        Dialect::ALL.into_iter().find(|it| it.name() == name).ok_or_else(|| {
            let names = Dialect::ALL.map(|it| format!("\"{}\"", it.name()));
            format!("expected a dialect, one of {}", names.join(", "))
        })
    }
}

impl Frontend {
    /// Chooses the dialect of programs. With `None`, each program's project chooses.
    pub fn set_dialect(&mut self, dialect: Option<Dialect>) {
        self.libraries.dialect = dialect;
    }
}

impl Expander<'_> {
    /// Gives the top level `env` the names that its program sees without importing them. Only Segue's
    /// own dialect withholds them from a program that starts with an `import`, as R7RS requires.
    pub(crate) fn import_dialect(&mut self, env: EnvId, starts_with_import: bool) {
        match self.frontend.libraries.dialect.unwrap_or_default() {
            Dialect::Segue if starts_with_import => {}
            Dialect::Segue => self.import_default(env),
            Dialect::Chez => {
                self.import_bundled("chezscheme", env);
                self.frontend.env_mut(env).dialect = Dialect::Chez;
            }
            Dialect::Guile => {
                self.import_default(env);
                self.import_guile(env);
            }
        }
    }
}
