//! Tiny workspaces for tests. `;;- name` starts a file, `$0` is the cursor, and `«»` marks a range.

use crate::analysis::FileRange;
use crate::checks::Edit;
use crate::workspace::{Analysed, Workspace};
use std::path::{Path, PathBuf};

pub(crate) struct Fixture {
    pub workspace: Workspace,
    /// The file with the cursor, or else the first.
    pub here: Analysed,
    pub offset: u32,
    /// The marked ranges, as [`describe`] gives them.
    pub marked: Vec<String>,
}

pub(crate) fn path(name: &str) -> PathBuf {
    std::path::absolute("/fixture/of/files").unwrap().join(name)
}

fn describe(path: &Path, text: &str, start: usize, end: usize) -> String {
    format!("{}@{start} {}", path.file_name().unwrap().display(), &text[start..end])
}

impl Fixture {
    pub fn new(source: &str) -> Fixture {
        let mut workspace = Workspace::new(crate::Flags::default());
        let (mut cursor, mut marked) = ((None, 0), Vec::new());
        let source = if source.starts_with(";;- ") {
            source.into()
        } else {
            format!(";;- main.scm\n{source}")
        };
        for file in source.split(";;- ").skip(1) {
            let (name, annotated) = file.split_once('\n').unwrap();
            let (path, mut text, mut start) = (path(name), String::new(), 0);
            cursor.0.get_or_insert(path.clone());
            for char in annotated.replace("$0", "‸").chars() {
                match char {
                    '‸' => cursor = (Some(path.clone()), text.len() as u32),
                    '«' => start = text.len(),
                    '»' => marked.push(describe(&path, &text, start, text.len())),
                    _ => text.push(char),
                }
            }
            workspace.set_text(&path, Some(text.into()));
        }
        let here = workspace.analyse(&cursor.0.unwrap()).unwrap();
        marked.sort();
        Fixture { workspace, here, offset: cursor.1, marked }
    }

    #[track_caller]
    pub fn assert_marked(&self, places: impl IntoIterator<Item = FileRange>) {
        let describe = |it: FileRange| {
            describe(it.file.path(), it.file.text(), it.start as usize, it.end as usize)
        };
        let mut found: Vec<_> = places.into_iter().map(describe).collect();
        found.sort();
        assert_eq!(found, self.marked);
    }

    /// The text of the cursor's file after `edits`.
    pub fn edited(&self, edits: &[Edit]) -> String {
        let (mut text, mut edits) = (self.here.view().text().to_string(), edits.to_vec());
        edits.sort();
        edits.iter().rev().for_each(|(span, new)| text.replace_range(span.range(), new));
        text
    }
}

/// A seeded source of numbers.
pub(crate) struct Random(pub u64);

impl Random {
    pub fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (self.0 >> 33) as usize % bound
    }
}
