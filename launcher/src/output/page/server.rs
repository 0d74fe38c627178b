//! The server of the live view and of `play`. It runs on a thread of its own, and never touches the
//! cluster: it shows what the [`Sink`] hears, and hands what the page asks for to the main thread.

use std::net::{Ipv4Addr, TcpListener};
use std::sync::Arc;
use std::sync::mpsc::{Receiver, SyncSender, sync_channel};

use super::feed::{self, Feed, History};
use anyhow::{Context, Result, anyhow};
use axum::Router;
use axum::body::Bytes;
use axum::extract::{DefaultBodyLimit, Request, State};
use axum::http::{HeaderValue, StatusCode, header};
use axum::middleware::{Next, from_fn_with_state};
use axum::response::sse::{KeepAlive, Sse};
use axum::response::{Html, IntoResponse, Response};
use axum::routing::{get, post};
use tokio::sync::{oneshot, watch};

use crate::output::picture::Drawing;
use spanlab_study::events::Sink;
use spanlab_study::job::Job;

/// Orders from pages that may wait their turn, and the length of one.
const WAITING_ORDERS: usize = 8;
const ORDER_BYTES: usize = 16 << 10;

/// What a page asks for: a fault in the console's words, or a move.
pub(crate) struct Order {
    pub(crate) words: String,
    /// Takes the reply, which may be empty, or the reason if it is refused.
    pub(crate) answer: oneshot::Sender<Result<String, String>>,
}

pub(crate) struct Web {
    pub(crate) url: String,
    pub(crate) faults: Receiver<Order>,
}

/// Serves the live view until the launcher ends.
pub(crate) fn serve(job: &Job, backend: &str, port: u16) -> Result<(Web, Box<dyn Sink>)> {
    let page = super::html(&super::setting(job, backend, &Drawing::of(&job.topology)?, None), None);
    let ((feed, history), (routes, faults)) = (Feed::new(), orders("/fault"));
    let url = listen(port, page, routes.route("/events", get(events).with_state(history)))?;
    Ok((Web { url, faults }, Box::new(feed)))
}

/// A route that takes orders, and where they come out.
pub(super) fn orders(path: &str) -> (Router, Receiver<Order>) {
    let (sender, orders) = sync_channel(WAITING_ORDERS);
    (Router::new().route(path, post(order).with_state(sender)), orders)
}

/// Serves a page and these routes, all behind the guard, and returns the address. Port 0 lets the OS choose.
pub(super) fn listen(port: u16, page: String, routes: Router) -> Result<String> {
    let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, port))
        .with_context(|| format!("cannot serve on port {port}; choose another --port, or leave it out"))?;
    let mut secret = [0; 16];
    getrandom::fill(&mut secret).map_err(|error| anyhow!("cannot make a token: {error}"))?;
    let token = hex::encode(secret);
    let url = format!("http://{}/?token={token}", listener.local_addr()?);

    let page = Bytes::from(page);
    let router = routes
        .route("/", get(async move || Html(page.clone())))
        .layer(DefaultBodyLimit::max(ORDER_BYTES))
        .layer(from_fn_with_state(Arc::from(token), guard));
    // A runtime opens six files, and tokio panics if it is refused two of them. So try for that many first.
    drop([std::io::pipe()?, std::io::pipe()?, std::io::pipe()?]);
    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build()?;
    listener.set_nonblocking(true)?;
    let listener = runtime.block_on(async { tokio::net::TcpListener::from_std(listener) })?;
    std::thread::Builder::new()
        .spawn(move || runtime.block_on(axum::serve(listener, router).into_future()))
        .context("cannot start a thread to serve the page")?;
    Ok(url)
}

/// Keeps out other users of the machine, who lack the token, and other sites open in the browser,
/// whose requests bear their own Origin or, by DNS rebinding, their own Host.
fn refusal(request: &Request, token: &str) -> Option<&'static str> {
    let field = |name| request.headers().get(name).map(|value| value.to_str().unwrap_or_default());
    let host = field(header::HOST).unwrap_or_default();
    // Any port will do, since an SSH tunnel may change it.
    let name =
        host.rsplit_once(':').filter(|(_, port)| port.parse::<u16>().is_ok()).map_or(host, |(name, _)| name);
    let given =
        request.uri().query().unwrap_or_default().split('&').find_map(|pair| pair.strip_prefix("token="));
    let is_token = |given: &str| {
        given.len() == token.len()
            && given.bytes().zip(token.bytes()).fold(0, |differ, (a, b)| differ | (a ^ b)) == 0
    };
    if !["127.0.0.1", "localhost", "[::1]"].contains(&name) {
        Some("This page is served only under the names 127.0.0.1 and localhost.")
    } else if field(header::ORIGIN).is_some_and(|origin| origin.strip_prefix("http://") != Some(host)) {
        Some("Another site may not use this page.")
    } else if !given.is_some_and(is_token) {
        Some("Open the whole address that the launcher printed, with its token.")
    } else {
        None
    }
}

async fn guard(State(token): State<Arc<str>>, request: Request, next: Next) -> Response {
    let mut response = match refusal(&request, &token) {
        Some(why) => (StatusCode::FORBIDDEN, why).into_response(),
        None => next.run(request).await,
    };
    for (name, value) in [
        (header::CACHE_CONTROL, "no-store"),
        (header::REFERRER_POLICY, "same-origin"),
        (header::X_CONTENT_TYPE_OPTIONS, "nosniff"),
        (header::X_FRAME_OPTIONS, "DENY"),
    ] {
        response.headers_mut().insert(name, HeaderValue::from_static(value));
    }
    response
}

async fn events(State(history): State<watch::Receiver<History>>) -> impl IntoResponse {
    Sse::new(feed::follow(history)).keep_alive(KeepAlive::default())
}

async fn order(State(orders): State<SyncSender<Order>>, words: String) -> (StatusCode, String) {
    let (answer, answered) = oneshot::channel();
    // An order that finds no room is dropped, and its answer with it.
    let _ = orders.try_send(Order { words, answer });
    match answered.await {
        Ok(Ok(reply)) if reply.is_empty() => (StatusCode::ACCEPTED, reply),
        Ok(Ok(reply)) => (StatusCode::OK, reply),
        Ok(Err(why)) => (StatusCode::BAD_REQUEST, why),
        Err(_) => (StatusCode::SERVICE_UNAVAILABLE, "the launcher is busy with earlier requests".into()),
    }
}
