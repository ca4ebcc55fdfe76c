/** Makes edits in the bytes of a source file, so that its encoding, and every byte that is not edited, stay. */

import type { Edit } from "../../rules/edit.ts";
import { decodeSource } from "../../syntax/decode.ts";
import { LineMap } from "../../syntax/line-map.ts";

const LINE_FEED = 10;
const CARRIAGE_RETURN = 13;

/** In order of position. Of two that overlap or are the same, the first is kept. */
export function withoutOverlaps<One extends Edit>(edits: readonly One[]): One[] {
  const kept: One[] = [];
  for (const edit of edits.toSorted((a, b) => a.start - b.start || b.end - a.end)) {
    const last = kept.at(-1);
    if (!last || (edit.start >= last.end && edit.start > last.start)) kept.push(edit);
  }
  return kept;
}

/** The edits must be in order, and must not overlap. */
export function editText(text: string, edits: readonly Edit[]): string {
  const pieces = edits.map((edit, index) => text.slice(edits[index - 1]?.end ?? 0, edit.start) + edit.text);
  return pieces.join("") + text.slice(edits.at(-1)?.end ?? 0);
}

function joined(parts: readonly Uint8Array[]): Uint8Array {
  const bytes = new Uint8Array(parts.reduce((length, part) => length + part.length, 0));
  let offset = 0;
  for (const part of parts) {
    bytes.set(part, offset);
    offset += part.length;
  }
  return bytes;
}

function textOf(bytes: Uint8Array): string | undefined {
  const decoded = decodeSource(bytes);
  return "text" in decoded ? decoded.text : undefined;
}

/** Every encoding that Python allows for source has ASCII's line breaks, and those bytes in no other character. */
function lineStartsOf(bytes: Uint8Array): number[] {
  const starts = [0];
  for (const [index, byte] of bytes.entries())
    if (byte === LINE_FEED || (byte === CARRIAGE_RETURN && bytes[index + 1] !== LINE_FEED)) starts.push(index + 1);
  return starts;
}

/** `text` is what the bytes decode to. Nothing if the edited bytes would not decode to the edited text. */
export function editBytes(bytes: Uint8Array, text: string, edits: readonly Edit[]): Uint8Array | undefined {
  const encoder = new TextEncoder();
  const lines = new LineMap(text);
  const lineStarts = lineStartsOf(bytes);
  const markLength = bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf ? 3 : 0;
  // The first two lines may declare the encoding, in which whatever follows them is then read.
  const head = joined([bytes.subarray(0, lineStarts[2] ?? bytes.length), encoder.encode(" \n")]);
  const headLength = textOf(head)?.length ?? 0;
  const byteOffset = (offset: number): number => {
    const line = lines.line(offset);
    const start = line === 1 ? markLength : lineStarts[line - 1];
    const length = offset - lines.lineStart(line);
    const isReached = (end: number) =>
      textOf(joined([head, bytes.subarray(start, end)]))?.length === headLength + length;
    let end = start + length;
    while (end < (lineStarts[line] ?? bytes.length) && !isReached(end)) end++;
    return end;
  };
  /** Text that is kept from the old span may be in no encoding that can be written here, so its own bytes are. */
  const bytesOf = ({ start, end, text: written }: Edit): Uint8Array => {
    const kept = written === "" ? -1 : text.slice(start, end).indexOf(written);
    if (kept < 0) return encoder.encode(written);
    return bytes.subarray(byteOffset(start + kept), byteOffset(start + kept + written.length));
  };

  const parts: Uint8Array[] = [];
  let passed = 0;
  for (const edit of edits) {
    parts.push(bytes.subarray(passed, byteOffset(edit.start)), bytesOf(edit));
    passed = byteOffset(edit.end);
  }
  const edited = joined([...parts, bytes.subarray(passed)]);
  return textOf(edited) === editText(text, edits) ? edited : undefined;
}
