// Draws the graph, the tree and the messages in flight. Detail comes and goes with the zoom.

import { clamp, fontOf, haloed, rem, wipe } from "page/dom.js";
import { drawFlights, flightSize, placeFlights } from "page/flights.js";
import { SIDES, TextPlacer } from "page/placer.js";
import { writeOnMap } from "page/lettering.js";
import { drawBurst, drawCenter, drawCross, drawLinkMarks, marksOf } from "page/marks.js";
import { tracePolygon } from "page/palette.js";
import { drawRegions, regionsOf } from "page/regions.js";
import { colors } from "page/theme.js";

/** @type {Choice} */
export const NOTHING = { node: -1, link: -1 };

/** The most shapes in one path. Where they crowd, as at a hub, a path's cost grows with their square. */
const PATH_SHAPES = 64;

export class MapView {
  /**
   * @param {import("./network.js").Network} network
   * @param {import("./camera.js").Camera} camera
   */
  constructor(network, camera) {
    this.network = network;
    this.camera = camera;
    this.pen = wipe(camera.canvas);
    // `draw` sets the rest. In pixels: a node's radius, the size of text, and the usual length of a link.
    this.radius = 0;
    this.font = 0;
    this.room = 0;
    /** Whether there is room for text. */
    this.isRoomy = false;
    this.placer = new TextPlacer(this.pen, camera.view);
    /** @type {PlacedFlight[]} */
    this.flights = [];
  }

  /** The pixels that the widths of lines are shares of. */
  get stroke() {
    return Math.max(this.radius, 11);
  }

  /** @param {number} node */
  place(node) {
    return this.camera.show(this.network.drawing.points[node]);
  }

  /** @type {(from: number, to: number, share: number) => Point} */
  along(from, to, share) {
    return this.camera.show(this.network.along(from, to, share));
  }

  /** @type {(a: number, b: number) => number} */
  length(a, b) {
    const [[ax, ay], [bx, by]] = [this.place(a), this.place(b)];
    return Math.hypot(bx - ax, by - ay);
  }

  /** @param {Point} point Its sides, beginning with those that face away from the crowded middle. */
  outward(point) {
    const [x, y] = point.map((at, axis) => at / this.camera.view[axis] - 0.5);
    const facing = (/** @type {Side} */ [right, down]) => (right * x + down * y) / Math.hypot(right, down);
    return [...SIDES].sort((a, b) => facing(b) - facing(a));
  }

  /** @param {Point} point */
  isInView([x, y]) {
    const [width, height] = this.camera.view;
    return x > -this.radius && y > -this.radius && x < width + this.radius && y < height + this.radius;
  }

  /**
   * The node at a point of the canvas or, failing that, the link.
   * @param {Point} point
   * @returns {Choice}
   */
  find([x, y], withLinks = true) {
    /** @type {(distances: number[], reach: number) => number} */
    const closest = (distances, reach) =>
      distances.reduce((best, distance, at) => (distance < (best < 0 ? reach : distances[best]) ? at : best), -1);
    const distanceTo = (/** @type {Point} */ point) => Math.hypot(point[0] - x, point[1] - y);
    const node = closest(this.network.nodes.map((_, at) => distanceTo(this.place(at))), 1.2 * this.radius + 3);
    const toLink = (/** @type {number[]} */ [a, b]) => {
      const [[ax, ay], [bx, by]] = [this.place(a), this.place(b)];
      const share = ((x - ax) * (bx - ax) + (y - ay) * (by - ay)) / ((bx - ax) ** 2 + (by - ay) ** 2);
      return distanceTo(this.along(a, b, clamp(share, 0, 1)));
    };
    return { node, link: node < 0 && withLinks ? closest(this.network.links.map(toLink), 14) : -1 };
  }

  /** @param {Point} point */
  findFlight([x, y]) {
    const distance = (/** @type {PlacedFlight} */ { at }) => Math.hypot(at[0] - x, at[1] - y);
    const near = this.flights.filter((placed) => !placed.hasArrived && distance(placed) < 1.5 * flightSize(this) + 4);
    return near.sort((a, b) => distance(a) - distance(b))[0]?.flight;
  }

  /** Wipes the canvas, and returns the nodes that are in view. */
  begin() {
    const { camera, network: { drawing, nodes } } = this;
    camera.measure();
    this.pen = Object.assign(wipe(camera.canvas), { textAlign: "center" });
    this.placer = new TextPlacer(this.pen, camera.view);
    const [unit, room] = [rem(), drawing.spacing * camera.scale];
    this.radius = clamp(Math.max(drawing.radius * camera.scale, Math.min(0.27 * room, unit)), 1.5, 1.4 * unit);
    this.font = clamp(drawing.font * camera.scale, (room > 3 * unit ? 1 : 0.8) * unit, 1.3 * unit);
    const visible = [...nodes.keys()].filter((node) => this.isInView(this.place(node)));
    [this.room, this.isRoomy] = [room, room > 1.9 * unit || visible.length <= 40];
    return visible;
  }

  /** @type {(player: import("./player.js").Player, emphasis: Emphasis) => void} */
  draw(player, { chosen, hovered, held = [], numbered = [], acting = player.moment ? [player.moment] : [] }) {
    const [visible, regions] = [this.begin(), regionsOf(player)];
    const [{ pen, radius, network }, { world, moment, health }] = [this, player];
    const [rest, marks] = [moment?.rest, marksOf(this, world)];
    drawRegions(this, regions);
    this.strokeLinks(marks.band, colors.band, 0.85);
    const bridges = (rest?.bridges || []).map((ends) => network.links[network.linkBetween(ends)]);
    const cycles = (health?.cycles || []).flat().map((node) => [node, world.nodes[node].father]);
    this.strokeLinks([...bridges, ...cycles], colors.warning, 0.95);
    if (chosen.link >= 0) this.strokeLinks([network.links[chosen.link]], colors.chosen, 0.6);
    if (!rest) acting.forEach(({ node }) => node >= 0 && this.disc(node, 1.45 * radius + 2, colors.spotlight));
    for (const id of rest?.cut_nodes || []) {
      tracePolygon(pen, this.place(network.number(id)), [4, 0, 1.9, 1.9], radius);
      Object.assign(pen, { fillStyle: colors.warning }).fill();
    }
    this.drawLinks(world);
    pen.setLineDash([0.2 * this.stroke, 0.2 * this.stroke]);
    this.strokeLinks(held.map((link) => network.links[link]), colors.alarm, 0.45);
    pen.setLineDash([]);
    drawLinkMarks(this, marks, world);
    health?.corrupt.forEach((node) => drawBurst(pen, this.place(node), radius));
    visible.forEach((node) => this.drawNode(node, world.nodes[node], health));
    if (moment && moment.center >= 0) drawCenter(pen, this.place(moment.center), radius);
    if (chosen.node >= 0) {
      tracePolygon(pen, this.place(chosen.node), [4, 1 / 8, 2, 2], radius + 1);
      Object.assign(pen, { strokeStyle: colors.chosen, lineWidth: 3 }).stroke();
    }
    this.flights = placeFlights(this, player);
    drawFlights(this, this.flights);

    writeOnMap(this, player, { visible, regions, crosses: marks.cross }, { held, numbered, acting });
    pen.font = fontOf(this.font, "bold");
    for (const node of [hovered, chosen.node].filter((node) => node >= 0 && !this.isRoomy)) {
      const [x, y] = this.place(node);
      haloed(pen, network.name(node), x, y - radius - this.font, colors.ink);
    }
  }

  /** @type {(node: number, radius: number, fill: string, stroke?: string) => void} */
  disc(node, radius, fill, stroke = "") {
    const { pen } = this;
    pen.beginPath();
    pen.arc(...this.place(node), radius, 0, 2 * Math.PI);
    Object.assign(pen, { fillStyle: fill, strokeStyle: stroke, lineWidth: Math.max(0.12 * this.radius, 1.2) });
    pen.fill();
    if (stroke) pen.stroke();
  }

  /** @type {(links: number[][], paint: "stroke" | "fill", trace: (ends: number[]) => void) => void} */
  paintEach(links, paint, trace) {
    for (let first = 0; first < links.length; first += PATH_SHAPES) {
      this.pen.beginPath();
      links.slice(first, first + PATH_SHAPES).forEach(trace);
      this.pen[paint]();
    }
  }

  /**
   * @param {number[][]} links The two ends of each.
   * @param {string} color
   * @param {number} width As a share of a node's radius.
   * @param {(end: number) => number} short Pixels by which each stops short of its second end.
   */
  strokeLinks(links, color, width, short = () => 0) {
    const { pen } = this;
    Object.assign(pen, { strokeStyle: color, lineWidth: width * this.stroke });
    this.paintEach(links, "stroke", ([a, b]) => {
      const share = Math.max(0, 1 - short(b) / this.length(a, b));
      const [start, middle, end] = [0, 0.5, 1].map((part) => this.along(a, b, part * share));
      const [x, y] = middle.map((at, axis) => 2 * at - (start[axis] + end[axis]) / 2);
      pen.moveTo(...start);
      pen.quadraticCurveTo(x, y, ...end);
    });
  }

  /** @param {World} world */
  drawLinks({ nodes, cut }) {
    const { pen, radius, network } = this;
    const isDown = network.links.map(([a, b], link) => cut[link] || nodes[a].down || nodes[b].down);
    const isSpare = (/** @type {number[]} */ [a, b]) => nodes[a].father !== b && nodes[b].father !== a;
    this.strokeLinks(network.links.filter((ends, link) => !isDown[link] && isSpare(ends)), colors.grey, 0.11);
    pen.setLineDash([radius / 3 + 2, radius / 3 + 2]);
    this.strokeLinks(network.links.filter((_, link) => isDown[link]), colors.alarm, 0.14);
    pen.setLineDash([]);

    const pointers = nodes.map(({ father }, node) => [node, father]).filter(([, father]) => father >= 0);
    this.drawArrows(pointers, colors.ink, 1, (node) => (nodes[node].inTree && nodes[node].father < 0 ? 1.25 : 0.95));
  }

  /**
   * @param {number[][]} arrows The tail and the head of each.
   * @param {string} color
   * @param {number} weight
   * @param {(node: number) => number} rimOf Where a node ends, in radii.
   */
  drawArrows(arrows, color, weight, rimOf = () => 1.1) {
    const { pen, radius } = this;
    const [hasHeads, head] = [radius >= 5, 0.85 * weight * radius];
    this.strokeLinks(arrows, color, 0.26 * weight, (to) => (hasHeads ? rimOf(to) * radius + 0.75 * head : 0));
    pen.fillStyle = color;
    this.paintEach(hasHeads ? arrows : [], "fill", ([from, to]) => {
      const [[tipX, tipY], [x, y]] = [0, head].map((back) =>
        this.along(to, from, Math.min(1, (rimOf(to) * radius + back) / this.length(to, from))));
      const [wingX, wingY] = [(y - tipY) / 2, (tipX - x) / 2];
      pen.moveTo(tipX, tipY);
      pen.lineTo(x + wingX, y + wingY);
      pen.lineTo(x - wingX, y - wingY);
    });
  }

  /** @type {(node: number, state: NodeState, health: Health | null) => void} */
  drawNode(node, { down, inTree, father }, health) {
    const { pen, radius, network } = this;
    const [x, y] = this.place(node);
    const isRoot = health ? health.roots.has(node) : inTree && father < 0;
    const isFilled = health ? health.reaching.has(node) : inTree;
    if (isRoot) this.disc(node, Math.max(1.22 * radius, radius + 5), colors.paper, colors.ink);
    pen.setLineDash(inTree && !isFilled ? [radius / 3, radius / 4] : []);
    const fill = isFilled ? colors.ink : inTree ? colors.line : colors.paper;
    this.disc(node, 0.94 * radius, fill, down ? colors.alarm : colors.ink);
    pen.setLineDash([]);
    if (down) {
      drawCross(pen, [x, y], 0.45 * radius);
    } else if (network.drawing.ids_fit && radius >= 8) {
      const { id } = network.nodes[node];
      pen.font = fontOf(radius * (id.length > 2 ? 0.9 : 1.1), "bold");
      pen.fillStyle = isFilled ? colors.paper : colors.ink;
      pen.fillText(id, x, y + 0.06 * radius, 1.7 * radius);
    }
  }
}
