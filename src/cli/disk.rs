//! The files of a project as one run sees them: unsaved texts first, and then the disk.

use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, PoisonError, RwLock};

use ignore::{DirEntry, WalkBuilder};
use rustc_hash::FxHashMap;
use xxhash_rust::xxh3::{Xxh3, xxh3_128};

use super::input;
use super::modules::Modules;
use crate::python::decode::decode;
use crate::python::project::{Consulted, Module, Sources, Surveys};
use crate::server::Buffers;

/// A hash of what was found at a path.
pub type Digest = u128;
const ABSENT: Digest = 0;

/// What a run has learnt of each path. The first answer stands.
struct Memo<T>(RwLock<FxHashMap<PathBuf, T>>);

impl<T> Default for Memo<T> {
    fn default() -> Memo<T> {
        Memo(RwLock::default())
    }
}

impl<T: Clone> Memo<T> {
    fn get(&self, path: &Path) -> Option<T> {
        self.0.read().unwrap_or_else(PoisonError::into_inner).get(path).cloned()
    }

    fn get_or(&self, path: &Path, find: impl FnOnce() -> T) -> T {
        self.get(path).unwrap_or_else(|| {
            let found = find();
            let mut known = self.0.write().unwrap_or_else(PoisonError::into_inner);
            known.entry(path.to_owned()).or_insert(found).clone()
        })
    }
}

#[derive(Default)]
pub struct Disk {
    modules: Arc<Modules>,
    buffers: Buffers,
    surveys: Surveys,
    digests: Memo<Digest>,
    existence: Memo<bool>,
    /// Without and with the subfolders.
    listings: [Memo<Vec<PathBuf>>; 2],
    folder_digests: [Memo<Digest>; 2],
    texts: Memo<Arc<str>>,
    has_changed: AtomicBool,
}

impl Disk {
    /// The modules may come from earlier runs: each is used only while its file is the same.
    pub fn new(modules: Arc<Modules>, buffers: Buffers) -> Disk {
        Disk { modules, buffers, ..Disk::default() }
    }

    /// Whether a file has been seen with two contents, so that the digests no longer tell what
    /// an analysis has read.
    pub fn has_changed(&self) -> bool {
        self.has_changed.load(Ordering::SeqCst)
    }

    /// Records what has been read at the path.
    pub fn note(&self, path: &Path, bytes: Option<&[u8]>) -> Digest {
        let digest = bytes.map_or(ABSENT, xxh3_128);
        if self.digests.get_or(path, || digest) != digest {
            self.has_changed.store(true, Ordering::SeqCst);
        }
        digest
    }

    fn read(&self, path: &Path) -> (Option<Vec<u8>>, Digest) {
        let buffer = self.buffers.get(path).map(|text| text.as_bytes().to_vec());
        let bytes = buffer.or_else(|| input::read_source(path));
        let digest = self.note(path, bytes.as_deref());
        (bytes, digest)
    }

    /// An editor has decoded its text already, whatever the coding line says.
    fn decoded(&self, path: &Path, bytes: Vec<u8>) -> Option<String> {
        if self.buffers.contains_key(path) {
            String::from_utf8(bytes).ok()
        } else {
            decode(bytes).ok()
        }
    }

    /// For the excerpts of a report.
    pub fn text(&self, path: &Path) -> Arc<str> {
        let text = || self.decoded(path, self.read(path).0?);
        self.texts.get_or(path, || text().unwrap_or_default().into())
    }

    /// The module of a file that is itself analysed. It is not kept, as most are imported by none.
    pub fn main_module(&self, path: &Path, text: &str) -> Arc<Module> {
        let kept = self.parsed(path).filter(|module| module.text() == text);
        kept.unwrap_or_else(|| Arc::new(Module::new(Some(path), text)))
    }

    /// The module for the content that this run has seen at the path, if it is parsed already.
    fn parsed(&self, path: &Path) -> Option<Arc<Module>> {
        self.modules.get(path, self.digests.get(path)?)
    }

    fn content_digest(&self, path: &Path) -> Digest {
        self.digests.get(path).unwrap_or_else(|| self.read(path).1)
    }

    /// It differs whenever an analysis that consulted this would have found something else.
    pub fn digest(&self, consulted: &Consulted) -> Digest {
        match consulted {
            Consulted::Content(path) => self.content_digest(path),
            Consulted::Existence(path) => self.exists(path).into(),
            Consulted::Folder { path, is_deep } => self.folder_digests[usize::from(*is_deep)]
                .get_or(path, || {
                    let mut hasher = Xxh3::new();
                    for file in self.python_files(path, *is_deep) {
                        hasher.update(file.as_os_str().as_encoded_bytes());
                        hasher.update(&self.content_digest(&file).to_le_bytes());
                    }
                    hasher.digest128()
                }),
        }
    }

    fn list(&self, folder: &Path, is_deep: bool) -> Vec<PathBuf> {
        let mut walk = WalkBuilder::new(folder);
        walk.standard_filters(false)
            .max_depth((!is_deep).then_some(1))
            .filter_entry(may_be_imported);
        let on_disk = walk.build().flatten().map(DirEntry::into_path);
        let is_inside =
            |path: &&PathBuf| is_deep && path.starts_with(folder) || path.parent() == Some(folder);
        let all = on_disk.chain(self.buffers.keys().filter(is_inside).cloned());
        let mut files = Vec::from_iter(all.filter(|path| path.extension() == Some("py".as_ref())));
        files.sort_unstable();
        files.dedup();
        files
    }
}

/// A folder that no `import` can name, or that holds an environment, is no part of the project.
fn may_be_imported(entry: &DirEntry) -> bool {
    let name = entry.file_name().to_string_lossy();
    !entry.file_type().is_some_and(|kind| kind.is_dir())
        || name.chars().all(|character| character.is_alphanumeric() || character == '_')
            && name != "node_modules"
            && !entry.path().join("pyvenv.cfg").exists()
}

impl Sources for Disk {
    fn module(&self, path: &Path) -> Option<Arc<Module>> {
        self.parsed(path).or_else(|| {
            let (bytes, digest) = self.read(path);
            let bytes = bytes?;
            self.modules.get_or_parse(path, digest, bytes.len(), || {
                Some(Module::new(Some(path), &self.decoded(path, bytes)?))
            })
        })
    }

    fn bytes(&self, path: &Path) -> Option<Vec<u8>> {
        self.read(path).0
    }

    fn exists(&self, path: &Path) -> bool {
        let is_unsaved = || self.buffers.keys().any(|buffer| buffer.starts_with(path));
        self.existence.get_or(path, || path.exists() || is_unsaved())
    }

    fn python_files(&self, folder: &Path, is_deep: bool) -> Vec<PathBuf> {
        self.listings[usize::from(is_deep)].get_or(folder, || self.list(folder, is_deep))
    }

    fn surveys(&self) -> &Surveys {
        &self.surveys
    }
}
