/** The worker's entry point. It answers each question once, in order. */

import { Typeshed } from "../../../src/modules/typeshed.ts";
import { Checker } from "./checker.ts";
import type { Answer, Question } from "./messages.ts";

const pack = new TextEncoder().encode(TYPESHED_PACK);
const decoder = new TextDecoder();
const checker = new Checker(new Typeshed((offset, length) => decoder.decode(pack.subarray(offset, offset + length))));

function answer({ topic, program, offset }: Question): Answer {
  try {
    return { value: checker[topic](program, offset) };
  } catch (error) {
    return { problem: error instanceof Error ? error.message : String(error) };
  }
}

addEventListener("message", ({ data }: MessageEvent<Question>) => postMessage(answer(data)));
