//! Lowers every function under a folder of valid Python.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use crate::python::Module;

pub fn python_files(folder: &Path) -> Vec<PathBuf> {
    let entries = ignore::WalkBuilder::new(folder).standard_filters(false).build().flatten();
    let mut files: Vec<_> = entries.map(ignore::DirEntry::into_path).collect();
    files.retain(|path| path.extension().is_some_and(|it| it == "py") && path.is_file());
    files.sort();
    files
}

fn lower_all(folder: &Path) -> Vec<String> {
    let (mut troubles, mut parsing, mut lowering) = (vec![], Duration::ZERO, Duration::ZERO);
    let (mut functions, mut nodes) = (0, 0);
    for path in python_files(folder) {
        let Ok(text) = std::fs::read_to_string(&path) else { continue };
        let text = text.trim_start_matches('\u{feff}').replace("\r\n", "\n");
        let start = Instant::now();
        let module = Module::parse(&text);
        let parsed = Instant::now();
        let mut mistakes: Vec<_> = module.syntax_errors().iter().take(1).cloned().collect();
        for definition in module.definitions() {
            functions += 1;
            match module.lower(definition) {
                Ok(function) => nodes += function.graph.node_count(),
                Err(mistake) => mistakes.push(mistake),
            }
        }
        (parsing, lowering) = (parsing + (parsed - start), lowering + parsed.elapsed());
        troubles.extend(mistakes.iter().map(|mistake| {
            let line = module.line(mistake.span.start);
            format!("{}:{line}: {}", path.display(), mistake.message)
        }));
    }
    println!("{functions} functions, {nodes} nodes; parsing {parsing:?}, lowering {lowering:?}");
    troubles
}

#[test]
#[ignore = "needs OCFIND_CORPUS, a folder such as Python's standard library"]
fn a_corpus_lowers() {
    let folder = PathBuf::from(std::env::var_os("OCFIND_CORPUS").expect("OCFIND_CORPUS is set"));
    let thread = std::thread::Builder::new().stack_size(64 << 20).spawn(move || lower_all(&folder));
    let troubles = thread.unwrap().join().unwrap();
    assert!(troubles.is_empty(), "{}", troubles.join("\n"));
}
