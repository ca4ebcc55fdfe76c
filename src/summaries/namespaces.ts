/** What the body of a class puts in its namespace, as far as its methods can be summarised. It needs no types. */

import { bodyScope } from "../binding/bind.ts";
import { isDecoratedWith, originalName } from "../binding/origins.ts";
import type { ReceiverKind } from "../binding/receivers.ts";
import { receiverKindOf } from "../binding/receivers.ts";
import { type Declaration, type Scope, SourceKind } from "../binding/scope.ts";
import { isTypeCheckingFlag } from "../binding/static-conditions.ts";
import { query } from "../query/query.ts";
import { ArgumentKind, type Expression, NodeKind } from "../syntax/nodes.ts";
import { contains } from "../syntax/spans.ts";
import type { Summary } from "./summary.ts";

export interface Method {
  /** Null for one of the standard library, or one that a class builder writes. */
  readonly definition: Declaration | null;
  readonly summary: () => Summary;
  /** A decorator that is not known stands between it and its callers. */
  readonly isWrapped: boolean;
}

/** `M` is a method, in whichever form. */
export type Entry<M = Method> =
  | { readonly is: "method"; readonly method: M; readonly receiver: ReceiverKind | null }
  | { readonly is: "property"; readonly getter: M | null; readonly setter: M | null }
  /** It is there once something has assigned it. */
  | { readonly is: "slot" }
  | { readonly is: "data" };

export const DATA = { is: "data" } as const;
export const SLOT = { is: "slot" } as const;

const PROPERTIES = new Set(["property", "cached_property", "abstractproperty"]);
const TRANSPARENT = new Set([
  ...["abstractmethod", "override", "final", "classmethod", "staticmethod", "no_type_check", "deprecated"],
  ...["setter", "getter", "deleter", ...PROPERTIES],
]);

function decoratorNames({ source, scope }: Declaration): string[] {
  if (source.kind !== SourceKind.Function) return [];
  return source.node.decorators.map((one) => originalName(one.kind === NodeKind.Call ? one.callee : one, scope));
}

export function isWrapped(definition: Declaration): boolean {
  return decoratorNames(definition).some((name) => !TRANSPARENT.has(name));
}

/** Undefined if the body only annotates the name, or does not mention it. */
export function entryIn<M>(
  body: Scope,
  name: string,
  methodOf: (definition: Declaration) => M,
  isForCheckers: (last: Declaration) => boolean = () => false,
): Entry<M> | undefined {
  const binding = body.bindings.get(name);
  const valued = binding?.declarations.filter(({ givesValue }) => givesValue) ?? [];
  const last = valued.at(-1);
  if (binding?.isHidden) return DATA;
  if (last === undefined) return undefined;
  // What only checkers see tells of a member that comes from elsewhere, as an inherited constructor does.
  if (isForCheckers(last)) return name === "__init__" || name === "__new__" ? undefined : DATA;
  const aliased = aliasedMethod(last, body);
  if (aliased) return { is: "method", method: methodOf(aliased), receiver: receiverKindOf(aliased) };
  const [get, set] = accessorsInCall(last, body);
  if (get || set) return { is: "property", getter: get ? methodOf(get) : null, setter: set ? methodOf(set) : null };
  if (valued.some(({ source }) => source.kind !== SourceKind.Function)) return DATA;
  const accessor = (wanted: (decorator: string) => boolean): M | null => {
    const found = valued.findLast((one) => decoratorNames(one).some(wanted));
    return found ? methodOf(found) : null;
  };
  const getter = accessor((decorator) => PROPERTIES.has(decorator) || decorator === "getter");
  const setter = accessor((decorator) => decorator === "setter");
  if (getter || setter) return { is: "property", getter, setter };
  const isOneFunction = valued.every((one) => one === last || isDecoratedWith(one, "overload"));
  return isOneFunction ? { is: "method", method: methodOf(last), receiver: receiverKindOf(last) } : DATA;
}

/** What a class binds under `if TYPE_CHECKING`. */
export const forCheckersOnly = query(
  "checking-only members",
  (cls: Declaration): readonly Declaration[] => {
    const body = bodyScope(cls);
    const statements = body.node?.kind === NodeKind.ClassDef ? body.node.body.statements : [];
    return statements.flatMap((statement) => {
      const branch = statement.kind === NodeKind.If ? statement.branches[0] : null;
      if (!branch || !isTypeCheckingFlag(branch.test, body)) return [];
      const declarations = [...body.bindings.values()].flatMap((binding) => binding.declarations);
      return declarations.filter(({ target }) => contains(branch, target));
    });
  },
  { unfinished: [] },
);

/** As in `__radd__ = __add__`. */
function aliasedMethod({ source }: Declaration, body: Scope): Declaration | null {
  return source.kind === SourceKind.Assign ? methodNamedBy(source.node.value, body) : null;
}

/** As in `size = property(get_size, set_size)`. Empty unless all that it is given are methods of the class. */
function accessorsInCall({ source }: Declaration, body: Scope): (Declaration | null)[] {
  const call = source.kind === SourceKind.Assign ? source.node.value : null;
  if (call?.kind !== NodeKind.Call || originalName(call.callee, body) !== "property") return [];
  const given = ["fget", "fset"].map((keyword, position) =>
    call.args.find(
      ({ kind, name }, index) => name === keyword || (kind === ArgumentKind.Positional && index === position),
    ),
  );
  const methods = given.map((one) => (one ? methodNamedBy(one.value, body) : null));
  return given.every((one, index) => !one || methods[index]) ? methods : [];
}

function methodNamedBy(node: Expression, body: Scope): Declaration | null {
  if (node.kind !== NodeKind.Name) return null;
  const [only, another] = body.bindings.get(body.mangle(node.name))?.declarations ?? [];
  return only?.source.kind === SourceKind.Function && !another && !isWrapped(only) ? only : null;
}

export function methodsOf<M>(entry: Entry<M> | undefined): M[] {
  if (entry?.is === "method") return [entry.method];
  return entry?.is === "property" ? [entry.getter, entry.setter].filter((one) => one !== null) : [];
}
