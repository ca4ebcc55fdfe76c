/** A name and its type as a line of Python, and what kind of thing the name is. */

import { type Declaration, SourceKind } from "../../binding/scope.ts";
import { meaningOfDeclaration } from "../../inference/annotations/meanings.ts";
import { moduleOf } from "../../query/modules.ts";
import { printType } from "../../types/print.ts";
import { isFunction, signaturesOf, type Type, TypeKind, UNKNOWN } from "../../types/type.ts";
import { isDeclaration, nameOfTarget, ownerOf, type Referent } from "../names/targets.ts";
import { functionRole, type SymbolRole, variableRole } from "../navigation/symbols.ts";
import { signatureText } from "./signature-text.ts";

export function describe(name: string, type: Type, targets: readonly Referent[]): string {
  if (type.kind === TypeKind.Module) return `import ${type.module.name}`;
  const declaration = targets.findLast(isDeclaration);
  const header = declaration && typeHeader(declaration);
  if (header) return header;
  if (type.kind === TypeKind.TypeVar && type.definition.form === "Self")
    return `${name}: ${printType(type)}  # ${type.scopeName} or a subclass`;
  if (!isFunction(type) || signaturesOf(type).some(({ definition }) => definition === null))
    return `${name}: ${printType(type)}`;
  return signaturesOf(type)
    .map((signature) => signatureText(signature, `def ${name}`, true).label)
    .join("\n");
}

/** How a class or an alias is defined. Nothing for any other declaration. */
function typeHeader(declaration: Declaration): string | undefined {
  const { source, scope } = declaration;
  const meaning = declaration.binding && meaningOfDeclaration(declaration);
  if (meaning?.is === "special") return `typing.${meaning.name}`;
  if (source.kind === SourceKind.Class) {
    const { name, typeParameters, args } = source.node;
    const { text } = moduleOf(scope);
    const [variables, bases] = [typeParameters, args].map((parts) =>
      parts.map(({ start, end }) => text.slice(start, end)).join(", "),
    );
    return `class ${name.name}${variables && `[${variables}]`}${bases && `(${bases})`}`;
  }
  if (meaning?.is !== "alias") return undefined;
  return `type ${meaning.definition.name} = ${printType(meaning.definition.value() ?? UNKNOWN)}`;
}

/** It evaluates no type, so that a long list of candidates stays cheap. */
export function roleOf(targets: readonly Referent[]): SymbolRole {
  const target = targets.at(0);
  if (target === undefined) return "variable";
  if (!isDeclaration(target)) return "module";
  const { source } = target;
  switch (source.kind) {
    case SourceKind.Class:
      return "class";
    case SourceKind.Function:
      return functionRole(source.node.decorators, ownerOf(target) !== undefined);
    case SourceKind.TypeAlias:
    case SourceKind.TypeParameter:
      return "type";
    default:
      return variableRole(nameOfTarget(target), ownerOf(target) !== undefined);
  }
}
