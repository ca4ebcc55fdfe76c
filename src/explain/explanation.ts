/** What is said about one operation, before its places are turned into lines. */

import type { Step } from "../interpreter/state/trace.ts";
import type { Place } from "../rules/diagnostic.ts";
import type { ExplainedModel } from "./model.ts";
import type { Subclass } from "./subclasses.ts";
import type { Subject } from "./subjects.ts";

export interface ExplainedStep
  extends Pick<Step, "depth" | "args" | "returns" | "isConditional" | "isFollowed" | "isRefused"> {
  readonly name: string;
  /** Null for a function that is not defined in source. */
  readonly place: Place | null;
  readonly raises: boolean;
  /** The position of its class in the MRO, where several there have that name. */
  readonly owner?: number;
}

export interface ModuleExplanation {
  readonly kind: Subject["kind"];
  readonly place: Place;
  readonly result: string;
  readonly steps: readonly ExplainedStep[];
  readonly typeVariables: Readonly<Record<string, string>>;
  readonly skipped: readonly { readonly name: string; readonly reason: string }[];
  readonly notes: readonly string[];
  readonly raises: { readonly exception: string; readonly message: string; readonly place: Place } | null;
  readonly hierarchy: {
    readonly metaclass: string;
    readonly mro: readonly string[];
    readonly bases: readonly number[][];
  } | null;
  readonly subclasses: readonly Subclass[] | null;
  /** For a class statement or a constructor call of a modelled library. */
  readonly model: ExplainedModel | null;
}
