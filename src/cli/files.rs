//! Paths as reports show them, and writing a file whole or not at all.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Component, Path, PathBuf};

use tempfile::NamedTempFile;

pub const DRAFT_PREFIX: &str = ".ocfind-";

/// The path as seen from `base`, without `.` and `..`. Links are not followed.
pub fn absolute(base: &Path, path: &Path) -> PathBuf {
    let mut plain = PathBuf::new();
    for component in base.join(path).components() {
        match component {
            Component::CurDir => {}
            Component::ParentDir => drop(plain.pop()),
            _ => plain.push(component),
        }
    }
    plain
}

/// The way from a folder to a path, with `/` between its parts. Both are absolute.
pub fn relative(folder: &Path, path: &Path) -> String {
    let shared = folder.components().zip(path.components()).take_while(|(a, b)| a == b).count();
    let up = folder.components().skip(shared).map(|_| "..".into());
    let down = path.components().skip(shared).map(|part| part.as_os_str().to_string_lossy());
    Vec::from_iter(up.chain(down)).join("/")
}

/// An absolute path, shortened if it lies below the folder.
pub fn shown(folder: &Path, path: &Path) -> String {
    path.strip_prefix(folder).unwrap_or(path).to_string_lossy().into_owned()
}

/// The root of the Git repository that holds the path.
pub fn repository(path: &Path) -> Option<&Path> {
    path.ancestors().find(|folder| folder.join(".git").exists())
}

/// A temporary file beside `path`, which `persist` puts in its place in one step.
pub fn draft(path: &Path, content: &[u8]) -> io::Result<NamedTempFile> {
    let folder = path.parent().unwrap_or(path);
    fs::create_dir_all(folder)?;
    // `tempfile` would make it private. This gives it the permissions of any new file.
    let create = |path: &Path| File::create_new(path);
    let mut draft = tempfile::Builder::new().prefix(DRAFT_PREFIX).make_in(folder, create)?;
    draft.as_file_mut().write_all(content)?;
    Ok(draft)
}
