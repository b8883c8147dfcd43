//! The quick fixes for a finding: its fix, its guard, and a comment that ignores it.

use std::cell::LazyCell;

use gen_lsp_types as lsp;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::client::Capabilities;
use super::diagnostics;
use super::snapshot::Snapshot;
use crate::analysis::outcome::{Diagnostic, Edit};
use crate::lint::ignore::Silencer;

/// The command that applies a quick fix, for a client that takes no edit with the offer.
pub const APPLY: &str = "ocfind.applyEdit";

/// The argument of that command.
#[derive(Serialize, Deserialize)]
pub struct Application {
    pub uri: lsp::Uri,
    pub version: i32,
    pub edit: lsp::WorkspaceEdit,
}

pub fn offer(snapshot: &Snapshot, params: lsp::CodeActionParams, can: Capabilities) -> Vec<Value> {
    use lsp::CodeActionKind::{Empty, QuickFix};
    let only = params.context.only;
    let is_wanted = only.is_none_or(|only| only.contains(&QuickFix) || only.contains(&Empty));
    if !is_wanted || !(can.code_action_literals || can.applies_edits) {
        return Vec::new();
    }
    // Editors ask with the bare cursor, and people expect the fixes of its whole line.
    let line = |offset| snapshot.source.line_index(offset);
    let asked = snapshot.span(params.range);
    let is_near = |found: &&Diagnostic| {
        line(found.span.start) <= line(asked.end) && line(asked.start) <= line(found.span.end)
    };
    let silencer = LazyCell::new(|| Silencer::new(&snapshot.source.text));
    let mut actions = Vec::new();
    for found in snapshot.findings().outcome.diagnostics.iter().filter(is_near) {
        let remedies = found.fix.iter().chain(&found.guard).enumerate();
        let ignore = silencer.edit(found);
        let edits = remedies.map(|(rank, edit)| (edit, rank == 0));
        let edits = edits.chain(ignore.iter().map(|edit| (edit, false)));
        actions.extend(edits.map(|(edit, is_preferred)| match can.code_action_literals {
            true => literal(snapshot, found, edit, is_preferred),
            false => command(snapshot, edit),
        }));
    }
    actions
}

fn literal(snapshot: &Snapshot, found: &Diagnostic, edit: &Edit, is_preferred: bool) -> Value {
    json!(lsp::CodeAction {
        title: edit.title.clone(),
        kind: Some(lsp::CodeActionKind::QuickFix),
        diagnostics: Some(vec![diagnostics::convert(snapshot, found)]),
        is_preferred: Some(is_preferred),
        edit: Some(convert(snapshot, edit)),
        ..lsp::CodeAction::default()
    })
}

fn command(snapshot: &Snapshot, edit: &Edit) -> Value {
    let (uri, version) = (snapshot.uri.clone(), snapshot.version);
    let argument = Application { uri, version, edit: convert(snapshot, edit) };
    json!({"title": edit.title, "command": APPLY, "arguments": [argument]})
}

fn convert(snapshot: &Snapshot, edit: &Edit) -> lsp::WorkspaceEdit {
    let new_text = snapshot.with_line_ends(&edit.text);
    let edits = vec![lsp::TextEdit { range: snapshot.range(edit.span), new_text }];
    let changes = Some([(snapshot.uri.clone(), edits)].into());
    lsp::WorkspaceEdit { changes, ..lsp::WorkspaceEdit::default() }
}
