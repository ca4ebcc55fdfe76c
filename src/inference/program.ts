/** What the check that is under way wants to hear of inference. */

import { perAnalysis } from "../query/database.ts";
import type { Expression } from "../syntax/nodes.ts";
import type { Type } from "../types/type.ts";
import type { Context } from "./context.ts";

export interface Program {
  /** Hears of each expression that is checked, with its type. */
  observer: ((node: Expression, type: Type, context: Context) => void) | null;
}

export const program = perAnalysis((): Program => ({ observer: null }));
