/** The classes that a body defines, at any depth. */

import { bodyScope } from "../binding/bind.ts";
import { type Scope, SourceKind } from "../binding/scope.ts";
import { classOfDeclaration } from "../inference/classes/classes.ts";
import { memoised } from "../query/memo.ts";
import type { ClassInfo } from "../types/class-info.ts";

export const classesIn: (scope: Scope) => readonly ClassInfo[] = memoised((scope: Scope) =>
  scope.execution.definitions.flatMap((definition) => {
    const { source } = definition;
    if (source.kind === SourceKind.Class) return [classOfDeclaration(definition), ...classesIn(bodyScope(definition))];
    return source.kind === SourceKind.Function && source.node.body.mayHold("class")
      ? classesIn(bodyScope(definition))
      : [];
  }),
);
