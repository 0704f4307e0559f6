//! Where a section's results go: to the terminal at once, and with `--write` into the manual.
//!
//! A block named `tak` replaces what lies between `<!-- begin tak -->` and `<!-- end tak -->` in
//! `docs/performance.md`. A block with no markers yet goes at the end of the page.

use std::fmt::Display;
use std::fs;
use std::path::Path;
use std::process::Command;

use crate::measurement::{self, Measurement};
use crate::{Bench, ROOT, Result};

pub struct Report {
    section: &'static str,
    blocks: Vec<(String, String)>,
    images: Vec<(String, String)>,
}

impl Report {
    pub fn new(section: &'static str) -> Report {
        Report { section, blocks: Vec::new(), images: Vec::new() }
    }

    /// Adds the table of the section's targets, to the block that has the section's name.
    pub fn targets(&mut self, measurements: &[Measurement]) {
        self.add(self.section, measurement::table(measurements));
    }

    /// Adds a table or a paragraph to `block`.
    pub fn add(&mut self, block: &str, text: impl Display) {
        let text = text.to_string();
        println!("\n{}", text.trim_end());
        self.append(block, text.trim_end());
    }

    /// Adds a plot to `block`, which also names its file.
    pub fn plot(&mut self, block: &str, description: &str, svg: String) {
        let file = format!("bench-{block}.svg");
        self.append(block, &format!("![{description}](images/{file})"));
        self.images.push((file, svg));
    }

    fn append(&mut self, block: &str, text: &str) {
        match self.blocks.iter_mut().find(|(name, _)| name == block) {
            Some((_, body)) => body.extend(["\n\n", text]),
            None => self.blocks.push((block.to_owned(), text.to_owned())),
        }
    }

    /// Rewrites the page and the plots. `origin` says where the figures come from.
    pub fn write(mut self, origin: &str) -> Result<()> {
        self.append(self.section, origin);
        let docs = Path::new(ROOT).join("docs");
        let path = docs.join("performance.md");
        let mut page = fs::read_to_string(&path)
            .map_err(|error| format!("cannot read {}: {error}", path.display()))?;
        for (name, body) in &self.blocks {
            replace_block(&mut page, name, body)?;
        }
        fs::create_dir_all(docs.join("images"))?;
        for (file, svg) in &self.images {
            fs::write(docs.join("images").join(file), svg)?;
        }
        Ok(fs::write(path, page)?)
    }
}

fn replace_block(page: &mut String, name: &str, body: &str) -> Result<()> {
    let (begin, end) = (format!("<!-- begin {name} -->"), format!("<!-- end {name} -->"));
    let body = format!("\n\n{body}\n\n");
    match (page.find(&begin), page.find(&end)) {
        (Some(from), Some(to)) if from < to => page.replace_range(from + begin.len()..to, &body),
        (None, None) => page.extend(["\n", &begin, &body, &end, "\n"]),
        _ => return Err(format!("docs/performance.md needs `{begin}`, then `{end}`").into()),
    }
    Ok(())
}

/// The first line that `command` prints for `--version`.
pub fn version(mut command: Command) -> std::io::Result<String> {
    let output = command.arg("--version").output()?;
    let text = if output.stdout.is_empty() { output.stderr } else { output.stdout };
    Ok(String::from_utf8_lossy(&text).lines().next().unwrap_or_default().to_owned())
}

/// A sentence that names the binary's version and the hardware.
pub fn describe_setup(bench: &Bench) -> Result<String> {
    use std::env::consts::{ARCH, OS};

    let segue = version(bench.segue())
        .map_err(|error| format!("cannot run {}: {error}", bench.binary.display()))?;
    let processor = system_field("/proc/cpuinfo", "model name").unwrap_or(ARCH.to_owned());
    let cores = std::thread::available_parallelism()?;
    let memory = system_field("/proc/meminfo", "MemTotal")
        .and_then(|text| text.strip_suffix(" kB")?.parse::<f64>().ok())
        .map(|size| format!(", {:.0} GB of memory", size * 1024.0 / 1e9))
        .unwrap_or_default();
    Ok(format!("Measured with {segue} on {processor}, {cores} logical cores{memory}, {ARCH} {OS}."))
}

fn system_field(file: &str, name: &str) -> Option<String> {
    let text = fs::read_to_string(file).ok()?;
    let (_, value) = text.lines().find(|line| line.starts_with(name))?.split_once(':')?;
    Some(value.trim().to_owned())
}
