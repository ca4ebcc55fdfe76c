/** Queries about a class, for the layers that cannot find a class from its declaration. */

import type { Declaration } from "../binding/scope.ts";
import { perAnalysis } from "../query/database.ts";
import { type QueryOptions, query } from "../query/query.ts";
import type { ClassInfo } from "./class-info.ts";

const slot = perAnalysis((): { classOf: ((declaration: Declaration) => ClassInfo) | null } => ({ classOf: null }));

export function provideClasses(classOf: (declaration: Declaration) => ClassInfo): void {
  slot().classOf = classOf;
}

/** As `query`. For a class that no statement defines, it computes the answer each time. */
export function classQuery<V>(
  name: string,
  compute: (cls: ClassInfo, detail: string) => V,
  options: QueryOptions<V>,
): (cls: ClassInfo, detail?: string) => V {
  const classOf = (declaration: Declaration) => slot().classOf?.(declaration) as ClassInfo;
  const ask = query(name, (declaration: Declaration, detail) => compute(classOf(declaration), detail), options);
  return (cls, detail = "") =>
    cls.node && cls.declaration && classOf(cls.declaration) === cls
      ? ask(cls.declaration, detail)
      : compute(cls, detail);
}
