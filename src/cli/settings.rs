//! The settings in force for a file: its nearest configuration, under the command line.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use super::args::{Args, Selector};
use super::baseline::Listing;
use super::cache;
use super::config::Config;
use super::files::{absolute, shown};
use super::input::Refusal;
use super::patterns::{Pattern, Patterns};
use crate::analysis::outcome::Failure;
use crate::analysis::request::{Check, Request};
use crate::report::{Report, Source};
use crate::text::span::Mistake;

/// What ruff skips unless it is told otherwise.
const DEFAULT_EXCLUDES: &str = ".bzr .direnv .eggs .git .git-rewrite .hg .ipynb_checkpoints \
    .mypy_cache .nox .pants.d .pyenv .pytest_cache .pytype .ruff_cache .svn .tox .venv .vscode \
    __pypackages__ _build buck-out dist node_modules site-packages venv";

/// All paths here are absolute.
#[derive(Debug)]
pub struct Settings {
    pub config: Config,
    pub root: PathBuf,
    excludes: Patterns,
    per_file_ignores: Vec<PerFileIgnore>,
}

#[derive(Debug)]
struct PerFileIgnore {
    pattern: Patterns,
    is_negated: bool,
    codes: Vec<Selector>,
}

impl Settings {
    fn new(config: Config, root: &Path) -> Settings {
        let ignores = config.per_file_ignores.iter();
        let ignore = |(pattern, codes): (&Pattern, &Vec<Selector>)| {
            let negated = pattern.negated();
            PerFileIgnore {
                pattern: Patterns::new([negated.as_ref().unwrap_or(pattern)].into_iter()),
                is_negated: negated.is_some(),
                codes: codes.clone(),
            }
        };
        Settings {
            root: root.to_owned(),
            excludes: Patterns::new(config.exclude.iter().flatten().chain(&config.extend_exclude)),
            per_file_ignores: ignores.map(ignore).collect(),
            config,
        }
    }

    /// Whether a walk that has come to this file or folder leaves it out.
    pub fn excludes(&self, path: &Path) -> bool {
        let is_default = |name| DEFAULT_EXCLUDES.split(' ').any(|default| name == default);
        self.config.exclude.is_none() && path.file_name().is_some_and(is_default)
            || self.excludes.matches(path)
    }

    /// Whether a walk from the project's root would never come to it.
    pub fn hides(&self, path: &Path) -> bool {
        let below_root = |folder: &&Path| folder.starts_with(&self.root) && *folder != self.root;
        let mut folders = path.ancestors().skip(1).take_while(below_root);
        path != self.root && self.excludes(path) || folders.any(|folder| self.excludes(folder))
    }

    pub fn baseline(&self, path: &Path) -> Option<Listing> {
        self.config.baseline.as_ref().map(|baseline| Listing::new(baseline, path))
    }

    pub fn cache(&self) -> Option<PathBuf> {
        self.config.cache_dir.clone().or_else(cache::default_folder)
    }

    pub fn request(&self, path: &Path, base: &Request) -> Request {
        let here =
            self.per_file_ignores.iter().filter(|it| it.pattern.matches(path) != it.is_negated);
        let ignored = Vec::from_iter(here.flat_map(|it| &it.codes));
        let runs = |&check: &Check| {
            self.config.selects(check) && !ignored.iter().any(|it| it.covers(check))
        };
        Request {
            checks: Check::ALL.into_iter().filter(runs).collect(),
            budget: self.config.budget.unwrap_or(base.budget),
            ..base.clone()
        }
    }
}

/// Finds the settings of each folder, reading each `pyproject.toml` once.
pub struct Projects {
    pub current_folder: PathBuf,
    options: Config,
    /// For files outside any project, and for all files if no `pyproject.toml` is looked for.
    fallback: Arc<Settings>,
    searches: bool,
    state: Mutex<State>,
}

#[derive(Default)]
struct State {
    folders: HashMap<PathBuf, Option<Arc<Settings>>>,
    refusals: Vec<Report>,
}

impl Projects {
    /// An editor's workspace folder stands in for the current one.
    pub fn new(args: &Args, workspace: Option<&Path>) -> Result<Projects, Refusal> {
        let current_folder = workspace.map_or_else(std::env::current_dir, |it| Ok(it.to_owned()));
        let current_folder = current_folder.map_err(|error| {
            let mistake = Mistake::of_whole(super::input::cause(&error));
            Report::failed(Source::new("the current folder", ""), Failure::Input(mistake))
        })?;
        let is_setting =
            |text: &&String| text.contains('=') && !current_folder.join(text).is_file();
        let options = Config::of_options(args, args.config.iter().filter(is_setting))?;
        let options = options.anchored(&current_folder);
        let mut files = args.config.iter().filter(|text| !is_setting(text)).peekable();
        let searches = !args.isolated && files.peek().is_none();
        let named = files.try_fold(Config::default(), |config, file| {
            Config::of_file(&current_folder.join(file), file).map(|next| config.under(&next))
        })?;
        let config = named.anchored(&current_folder).under(&options);
        let fallback = Arc::new(Settings::new(config, &current_folder));
        Ok(Projects { current_folder, options, fallback, searches, state: Mutex::default() })
    }

    pub fn absolute(&self, path: &Path) -> PathBuf {
        absolute(&self.current_folder, path)
    }

    /// The settings for what lies in a folder. `None` if its configuration is broken.
    pub fn of_folder(&self, folder: &Path) -> Option<Arc<Settings>> {
        if !self.searches {
            return Some(self.fallback.clone());
        }
        self.search(folder, &mut self.state.lock().unwrap_or_else(PoisonError::into_inner))
    }

    pub fn of_file(&self, file: &Path) -> Option<Arc<Settings>> {
        self.of_folder(file.parent().unwrap_or(file))
    }

    fn search(&self, folder: &Path, state: &mut State) -> Option<Arc<Settings>> {
        if let Some(known) = state.folders.get(folder) {
            return known.clone();
        }
        let path = folder.join("pyproject.toml");
        let name = shown(&self.current_folder, &path);
        let found = match (Config::of_project(&path, &name), folder.parent()) {
            (Ok(Some(config)), _) => {
                Some(Arc::new(Settings::new(config.anchored(folder).under(&self.options), folder)))
            }
            (Ok(None), Some(parent)) => self.search(parent, state),
            (Ok(None), None) => Some(self.fallback.clone()),
            (Err(refusal), _) => {
                state.refusals.push(*refusal);
                None
            }
        };
        state.folders.insert(folder.to_owned(), found.clone());
        found
    }

    /// The broken configurations that were met since the last call.
    pub fn take_refusals(&self) -> Vec<Report> {
        std::mem::take(&mut self.state.lock().unwrap_or_else(PoisonError::into_inner).refusals)
    }
}
