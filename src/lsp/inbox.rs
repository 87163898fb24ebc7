//! The client's messages. A thread reads ahead, so that work which a later message makes
//! pointless can be dropped.

use std::collections::VecDeque;
use std::io;
use std::sync::{Arc, Mutex, PoisonError};

use crossbeam_channel::Receiver;
use lsp_server::RequestId;
use serde_json::json;

use super::threads::spawn;
use super::transport::{self, Incoming};
use super::workspace::check_budget;
use crate::budget::{Budget, Stop};

pub struct Inbox {
    /// Closes at the end of the input.
    pub arrivals: Receiver<Incoming>,
    backlog: VecDeque<Incoming>,
    stopped_by_edit: Arc<Mutex<Budget>>,
}

impl Inbox {
    pub fn open() -> io::Result<Self> {
        let (sender, arrivals) = crossbeam_channel::unbounded();
        let stopped_by_edit = Arc::new(Mutex::new(check_budget()));
        let budget = stopped_by_edit.clone();
        spawn("reader", move || {
            while let Ok(Some(incoming)) = transport::read(&mut io::stdin().lock()) {
                // Stopping comes first, so that a stopped check always has a message after it.
                if let Incoming::Notification(note) = &incoming
                    && note.method == "textDocument/didChange"
                {
                    budget.lock().unwrap_or_else(PoisonError::into_inner).stop(Stop::Cancelled);
                }
                if sender.send(incoming).is_err() {
                    break;
                }
            }
        })?;
        Ok(Self { arrivals, backlog: VecDeque::new(), stopped_by_edit })
    }

    /// The oldest message, without waiting for one.
    pub fn take(&mut self) -> Option<Incoming> {
        self.backlog.pop_front().or_else(|| self.arrivals.try_recv().ok())
    }

    /// Whether a message that is still waiting withdraws the request.
    pub fn withdraws(&mut self, id: &RequestId) -> bool {
        self.backlog.extend(self.arrivals.try_iter());
        self.backlog.iter().any(|incoming| {
            matches!(incoming, Incoming::Notification(note)
                if note.method == "$/cancelRequest" && note.params["id"] == json!(id))
        })
    }

    /// A budget for checking, which the next edit to arrive cancels.
    pub fn budget_until_edit(&self) -> Budget {
        let budget = check_budget();
        *self.stopped_by_edit.lock().unwrap_or_else(PoisonError::into_inner) = budget.clone();
        budget
    }
}
