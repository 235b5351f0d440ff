//! The threads that answer requests, and cancellation.

use std::collections::HashMap;
use std::io;
use std::sync::mpsc::{Receiver, Sender, SyncSender, channel, sync_channel};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread::{Builder, JoinHandle};

use lsp_server::{ErrorCode, RequestId};
use smalti_assist::Cancel;

use crate::client::{Answer, Client, Refusal};

/// How many quick requests may wait. Each may hold a version of its file.
const BACKLOG: usize = 16;

pub(crate) type Work = Box<dyn FnOnce(&Cancel) -> Answer + Send>;
type Job = (RequestId, Cancel, Work);

struct Unanswered {
    cancel: Cancel,
    /// The file that it searches, if it is a search.
    searches: Option<String>,
}

/// Whoever takes a request out of this answers it, so each is answered once.
#[derive(Clone, Default)]
struct Ledger(Arc<Mutex<HashMap<RequestId, Unanswered>>>);

impl Ledger {
    fn lock(&self) -> MutexGuard<'_, HashMap<RequestId, Unanswered>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

pub(crate) struct Workers {
    client: Arc<Client>,
    ledger: Ledger,
    quick: SyncSender<Job>,
    /// It has no bound, so that reading never waits for a search.
    searches: Sender<Job>,
    threads: [JoinHandle<()>; 2],
}

fn work(jobs: Receiver<Job>, ledger: &Ledger, client: &Client) {
    for (id, cancel, work) in jobs.into_iter().filter(|(_, cancel, _)| !cancel.is_cancelled()) {
        let answer = Refusal::on_panic(|| work(&cancel));
        if !cancel.is_cancelled() && ledger.lock().remove(&id).is_some() {
            client.answer(id, answer);
        }
    }
}

impl Workers {
    pub(crate) fn start(client: Arc<Client>) -> io::Result<Workers> {
        let ledger = Ledger::default();
        let spawn = |name: &str, jobs| {
            let (ledger, client) = (ledger.clone(), client.clone());
            Builder::new().name(name.into()).spawn(move || work(jobs, &ledger, &client))
        };
        let ((quick, quick_jobs), (searches, search_jobs)) = (sync_channel(BACKLOG), channel());
        let threads = [spawn("requests", quick_jobs)?, spawn("repairs", search_jobs)?];
        Ok(Workers { client, ledger, quick, searches, threads })
    }

    /// Queues a request. A search names its file.
    pub(crate) fn add(&self, id: RequestId, searches: Option<String>, work: Work) {
        let (cancel, is_search) = (Cancel::default(), searches.is_some());
        self.ledger.lock().insert(id.clone(), Unanswered { cancel: cancel.clone(), searches });
        let job = (id, cancel, work);
        _ = if is_search { self.searches.send(job) } else { self.quick.send(job) };
    }

    pub(crate) fn cancel(&self, id: &RequestId) {
        self.stop(ErrorCode::RequestCanceled, "the request was cancelled", |known, _| known == id);
    }

    /// Stops the searches in a file that is about to change, since their edits would not fit it.
    pub(crate) fn outdate(&self, uri: &str) {
        let is_outdated = |_: &_, job: &Unanswered| job.searches.as_deref() == Some(uri);
        self.stop(ErrorCode::ContentModified, "the file has changed", is_outdated);
    }

    fn stop(&self, code: ErrorCode, why: &str, wanted: impl Fn(&RequestId, &Unanswered) -> bool) {
        let stopped: Vec<_> = self.ledger.lock().extract_if(|id, job| wanted(id, job)).collect();
        for (id, job) in stopped {
            job.cancel.cancel();
            self.client.answer(id, Err(Refusal::new(code, why)));
        }
    }

    /// Waits until every request has its answer.
    pub(crate) fn finish(self) {
        drop((self.quick, self.searches));
        self.threads.into_iter().for_each(|thread| _ = thread.join());
    }
}
