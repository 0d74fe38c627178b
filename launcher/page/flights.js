// The messages on the map.

import { rem } from "page/dom.js";
import { SIDES } from "page/placer.js";
import { REFRESH, drawMessage } from "page/palette.js";
import { colors } from "page/theme.js";

/** With no more messages in flight than this, each bears its kind's name. Otherwise only the present step's do. */
const NAMED_MESSAGES = 10;

/** @param {import("./map.js").MapView} map */
export const flightSize = ({ radius }) => Math.max(0.45 * radius, 0.3 * rem());

/** @type {(map: import("./map.js").MapView, player: import("./player.js").Player) => PlacedFlight[]} */
export function placeFlights(map, player) {
  const [size, progress] = [flightSize(map), player.progress()];
  // While the run stands still, the message that has just arrived stays in sight.
  const { moment } = player;
  const stays = moment && player.isStill && moment.event.event === "step" && player.timeline.pacing !== "exact";
  const arrived = stays ? moment.ended : [];
  // One in flight keeps off both ends, so that it cannot be taken for one that has arrived.
  const shown = (/** @type {Flight} */ flight) => 0.15 + 0.65 * (progress.get(flight) || 0);
  return [...player.inFlight, ...arrived].map((flight) => {
    const { from, to } = flight;
    // From rim to rim, and on the right-hand side, so that two which meet can pass.
    const length = map.length(from, to);
    const rim = Math.min(0.4, (1.3 * map.radius + size) / length);
    const [x, y] = map.along(from, to, rim + (1 - 2 * rim) * (progress.has(flight) ? shown(flight) : 1));
    const [[ax, ay], [bx, by], aside] = [map.place(from), map.place(to), (map.isRoomy ? 1.1 * size : 0) / length];
    /** @type {PlacedFlight} */
    const placed = {
      flight,
      at: [x - (by - ay) * aside, y + (bx - ax) * aside],
      heading: [(bx - ax) / length, (by - ay) / length],
      hasArrived: !progress.has(flight),
    };
    return placed;
  }).filter(({ at }) => map.isInView(at));
}

/** @type {(map: import("./map.js").MapView, placed: PlacedFlight[]) => void} */
export function drawFlights(map, placed) {
  const [{ pen }, size] = [map, flightSize(map)];
  for (const { flight, at, heading: [right, down], hasArrived } of placed) {
    pen.globalAlpha = hasArrived ? 0.55 : 1;
    if (map.isRoomy && flight.kind !== REFRESH) {
      // A chevron ahead of it says which way it goes.
      pen.beginPath();
      for (const [ahead, aside] of [[1.5, 0.55], [2.1, 0], [1.5, -0.55]]) {
        pen.lineTo(at[0] + (ahead * right - aside * down) * size, at[1] + (ahead * down + aside * right) * size);
      }
      Object.assign(pen, { strokeStyle: colors.ink, lineWidth: size / 5 });
      if (!hasArrived) pen.stroke();
      map.placer.take(at, 1.8 * size, 1.8 * size, true);
    }
    drawMessage(pen, flight.kind, at, size);
  }
  pen.globalAlpha = 1;
}

/**
 * @param {import("./map.js").MapView} map
 * @param {PlacedFlight[]} placed
 * @param {Moment | undefined} moment
 * @param {Flight[]} numbered Those that a key delivers.
 */
export function nameFlights(map, placed, moment, numbered) {
  const all = placed.filter(({ flight }) => flight.kind !== REFRESH || numbered.includes(flight));
  const isPresent = (/** @type {PlacedFlight} */ { flight, hasArrived }) =>
    hasArrived || numbered.includes(flight) || moment?.sent.includes(flight);
  const style = { size: 0.8 * map.font, color: colors.ink, weight: "bold" };
  for (const { flight, at, heading } of (all.length > NAMED_MESSAGES ? all.filter(isPresent) : all).reverse()) {
    const key = numbered.includes(flight) ? `[${numbered.indexOf(flight) + 1}] ` : "";
    /** @type {Side} */
    const side = [Math.round(-heading[1]), Math.round(heading[0])];
    map.placer.write(key + flight.kind, at, 1.3 * flightSize(map) + 3, [side, ...SIDES], style);
  }
}
