/** Draws a class below its bases. Each class carries the numbers of the steps that run its methods. */

import type { Explanation } from "../../../src/project/public.ts";
import { svg } from "./dom.ts";

const CHARACTER_WIDTH = 8;
const PADDING = 14;
const BOX_HEIGHT = 28;
const ROW_HEIGHT = 56;
const GAP = 28;

interface Box {
  readonly name: string;
  readonly steps: string;
  readonly bases: readonly number[];
  readonly width: number;
  /** Of its centre. */
  x: number;
  /** Of its top. */
  y: number;
}

export function hierarchyView({ mro = [], bases = [], subclasses = [], steps }: Explanation): SVGElement | undefined {
  if (mro.length === 0) return undefined;
  const boxOf = (name: string, parents: readonly number[]): Box => {
    const numbers = steps
      .flatMap((step, index) => (step.function.replace(/\.[^.]*$/, "") === name ? index + 1 : []))
      .join(" ");
    const characters = name.length + (numbers === "" ? 0 : numbers.length + 1);
    return { name, steps: numbers, bases: parents, width: characters * CHARACTER_WIDTH + 2 * PADDING, x: 0, y: 0 };
  };
  const boxes = [
    ...mro.map((name, index) => boxOf(name, bases[index] ?? [])),
    ...subclasses.map(({ name }) => boxOf(name, [0])),
  ];
  const { width, height } = layOut(boxes, mro.length);
  const arrow = svg(
    "marker",
    { id: "arrow", viewBox: "0 0 10 10", refX: 10, refY: 5, markerWidth: 7, markerHeight: 7, orient: "auto" },
    svg("path", { d: "M0 0L10 5L0 10z" }),
  );
  return svg(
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
    ...boxes.flatMap((box) => box.bases.map((base) => edgeView(box, boxes[base]))),
    ...boxes.map((box, index) => boxView(box, index === 0 ? "own" : "other")),
  );
}

/** A class stands one row below the lowest of its bases, which all come after it in an MRO. */
function layOut(boxes: readonly Box[], mroLength: number): { width: number; height: number } {
  for (const box of [...boxes.slice(0, mroLength).reverse(), ...boxes.slice(mroLength)])
    box.y = Math.max(0, ...box.bases.map((base) => boxes[base].y + ROW_HEIGHT));
  const widths = [...new Set(boxes.map(({ y }) => y))].map((y) => {
    const row = boxes.filter((box) => box.y === y);
    const width = row.reduce((sum, box) => sum + box.width + GAP, 0);
    let left = (GAP - width) / 2;
    for (const box of row) {
      box.x = left + box.width / 2;
      left += box.width + GAP;
    }
    return width;
  });
  return { width: Math.max(...widths) + 4 * GAP, height: Math.max(...boxes.map(({ y }) => y)) + BOX_HEIGHT + 2 };
}

/** One that skips a row bows outwards, to pass the boxes between. */
function edgeView(from: Box, to: Box): SVGElement {
  const bow = from.y - to.y > ROW_HEIGHT ? (from.x < 0 ? -4 : 4) * GAP : 0;
  const end = { x: to.x + Math.sign(from.x + bow - to.x) * PADDING, y: to.y + BOX_HEIGHT };
  const d = `M${from.x} ${from.y}Q${(from.x + end.x) / 2 + bow} ${(from.y + end.y) / 2} ${end.x} ${end.y}`;
  return svg("path", { class: "edge", d, "marker-end": "url(#arrow)" });
}

function boxView({ name, steps, x, y, width }: Box, role: "own" | "other"): SVGElement {
  return svg(
    "g",
    { class: role },
    svg("rect", { x: x - width / 2, y, width, height: BOX_HEIGHT, rx: 6 }),
    svg("text", { x, y: y + BOX_HEIGHT / 2 }, name, steps !== "" && svg("tspan", {}, ` ${steps}`)),
  );
}
