//! The open documents, each linted again when its text, its settings or a file that it
//! has read changes.

use std::collections::{HashMap, HashSet};
use std::path::PathBuf;
use std::sync::Arc;

use crossbeam_channel::Sender;
use gen_lsp_types as lsp;

use super::client::Client;
use super::snapshot::Snapshot;
use super::workspace::{Change, Workspace};
use super::{Configure, Configured, Done, Job, Settings, diagnostics, uri};

pub struct Documents<'a> {
    configure: Configure<'a>,
    workspace: Arc<Workspace>,
    linters: Sender<Job>,
    newest: HashMap<lsp::Uri, Arc<Snapshot>>,
    /// For each document whose lint is under way, what has changed since that began.
    missed: HashMap<lsp::Uri, HashSet<Change>>,
    /// The error in each document's configuration, which is not shown again while it lasts.
    complaints: HashMap<lsp::Uri, String>,
    /// The baselines that configurations have named since `take_baselines`.
    baselines: Vec<PathBuf>,
}

impl<'a> Documents<'a> {
    pub fn new(
        configure: Configure<'a>,
        workspace: Arc<Workspace>,
        linters: Sender<Job>,
    ) -> Documents<'a> {
        let (newest, missed, complaints, baselines) = Default::default();
        Documents { configure, workspace, linters, newest, missed, complaints, baselines }
    }

    pub fn get(&self, uri: &lsp::Uri) -> Option<&Arc<Snapshot>> {
        self.newest.get(uri)
    }

    pub fn take_baselines(&mut self) -> Vec<PathBuf> {
        std::mem::take(&mut self.baselines)
    }

    pub fn retire_all(&mut self) {
        self.newest.drain().for_each(|(_, snapshot)| snapshot.retire());
    }

    pub fn open(&mut self, params: lsp::DidOpenTextDocumentParams, client: &Client) {
        let lsp::TextDocumentItem { uri, version, text, .. } = params.text_document;
        self.update(uri.clone(), version, text, client);
        self.file_changed(&uri, false, client);
    }

    pub fn change(&mut self, params: lsp::DidChangeTextDocumentParams, client: &Client) {
        use lsp::TextDocumentContentChangeEvent::*;
        let (version, uri) =
            (params.text_document.version, params.text_document.text_document_identifier.uri);
        let Some(old) = self.newest.get(&uri) else { return };
        let apply = |text, change| match change {
            TextDocumentContentChangeWholeDocument(change) => change.text,
            // We asked for whole texts, but not every client obeys.
            TextDocumentContentChangePartial(change) => {
                let before =
                    Snapshot::new(uri.clone(), version, text, None, self.workspace.clone());
                before.edited(change.range, &change.text)
            }
        };
        let text = params.content_changes.into_iter().fold(old.text_as_sent(), apply);
        self.update(uri.clone(), version, text, client);
        self.file_changed(&uri, true, client);
    }

    pub fn close(&mut self, params: lsp::DidCloseTextDocumentParams, client: &Client) {
        if let Some(snapshot) = self.newest.remove(&params.text_document.uri) {
            snapshot.retire();
            self.complaints.remove(&snapshot.uri);
            self.missed.remove(&snapshot.uri);
            snapshot.path.as_ref().map(|path| self.workspace.buffers().remove(path));
            publish(client, params.text_document.uri, None, Vec::new());
            self.file_changed(&snapshot.uri, false, client);
        }
    }

    /// The disk does not count for a file that is open.
    pub fn change_on_disk(&mut self, params: lsp::DidChangeWatchedFilesParams, client: &Client) {
        let changes = params.changes.into_iter().filter_map(|event| {
            let is_edit = event.kind == lsp::FileChangeType::Changed;
            let path = uri::path(&event.uri.0)?;
            (!self.workspace.buffers().contains_key(&path)).then_some(Change { path, is_edit })
        });
        self.refresh_readers(&Vec::from_iter(changes), client);
        self.reconfigure(client);
    }

    fn file_changed(&mut self, uri: &lsp::Uri, is_edit: bool, client: &Client) {
        let change = uri::path(&uri.0).map(|path| Change { path, is_edit });
        self.refresh_readers(change.as_slice(), client);
    }

    fn refresh_readers(&mut self, changes: &[Change], client: &Client) {
        for snapshot in Vec::from_iter(self.newest.values().cloned()) {
            let mut foreign = changes.iter().filter(|it| snapshot.path.as_ref() != Some(&it.path));
            if let Some(missed) = self.missed.get_mut(&snapshot.uri) {
                missed.extend(foreign.cloned());
            } else if foreign.any(|change| snapshot.depends_on(change)) {
                self.refresh(&snapshot, client);
            }
        }
    }

    fn refresh(&mut self, old: &Snapshot, client: &Client) {
        self.update(old.uri.clone(), old.version, old.text_as_sent(), client);
    }

    /// Lints again the documents whose settings have changed.
    pub fn reconfigure(&mut self, client: &Client) {
        for old in Vec::from_iter(self.newest.values().cloned()) {
            if !old.has_settings(self.settings(&old.uri, client).as_ref()) {
                self.refresh(&old, client);
            }
        }
    }

    fn settings(&mut self, uri: &lsp::Uri, client: &Client) -> Option<Settings> {
        let path = uri::path(&uri.0);
        let folder = client.folder_of(path.as_deref());
        let Configured { settings, complaint, baseline_path } =
            (self.configure)(path.as_deref(), folder);
        self.baselines.extend(baseline_path);
        match complaint {
            None => drop(self.complaints.remove(uri)),
            Some(complaint) => {
                if !self.complaints.values().any(|shown| *shown == complaint) {
                    client.tell_error("window/showMessage", &complaint);
                }
                self.complaints.insert(uri.clone(), complaint);
            }
        }
        settings
    }

    /// Takes this text as the document's newest, and has it linted.
    fn update(&mut self, uri: lsp::Uri, version: i32, text: String, client: &Client) {
        let settings = self.settings(&uri, client);
        let snapshot =
            Arc::new(Snapshot::new(uri, version, text, settings, self.workspace.clone()));
        if let Some(path) = snapshot.path.clone() {
            self.workspace.buffers().insert(path, snapshot.source.text.clone());
        }
        self.missed.insert(snapshot.uri.clone(), HashSet::new());
        if let Some(old) = self.newest.insert(snapshot.uri.clone(), snapshot.clone()) {
            old.retire();
        }
        let _ = self.linters.send(Box::new(move || {
            let found = diagnostics::of(&snapshot);
            Done::Linted(snapshot, found)
        }));
    }

    pub fn linted(&mut self, snapshot: &Snapshot, found: Vec<lsp::Diagnostic>, client: &Client) {
        if snapshot.is_stale() {
            return;
        }
        let missed = self.missed.remove(&snapshot.uri).unwrap_or_default();
        if missed.iter().any(|change| snapshot.depends_on(change)) {
            self.refresh(snapshot, client);
        } else {
            publish(client, snapshot.uri.clone(), Some(snapshot.version), found);
        }
    }
}

fn publish(
    client: &Client,
    uri: lsp::Uri,
    version: Option<i32>,
    diagnostics: Vec<lsp::Diagnostic>,
) {
    let params = lsp::PublishDiagnosticsParams { uri, version, diagnostics };
    client.notify("textDocument/publishDiagnostics", params);
}
