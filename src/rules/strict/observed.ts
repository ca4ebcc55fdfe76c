/** What the ordinary check made of each expression that can run. Where it looks twice, its last answer stands. */

import type { Scope } from "../../binding/scope.ts";
import type { Expression } from "../../syntax/nodes.ts";
import type { Type } from "../../types/type.ts";

export type Observed = Map<Expression, { readonly type: Type; readonly scope: Scope }>;
