//! Strongly connected components: Tarjan's numbers ride Awerbuch's DFS, as Awerbuch says they can.
//!
//! - **Model.** A node knows its id, and which of its links point outward. Messages cross every
//!   link both ways.
//! - **Messages.** DISCOVER follows arcs only, and numbers the nodes. VISITED and ACK are
//!   Awerbuch's, and an ACK brings the number of a node whose component is still open. RETURN
//!   brings back a child's low number. A node whose low number is its own heads a component, and
//!   names it by CLOSE and CLOSED. SWEEP and SWEPT walk a finished search, and begin a new one at
//!   each node that no arc led to.
//! - **Invariant.** The visited nodes that have no component yet are Tarjan's stack.
//! - **Cost.** With s searches and c components, exactly 4m + 2(n - s) + 2(n - c) messages. Time
//!   at most 8n - 6.
//! - **Departure.** The paper promises this extension and gives no details. These are ours.

use serde::{Deserialize, Serialize};

use crate::Id;
use crate::Relation::Exactly;
use crate::algorithm::Algorithm;
use crate::guide::{Guide, Style, TAG, link, rule};
use crate::model::claims::claims;
use crate::model::{
    About, Claim, Facts, Knowledge, Message, NodeOutput, Outbox, Port, Problem, Unexpected, Values, expect,
};
use crate::port_set::PortSet;
use crate::trace::Variables;

const GUIDE: Guide = Guide {
    idea: "A DFS follows the arcs and numbers the nodes. A node from whose subtree no arc leads to a smaller \
           open number heads a strong component.",
    rules: &[
        rule("visit", "A new node takes the next number, and sends VISITED on all its other links.").center(),
        rule(
            "note",
            "A node that hears VISITED answers ACK, with its number if its component is still open.",
        ),
        rule("wait", "The center stays where it is until every answer is in."),
        rule("advance", "The center follows an arc to a node that is not yet visited.").center(),
        rule("retreat", "No such arc is left, and the center returns to the father.").center(),
        rule("head", "Nothing below this node leads to a smaller open number, so it heads a component.")
            .event("component")
            .center(),
        rule("close", "A node joins the component of its head, and tells its open children."),
        rule(
            "sweep",
            "The search has ended. The center walks its tree, and looks for a node that it missed.",
        )
        .center(),
    ],
    messages: &[
        ("DISCOVER", "moves the center along an arc"),
        ("RETURN", "moves it back, with the low number"),
        ("VISITED", "do not come to me"),
        ("ACK", "I will not, and this is my open number"),
        ("CLOSE", "you belong to this component"),
        ("CLOSED", "so does all that is open below me"),
        ("SWEEP", "look for unvisited nodes"),
        ("SWEPT", "there are none left here"),
    ],
    terms: &[
        (TAG, "its number, and its low number"),
        ("number", "how many nodes its search visited before it"),
        ("low", "the least open number that an arc from its subtree leads to"),
        ("open", "children that have no component yet"),
        ("s", "the searches: one from the root, and one from each node that a sweep finds"),
        ("c", "the strong components"),
        ("H", "the sum of the heights of the components' subtrees"),
    ],
    links: &[
        link("arc", Style::Arrow, "the link points only this way"),
        link("awaited", Style::Band, "an answer is awaited"),
    ],
    ..Guide::NONE
};

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) enum Msg {
    Discover { number: u32, father_number: u32 },
    Return { next: u32, low: Option<u32> },
    Visited,
    Ack { open_number: Option<u32> },
    Close { head: Id },
    Closed,
    Sweep,
    Swept,
}

impl Message for Msg {
    fn kind(&self) -> &'static str {
        match self {
            Msg::Discover { .. } => "DISCOVER",
            Msg::Return { .. } => "RETURN",
            Msg::Visited => "VISITED",
            Msg::Ack { .. } => "ACK",
            Msg::Close { .. } => "CLOSE",
            Msg::Closed => "CLOSED",
            Msg::Sweep => "SWEEP",
            Msg::Swept => "SWEPT",
        }
    }

    fn fields(&self) -> String {
        match self {
            Msg::Discover { number, .. } | Msg::Ack { open_number: Some(number) } => {
                format!("number {number}")
            }
            Msg::Return { low: Some(low), .. } => format!("low {low}"),
            Msg::Close { head } => format!("component {head}"),
            _ => String::new(),
        }
    }
}

/// What a node is waiting for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
enum Stage {
    #[default]
    Unvisited,
    Acks,
    Return,
    /// It has returned, and waits for CLOSE.
    Open,
    Closing,
    /// It has a component, and waits for SWEEP.
    Closed,
    Sweeping,
    Swept,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct StrongComponents {
    id: Id,
    degree: Port,
    outward: PortSet,
    inward: PortSet,
    stage: Stage,
    /// The neighbors that owe the answer that `stage` names.
    awaited: PortSet,
    father: Option<Port>,
    children: PortSet,
    unvisited: PortSet,
    /// The outward links among those.
    untried: PortSet,
    number: u32,
    low: u32,
    /// The number of the next node that this search visits.
    next: u32,
    open: PortSet,
    component: Option<Id>,
    /// Where the sweep goes on.
    unswept: Port,
}

impl StrongComponents {
    /// A search begins with number 0. All earlier ones are closed, so their numbers are not heard again.
    fn visit(&mut self, father: Option<Port>, number: u32, low: u32, out: &mut Outbox<Msg>) {
        out.rule("visit");
        (self.father, self.number, self.low, self.next) = (father, number, low, number.saturating_add(1));
        father.into_iter().for_each(|father| self.strike_off(father));
        self.ask(Stage::Acks, PortSet::all_but(self.degree, father), Msg::Visited, out);
    }

    fn strike_off(&mut self, port: Port) {
        self.unvisited.remove(port);
        self.untried.remove(port);
    }

    fn ask(&mut self, stage: Stage, ports: PortSet, message: Msg, out: &mut Outbox<Msg>) {
        ports.iter().for_each(|port| out.send(port, message.clone()));
        (self.stage, self.awaited) = (stage, ports);
        self.go_on(out);
    }

    fn answered(&mut self, stage: Stage, from: Port) -> Result<(), Unexpected> {
        expect(self.stage == stage && self.awaited.remove(from), "no such answer is due on this link")
    }

    fn go_on(&mut self, out: &mut Outbox<Msg>) {
        match self.stage {
            _ if !self.awaited.is_empty() => out.rule("wait"),
            Stage::Acks | Stage::Return => self.search(out),
            Stage::Closing => self.finish_closing(out),
            _ => self.sweep(out),
        }
    }

    fn search(&mut self, out: &mut Outbox<Msg>) {
        if let Some(child) = self.untried.first() {
            out.rule("advance");
            self.move_center(
                Stage::Return,
                child,
                Msg::Discover { number: self.next, father_number: self.number },
                out,
            );
        } else if self.low < self.number {
            out.rule("retreat");
            self.tell_father(Stage::Open, Msg::Return { next: self.next, low: Some(self.low) }, out);
        } else {
            out.rule("head");
            self.close(self.id.clone(), out);
        }
    }

    fn move_center(&mut self, stage: Stage, child: Port, message: Msg, out: &mut Outbox<Msg>) {
        self.strike_off(child);
        self.children.insert(child);
        self.awaited.insert(child);
        self.stage = stage;
        out.send(child, message);
    }

    fn tell_father(&mut self, stage: Stage, message: Msg, out: &mut Outbox<Msg>) {
        self.stage = stage;
        self.father.into_iter().for_each(|father| out.send(father, message.clone()));
    }

    fn close(&mut self, head: Id, out: &mut Outbox<Msg>) {
        self.component = Some(head.clone());
        let open = std::mem::take(&mut self.open);
        self.ask(Stage::Closing, open, Msg::Close { head }, out);
    }

    /// A head keeps the center until its whole component is closed. Otherwise a slow member would
    /// offer its number to a later node.
    fn finish_closing(&mut self, out: &mut Outbox<Msg>) {
        if self.low < self.number {
            out.rule("close");
            self.tell_father(Stage::Closed, Msg::Closed, out);
        } else if self.number > 0 {
            out.rule("retreat");
            self.tell_father(Stage::Closed, Msg::Return { next: self.next, low: None }, out);
        } else {
            self.sweep(out);
        }
    }

    fn sweep(&mut self, out: &mut Outbox<Msg>) {
        out.rule("sweep");
        let is_due = |&port: &Port| self.children.contains(port) || self.unvisited.contains(port);
        match (self.unswept..self.degree).find(is_due) {
            Some(port) => {
                self.unswept = port + 1;
                self.move_center(Stage::Sweeping, port, Msg::Sweep, out);
            }
            None => self.tell_father(Stage::Swept, Msg::Swept, out),
        }
    }

    fn open_number(&self) -> Option<u32> {
        (self.stage != Stage::Unvisited && self.component.is_none()).then_some(self.number)
    }
}

fn exact_costs(run: &Facts) -> Vec<Claim> {
    let s = run.searches;
    let c = run.components;
    let heights = run.component_heights;
    let time = (run.n > 1).then(|| (6 * run.n + 2 * heights).saturating_sub(2 + 2 * s + 2 * run.ends));
    claims([
        run.messages(Exactly, "4m + 2(n - s) + 2(n - c)", 4 * run.m + 2 * (run.n - s) + 2 * (run.n - c)),
        time.and_then(|time| run.time(Exactly, "6n - 2 - 2s - 2·n1 + 2H", time)),
    ])
}

impl Algorithm for StrongComponents {
    const ABOUT: About = About {
        name: "strong-components",
        paper: super::awerbuch::PAPER,
        messages: "4m + 2(n - s) + 2(n - c)",
        time: "at most 8n - 6",
        problem: Problem::StrongComponents,
        claims: exact_costs,
        ..About::ONE_SHOT
    };

    const GUIDE: &'static Guide = &GUIDE;

    type Message = Msg;

    fn new(local: &Knowledge) -> Self {
        let direction = |port: Port| local.directions.get(port as usize).copied().unwrap_or_default();
        let outward: PortSet = (0..local.degree()).filter(|&port| direction(port).leads_out()).collect();
        StrongComponents {
            id: local.id.clone(),
            degree: local.degree(),
            inward: (0..local.degree()).filter(|&port| direction(port).reversed().leads_out()).collect(),
            unvisited: PortSet::all(local.degree()),
            untried: outward.clone(),
            outward,
            ..Self::default()
        }
    }

    fn on_start(&mut self, out: &mut Outbox<Msg>) {
        self.visit(None, 0, 0, out);
    }

    fn on_message(&mut self, from: Port, message: Msg, out: &mut Outbox<Msg>) -> Result<(), Unexpected> {
        let is_from_father = self.father == Some(from);
        match message {
            Msg::Discover { number, father_number } => {
                expect(self.stage == Stage::Unvisited, "this node was visited already")?;
                self.visit(
                    Some(from),
                    number,
                    if self.outward.contains(from) { father_number } else { number },
                    out,
                );
            }
            Msg::Visited => {
                out.rule("note");
                self.strike_off(from);
                out.send(from, Msg::Ack { open_number: self.open_number() });
            }
            Msg::Ack { open_number } => {
                self.answered(Stage::Acks, from)?;
                if let Some(number) = open_number.filter(|_| self.outward.contains(from)) {
                    self.low = self.low.min(number);
                }
                self.go_on(out);
            }
            Msg::Return { next, low } => {
                self.answered(Stage::Return, from)?;
                self.next = next;
                if let Some(low) = low {
                    self.low = self.low.min(low);
                    self.open.insert(from);
                }
                self.go_on(out);
            }
            Msg::Close { head } => {
                expect(
                    is_from_father && self.stage == Stage::Open,
                    "this node is not the sender's open child",
                )?;
                out.rule("close");
                self.close(head, out);
            }
            Msg::Closed => {
                self.answered(Stage::Closing, from)?;
                self.go_on(out);
            }
            Msg::Sweep if self.stage == Stage::Unvisited => self.visit(Some(from), 0, 0, out),
            Msg::Sweep => {
                expect(is_from_father && self.stage == Stage::Closed, "this node is not due to be swept")?;
                self.sweep(out);
            }
            Msg::Swept => {
                self.answered(Stage::Sweeping, from)?;
                self.go_on(out);
            }
        }
        Ok(())
    }

    fn has_terminated(&self) -> bool {
        self.stage == Stage::Swept && self.father.is_none()
    }

    fn place(&self) -> (bool, Option<Port>) {
        (self.stage != Stage::Unvisited, self.father)
    }

    fn output(&self) -> NodeOutput {
        let values = Values { component: self.component.clone(), ..Values::NONE };
        NodeOutput::with_children(self.place(), &self.children).with_values(values)
    }

    fn variables(&self, show: &mut Variables) {
        let is_visited = self.stage != Stage::Unvisited;
        show.port("father", self.father);
        show.optional("number", is_visited.then_some(self.number));
        show.optional("low", is_visited.then_some(self.low));
        show.ports("open", self.open.iter());
        show.optional("component", self.component.as_ref());
        if is_visited {
            show.tag(format_args!("{}, {}", self.number, self.low));
        }
        self.component.iter().for_each(|name| show.region(format_args!("component {name}")));
        show.links_where("arc", self.degree, |port| !self.inward.contains(port));
        show.links("awaited", self.awaited.iter());
    }
}
