//! Reads one input, within the limits on size, and analyses it.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::baseline::Listing;
use super::cache::Slot;
use super::disk::Disk;
use crate::analysis;
use crate::analysis::outcome::{Failure, Outcome};
use crate::analysis::request::{Language, Request};
use crate::python::decode::{Unreadable, decode, unify_line_ends};
use crate::python::notebook;
use crate::report::{Report, Source};
use crate::server::Buffers;
use crate::text::span::Span;

const MAX_TEXT_BYTES: usize = 16 << 20;
/// Most of a large notebook is the pictures in its outputs.
const MAX_NOTEBOOK_BYTES: usize = 256 << 20;

/// The report on a file that could not be used.
pub type Refusal = Box<Report>;

#[derive(Debug)]
pub struct Input {
    /// As the user would write it. Its extension decides the language.
    pub name: String,
    /// Where it lies among the files of its project. `None` for standard input without a name.
    pub absolute: Option<PathBuf>,
    /// What to open. `None` for standard input.
    pub path: Option<PathBuf>,
    pub request: Request,
    pub baseline: Option<Listing>,
    /// The folder of the cache, if one is used.
    pub cache: Option<PathBuf>,
}

impl Input {
    pub fn analyse(&self, disk: &Disk) -> Report {
        let limit = if is_notebook(&self.name) { MAX_NOTEBOOK_BYTES } else { MAX_TEXT_BYTES };
        let bytes = match &self.path {
            Some(path) => read_file(path, limit),
            None => read(io::stdin().lock(), 0, limit),
        };
        match (bytes, &self.absolute) {
            (Err(unreadable), _) => *refuse(&self.name, unreadable),
            (Ok(bytes), None) => analyse_bytes(&self.name, bytes, &self.request),
            (Ok(bytes), Some(path)) => self.analyse_in_project(path, bytes, disk),
        }
    }

    fn analyse_in_project(&self, path: &Path, bytes: Vec<u8>, disk: &Disk) -> Report {
        let content = self.path.is_some().then(|| disk.note(path, Some(&bytes)));
        let cache = self.cache.as_ref().zip(content);
        let slot =
            cache.and_then(|(folder, content)| Slot::new(folder, path, content, &self.request));
        report(&self.name, bytes, |language, text| {
            slot.as_ref().and_then(|slot| slot.load(disk)).unwrap_or_else(|| {
                let outcome = self.outcome(path, language, text, disk);
                // The cache may be full or read-only.
                let _ = slot.as_ref().map(|slot| slot.store(&outcome, disk));
                outcome
            })
        })
    }

    fn outcome(&self, path: &Path, language: Language, text: &str, disk: &Disk) -> Outcome {
        if language != Language::Python {
            return analysis::analyse(language, text, &self.request);
        }
        let unsaved = self
            .path
            .is_none()
            .then(|| Disk::new(Arc::default(), Buffers::from([(path.to_owned(), text.into())])));
        let disk = unsaved.as_ref().unwrap_or(disk);
        let work = || analysis::analyse_module(disk.main_module(path, text), disk, &self.request);
        analysis::contain(None, Span::default(), work).unwrap_or_else(Outcome::from)
    }
}

/// Analyses a text that belongs to no project.
pub fn analyse_bytes(name: &str, bytes: Vec<u8>, request: &Request) -> Report {
    report(name, bytes, |language, text| analysis::analyse(language, text, request))
}

fn report(name: &str, bytes: Vec<u8>, analyse: impl FnOnce(Language, &str) -> Outcome) -> Report {
    let source = match source(name, bytes) {
        Ok(source) => source,
        Err(unreadable) => return *refuse(name, unreadable),
    };
    let mut outcome = analyse(Language::of(Path::new(name)), &source.text);
    let stem = Path::new(name).file_stem().unwrap_or_default().to_string_lossy();
    for answer in outcome.answers.iter_mut().filter(|answer| answer.name.is_empty()) {
        answer.name = stem.to_string();
    }
    Report::new(source, outcome)
}

/// A file that another imports. Opening a pipe could wait for ever.
pub fn read_source(path: &Path) -> Option<Vec<u8>> {
    path.is_file().then(|| read_file(path, MAX_TEXT_BYTES).ok())?
}

pub fn is_notebook(name: impl AsRef<Path>) -> bool {
    has_extension(name.as_ref(), "ipynb")
}

pub fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|found| found.eq_ignore_ascii_case(extension))
}

fn source(name: &str, bytes: Vec<u8>) -> Result<Source, Unreadable> {
    let is_python = !is_notebook(name) && Language::of(Path::new(name)) == Language::Python;
    let text = if is_python { decode(bytes) } else { decode_plain(bytes) }?;
    let (text, cells) = if is_notebook(name) { notebook::read(&text)? } else { (text, Vec::new()) };
    if text.len() > MAX_TEXT_BYTES {
        return Err(too_large(MAX_TEXT_BYTES));
    }
    Ok(Source::new(name, text).with_cells(cells))
}

/// In any file but Python's, a comment such as `# encoding: unary` is only a comment.
fn decode_plain(bytes: Vec<u8>) -> Result<String, Unreadable> {
    match std::str::from_utf8(&bytes) {
        Ok(text) if !text.contains('\0') => {
            Ok(unify_line_ends(text.trim_start_matches('\u{feff}').to_owned()))
        }
        _ => decode(bytes).map_err(|unreadable| unreadable.with_help("save it as UTF-8")),
    }
}

/// A file of settings, before it is decoded.
pub fn read_bytes(path: &Path, name: &str) -> Result<Vec<u8>, Refusal> {
    read_file(path, MAX_TEXT_BYTES).map_err(|unreadable| refuse(name, unreadable))
}

pub fn plain_source(name: &str, bytes: Vec<u8>) -> Result<Source, Refusal> {
    let text = decode_plain(bytes).map_err(|unreadable| refuse(name, unreadable))?;
    Ok(Source::new(name, text))
}

fn read_file(path: &Path, limit: usize) -> Result<Vec<u8>, Unreadable> {
    let file = File::open(path).map_err(|error| cannot_read(&error))?;
    let size = file.metadata().map_or(0, |metadata| metadata.len());
    match usize::try_from(size) {
        Ok(size) if size <= limit => read(file, size, limit),
        _ => Err(too_large(limit)),
    }
}

/// A pipe or a device does not know its size, so the limit is kept while reading too.
fn read(reader: impl Read, expected: usize, limit: usize) -> Result<Vec<u8>, Unreadable> {
    let mut bytes = Vec::with_capacity(expected + 1);
    reader.take(limit as u64 + 1).read_to_end(&mut bytes).map_err(|error| cannot_read(&error))?;
    if bytes.len() > limit { Err(too_large(limit)) } else { Ok(bytes) }
}

fn too_large(limit: usize) -> Unreadable {
    Unreadable::as_a_whole(format!("the file is larger than the limit of {} MiB", limit >> 20))
        .with_help("leave it out with `extend-exclude`")
}

pub fn cannot_read(error: &io::Error) -> Unreadable {
    Unreadable::as_a_whole(format!("cannot be read: {}", cause(error)))
}

/// The system's words, without the number of the error.
pub fn cause(error: &io::Error) -> String {
    let text = error.to_string();
    text.rsplit_once(" (os error").map_or(text.clone(), |(words, _)| words.to_lowercase())
}

pub fn refuse(name: &str, Unreadable { text, mistake }: Unreadable) -> Refusal {
    Box::new(Report::failed(Source::new(name, text), Failure::Input(mistake)))
}
