//! The one list of algorithms. Every backend, command and generic test reads it.

use std::ptr;
use std::sync::Mutex;

use crate::algorithm::Algorithm;
use crate::algorithms::*;
use crate::factory::Factory;
use crate::guide::Guide;
use crate::processor::Encoding;
use crate::program::{Program, UserNode, UserRule};
use crate::search::{Automaton, Numbered};
use crate::sim::{Engine, Observed, Scheduler, Scheduling, Setup, Simulation};
use crate::{
    About, Claim, Direction, Facts, Figure, Goal, Graph, Local, LocalView, Options, Parameters, Processor,
    Traits, limits, options,
};

/// Every algorithm, in the order that `launcher algorithms` shows them.
pub static ALGORITHMS: &[Entry] = &[
    Entry::of::<cheung::Cheung>(),
    Entry::of::<awerbuch::Awerbuch>(),
    Entry::of::<lakshmanan::ThreeKinds>(),
    Entry::of::<lakshmanan::TwoKinds>(),
    Entry::of::<biconnected::Biconnected>(),
    Entry::of::<layered::Layered>(),
    Entry::of::<bootstrap::Bootstrap>(),
    Entry::of::<bootstrap::Recursive>(),
    Entry::of::<frederickson::Frederickson>(),
    Entry::of::<bellman_ford::BellmanFord>(),
    Entry::of::<stabilizing::CollinDolev>(),
    Entry::of::<stabilizing::StabilizingBfs>(),
    Entry::of::<stabilizing::Rootless>(),
    Entry::of::<segall::Segall>(),
    Entry::of::<chang::Chang>(),
    Entry::of::<ghs::Mst>(),
    Entry::of::<synchronizer::AlphaBfs>(),
    Entry::of::<synchronizer::BetaBfs>(),
    Entry::of::<synchronizer::GammaBfs>(),
    Entry::of::<tarry::Tarry>(),
    Entry::of::<lakshmanan::Cidon>(),
    Entry::of::<visited_set::VisitedSet>(),
    Entry::of::<strong_components::StrongComponents>(),
    Entry::of::<stabilizing::Perlman>(),
    Entry::of::<stabilizing::Anonymous>(),
];

/// An algorithm, ready for any backend.
#[derive(Debug)]
pub struct Entry {
    /// Its name, paper and claims.
    pub about: About,
    traits: Traits,
    options: Options,
    guide: &'static Guide,
    program: Option<&'static Program>,
    processor: fn(&Entry, Local) -> Box<dyn Processor>,
    simulation: for<'g> fn(&Entry, &'g Graph, Setup, Scheduling) -> Box<dyn Observed + 'g>,
    automaton: fn() -> Box<dyn Automaton>,
}

impl Entry {
    pub(crate) const fn of<A: Algorithm>() -> Entry {
        Entry {
            about: A::ABOUT,
            traits: A::TRAITS,
            options: Options { k: None, as_printed: false, shared_registers: false },
            guide: A::GUIDE,
            program: None,
            processor: |entry, local| {
                Box::new(Encoding::<A>::new(Factory::new(entry, 0).make(local), entry.program.is_some()))
            },
            simulation: |entry, graph, setup, scheduling| {
                Box::new(Engine::<A>::new(graph, Factory::new(entry, setup.seed), setup, scheduling))
            },
            automaton: || Box::new(Numbered::<A>::default()),
        }
    }

    /// What all programs of one kind have in common. It serves to check parameters, and runs nothing.
    pub fn for_programs(stabilizing: bool) -> &'static Entry {
        static KINDS: [Entry; 2] = [Entry::of::<UserNode>(), Entry::of::<stabilizing::Registers<UserRule>>()];
        &KINDS[usize::from(stabilizing)]
    }

    /// A user's program as one more algorithm. Like the others, it lasts as long as the process.
    pub fn of_program(program: Program) -> &'static Entry {
        let program: &Program = Box::leak(Box::new(program));
        let entry = Entry::for_programs(program.options().stabilizing);
        let about = About { tree: program.options().tree, ..entry.about };
        Box::leak(Box::new(Entry { about, program: Some(program), ..*entry }))
    }

    /// A variant of this algorithm, or what is wrong with the options. It lasts as long as the process.
    pub fn with_options(&'static self, options: Options) -> Result<&'static Entry, String> {
        if options == self.options {
            return Ok(self);
        }
        if self.own_options(options).k.is_some_and(|k| !(2..=limits::K).contains(&k)) {
            return Err(options::bad_k());
        }
        let takes = |entry: &Entry, flag| entry.own_options(options).flags().contains(&flag);
        if let Some(flag) = options.flags().into_iter().find(|&flag| !takes(self, flag)) {
            let names: Vec<_> =
                ALGORITHMS.iter().filter(|entry| takes(entry, flag)).map(|entry| entry.about.name).collect();
            return Err(format!("{} takes no {flag}; that is for {}", self.about.name, names.join(", ")));
        }
        Ok(self.variant(options))
    }

    /// A variant is never freed, so each is made only once.
    fn variant(&'static self, options: Options) -> &'static Entry {
        static MADE: Mutex<Vec<(&Entry, &Entry)>> = Mutex::new(Vec::new());
        let mut made = MADE.lock().expect("nothing panics while holding it");
        let known = made.iter().find(|&&(base, variant)| ptr::eq(base, self) && variant.options == options);
        if let Some(&(_, variant)) = known {
            return variant;
        }
        let variant: &Entry = Box::leak(Box::new(Entry { options, ..*self }));
        made.push((self, variant));
        variant
    }

    /// Those of the options that this algorithm takes.
    pub fn own_options(&self, options: Options) -> Options {
        Options {
            k: options.k.filter(|_| self.traits.takes_k),
            as_printed: options.as_printed && self.traits.has_printed_rule,
            shared_registers: options.shared_registers && self.about.stabilizing,
        }
    }

    /// Which variant this is.
    pub fn options(&self) -> Options {
        self.options
    }

    /// The name with the options, as [`find`] reads it.
    pub fn full_name(&self) -> String {
        format!("{}{}", self.about.name, self.options)
    }

    /// What else sets it apart.
    pub fn traits(&self) -> Traits {
        self.traits
    }

    /// Holds the formulas of this variant against a run.
    pub fn claims(&self, mut facts: Facts) -> Vec<Claim> {
        self.options.k.into_iter().for_each(|k| facts.set(Figure::K, k.into()));
        if self.options.shared_registers {
            facts.set(Figure::SharedRegisters, 1);
        }
        (self.about.claims)(&facts)
    }

    /// The algorithm in words. It may be empty.
    pub fn guide(&self) -> &'static Guide {
        self.guide
    }

    /// `None` for a built-in algorithm.
    pub fn program(&self) -> Option<&'static Program> {
        self.program
    }

    /// One node's state machine. The parameters must have passed [`Entry::check`].
    pub fn processor(&self, local: &LocalView) -> Box<dyn Processor> {
        self.processor_with(local, &[], 0)
    }

    /// The same with a direction for each port, if the links have any, and a seed for the node's coins.
    pub fn processor_with(
        &self,
        local: &LocalView,
        directions: &[Direction],
        seed: u64,
    ) -> Box<dyn Processor> {
        (self.processor)(self, Local { options: self.options, directions, seed, ..local.into() })
    }

    /// A whole network of them in the simulator. The parameters must have passed [`Entry::check`].
    pub fn simulation<'g>(&self, graph: &'g Graph, setup: Setup) -> Box<dyn Simulation + 'g> {
        let scheduling = Scheduler::Basic(setup.schedule).into();
        self.scheduled(graph, setup, scheduling)
    }

    /// The same under any scheduler, which takes the place of [`Setup::schedule`].
    pub fn scheduled<'g>(
        &self,
        graph: &'g Graph,
        setup: Setup,
        scheduling: Scheduling,
    ) -> Box<dyn Observed + 'g> {
        (self.simulation)(self, graph, setup, scheduling)
    }

    pub(crate) fn automaton(&self) -> Box<dyn Automaton> {
        (self.automaton)()
    }

    /// Says what is wrong with these parameters for this algorithm.
    pub fn check(&self, Parameters { bound, strips }: &Parameters) -> Result<(), String> {
        let About { name, stabilizing, strip_levels, .. } = self.about;
        Err(match *bound {
            None if stabilizing => format!("{name} needs `bound`: N, at least the number of nodes"),
            Some(_) if !stabilizing => format!("{name} takes no bound; only self-stabilizing algorithms do"),
            Some(bound) if !(1..=limits::BOUND).contains(&bound) => {
                format!("the bound is {bound}, but must be from 1 to {}", limits::BOUND)
            }
            _ if strips.len() > strip_levels => match strip_levels {
                0 => format!("{name} takes no strips; {} do", Entry::names(|about| about.strip_levels > 0)),
                1 => format!("{name} takes one strip depth; recursive-bfs takes several"),
                most => format!("{name} takes at most {most} strip depths"),
            },
            _ if strips.contains(&0) || !strips.is_sorted_by(|outer, inner| outer > inner) => {
                format!("strip depths must be positive and decreasing, such as 16,4; got {strips:?}")
            }
            _ => return Ok(()),
        })
    }

    /// Says why a link cannot have this weight.
    pub fn check_weight(&self, weight: f64) -> Result<(), String> {
        let is_cost = weight.fract() == 0.0 && (1.0..=limits::LINK_COST.into()).contains(&weight);
        if is_cost || self.traits.goal != Goal::PortRoles {
            return Ok(());
        }
        let (name, most) = (self.about.name, limits::LINK_COST);
        Err(format!("it weighs {weight}, but a cost under {name} is a whole number from 1 to {most}"))
    }

    /// The names of the algorithms that pass a test, joined by commas.
    pub fn names(which: impl Fn(&About) -> bool) -> String {
        let names = ALGORITHMS.iter().filter(|entry| which(&entry.about)).map(|entry| entry.about.name);
        names.collect::<Vec<_>>().join(", ")
    }
}

/// The algorithm of this name in any letter case, or a message that lists the names. [`Options`] may
/// follow the name.
pub fn find(name: &str) -> Result<&'static Entry, String> {
    let (bare, options) = name.split_at(name.find(" --").unwrap_or(name.len()));
    let found = ALGORITHMS.iter().find(|entry| entry.about.name.eq_ignore_ascii_case(bare.trim()));
    found
        .ok_or_else(|| format!("unknown algorithm {name:?}; choose from {}", Entry::names(|_| true)))?
        .with_options(options.parse()?)
}

#[test]
fn a_variant_is_made_once() {
    let [first, again, other] =
        ["gamma-bfs --k 4", "Gamma-BFS --k=4", "gamma-bfs --k 5"].map(|name| find(name).unwrap());
    assert!(ptr::eq(first, again) && other.options.k == Some(5));
}
