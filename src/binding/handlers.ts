/** What an `except` does with the errors that it catches. */

import { type ExceptHandler, NodeKind } from "../syntax/nodes.ts";
import { originalName } from "./origins.ts";
import type { Scope } from "./scope.ts";

/** It catches everything and ends by raising it again, so it provides for no error. */
export function onlyTidiesUp({ type, body }: ExceptHandler, scope: Scope): boolean {
  const last = body[body.length - 1];
  const isBroad = type === null || ["Exception", "BaseException"].includes(originalName(type, scope));
  return isBroad && last?.kind === NodeKind.Raise && last.exception === null;
}
