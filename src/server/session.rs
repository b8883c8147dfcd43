//! The life of a session, and what the server does on each message.

use std::collections::BTreeMap;
use std::sync::Arc;

use crossbeam_channel::Sender;
use gen_lsp_types as lsp;
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, from_value, json};

use super::client::{Client, WATCHED_FILES};
use super::documents::Documents;
use super::process::Watch;
use super::snapshot::Snapshot;
use super::transport::{Code, Incoming, Reply};
use super::{Done, Job, actions, hover};
use crate::analysis::contain;
use crate::analysis::request::Cancel;
use crate::report::failure;
use crate::text::span::Span;

#[derive(PartialEq, Eq)]
pub enum Flow {
    Continue,
    Exit,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Phase {
    Uninitialized,
    Running,
    ShutDown,
}

/// A request that a thread is working on.
struct Pending {
    id: Value,
    snapshot: Arc<Snapshot>,
    cancel: Cancel,
}

pub struct Session<'a> {
    client: Client,
    documents: Documents<'a>,
    responders: Sender<Job>,
    phase: Phase,
    /// By numbers of our own, since a client may use an id again once it has its response.
    pending: BTreeMap<u64, Pending>,
    requests_begun: u64,
    editor: Option<Watch>,
}

impl<'a> Session<'a> {
    pub fn new(client: Client, documents: Documents<'a>, responders: Sender<Job>) -> Session<'a> {
        Session {
            client,
            documents,
            responders,
            phase: Phase::Uninitialized,
            pending: BTreeMap::new(),
            requests_begun: 0,
            editor: None,
        }
    }

    pub fn is_shut_down(&self) -> bool {
        self.phase == Phase::ShutDown
    }

    pub fn watch(&mut self, process: Option<u32>) {
        self.editor = process.and_then(Watch::of).or(self.editor.take());
    }

    pub fn is_abandoned(&self) -> bool {
        self.editor.as_ref().is_some_and(Watch::has_ended)
    }

    pub fn take(&mut self, message: Incoming) -> Flow {
        match message {
            Incoming::Notification { method, .. } if method == "exit" => return Flow::Exit,
            Incoming::Notification { method, params } if self.phase == Phase::Running => {
                if let Err(error) = self.notification(&method, params) {
                    self.client.tell_error("window/logMessage", &format!("{method}: {error}"));
                }
            }
            Incoming::Request { id, method, params } => {
                if let Some(reply) = self.request(&id, &method, params) {
                    self.client.respond(&id, reply);
                }
            }
            Incoming::Malformed { id, code, cause } => self.client.respond(&id, Err((code, cause))),
            Incoming::Notification { .. } | Incoming::Response => {}
        }
        self.documents.take_baselines().iter().for_each(|path| self.client.watch_baseline(path));
        self.abandon(|it| it.snapshot.is_stale(), Code::ContentModified, "the text has changed");
        Flow::Continue
    }

    /// `None` if a thread is to find the reply.
    fn request(&mut self, id: &Value, method: &str, params: Value) -> Option<Reply> {
        let (refusal, can) = (|code, why: &str| Err((code, why.to_owned())), self.client.can);
        Some(match (self.phase, method) {
            (Phase::Uninitialized, "initialize") => {
                self.phase = Phase::Running;
                self.watch(params["processId"].as_u64().and_then(|id| id.try_into().ok()));
                Ok(self.client.initialize(&params))
            }
            (Phase::Uninitialized, _) => {
                refusal(Code::ServerNotInitialized, "`initialize` comes first")
            }
            (Phase::ShutDown, _) => refusal(Code::InvalidRequest, "the server has shut down"),
            (_, "initialize") => refusal(Code::InvalidRequest, "the server is initialized already"),
            (_, "shutdown") => {
                self.phase = Phase::ShutDown;
                self.abandon(|_| true, Code::RequestCancelled, "the server has shut down");
                self.documents.retire_all();
                Ok(Value::Null)
            }
            (_, "textDocument/hover") => {
                self.begin(id, params, move |snapshot, at: lsp::HoverParams, cancel| {
                    let position = at.text_document_position_params.position;
                    hover::at(snapshot, position, can.markdown, cancel)
                })?
            }
            (_, "textDocument/codeAction") => {
                self.begin(id, params, move |snapshot, params, _| {
                    actions::offer(snapshot, params, can)
                })?
            }
            (_, "workspace/executeCommand") => self.execute(params),
            _ => refusal(Code::MethodNotFound, &format!("no method {method}")),
        })
    }

    /// Hands a request about a document to a thread, unless it can be answered at once.
    fn begin<P: DeserializeOwned + Send + 'static, R: Serialize>(
        &mut self,
        id: &Value,
        params: Value,
        work: impl FnOnce(&Snapshot, P, &Cancel) -> R + Send + 'static,
    ) -> Option<Reply> {
        let uri = lsp::Uri::from(params["textDocument"]["uri"].as_str().unwrap_or_default());
        let params = match from_value(params) {
            Ok(params) => params,
            Err(error) => return Some(Err((Code::InvalidParams, error.to_string()))),
        };
        let Some(snapshot) = self.documents.get(&uri).cloned() else {
            return Some(Ok(Value::Null));
        };
        self.requests_begun += 1;
        let (number, cancel) = (self.requests_begun, Cancel::default());
        let pending =
            Pending { id: id.clone(), snapshot: snapshot.clone(), cancel: cancel.clone() };
        self.pending.insert(number, pending);
        let _ = self.responders.send(Box::new(move || {
            let work = || json!((!cancel.is_cancelled()).then(|| work(&snapshot, params, &cancel)));
            let bug =
                |bug| (Code::InternalError, failure::describe(&snapshot.source, &bug).message);
            Done::Answered(number, contain(None, Span::default(), work).map_err(bug))
        }));
        None
    }

    /// The quick fix of a client that takes only commands.
    fn execute(&mut self, params: Value) -> Reply {
        let invalid = |why: String| (Code::InvalidParams, why);
        if params["command"] != actions::APPLY {
            return Err(invalid(format!("no command {}", params["command"])));
        }
        let argument = from_value(params["arguments"][0].clone());
        let actions::Application { uri, version, edit } =
            argument.map_err(|error| invalid(error.to_string()))?;
        if self.documents.get(&uri).is_none_or(|snapshot| snapshot.version != version) {
            return Err((Code::ContentModified, "the text has changed".to_owned()));
        }
        self.client.request("workspace/applyEdit", json!({"edit": edit}));
        Ok(Value::Null)
    }

    /// Stops the work on these requests, and answers them without waiting for it.
    fn abandon(&mut self, is_lost: impl Fn(&Pending) -> bool, code: Code, why: &str) {
        for (_, pending) in self.pending.extract_if(.., |_, pending| is_lost(pending)) {
            pending.cancel.cancel();
            self.client.respond(&pending.id, Err((code, why.to_owned())));
        }
    }

    fn notification(&mut self, method: &str, params: Value) -> serde_json::Result<()> {
        let (documents, client) = (&mut self.documents, &mut self.client);
        match method {
            "initialized" => client.watch_sources(),
            "$/cancelRequest" => {
                self.abandon(|it| it.id == params["id"], Code::RequestCancelled, "cancelled");
            }
            "textDocument/didOpen" => documents.open(from_value(params)?, client),
            "textDocument/didChange" => documents.change(from_value(params)?, client),
            "textDocument/didClose" => documents.close(from_value(params)?, client),
            "workspace/didChangeWorkspaceFolders" => {
                client.change_folders(&params["event"]);
                documents.reconfigure(client);
            }
            WATCHED_FILES => documents.change_on_disk(from_value(params)?, client),
            "textDocument/didSave" | "workspace/didChangeConfiguration" => {
                documents.reconfigure(client);
            }
            _ => {}
        }
        Ok(())
    }

    pub fn finish(&mut self, done: Done) {
        match done {
            Done::Linted(snapshot, found) => self.documents.linted(&snapshot, found, &self.client),
            Done::Answered(number, reply) => {
                if let Some(pending) = self.pending.remove(&number) {
                    self.client.respond(&pending.id, reply);
                }
            }
        }
    }
}
