/** Draws a class below its bases. Each class carries the numbers of the steps that run its methods. */

import type { Explanation, Step } from "../../../src/project/public.ts";
import { html, svg } from "./dom.ts";

const CHARACTER_WIDTH = 8;
const PADDING = 10;
const BOX_HEIGHT = 28;
const ROW_HEIGHT = 56;
const GAP = 14;

/** A class, or the place at which an edge passes between the classes of a row. */
interface Slot {
  readonly width: number;
  row: number;
  /** Of its centre. */
  x: number;
}

interface Box extends Slot {
  readonly name: string;
  readonly steps: string;
  readonly bases: readonly number[];
}

export function hierarchyView({ mro = [], bases = [], subclasses = [], steps }: Explanation): HTMLElement | undefined {
  if (mro.length === 0) return undefined;
  const ownerOf = (step: Step): number => step.owner ?? mro.indexOf(step.function.replace(/\.[^.]*$/, ""));
  const boxOf = (name: string, parents: readonly number[], position?: number): Box => {
    const numbers = steps.flatMap((step, index) => (ownerOf(step) === position ? index + 1 : [])).join(" ");
    const characters = name.length + (numbers === "" ? 0 : numbers.length + 1);
    return { name, steps: numbers, bases: parents, width: characters * CHARACTER_WIDTH + 2 * PADDING, x: 0, row: 0 };
  };
  const boxes = [
    ...mro.map((name, index) => boxOf(name, bases[index] ?? [], index)),
    ...subclasses.map(({ name }) => boxOf(name, [0])),
  ];
  const { width, height, edges } = layOut(boxes, mro.length);
  const arrow = svg(
    "marker",
    { id: "arrow", viewBox: "0 0 10 10", refX: 10, refY: 5, markerWidth: 7, markerHeight: 7, orient: "auto" },
    svg("path", { d: "M0 0L10 5L0 10z" }),
  );
  const drawing = svg(
    "svg",
    {
      class: "hierarchy",
      role: "img",
      "aria-label": `The bases of ${mro[0]}`,
      width,
      height,
      viewBox: `${-width / 2} -1 ${width} ${height}`,
    },
    arrow,
    ...edges.map(edgeView),
    ...boxes.map((box, index) => boxView(box, index === 0 ? "own" : "other")),
  );
  // It scrolls where it does not fit, since text that shrank could not be read.
  return html("div", { class: "diagram", tabindex: 0 }, drawing);
}

/**
 * A class stands one row below the lowest of its bases, which all come after it in an MRO. An edge that skips rows has a
 * slot of its own in each, so it only ever slants in the space between two rows, where there is no box.
 */
function layOut(boxes: readonly Box[], mroLength: number): { width: number; height: number; edges: Slot[][] } {
  for (const box of [...boxes.slice(0, mroLength).reverse(), ...boxes.slice(mroLength)])
    box.row = Math.max(0, ...box.bases.map((base) => boxes[base].row + 1));
  const edges = boxes.flatMap((box) =>
    box.bases.map((base): Slot[] => {
      const passes = Array.from({ length: box.row - boxes[base].row - 1 }, (_, index) => ({
        width: 0,
        row: box.row - index - 1,
        x: 0,
      }));
      return [box, ...passes, boxes[base]];
    }),
  );
  const slots = [...new Set([...edges.flat(), ...boxes])];
  const rows = Math.max(...boxes.map(({ row }) => row)) + 1;
  let widest = 0;
  for (let row = rows - 1; row >= 0; row--) {
    // Each stands above what leads to it, so that few edges cross.
    const centreBelow = (slot: Slot): number => {
      const below = edges.flatMap((edge) => (edge.indexOf(slot) > 0 ? edge[edge.indexOf(slot) - 1].x : []));
      return below.reduce((sum, x) => sum + x / below.length, 0);
    };
    const ordered = slots.filter((slot) => slot.row === row).sort((a, b) => centreBelow(a) - centreBelow(b));
    const width = ordered.reduce((sum, slot) => sum + slot.width + GAP, 0);
    let left = (GAP - width) / 2;
    for (const slot of ordered) {
      slot.x = left + slot.width / 2;
      left += slot.width + GAP;
    }
    widest = Math.max(widest, width);
  }
  return { width: widest, height: (rows - 1) * ROW_HEIGHT + BOX_HEIGHT + 2, edges };
}

function edgeView([from, ...rest]: readonly Slot[]): SVGElement {
  const lines = rest.map(({ x, row, width }, index) => {
    const before = index === 0 ? from : rest[index - 1];
    const top = row * ROW_HEIGHT;
    return width === 0
      ? `L${x} ${top + BOX_HEIGHT}V${top}`
      : `L${x + Math.max(-width / 3, Math.min(width / 3, (before.x - x) / 4))} ${top + BOX_HEIGHT}`;
  });
  return svg("path", {
    class: "edge",
    d: `M${from.x} ${from.row * ROW_HEIGHT}${lines.join("")}`,
    "marker-end": "url(#arrow)",
  });
}

function boxView({ name, steps, x, row, width }: Box, role: "own" | "other"): SVGElement {
  const y = row * ROW_HEIGHT;
  return svg(
    "g",
    { class: role },
    svg("rect", { x: x - width / 2, y, width, height: BOX_HEIGHT, rx: 6 }),
    svg("text", { x, y: y + BOX_HEIGHT / 2 }, name, steps !== "" && svg("tspan", {}, ` ${steps}`)),
  );
}
