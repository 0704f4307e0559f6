//! Counts what becomes of the continuations of each capture site in the user's own code.

use super::{Counts, FileSpan, Link, TrialSite};
use rustc_hash::FxHashMap;
use segue_syntax::project::normal;
use segue_syntax::source::{FileId, FileKind, Span};
use segue_vm::{Address, Event, EventKind, Machine, Origin, Subject};
use std::collections::BTreeMap;
use std::path::{MAIN_SEPARATOR, Path, PathBuf};

/// How many records of a continuation are described, and how many frames of each are searched for
/// the user's own code.
const CHAIN_LENGTH: usize = 6;
const SEARCHED_FRAMES: usize = 16;

/// Records with higher ids were made by the machine, and not by the program.
const MAX_RECORDS: u64 = 1 << 28;

/// The user's files that a run has read, in the order that an outcome numbers them.
pub(super) struct UserFiles {
    files: Vec<(FileId, PathBuf, String)>,
    cwd: PathBuf,
}

impl UserFiles {
    pub fn new(machine: &Machine, cwd: &Path) -> UserFiles {
        let on_disk = machine.sources().iter().filter(|it| it.1.kind() == FileKind::Disk);
        let files = on_disk.map(|(id, it)| (id, normal(&cwd.join(it.path())), it.text().into()));
        UserFiles { files: files.collect(), cwd: cwd.into() }
    }

    pub fn file_span(&self, span: Span) -> Option<FileSpan> {
        let file = self.files.binary_search_by_key(&span.file, |it| it.0).ok()? as u32;
        Some(FileSpan { file, start: span.start, end: span.end })
    }

    /// The start of the program's file, where a failure is shown if it has no place in user code.
    pub fn program_start(&self) -> FileSpan {
        FileSpan { file: 0, start: 0, end: 0 }
    }

    /// Makes the paths in `message` relative to the working folder. A deadlock's has several.
    pub fn shorten_paths(&self, message: &str) -> String {
        self.files.iter().fold(message.into(), |message, (_, path, _)| {
            let Ok(short) = path.strip_prefix(&self.cwd) else { return message };
            let (cwd, short) = (self.cwd.display(), short.display().to_string());
            message.replace(&format!("{cwd}{MAIN_SEPARATOR}{short}"), &short)
        })
    }

    pub fn into_texts(self) -> Vec<(PathBuf, String)> {
        self.files.into_iter().map(|(_, path, text)| (path, text)).collect()
    }
}

/// An index into [`SiteCounter::sites`].
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct SiteId(u32);

struct Tally {
    span: Span,
    counts: Counts,
    /// The calls of its delimited continuations that were no shots. Each enters a copy of the
    /// records, so no other event tells of these re-entries.
    resumptions: i64,
    promoted_by: BTreeMap<SiteId, u64>,
    /// Each record's status, context and capture site.
    chain: Vec<(&'static str, Option<String>, Option<SiteId>)>,
}

#[derive(Default)]
pub(super) struct SiteCounter {
    sites: Vec<Tally>,
    by_span: FxHashMap<Span, SiteId>,
    /// `None` for an instruction that is not the user's.
    by_address: FxHashMap<Address, Option<SiteId>>,
    /// By a record's id. The record itself knows only the library's line that captured it.
    by_record: Vec<Option<SiteId>>,
}

impl SiteCounter {
    pub const EVENTS: &[EventKind] = &[
        EventKind::Capture,
        EventKind::Invoke,
        EventKind::Promote,
        EventKind::Shot,
        EventKind::Copy,
    ];

    fn at(&mut self, machine: &Machine, address: Address) -> Option<SiteId> {
        *self.by_address.entry(address).or_insert_with(|| {
            let span = machine.written_span_at(address).filter(|it| !machine.is_bundled(*it))?;
            Some(*self.by_span.entry(span).or_insert_with(|| {
                let (counts, promoted_by, chain) = Default::default();
                self.sites.push(Tally { span, counts, resumptions: 0, promoted_by, chain });
                SiteId(self.sites.len() as u32 - 1)
            }))
        })
    }

    fn of_record(&self, record: u64) -> Option<SiteId> {
        *self.by_record.get(usize::try_from(record).ok()?)?
    }

    /// Where the user's code captured the record with this id.
    pub fn site_of(&self, record: u64) -> Option<Span> {
        self.of_record(record).map(|site| self.sites[site.0 as usize].span)
    }

    /// `events` are those of one instruction, where a capture comes after the promotions it made.
    pub fn count(&mut self, machine: &Machine, events: &[Event]) {
        let mut capture = None;
        for event in events.iter().rev() {
            let Some(subject) = &event.subject else { continue };
            if event.kind == EventKind::Capture {
                capture = self.count_capture(machine, event, subject);
            } else if let Some(site) = self.of_record(event.record) {
                let promoter = capture.filter(|_| event.kind == EventKind::Promote);
                let tally = &mut self.sites[site.0 as usize];
                tally.counts.shots += u64::from(event.kind == EventKind::Shot);
                match (event.kind, subject.origin) {
                    (EventKind::Invoke, Origin::Slice) => tally.resumptions += 1,
                    (EventKind::Shot, Origin::Slice) => tally.resumptions -= 1,
                    (EventKind::Copy, origin) if origin != Origin::Slice => {
                        tally.counts.reentries += 1
                    }
                    _ => {}
                }
                promoter.into_iter().for_each(|it| *tally.promoted_by.entry(it).or_default() += 1);
            }
        }
    }

    fn count_capture(
        &mut self,
        machine: &Machine,
        event: &Event,
        subject: &Subject,
    ) -> Option<SiteId> {
        if subject.origin == Origin::Guard {
            return None;
        }
        let mut addresses = [event.site].into_iter().chain(subject.callers);
        let (site, address) = addresses.find_map(|it| Some((self.at(machine, it)?, it)))?;
        if event.record < MAX_RECORDS {
            let record = event.record as usize;
            self.by_record.resize(self.by_record.len().max(record + 1), None);
            // A capture in tail position reuses a record, which stays with its first site.
            self.by_record[record].get_or_insert(site);
        }
        if self.sites[site.0 as usize].counts.captures == 0 {
            let mut chain = self.chain_from(machine, event.record);
            if chain.is_empty() {
                // A delimited continuation has already been cut from the running chain.
                chain.push(("delimited", machine.context_at(address), Some(site)));
            }
            self.sites[site.0 as usize].chain = chain;
        }
        self.sites[site.0 as usize].counts.captures += 1;
        Some(site)
    }

    fn chain_from(
        &self,
        machine: &Machine,
        top: u64,
    ) -> Vec<(&'static str, Option<String>, Option<SiteId>)> {
        let records = machine.chain().filter(|it| !it.is_implicit()).take(CHAIN_LENGTH);
        let links = records.skip_while(|it| it.id() != top).map(|record| {
            let mut frames = record.frames().take(SEARCHED_FRAMES);
            let context = frames.find(|it| !machine.is_bundled(it.span())).map(|it| it.context());
            let status = if record.is_prompt() { "prompt" } else { record.status().name() };
            (status, context, self.of_record(record.id()))
        });
        links.collect()
    }

    /// The sites that captured anything, in the order of their text.
    pub fn into_sites(self, files: &UserFiles) -> Vec<TrialSite> {
        let place = |site: SiteId| files.file_span(self.sites[site.0 as usize].span);
        let site = |tally: &Tally| {
            let promoters = tally.promoted_by.iter();
            let chain = tally.chain.iter().map(|(status, context, site)| Link {
                status: status.to_string(),
                context: context.clone(),
                captured_at: site.and_then(place),
            });
            Some(TrialSite {
                place: files.file_span(tally.span)?,
                counts: Counts {
                    reentries: tally.counts.reentries + tally.resumptions.max(0) as u64,
                    ..tally.counts
                },
                promoted_by: promoters.filter_map(|it| Some((place(*it.0)?, *it.1))).collect(),
                chain: chain.collect(),
            })
        };
        let mut sites: Vec<_> = self.sites.iter().filter_map(site).collect();
        sites.sort_by_key(|site| site.place);
        sites
    }
}
