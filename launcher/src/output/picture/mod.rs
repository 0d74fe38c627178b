//! Still pictures. `layout` places the nodes, `scene` says how each looks, and `svg` and `dot` draw it.

mod dot;
mod layout;
mod scene;
mod svg;

use std::path::Path;
use std::rc::Rc;

use anyhow::Result;
pub(crate) use layout::Drawing;
use scene::Scene;
pub(crate) use scene::shows_weights;

use crate::input::topology::Topology;
use crate::terminal::target::{Target, Targets};
use spanlab_study::events::Sink;
use spanlab_study::outcome::Outcome;
use spanlab_study::report::check::Checked;

pub(super) fn dot_file(target: Target) -> Box<dyn Sink> {
    Box::new(Picture(target, dot::draw))
}

pub(super) fn svg_file(target: Target, drawing: Rc<Drawing>) -> Box<dyn Sink> {
    Box::new(Picture(target, move |scene: &Scene| svg::draw(scene, &drawing)))
}

/// Draws a topology that has not been run.
pub(crate) fn write_svg(topology: &Topology, input: &str, path: &Path) -> Result<()> {
    let target = Targets::besides(input).claim("--svg", path)?;
    target.write(svg::draw(&Scene::bare(topology), &Drawing::of(topology)?).as_bytes())
}

/// Draws the tree that was read from `file`.
pub(crate) fn write_check(checked: &Checked, file: &str, drawing: &Drawing, target: Target) -> Result<()> {
    target.write(svg::draw(&Scene::of_check(checked, file), drawing).as_bytes())
}

/// A still of the last phase.
struct Picture<F>(Target, F);

impl<F: Fn(&Scene) -> String> Sink for Picture<F> {
    fn finish(self: Box<Self>, outcome: &Outcome) -> Result<()> {
        let Picture(target, draw) = *self;
        if outcome.phases.is_empty() { Ok(()) } else { target.write(draw(&Scene::of(outcome)).as_bytes()) }
    }
}
