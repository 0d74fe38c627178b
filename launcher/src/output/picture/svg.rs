//! A scene as SVG. It has its own white ground, so it reads on any background, and uses plain
//! attributes only, so word processors show it as browsers do.

use super::layout::{Drawing, Point, text_width};
use super::scene::{LinkLook, NodeLook, Scene, legible};

/// Of these colours the last two are Okabe and Ito's, which colour-blind readers can tell apart.
pub(super) const INK: &str = "#14284b";
pub(super) const GREY: &str = "#97a1b0";
pub(super) const ALARM: &str = "#d55e00";
pub(super) const WARNING: &str = "#e69f00";

/// Behind the nodes and links at fault. It is pale, so that their own lines still show.
const FAULT: &str = "#ff8fa3";

/// In the units of the heading and the legend, which grow with a large graph.
const MARGIN: f64 = 32.0;
const NARROWEST: f64 = 860.0;
const WIDEST: f64 = 1200.0;
const CAPTION: f64 = 18.0;

fn escaped(text: &str) -> String {
    legible(text).replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}

pub(super) fn draw(scene: &Scene, drawing: &Drawing) -> String {
    let Point(graph_width, graph_height) = drawing.size;
    let scale = ((WIDEST - 2.0 * MARGIN) / graph_width).min(1.0);
    let width = (graph_width * scale + 2.0 * MARGIN).max(NARROWEST);
    let mut body = String::new();
    let mut y = MARGIN - 12.0;
    let captions = scene.captions.iter().map(|caption| (caption, CAPTION, ""));
    for (words, size, weight) in [(&scene.title, 28.0, BOLD)].into_iter().chain(captions) {
        for line in wrapped(words, (width - 2.0 * MARGIN) / size) {
            y += 1.4 * size;
            body += &text(Point(MARGIN, y - 0.35 * size), size, weight, &line);
        }
    }
    let left = (width - graph_width * scale) / 2.0;
    body += &format!("<g transform=\"translate({left:.1} {:.1}) scale({scale:.5})\">\n", y + MARGIN);
    body += &(network(scene, drawing, scale) + "</g>\n");
    y += graph_height * scale + 2.0 * MARGIN;
    body += &legend(scene, width, &mut y);
    let height = y + MARGIN;
    // So that a browser's zoom can reach the labels of the largest graphs.
    let Point(shown_width, shown_height) = Point(width, height) * (0.15 / scale).max(1.0);
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{shown_width:.0}\" height=\"{shown_height:.0}\" \
         viewBox=\"0 0 {width:.0} {height:.0}\" font-family=\"Helvetica, Arial, sans-serif\" fill=\"{INK}\">\n\
         <title>{}</title>\n<rect width=\"100%\" height=\"100%\" rx=\"12\" fill=\"white\"/>\n{body}</svg>\n",
        escaped(&scene.title)
    )
}

const BOLD: &str = " font-weight=\"bold\"";
const CENTRED: &str = " text-anchor=\"middle\"";

/// `at` is halfway up the letters.
fn text(Point(x, y): Point, size: f64, attributes: &str, words: &str) -> String {
    let y = y + 0.35 * size;
    format!("<text x=\"{x:.1}\" y=\"{y:.1}\" font-size=\"{size:.1}\"{attributes}>{}</text>\n", escaped(words))
}

/// Text that stays clear of the lines beneath it.
fn haloed(at: Point, size: f64, anchor: &str, words: &str) -> String {
    let halo = format!(
        "{anchor} stroke=\"white\" stroke-width=\"5\" stroke-linejoin=\"round\" aria-hidden=\"true\""
    );
    text(at, size, &halo, words) + &text(at, size, anchor, words)
}

fn wrapped(words: &str, ems: f64) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in words.split(' ') {
        match lines.last_mut() {
            Some(line) if text_width(line) + text_width(word) < ems => *line += &format!(" {word}"),
            _ => lines.push(word.into()),
        }
    }
    lines
}

fn network(scene: &Scene, drawing: &Drawing, scale: f64) -> String {
    let graph = &scene.topology.graph;
    let radius = drawing.radius;
    let mut links: Vec<_> = (0..graph.links().len()).collect();
    links.sort_by_key(|&at| matches!(scene.link(at), LinkLook::Tree(_)));
    let mut svg = String::new();
    // A large graph is shrunk, and its lines would fade away.
    let boldness = (0.4 / scale).clamp(1.0, 2.2);
    // Arrows stop at the root's ring.
    let shortened = |mut curve: [Point; 3], ends: [usize; 2], father: usize| {
        if scene.node(ends[father]) == NodeLook::Root {
            let outward = curve[1] - curve[2 * father];
            curve[2 * father] = curve[2 * father] + outward * (0.3 * radius / outward.length().max(radius));
        }
        curve
    };
    let arrow = |curve, ends: [usize; 2], father: usize| match scene.points_at(ends[1 - father], ends[father])
    {
        true => arrowhead(shortened(curve, ends, father), father, radius),
        false => String::new(),
    };
    for ends in scene.false_links() {
        let curve = drawing.curve_between(ends);
        svg += &(false_link(curve, radius * boldness) + &arrow(curve, ends, 0) + &arrow(curve, ends, 1));
    }
    for &at in &links {
        let ends = scene.ends(at);
        let look = scene.link(at);
        let mut curve = drawing.curve(ends, at);
        if let LinkLook::Tree(father) = look {
            curve = shortened(curve, ends, father);
        }
        svg += &link(curve, radius, boldness, look, halo(scene.is_wrong_link(at), scene.is_bridge(at)));
        // Two nodes may each point at the other.
        if look == LinkLook::Tree(0) {
            svg += &arrow(curve, ends, 1);
        }
    }
    for &at in links.iter().filter(|_| scene.shows_weights) {
        let middle = Point::along(drawing.curve(scene.ends(at), at), 0.5);
        let weight = graph.weight(at).to_string();
        let size = 0.9 * drawing.font;
        let (Point(x, y), rx, ry) = (middle, size * (text_width(&weight) / 2.0 + 0.35), 0.7 * size);
        svg +=
            &format!("<ellipse cx=\"{x:.1}\" cy=\"{y:.1}\" rx=\"{rx:.1}\" ry=\"{ry:.1}\" fill=\"white\"/>\n");
        svg += &text(middle, size, CENTRED, &weight);
    }
    for (at, &centre) in drawing.points.iter().enumerate() {
        let id = graph.id(at).as_str();
        let look = scene.node(at);
        let label = scene.topology.label(at).map(|label| format!(" ({label})")).unwrap_or_default();
        svg += &format!("<g><title>{}</title>\n", escaped(&format!("{id}{label}")));
        svg += &node(centre, radius, look, halo(scene.is_wrong_node(at), scene.is_cut_node(at)));
        if drawing.ids_fit && look != NodeLook::Down {
            let fill = if look == NodeLook::Outside { "" } else { " fill=\"white\"" };
            let size = radius * (1.6 / text_width(id)).min(1.05);
            svg += &text(centre, size, &format!("{CENTRED}{BOLD}{fill}"), id);
        } else if drawing.labels[at].is_none() {
            svg += &haloed(centre + Point(radius, -1.2 * radius), drawing.font, "", id);
        }
        svg += "</g>\n";
    }
    for (&centre, label) in drawing.points.iter().zip(&drawing.labels) {
        if let Some((words, side)) = label.as_ref().and_then(|label| Some((&label.text, label.side?))) {
            let anchor = [" text-anchor=\"end\"", CENTRED, ""][(side[0] + 1) as usize];
            svg += &haloed(centre + drawing.offset(side), drawing.font, anchor, words);
        }
    }
    svg
}

/// The colour behind a node or a link that needs attention.
fn halo(is_wrong: bool, is_weak: bool) -> Option<&'static str> {
    is_wrong.then_some(FAULT).or(is_weak.then_some(WARNING))
}

fn stroke(
    [Point(ax, ay), Point(cx, cy), Point(bx, by)]: [Point; 3],
    color: &str,
    width: f64,
    more: &str,
) -> String {
    format!(
        "<path d=\"M{ax:.1} {ay:.1}Q{cx:.1} {cy:.1} {bx:.1} {by:.1}\" fill=\"none\" stroke=\"{color}\" \
         stroke-width=\"{width:.1}\"{more}/>\n"
    )
}

const DASHED: &str = " stroke-dasharray=\"6 6\"";

/// `father` is the end of the curve that it points at.
fn arrowhead(mut curve: [Point; 3], father: usize, radius: f64) -> String {
    curve.swap(0, 2 * father);
    let length = (curve[2] - curve[0]).length();
    let back_from_father = |distance: f64| Point::along(curve, (distance / length).min(1.0));
    let tip = back_from_father(0.95 * radius);
    let base = back_from_father(2.05 * radius);
    let wing = (tip - base).across() * 0.48;
    let corners = [tip, base + wing, base - wing].map(|Point(x, y)| format!("{x:.1},{y:.1}"));
    format!("<polygon points=\"{}\"/>\n", corners.join(" "))
}

/// Where the tree has a link that the graph lacks.
fn false_link(curve: [Point; 3], unit: f64) -> String {
    stroke(curve, FAULT, 0.95 * unit, "") + &stroke(curve, INK, 0.14 * unit, DASHED)
}

fn link(mut curve: [Point; 3], radius: f64, boldness: f64, look: LinkLook, halo: Option<&str>) -> String {
    let unit = radius * boldness;
    let halo = halo.map(|color| stroke(curve, color, 0.95 * unit, "")).unwrap_or_default();
    halo + &match look {
        LinkLook::Spare => stroke(curve, GREY, 0.11 * unit, ""),
        LinkLook::Down => stroke(curve, ALARM, 0.11 * unit, DASHED),
        LinkLook::Tree(father) => {
            curve.swap(0, 2 * father);
            // The line stops inside the arrowhead, so as not to blunt it.
            let from = (1.8 * radius / (curve[2] - curve[0]).length()).min(1.0);
            let line = [Point::along(curve, from), curve[1] + (curve[2] - curve[1]) * from, curve[2]];
            stroke(line, INK, 0.28 * unit, " class=\"tree\"") + &arrowhead(curve, 0, radius)
        }
    }
}

fn node(Point(x, y): Point, radius: f64, look: NodeLook, halo: Option<&str>) -> String {
    let circle = |size: f64, fill: &str, stroke: &str| {
        format!(
            "<circle cx=\"{x:.1}\" cy=\"{y:.1}\" r=\"{:.1}\" fill=\"{fill}\" stroke=\"{stroke}\" \
             stroke-width=\"{:.1}\"/>\n",
            size * radius,
            0.12 * radius
        )
    };
    let halo = halo
        .map(|color| circle(if look == NodeLook::Root { 1.65 } else { 1.4 }, color, "none"))
        .unwrap_or_default();
    halo + &match look {
        NodeLook::Root => circle(1.22, "white", INK) + &circle(0.94, INK, INK),
        NodeLook::InTree => circle(0.94, INK, INK),
        NodeLook::Outside => circle(0.94, "white", INK),
        NodeLook::Down => {
            let arm = 0.45 * radius;
            let span = 0.9 * radius;
            circle(0.94, "white", ALARM)
                + &format!(
                    "<path d=\"M{:.1} {:.1}l{span:.1} {span:.1}m0 -{span:.1}l-{span:.1} {span:.1}\" \
                     stroke=\"{ALARM}\" stroke-width=\"{:.1}\"/>\n",
                    x - arm,
                    y - arm,
                    0.22 * radius
                )
        }
    }
}

/// Explains the marks that the picture uses, and moves `y` down past them.
fn legend(scene: &Scene, width: f64, y: &mut f64) -> String {
    let graph = &scene.topology.graph;
    let nodes = 0..graph.node_count();
    let links = 0..graph.links().len();
    let any_node = |look| nodes.clone().any(|at| scene.node(at) == look);
    let any_link = |look| scene.tree.is_some() && links.clone().any(|at| scene.link(at) == look);
    let dot = |look, halo| (node(Point(15.0, 0.0), 10.0, look, halo), 38.0);
    let sample = |from: f64| [from, 20.0, 44.0].map(|x| Point(x, 0.0));
    let line = |look, halo| {
        let from = if look == LinkLook::Tree(0) { -12.0 } else { 0.0 };
        (link(sample(from), 14.0, 1.0, look, halo).replace(" class=\"tree\"", ""), 54.0)
    };
    let tree = LinkLook::Tree(0);
    let spare = LinkLook::Spare;
    let entries = [
        (any_node(NodeLook::Root), dot(NodeLook::Root, None), "root"),
        (any_link(tree) || any_link(LinkLook::Tree(1)), line(tree, None), "to the father"),
        (any_link(spare), line(spare, None), "other link"),
        (any_node(NodeLook::Outside), dot(NodeLook::Outside, None), "unreached"),
        (any_node(NodeLook::Down), dot(NodeLook::Down, None), "node down"),
        (any_link(LinkLook::Down), line(LinkLook::Down, None), "link down"),
        (nodes.clone().any(|at| scene.is_cut_node(at)), dot(NodeLook::InTree, Some(WARNING)), "cut node"),
        (links.clone().any(|at| scene.is_bridge(at)), line(tree, Some(WARNING)), "bridge"),
        (
            nodes.clone().any(|at| scene.is_wrong_node(at)),
            dot(NodeLook::InTree, Some(FAULT)),
            "node at fault",
        ),
        (links.clone().any(|at| scene.is_wrong_link(at)), line(spare, Some(FAULT)), "link at fault"),
        (scene.false_links().next().is_some(), (false_link(sample(0.0), 14.0), 54.0), "no such link"),
    ];
    let mut svg = String::new();
    let mut x = MARGIN;
    for (_, (mark, indent), meaning) in entries.into_iter().filter(|entry| entry.0) {
        let length = indent + CAPTION * text_width(meaning);
        if x + length > width - MARGIN {
            (x, *y) = (MARGIN, *y + 2.0 * CAPTION);
        }
        let meaning = text(Point(indent, 0.0), CAPTION, "", meaning);
        svg += &format!("<g transform=\"translate({x:.1} {y:.1})\">\n{mark}{meaning}</g>\n");
        x += length + 28.0;
    }
    svg
}
