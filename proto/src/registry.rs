//! The one list of algorithms. Every backend, command and generic test reads it.

use std::ptr;
use std::sync::Mutex;

use crate::algorithm::{Algorithm, OneShot};
use crate::algorithms::*;
use crate::factory::Factory;
use crate::guide::Guide;
use crate::model::{About, Claim, Facts, Knowledge, Links, Machine, Model, Parameters, Problem};
use crate::processor::{Encoding, Processor};
use crate::program::{Program, UserNode, UserRule};
use crate::registers::{RegisterMachine, Registers};
use crate::search::{Automaton, Numbered};
use crate::simulator::{self, Setup, Simulator};
use crate::{Graph, Options, limits, options};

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
    Entry::with_registers::<stabilizing::CollinDolev>(),
    Entry::with_registers::<stabilizing::StabilizingBfs>(),
    Entry::with_registers::<stabilizing::Rootless>(),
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
    Entry::with_registers::<stabilizing::Perlman>(),
    Entry::with_registers::<stabilizing::Anonymous>(),
];

/// An algorithm, ready for any backend.
#[derive(Debug)]
pub struct Entry {
    /// Its name, paper and claims, in their released form.
    #[deprecated(note = "use the method `about`")]
    #[allow(deprecated)]
    pub about: crate::released::about::About,
    declared: About,
    options: Options,
    guide: &'static Guide,
    program: Option<&'static Program>,
    processor: fn(Factory, &Knowledge) -> Box<dyn Processor>,
    simulator: for<'g> fn(Factory, Model, &'g Graph, Setup) -> Simulator<'g>,
    /// `None` if its runs have no end, and so cannot all be tried.
    automaton: Option<fn() -> Box<dyn Automaton>>,
    /// An outside model checker on this algorithm, so that its test needs no list of its own.
    #[cfg(test)]
    pub(crate) model_checker: Option<crate::tests::interleavings::ModelChecker>,
}

// The field `about` is released, so it has to be filled in.
#[allow(deprecated)]
impl Entry {
    const fn new<M: Machine>(
        simulator: for<'g> fn(Factory, Model, &'g Graph, Setup) -> Simulator<'g>,
        automaton: Option<fn() -> Box<dyn Automaton>>,
    ) -> Entry {
        Entry {
            about: crate::released::about::About::of(&M::ABOUT, crate::released::facts::claims::<M>),
            declared: M::ABOUT,
            options: Options { k: None, as_printed: false, shared_registers: false },
            guide: M::GUIDE,
            program: None,
            processor: |factory, knowledge| {
                Box::new(Encoding::<M>::new(factory.make(knowledge), factory.is_program()))
            },
            simulator,
            automaton,
            #[cfg(test)]
            model_checker: None,
        }
    }

    /// A user's program as one more algorithm. Like the others, it lasts as long as the process.
    pub fn of_program(program: Program) -> &'static Entry {
        let program: &Program = Box::leak(Box::new(program));
        let kind = Entry::for_programs(program.options().stabilizing);
        let declared = program.about(&kind.declared);
        let about = crate::released::about::About::of(&declared, kind.about.claims);
        Box::leak(Box::new(Entry { about, declared, program: Some(program), ..*kind }))
    }
}

impl Entry {
    pub(crate) const fn of<A: Algorithm>() -> Entry {
        Entry {
            #[cfg(test)]
            model_checker: Some(crate::tests::interleavings::ends::<A>),
            ..Entry::with_messages::<OneShot<A>>()
        }
    }

    const fn with_messages<M: Machine>() -> Entry {
        Entry::new::<M>(simulator::of_messages::<M>, Some(|| Box::new(Numbered::<M>::default())))
    }

    const fn with_registers<M: RegisterMachine>() -> Entry {
        Entry::new::<M>(simulator::of_registers::<M>, None)
    }

    /// What all programs of one kind have in common. It serves to check parameters, and runs nothing.
    pub fn for_programs(stabilizing: bool) -> &'static Entry {
        static ONE_SHOT: Entry = Entry::with_messages::<UserNode>();
        static RULE: Entry = Entry::with_registers::<Registers<UserRule>>();
        if stabilizing { &RULE } else { &ONE_SHOT }
    }

    /// Its name, paper, model and problem.
    pub const fn about(&self) -> &About {
        &self.declared
    }

    /// Its name, without its options.
    pub fn name(&self) -> &'static str {
        self.declared.name
    }

    /// The world that this variant lives in.
    pub fn model(&self) -> Model {
        self.declared.model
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
            let takers = names_where(|entry| takes(entry, flag));
            return Err(format!("{} takes no {flag}; that is for {takers}", self.name()));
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
        let mut variant = Entry { options, ..*self };
        if self.model().has_registers() {
            variant.declared.model.links =
                if options.shared_registers { Links::SharedRegisters } else { Links::Registers };
        }
        let variant: &Entry = Box::leak(Box::new(variant));
        made.push((self, variant));
        variant
    }

    /// Those of the options that this algorithm takes.
    pub fn own_options(&self, options: Options) -> Options {
        Options {
            k: options.k.filter(|_| self.declared.takes_k),
            as_printed: options.as_printed && self.declared.has_printed_rule,
            shared_registers: options.shared_registers && self.model().has_registers(),
        }
    }

    /// Which variant this is.
    pub fn options(&self) -> Options {
        self.options
    }

    /// The name with the options, as [`find`] reads it.
    pub fn full_name(&self) -> String {
        format!("{}{}", self.name(), self.options)
    }

    /// Holds the formulas of this variant against a run.
    pub fn check_claims(&self, facts: Facts) -> Vec<Claim> {
        (self.declared.claims)(&Facts { options: self.options, ..facts })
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
    pub fn boot(&self, knowledge: &Knowledge) -> Box<dyn Processor> {
        (self.processor)(self.factory(0), knowledge)
    }

    /// A whole network of them in the simulator. The parameters must have passed [`Entry::check`].
    pub fn simulate<'g>(&self, graph: &'g Graph, setup: Setup) -> Simulator<'g> {
        (self.simulator)(self.factory(setup.seed), self.model(), graph, setup)
    }

    pub(crate) fn factory(&self, seed: u64) -> Factory {
        Factory::new(self.program, self.options, seed)
    }

    pub(crate) fn automaton(&self) -> Option<Box<dyn Automaton>> {
        self.automaton.map(|new| new())
    }

    /// Says what is wrong with these parameters for this algorithm.
    pub fn check(&self, parameters: &Parameters) -> Result<(), String> {
        self.check_bound(parameters.bound)?;
        self.check_strips(&parameters.strips)
    }

    fn check_bound(&self, bound: Option<u32>) -> Result<(), String> {
        let name = self.name();
        match bound {
            None if self.model().knows_bound => {
                Err(format!("{name} needs `bound`: N, at least the number of nodes"))
            }
            Some(_) if !self.model().knows_bound => {
                Err(format!("{name} takes no bound; only self-stabilizing algorithms do"))
            }
            Some(bound) if !(1..=limits::BOUND).contains(&bound) => {
                Err(format!("the bound is {bound}, but must be from 1 to {}", limits::BOUND))
            }
            _ => Ok(()),
        }
    }

    fn check_strips(&self, strips: &[u32]) -> Result<(), String> {
        let name = self.name();
        if strips.len() > self.declared.strip_levels {
            return Err(match self.declared.strip_levels {
                0 => format!(
                    "{name} takes no strips; {} do",
                    names_where(|entry| entry.declared.strip_levels > 0)
                ),
                1 => format!("{name} takes one strip depth; recursive-bfs takes several"),
                most => format!("{name} takes at most {most} strip depths"),
            });
        }
        if strips.contains(&0) || !strips.is_sorted_by(|outer, inner| outer > inner) {
            return Err(format!(
                "strip depths must be positive and decreasing, such as 16,4; got {strips:?}"
            ));
        }
        Ok(())
    }

    /// Says why a link cannot have this weight.
    pub fn check_weight(&self, weight: f64) -> Result<(), String> {
        let is_cost = weight.fract() == 0.0 && (1.0..=limits::LINK_COST.into()).contains(&weight);
        if is_cost || self.declared.problem != Problem::PortRoles {
            return Ok(());
        }
        let name = self.name();
        let most = limits::LINK_COST;
        Err(format!("it weighs {weight}, but a cost under {name} is a whole number from 1 to {most}"))
    }
}

/// The names of the algorithms that pass a test, joined by commas.
pub fn names_where(test: impl Fn(&Entry) -> bool) -> String {
    let names: Vec<_> = ALGORITHMS.iter().filter(|entry| test(entry)).map(Entry::name).collect();
    names.join(", ")
}

/// The algorithm of this name in any letter case, or a message that lists the names. [`Options`] may
/// follow the name.
pub fn find(name: &str) -> Result<&'static Entry, String> {
    let (bare, options) = name.split_at(name.find(" --").unwrap_or(name.len()));
    let found = ALGORITHMS.iter().find(|entry| entry.name().eq_ignore_ascii_case(bare.trim()));
    found
        .ok_or_else(|| format!("unknown algorithm {name:?}; choose from {}", names_where(|_| true)))?
        .with_options(options.parse()?)
}

#[test]
fn a_variant_is_made_once() {
    let [first, again, other] =
        ["gamma-bfs --k 4", "Gamma-BFS --k=4", "gamma-bfs --k 5"].map(|name| find(name).unwrap());
    assert!(ptr::eq(first, again) && other.options.k == Some(5));
}
