/**
 * The branches that lead to an effect, through all the calls on the way, and what follows from them.
 *
 *     if a:        self.x = 1     route: a
 *     elif b:      self.x = 2     route: not a, b
 *     else:        raise          route: not a, not b
 *
 * The first two exclude each other. With the dead end they cover every way through, so `x` is surely set.
 */

import type { Branch } from "./summary.ts";

export interface Turn {
  /** The run of a method in which the branch is taken. */
  readonly step: object;
  readonly branch: Branch;
}

export type Route = readonly Turn[];

const isSameFork = (one: Turn, other: Turn): boolean => one.step === other.step && one.branch.id === other.branch.id;
const isSame = (one: Turn, other: Turn): boolean => isSameFork(one, other) && one.branch.side === other.branch.side;

export function exclude(first: Route, second: Route): boolean {
  return first.some((one) => second.some((other) => isSameFork(one, other) && !isSame(one, other)));
}

/** The tests on the route that `known` does not settle. A loop is taken to run. */
export function testsBeyond(route: Route, known: Route): Route {
  return route.filter((turn) => turn.branch.side !== "loop" && !known.some((other) => isSame(turn, other)));
}

/** A test inside a loop may tell its first turn from the others, in which all that the loop does has happened. */
export function mayFollowInLoop(route: Route, earlier: Route): boolean {
  const loop = route.findIndex((turn) => turn.branch.side === "loop" && earlier.some((other) => isSame(turn, other)));
  return loop >= 0 && testsBeyond(route.slice(loop), []).length > 0;
}

/** Whether every way that does not end early takes one of the routes. Two separate tests may well be opposites. */
export function coverAll(routes: readonly Route[], deadEnds: readonly Route[]): boolean {
  if (routes.length === 0) return deadEnds.length > 0;
  const [[fork]] = routes;
  if (routes.some(([first]) => first === undefined || !isSameFork(first, fork))) return true;
  const past = (all: readonly Route[], side: boolean): Route[] =>
    all.filter(([first]) => first && isSameFork(first, fork) && first.branch.side === side).map((one) => one.slice(1));
  return [true, false].every((side) => coverAll(past(routes, side), past(deadEnds, side)));
}
