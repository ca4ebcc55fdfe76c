/** What passes between the page and its worker. */

import type { Program } from "../program.ts";
import type { Checker } from "./checker.ts";

export type Topic = keyof Checker;

export interface Question {
  readonly topic: Topic;
  readonly program: Program;
  readonly offset: number;
}

export type Answer<T extends Topic = Topic> = { readonly value: ReturnType<Checker[T]> } | { readonly problem: string };
