//! Which files of a project may override a method, or change another module's variable.
//!
//! Parsing a large project for the sake of one file would take seconds, so a scan of the bytes
//! first picks the files that are worth parsing. It may pick too many, and decides nothing.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use rustc_hash::FxHashMap;

use super::Sources;
use crate::python::library::{self, Method};

/// The usual indentation of the body of a top-level class.
const MEMBER_INDENT: usize = 4;

/// The surveys that have been made, by folder.
#[derive(Default)]
pub struct Surveys(Mutex<FxHashMap<(PathBuf, bool), Arc<Survey>>>);

impl Surveys {
    pub(super) fn of(&self, sources: &dyn Sources, folder: &Path, is_deep: bool) -> Arc<Survey> {
        let mut made = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let survey = made.entry((folder.to_owned(), is_deep));
        survey.or_insert_with(|| Arc::new(Survey::new(sources, folder, is_deep))).clone()
    }
}

/// For each name, the numbers of some files.
type Index = FxHashMap<Box<[u8]>, Vec<usize>>;

#[derive(Default)]
pub struct Survey {
    paths: Vec<PathBuf>,
    /// An indented line starts with `def name` or `name =`.
    members: Index,
    /// A line has `.name` before an assignment, but not after `self`, or `name` in a `setattr`.
    attributes: Index,
    /// A line has `name.pop(` or its like, `del name[`, `name[...] =` or `name +=`.
    resized: Index,
    /// A line starts a class that has `name` among several bases.
    mixed: Index,
}

impl Survey {
    fn new(sources: &dyn Sources, folder: &Path, is_deep: bool) -> Survey {
        let (paths, mut survey) = (sources.python_files(folder, is_deep), Survey::default());
        for (file, path) in paths.iter().enumerate() {
            let bytes = sources.bytes(path).unwrap_or_default();
            bytes.split(|&byte| byte == b'\n').for_each(|line| survey.scan(file, line));
        }
        Survey { paths, ..survey }
    }

    fn scan(&mut self, file: usize, line: &[u8]) {
        let code = line.trim_ascii_start();
        let indent = line.len() - code.len();
        let defined = code.strip_prefix(b"async ").unwrap_or(code).strip_prefix(b"def ");
        let assignment = code
            .windows(3)
            .rposition(|it| it[1] == b'=' && !b"=!".contains(&it[0]) && it[2] != b'=');
        match (defined, assignment) {
            (Some(rest), _) if indent > 0 => {
                note(&mut self.members, word(rest.trim_ascii_start()), file)
            }
            // Deeper assignments are mostly to locals.
            (None, Some(_)) if (1..=MEMBER_INDENT).contains(&indent) => {
                note(&mut self.members, word(code), file)
            }
            _ => {}
        }
        if code.starts_with(b"class ") && code.contains(&b',') {
            let bases = around(code, b',').chain(around(code, b')'));
            bases.for_each(|(base, _)| note(&mut self.mixed, base, file));
        }
        let targets = &code[..assignment.map_or(0, |at| at + 1)];
        for (owner, rest) in around(targets, b'.') {
            let follower = rest[word(rest).len()..].trim_ascii_start().first();
            if follower != Some(&b'(') && owner != b"self" {
                note(&mut self.attributes, word(rest), file);
            }
        }
        let resizes = |rest: &[u8]| {
            let method = str::from_utf8(word(rest)).ok().and_then(library::method);
            method.is_some_and(Method::may_resize)
        };
        let called = around(code, b'.').filter(|(_, rest)| resizes(rest));
        let indexed = around(if code.starts_with(b"del ") { code } else { targets }, b'[');
        let augmented = targets.ends_with(b"+") || targets.ends_with(b"*");
        let stepped = augmented.then(|| last_word(targets[..targets.len() - 1].trim_ascii_end()));
        for name in called.chain(indexed).map(|(owner, _)| owner).chain(stepped) {
            note(&mut self.resized, name, file);
        }
        if code.windows(8).any(|it| it == b"setattr(") {
            code.split(|byte| b"'\"".contains(byte))
                .skip(1)
                .for_each(|it| note(&mut self.attributes, word(it), file));
        }
    }

    /// The files in which a class may have a member of this name.
    pub fn with_member(&self, name: &str) -> impl Iterator<Item = &Path> {
        self.files(&self.members, name)
    }

    /// The files that may assign an attribute of this name.
    pub fn assigning(&self, name: &str) -> impl Iterator<Item = &Path> {
        self.files(&self.attributes, name)
    }

    /// The files in which a class may have a base of this name beside another.
    pub fn mixing(&self, name: &str) -> impl Iterator<Item = &Path> {
        self.files(&self.mixed, name)
    }

    /// The files that may change the length of a list of this name.
    pub fn resizing(&self, name: &str) -> impl Iterator<Item = &Path> {
        self.files(&self.resized, name)
    }

    fn files<'s>(
        &'s self,
        index: &'s Index,
        name: &str,
    ) -> impl Iterator<Item = &'s Path> + use<'s> {
        index.get(name.as_bytes()).into_iter().flatten().map(|&file| &*self.paths[file])
    }
}

fn is_letter(byte: &&u8) -> bool {
    byte.is_ascii_alphanumeric() || **byte == b'_' || !byte.is_ascii()
}

/// The identifier that some bytes start with.
fn word(bytes: &[u8]) -> &[u8] {
    &bytes[..bytes.iter().take_while(is_letter).count()]
}

fn last_word(bytes: &[u8]) -> &[u8] {
    &bytes[bytes.len() - bytes.iter().rev().take_while(is_letter).count()..]
}

/// For each `mark` in a line, the identifier before it and all that follows it.
fn around(line: &[u8], mark: u8) -> impl Iterator<Item = (&[u8], &[u8])> {
    let marks = (0..line.len()).filter(move |&at| line[at] == mark);
    marks.map(|at| (last_word(&line[..at]), &line[at + 1..]))
}

fn note(index: &mut Index, name: &[u8], file: usize) {
    match index.get_mut(name) {
        Some(files) => files.extend((files.last() != Some(&file)).then_some(file)),
        None => _ = index.insert(name.into(), vec![file]),
    }
}
