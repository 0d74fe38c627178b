//! Serves a [`Game`]: the page sends a move, and gets the whole run as it then is.

use std::path::PathBuf;
use std::time::Duration;

use anyhow::{Context, Result};
use serde::Deserialize;
use serde_json::json;
use spanlab_proto::simulator::Schedule;

use super::recording::Recording;
use super::server::{self, Order};
use crate::cluster::Backend;
use crate::output::picture::Drawing;
use crate::terminal::exit;
use crate::terminal::interrupt::{self, Deferral};
use crate::terminal::monitor::Terminal;
use crate::terminal::prompt::{Prompt, Typed, Words};
use crate::terminal::target::{Target, Targets};
use spanlab_study::play::{Game, Move};

/// The file of `--save`, which may be written many times.
pub(crate) struct Save {
    path: PathBuf,
    /// The topology, as the user gave it.
    input: String,
    claimed: Option<Target>,
}

impl Save {
    pub(crate) fn claim(path: PathBuf, input: String) -> Result<Save> {
        let claimed = Some(Targets::besides(&input).claim("--save", &path)?);
        Ok(Save { path, input, claimed })
    }

    fn write(&mut self, game: &Game) -> Result<()> {
        let again = || Targets::besides(&self.input).claim("--save", &self.path);
        self.claimed.take().map_or_else(again, Ok)?.write(game.run.saved().text().as_bytes())
    }
}

#[derive(Deserialize)]
#[serde(rename_all = "lowercase")]
enum Request {
    Look,
    Save,
    /// With the number of deliveries that the page shows.
    Make(Move, u64),
}

/// Until the user quits. The run is saved however that comes about, if there is one.
pub(crate) fn serve(mut game: Game, port: u16, mut save: Option<Save>) -> Result<()> {
    let job = &game.run.job;
    let mut setting = super::setting(job, Backend::Sim.name(), &Drawing::of(&job.topology)?, None);
    let schedules: Vec<_> = Schedule::NAMED.iter().map(|schedule| schedule.name()).collect();
    setting["play"] = json!({"extremes": game.extremes, "schedules": schedules});
    let (routes, orders) = server::orders("/move");
    let url = server::listen(port, super::html(&setting, None), routes)?;
    let _deferral = Deferral::new();
    say!("Play at {url}\nType `quit`, or press Ctrl-C, to end.");

    let mut prompt = Prompt::new(Words { commands: vec!["quit".into()], ..Words::default() })?;
    let mut follow = || loop {
        interrupt::check()?;
        if let Ok(Order { words, answer }) = orders.recv_timeout(interrupt::POLL_PERIOD) {
            let replied = reply(&mut game, &mut save, &words);
            let _ = answer.send(replied.as_ref().cloned().map_err(|error| format!("{error:#}")));
            // No later move could be judged.
            if replied.as_ref().is_err_and(|error| error.is::<exit::OwnFailure>()) {
                return replied.map(drop);
            }
        }
        if let Typed::Line(line) = prompt.next(Duration::ZERO)? {
            match line.trim().to_ascii_lowercase().as_str() {
                "quit" | "exit" => return Ok(()),
                _ => say!("The moves are made on the page: {url}"),
            }
        }
    };
    let ended = follow();
    drop(prompt);
    let saved = save.as_mut().filter(|_| game.has_moves()).map_or(Ok(()), |save| save.write(&game));
    exit::both(saved, ended)
}

fn reply(game: &mut Game, save: &mut Option<Save>, words: &str) -> Result<String> {
    match (serde_json::from_str(words).context("that is no move")?, save) {
        (Request::Look, _) => {}
        (Request::Make(chosen, after), _) => game.make(&chosen, after, &Terminal)?,
        (Request::Save, None) => return Ok(json!({"text": game.run.saved().text()}).to_string()),
        (Request::Save, Some(save)) => {
            return save.write(game).map(|()| json!({"file": save.path.display().to_string()}).to_string());
        }
    }
    let (events, failure) = Recording::of(&game.run.job)?;
    let standing = json!({"held": game.held, "can_undo": game.can_undo(), "failure": failure});
    Ok(format!(r#"{{"standing":{standing},"events":[{}]}}"#, events.join(",")))
}
