//! The `[tool.ocfind]` table as it is written, and how it is read.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use serde::Deserialize;

use super::args::{Args, Selector};
use super::files::absolute;
use super::input::{self, Refusal};
use super::patterns::Pattern;
use crate::analysis::outcome::Failure;
use crate::analysis::request::Check;
use crate::report::{Format, Report, Source};
use crate::text::span::{Mistake, Span};
use crate::text::wording::unknown_name;

#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case", expecting = "a table")]
pub struct Config {
    pub select: Option<Vec<Selector>>,
    pub ignore: Vec<Selector>,
    pub per_file_ignores: BTreeMap<Pattern, Vec<Selector>>,
    pub baseline: Option<PathBuf>,
    pub exclude: Option<Vec<Pattern>>,
    pub extend_exclude: Vec<Pattern>,
    pub force_exclude: Option<bool>,
    pub respect_gitignore: Option<bool>,
    pub budget: Option<u64>,
    pub cache_dir: Option<PathBuf>,
    pub output_format: Option<Format>,
}

#[derive(Deserialize)]
struct Pyproject {
    #[serde(default)]
    tool: Tools,
}

#[derive(Default, Deserialize)]
struct Tools {
    ocfind: Option<Config>,
}

impl Config {
    /// The table of a `pyproject.toml`, if the file exists and has one.
    pub fn of_project(path: &Path, name: &str) -> Result<Option<Config>, Refusal> {
        if !path.is_file() {
            return Ok(None);
        }
        let bytes = input::read_bytes(path, name)?;
        // A file that never mentions ocfind is not parsed. Without its nulls, UTF-16 matches too.
        if !String::from_utf8_lossy(&bytes).replace('\0', "").contains("ocfind") {
            return Ok(None);
        }
        parse::<Pyproject>(input::plain_source(name, bytes)?).map(|project| project.tool.ocfind)
    }

    /// The file of `--config`: a `pyproject.toml` under any name, or just the table's keys.
    pub fn of_file(path: &Path, name: &str) -> Result<Config, Refusal> {
        let source = input::plain_source(name, input::read_bytes(path, name)?)?;
        let has_tools = |table: toml::Table| table.contains_key("tool");
        if path.ends_with("pyproject.toml") || source.text.parse().is_ok_and(has_tools) {
            parse::<Pyproject>(source).map(|project| project.tool.ocfind.unwrap_or_default())
        } else {
            parse(source)
        }
    }

    /// What the command line sets: the settings of `--config`, under the options themselves.
    pub fn of_options<'a>(
        args: &Args,
        mut settings: impl Iterator<Item = &'a String>,
    ) -> Result<Config, Refusal> {
        let inline = settings.try_fold(Config::default(), |config, text| {
            let setting = toml::from_str(text).map_err(|e| refuse("--config", text, mistake(&e)));
            setting.map(|setting| config.under(&setting))
        })?;
        let patterns = |flag, texts: &[String]| -> Result<Vec<Pattern>, Refusal> {
            let pattern = |text: &String| {
                Pattern::try_from(text.clone())
                    .map_err(|why| refuse(flag, text, Mistake::of_whole(why)))
            };
            texts.iter().map(pattern).collect()
        };
        Ok(inline.under(&Config {
            select: args.select.clone(),
            ignore: args.ignore.clone(),
            per_file_ignores: BTreeMap::new(),
            baseline: args.baseline.clone(),
            exclude: args.exclude.as_ref().map(|e| patterns("--exclude", e)).transpose()?,
            extend_exclude: patterns("--extend-exclude", &args.extend_exclude)?,
            force_exclude: args.force_exclude.then_some(true),
            respect_gitignore: args.no_respect_gitignore.then_some(false),
            budget: args.query.budget,
            cache_dir: args.cache_dir.clone(),
            output_format: args.format,
        }))
    }

    /// These settings, where `over` has none. A new `select` starts afresh, as in ruff.
    pub fn under(self, over: &Config) -> Config {
        let over = over.clone();
        let kept_ignores = if over.select.is_some() { Vec::new() } else { self.ignore };
        let kept_selection = self.select.filter(|_| !over.ignore.contains(&Selector::ALL));
        Config {
            select: over.select.or(kept_selection),
            ignore: [kept_ignores, over.ignore].concat(),
            per_file_ignores: self
                .per_file_ignores
                .into_iter()
                .chain(over.per_file_ignores)
                .collect(),
            baseline: over.baseline.or(self.baseline),
            exclude: over.exclude.or(self.exclude),
            extend_exclude: [self.extend_exclude, over.extend_exclude].concat(),
            force_exclude: over.force_exclude.or(self.force_exclude),
            respect_gitignore: over.respect_gitignore.or(self.respect_gitignore),
            budget: over.budget.or(self.budget),
            cache_dir: over.cache_dir.or(self.cache_dir),
            output_format: over.output_format.or(self.output_format),
        }
    }

    /// As in ruff, a check's own code comes before `ALL`, and then `ignore` before `select`.
    pub fn selects(&self, check: Check) -> bool {
        let select = self.select.as_deref().unwrap_or(&[Selector::ALL]);
        let names = |codes: &[Selector]| codes.iter().any(|code| code.names(check));
        let has_all = select.contains(&Selector::ALL) && !self.ignore.contains(&Selector::ALL);
        (has_all || names(select)) && !names(&self.ignore)
    }

    /// Makes the paths and patterns relative to this folder.
    pub fn anchored(mut self, root: &Path) -> Config {
        self.baseline = self.baseline.map(|path| absolute(root, &path));
        self.cache_dir = self.cache_dir.map(|path| absolute(root, &path));
        let anchor = |patterns: Vec<Pattern>| patterns.iter().map(|p| p.anchored(root)).collect();
        self.exclude = self.exclude.map(anchor);
        self.extend_exclude = anchor(self.extend_exclude);
        let ignores = self.per_file_ignores.into_iter();
        self.per_file_ignores = ignores.map(|(p, codes)| (p.anchored(root), codes)).collect();
        self
    }
}

fn parse<T: for<'a> Deserialize<'a>>(source: Source) -> Result<T, Refusal> {
    toml::from_str(&source.text)
        .map_err(|error| Box::new(Report::failed(source, Failure::Input(mistake(&error)))))
}

fn refuse(flag: &'static str, text: &str, mistake: Mistake) -> Refusal {
    Box::new(Report::failed(Source::default(), Failure::option(flag, text, mistake)))
}

fn mistake(error: &toml::de::Error) -> Mistake {
    let span = error.span().map_or(Span::default(), |range| Span::new(range.start, range.end));
    let unknown = error.message().strip_prefix("unknown field `");
    let Some((key, keys)) = unknown.and_then(|rest| rest.split_once("`, expected one of ")) else {
        return Mistake::new(span, format!("invalid configuration: {}", error.message()));
    };
    let keys: Vec<&str> = keys.split(", ").map(|key| key.trim_matches('`')).collect();
    unknown_name(span, "setting", key, &keys)
}
