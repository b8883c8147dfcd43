//! The editor: what it can do, and the messages that are sent to it.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use crossbeam_channel::Sender;
use serde::Serialize;
use serde_json::{Value, json};

use super::actions::APPLY;
use super::transport::{self, Reply};
use super::uri;

pub const WATCHED_FILES: &str = "workspace/didChangeWatchedFiles";
/// Sources, and the files that settings come from. A baseline is added once its name is known.
const WATCHED: [&str; 4] = ["**/*.py", "**/pyproject.toml", "**/.gitignore", "**/.ignore"];

/// What the client has said of itself in `initialize`.
#[derive(Clone, Copy, Default)]
pub struct Capabilities {
    pub markdown: bool,
    /// Without them, a quick fix is a command.
    pub code_action_literals: bool,
    pub applies_edits: bool,
    watches_files: bool,
}

pub struct Client {
    messages: Sender<Value>,
    pub can: Capabilities,
    folders: Vec<PathBuf>,
    /// The ids under which files are watched.
    registrations: HashSet<String>,
    requests_sent: u32,
}

impl Client {
    pub fn new(messages: Sender<Value>) -> Client {
        Client {
            messages,
            can: Capabilities::default(),
            folders: Vec::new(),
            registrations: HashSet::new(),
            requests_sent: 0,
        }
    }

    /// Takes the parameters of `initialize`, and returns its result.
    pub fn initialize(&mut self, params: &Value) -> Value {
        let can = &params["capabilities"];
        let (document, workspace) = (&can["textDocument"], &can["workspace"]);
        let formats = document["hover"]["contentFormat"].as_array();
        self.can = Capabilities {
            markdown: formats.is_some_and(|formats| formats.contains(&"markdown".into())),
            code_action_literals: document["codeAction"]["codeActionLiteralSupport"].is_object(),
            applies_edits: workspace["applyEdit"] == true,
            watches_files: workspace["didChangeWatchedFiles"]["dynamicRegistration"] == true,
        };
        self.folders = paths(&params["workspaceFolders"]);
        if self.folders.is_empty() {
            let root = params["rootUri"].as_str().and_then(uri::path);
            self.folders.extend(root.or(params["rootPath"].as_str().map(PathBuf::from)));
        }
        json!({
            "serverInfo": {"name": "ocfind", "version": env!("CARGO_PKG_VERSION")},
            "capabilities": self.capabilities(),
        })
    }

    fn capabilities(&self) -> Value {
        let whole_text = 1;
        let mut offered = json!({
            "positionEncoding": "utf-16",
            "textDocumentSync": {"openClose": true, "change": whole_text, "save": true},
            "hoverProvider": true,
            "codeActionProvider": {"codeActionKinds": ["quickfix"]},
            "workspace": {"workspaceFolders": {"supported": true, "changeNotifications": true}},
        });
        if !self.can.code_action_literals {
            offered["codeActionProvider"] = true.into();
            offered["executeCommandProvider"] = json!({"commands": [APPLY]});
        }
        offered
    }

    pub fn watch_sources(&mut self) {
        self.watch("ocfind".to_owned(), &WATCHED);
    }

    /// It is watched by its name, since not every client takes an absolute pattern.
    pub fn watch_baseline(&mut self, path: &Path) {
        let Some(name) = path.file_name() else { return };
        // The protocol's patterns have no escapes.
        let glob = format!("**/{}", name.to_string_lossy().replace(['*', '[', ']', '{', '}'], "?"));
        self.watch(format!("ocfind {glob}"), &[&glob]);
    }

    /// Each id is registered once.
    fn watch(&mut self, id: String, globs: &[&str]) {
        if self.can.watches_files && self.registrations.insert(id.clone()) {
            let watchers = Vec::from_iter(globs.iter().map(|glob| json!({"globPattern": glob})));
            let options = json!({"watchers": watchers});
            let watch = json!({"id": id, "method": WATCHED_FILES, "registerOptions": options});
            self.request("client/registerCapability", json!({"registrations": [watch]}));
        }
    }

    pub fn change_folders(&mut self, event: &Value) {
        let removed = paths(&event["removed"]);
        self.folders.retain(|folder| !removed.contains(folder));
        self.folders.extend(paths(&event["added"]));
    }

    /// The innermost workspace folder that holds the path, or else the first.
    pub fn folder_of(&self, path: Option<&Path>) -> Option<&Path> {
        let holding =
            self.folders.iter().filter(|it| path.is_some_and(|path| path.starts_with(it)));
        let innermost = holding.max_by_key(|folder| folder.components().count());
        innermost.or(self.folders.first()).map(PathBuf::as_path)
    }

    /// A failure is ignored: the main loop learns from the end of input that the client has gone.
    fn send(&self, message: Value) {
        let _ = self.messages.send(message);
    }

    pub fn respond(&self, id: &Value, reply: Reply) {
        self.send(transport::response(id, reply));
    }

    pub fn notify(&self, method: &str, params: impl Serialize) {
        self.send(json!({"jsonrpc": "2.0", "method": method, "params": params}));
    }

    pub fn request(&mut self, method: &str, params: Value) {
        self.requests_sent += 1;
        self.send(
            json!({"jsonrpc": "2.0", "id": self.requests_sent, "method": method, "params": params}),
        );
    }

    /// `method` is `window/showMessage` or `window/logMessage`.
    pub fn tell_error(&self, method: &str, message: &str) {
        let error = 1;
        self.notify(method, json!({"type": error, "message": format!("ocfind: {message}")}));
    }
}

fn paths(folders: &Value) -> Vec<PathBuf> {
    let folders = folders.as_array().into_iter().flatten();
    folders.filter_map(|folder| uri::path(folder["uri"].as_str()?)).collect()
}
