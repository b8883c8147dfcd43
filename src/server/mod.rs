//! The language server: one loop takes messages, and other threads analyse snapshots of the text.

mod actions;
mod client;
mod diagnostics;
mod documents;
mod hover;
mod process;
mod session;
mod snapshot;
mod transport;
mod uri;
mod workspace;

use std::collections::HashMap;
use std::io::{self, BufWriter};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::thread;
use std::time::Duration;

use crossbeam_channel::{Receiver, Sender, select, tick, unbounded};
use gen_lsp_types as lsp;
use serde_json::Value;

use self::client::Client;
use self::documents::Documents;
use self::session::{Flow, Session};
use self::snapshot::Snapshot;
use self::transport::{Incoming, Reply};
use self::workspace::Workspace;
use crate::analysis::STACK_BYTES;
use crate::analysis::request::Request;
use crate::python::project::Sources;
use crate::report::baseline::Baseline;

/// For the lint and for requests each, so that one slow document holds up no other.
const THREADS: usize = 2;
const PROCESS_CHECK: Duration = Duration::from_secs(1);

/// What to ask of a document, and what to hide of the answer.
#[derive(Clone, Default)]
pub struct Settings {
    pub request: Request,
    /// With the name that it has for the document.
    pub baseline: Option<(Arc<Baseline>, String)>,
}

pub struct Configured {
    /// `None` if the document is excluded.
    pub settings: Option<Settings>,
    /// What is wrong with the configuration, for the user.
    pub complaint: Option<String>,
    /// The baseline that the configuration names, whether or not it could be read.
    pub baseline_path: Option<PathBuf>,
}

/// Takes the path of a document, if it has one, and its workspace folder.
pub type Configure<'a> = &'a dyn Fn(Option<&Path>, Option<&Path>) -> Configured;

/// The decoded texts that stand in for files, by their absolute paths.
pub type Buffers = HashMap<PathBuf, Arc<str>>;

/// Gives one analysis its view of the project.
pub type OpenSources = Arc<dyn Fn(Buffers) -> Box<dyn Sources> + Send + Sync>;

/// Work for a background thread. It ends in an event for the loop.
type Job = Box<dyn FnOnce() -> Done + Send>;

enum Done {
    Linted(Arc<Snapshot>, Vec<lsp::Diagnostic>),
    /// With the number that the session gave the request.
    Answered(u64, Reply),
}

/// Serves on the standard streams. True if the client asked for a shutdown before it left.
pub fn serve(
    configure: Configure,
    open: OpenSources,
    client_process: Option<u32>,
) -> io::Result<bool> {
    let (outbox, outgoing) = unbounded::<Value>();
    let writer = thread::Builder::new().spawn(move || {
        let mut output = BufWriter::new(io::stdout().lock());
        outgoing.iter().try_for_each(|message| transport::write(&mut output, &message))
    })?;
    let (finished, done) = unbounded();
    let documents = Documents::new(configure, Workspace::new(open), workers(&finished)?);
    let mut session = Session::new(Client::new(outbox), documents, workers(&finished)?);
    session.watch(client_process);
    let (incoming, clock) = (reader()?, tick(PROCESS_CHECK));
    let mut flow = Flow::Continue;
    while flow == Flow::Continue {
        select! {
            recv(done) -> done => session.finish(done.map_err(io::Error::other)?),
            recv(incoming) -> message => flow = message.map_or(Flow::Exit, |it| session.take(it)),
            // The writer is not joined: with the editor gone, it could block for ever.
            recv(clock) -> _ => if session.is_abandoned() { return Ok(false) },
        }
    }
    let is_orderly = session.is_shut_down();
    drop(session);
    // Writing fails only if the client has stopped reading, which is no error of ours.
    let _ = writer.join();
    Ok(is_orderly)
}

/// The thread may wait for input for ever, so it is left to end with the process.
fn reader() -> io::Result<Receiver<Incoming>> {
    let (inbox, incoming) = unbounded();
    thread::Builder::new().spawn(move || {
        let mut input = io::stdin().lock();
        std::iter::from_fn(|| transport::read(&mut input)).try_for_each(|it| inbox.send(it).ok())
    })?;
    Ok(incoming)
}

fn workers(finished: &Sender<Done>) -> io::Result<Sender<Job>> {
    let (sender, jobs) = unbounded::<Job>();
    for _ in 0..THREADS {
        let (jobs, finished) = (jobs.clone(), finished.clone());
        let work = move || jobs.iter().try_for_each(|job| finished.send(job()).ok());
        thread::Builder::new().stack_size(STACK_BYTES).spawn(work)?;
    }
    Ok(sender)
}
