/** Classes whose attributes are set by computed names, as the model classes of frameworks are by their metaclass. */

import { bodyScope } from "../../binding/bind.ts";
import { type Declaration, SourceKind } from "../../binding/scope.ts";
import { Origin } from "../../modules/source-module.ts";
import { type FunctionDefNode, NodeKind } from "../../syntax/nodes.ts";
import { forEachChild, type SyntaxNode } from "../../syntax/walk.ts";
import type { ClassInfo } from "../../types/class-info.ts";
import { consultBody, fileOf, loader, memoised } from "../program.ts";

/** Whether the metaclass or an `__init_subclass__` of `cls` may give it attributes that no source names. */
export const hasOpenNamespace = memoised((cls: ClassInfo): boolean => {
  // A `dataclass_transform` declares what its machinery does.
  if (cls.knownAs || cls.traits.dataclass) return false;
  const metaclasses = cls.header.metaclass?.cls.mro ?? [];
  return (
    metaclasses.some((entry) => settingMethods(entry.cls).length > 0) ||
    cls.mro.some(
      (entry) =>
        entry.cls !== cls &&
        entry.cls.ownMember("__init_subclass__") &&
        settingMethods(entry.cls).includes("__init_subclass__"),
    )
  );
});

/** Whether the `__init__` of a library's class may put anything in place of a variable of the class. */
export const rewritesVariables = memoised(
  (cls: ClassInfo): boolean =>
    cls.module.origin === Origin.UntypedLibrary &&
    cls.mro.some((entry) => {
      const method = entry.cls.ownMember("__init__")?.declarations.at(-1);
      if (method?.source.kind !== SourceKind.Function || entry.cls.module.isStub) return false;
      consultBody(method);
      return setsComputedName(method.source.node);
    }),
);

/** The methods that call `setattr` on a class with a computed name. */
const settingMethods = memoised((cls: ClassInfo): string[] => {
  const declaration = cls.knownAs ? null : runTimeDeclaration(cls);
  return (declaration ? bodyScope(declaration).execution.definitions : []).flatMap((method) => {
    const { source } = method;
    if (source.kind !== SourceKind.Function) return [];
    const { name } = source.node.name;
    if (name !== "__init_subclass__" && !cls.derivesFromKnown("type")) return [];
    consultBody(method);
    return setsComputedName(source.node) ? name : [];
  });
});

/** A stub has no bodies, but the source that it stands for may be installed beside it. */
function runTimeDeclaration({ module, name, declaration }: ClassInfo): Declaration | null {
  if (!module.isStub) return declaration;
  const source = loader().implementation(module);
  const found = source && fileOf(source).scope.bindings.get(name)?.declarations[0];
  return found?.source.kind === SourceKind.Class ? found : null;
}

function setsComputedName(method: FunctionDefNode): boolean {
  const receiver = method.parameters[0]?.name.name;
  let isFound = false;
  const visit = (node: SyntaxNode): void => {
    if (node.kind === NodeKind.Call && node.callee.kind === NodeKind.Name && node.callee.name === "setattr") {
      const [target, name] = node.args.map(({ value }) => value);
      // In `__new__` the class is a local, and not the receiver.
      const isClass = target?.kind === NodeKind.Name && (target.name === receiver || method.name.name === "__new__");
      isFound ||= isClass && name !== undefined && name.kind !== NodeKind.String;
    }
    forEachChild(node, visit);
  };
  method.body.statements.forEach(visit);
  return isFound;
}
