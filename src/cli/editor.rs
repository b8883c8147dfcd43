//! What the language server needs from the disk: each document's settings, and its project.

use std::path::Path;
use std::sync::Arc;

use super::args::Args;
use super::disk::Disk;
use super::modules::Modules;
use super::settings::Projects;
use super::{baseline, discover, input};
use crate::analysis::request::Request;
use crate::report::failure::in_brief;
use crate::server::{Configured, OpenSources, Settings};

/// Each analysis looks at the disk afresh, and parses only what has changed.
pub fn sources() -> OpenSources {
    let modules = Arc::<Modules>::default();
    Arc::new(move |buffers| Box::new(Disk::new(modules.clone(), buffers)))
}

/// The configuration is read afresh each time, so that a change to it counts from the next edit.
/// Under a broken one, the defaults apply.
pub fn configure(args: &Args, path: Option<&Path>, workspace: Option<&Path>) -> Configured {
    let broken = |complaint| Configured {
        settings: Some(Settings::default()),
        complaint: Some(complaint),
        baseline_path: None,
    };
    let projects = match Projects::new(args, workspace) {
        Ok(projects) => projects,
        Err(refusal) => return broken(in_brief(&[*refusal])),
    };
    let is_on_disk = path.is_some();
    let path = projects.absolute(path.unwrap_or(Path::new("untitled")));
    let Some(settings) = projects.of_file(&path) else {
        return broken(in_brief(&projects.take_refusals()));
    };
    let is_left_out = || settings.hides(&path) || discover::is_ignored_by_git(&path, &settings);
    if is_on_disk && (input::is_notebook(&path) || is_left_out()) {
        return Configured { settings: None, complaint: None, baseline_path: None };
    }
    let baseline = settings.baseline(&path).map(|listing| {
        let read = baseline::read(&listing.path, &projects.current_folder);
        read.map(|baseline| (Arc::new(baseline), listing.file)).map_err(|it| in_brief(&[*it]))
    });
    let (request, baseline) = (settings.request(&path, &Request::default()), baseline.transpose());
    Configured {
        complaint: baseline.as_ref().err().cloned(),
        baseline_path: settings.config.baseline.clone(),
        settings: Some(Settings { request, baseline: baseline.unwrap_or_default() }),
    }
}
