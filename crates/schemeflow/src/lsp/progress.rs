//! Showing how far a search has come, and letting the user stop it from there.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, Weak};

use ide::driver::Progress;
use serde_json::{Value, json};
use tokio::runtime::Handle;
use tower_lsp::Client;
use tower_lsp::ls_types::ProgressToken;

use super::Outbox;

/// The progress bars of the searches that have not ended.
#[derive(Default)]
pub struct Bars {
    running: Mutex<Vec<Weak<Bar>>>,
    tokens_made: AtomicU64,
}

/// Where the token of a bar comes from.
pub enum Token {
    /// The request has one.
    Given(ProgressToken),
    /// The client takes ones that the server makes.
    Offered(Client),
    Unsupported,
}

impl Bars {
    pub fn add(&self, title: &'static str, token: Token, outbox: Outbox) -> Arc<Bar> {
        let serial = self.tokens_made.fetch_add(1, Ordering::Relaxed);
        let fresh = ProgressToken::String(format!("schemeflow/{serial}"));
        let (token, stage) = match token {
            Token::Given(token) => (token, Stage::Ready),
            Token::Offered(client) => (fresh, Stage::ToOffer(client, Handle::current())),
            Token::Unsupported => (fresh, Stage::Over),
        };
        let bar = Arc::new(Bar {
            title,
            token,
            outbox,
            stage: Mutex::new(stage),
            is_cancelled: AtomicBool::new(false),
        });
        let mut running = lock(&self.running);
        // A bar lives only as long as its search, so the list stays short.
        running.retain(|other| other.strong_count() > 0);
        running.push(Arc::downgrade(&bar));
        bar
    }

    pub fn cancel(&self, token: &ProgressToken) {
        for bar in lock(&self.running).iter().filter_map(Weak::upgrade) {
            // Never set back, so that stopping one search does not revive another.
            bar.is_cancelled
                .fetch_or(bar.token == *token, Ordering::Relaxed);
        }
    }
}

pub struct Bar {
    title: &'static str,
    token: ProgressToken,
    outbox: Outbox,
    stage: Mutex<Stage>,
    is_cancelled: AtomicBool,
}

enum Stage {
    /// Most searches never have progress to report, so the token is not offered before there is
    /// some.
    ToOffer(Client, Handle),
    /// The token may not be used until the client has accepted it.
    Offered,
    Ready,
    Shown {
        percentage: usize,
    },
    Over,
}

impl Bar {
    pub fn is_cancelled(&self) -> bool {
        self.is_cancelled.load(Ordering::Relaxed)
    }

    pub fn report(self: &Arc<Bar>, Progress { done, total }: Progress) {
        let mut stage = lock(&self.stage);
        let percentage = 100 * done / total.max(1);
        match &*stage {
            Stage::ToOffer(client, runtime) => {
                runtime.spawn(self.clone().offer(client.clone()));
                *stage = Stage::Offered;
            }
            Stage::Ready => *stage = self.begin(),
            // The protocol has a percentage only rise, even where a search starts another round.
            Stage::Shown { percentage: shown } if percentage > *shown => {
                self.send(json!({ "kind": "report", "percentage": percentage }));
                *stage = Stage::Shown { percentage };
            }
            Stage::Offered | Stage::Shown { .. } | Stage::Over => {}
        }
    }

    /// Nothing more is sent once this returns.
    pub fn end(&self) {
        let mut stage = lock(&self.stage);
        if matches!(*stage, Stage::Shown { .. }) {
            self.send(json!({ "kind": "end" }));
        }
        *stage = Stage::Over;
    }

    async fn offer(self: Arc<Bar>, client: Client) {
        let reply = client.create_work_done_progress(self.token.clone()).await;
        let mut stage = lock(&self.stage);
        // The search may have ended while the client was answering, and a bar begun now would never
        // end.
        if reply.is_ok() && matches!(*stage, Stage::Offered) {
            *stage = self.begin();
        }
    }

    fn begin(&self) -> Stage {
        let title = self.title;
        self.send(json!({ "kind": "begin", "title": title, "cancellable": true, "percentage": 0 }));
        Stage::Shown { percentage: 0 }
    }

    fn send(&self, value: Value) {
        let parameters = json!({ "token": self.token, "value": value });
        self.outbox.notify("$/progress", parameters);
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
