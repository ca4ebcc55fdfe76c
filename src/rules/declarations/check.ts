/** Hands each definition to the checks of its family. */

import type { Declaration } from "../../binding/scope.ts";
import { classOfDeclaration } from "../../inference/classes/classes.ts";
import type { Context } from "../../inference/context.ts";
import { knownNameOf } from "../../inference/functions/decorators.ts";
import { functionOf } from "../../inference/functions/functions.ts";
import { type ClassDefNode, type Expression, type NameNode, NodeKind, type Statement } from "../../syntax/nodes.ts";
import { ClassFlag } from "../../types/class-info.ts";
import { FunctionFlag } from "../../types/definitions.ts";
import type { Type } from "../../types/type.ts";
import type { Reporter } from "../reporter.ts";
import { checkAliasBases, checkAliasCall, checkExplicitAlias, checkNewType } from "./aliases.ts";
import { checkBases } from "./bases.ts";

import { checkDataclassCall } from "./dataclass-fields.ts";
import { checkDataclass } from "./dataclasses.ts";
import { checkEnum, checkEnumCall } from "./enums.ts";
import { checkGenericClass } from "./generic-classes.ts";
import { Inspection } from "./inspection.ts";
import { checkFieldsAreListed, checkNamedTuple, checkNamedTupleCall } from "./named-tuples.ts";
import { checkOuterNames } from "./outer-names.ts";
import { checkOverloads } from "./overloads.ts";
import { checkOverrides } from "./overrides.ts";
import { checkProtocol } from "./protocols.ts";
import { checkFinalClass, checkFunctionMarks, checkQualifiers } from "./qualifiers.ts";
import { checkSignature } from "./signatures.ts";
import { checkTotalOrdering } from "./total-ordering.ts";
import { checkTypeParameters, checkVariableCall } from "./type-variables.ts";
import { checkTypedDict, checkTypedDictCall } from "./typed-dicts.ts";
import { checkClassVariance, checkMethodVariance } from "./variance.ts";

export function checkDeclaration(statement: Statement, context: Context, reporter: Reporter): void {
  const inspection = new Inspection(context, reporter);
  const { declarations } = context.scope.file;
  switch (statement.kind) {
    case NodeKind.ClassDef:
      checkClass(statement, declarations[statement.name.declaration], inspection);
      break;
    case NodeKind.FunctionDef:
      checkFunction(declarations[statement.name.declaration], inspection);
      break;
    case NodeKind.TypeAlias:
      checkTypeParameters(declarations[statement.name.declaration], inspection);
      break;
    case NodeKind.Assign: {
      const [target] = statement.targets;
      checkFactoryCall(statement.value, target.kind === NodeKind.Name ? target : null, inspection);
      break;
    }
    case NodeKind.AnnotatedAssign: {
      const declaration = "declaration" in statement.target ? declarations[statement.target.declaration] : undefined;
      if (!declaration) break;
      checkQualifiers(statement, declaration, inspection);
      checkExplicitAlias(declaration, inspection);
      break;
    }
    case NodeKind.Global:
    case NodeKind.Nonlocal:
      checkOuterNames(statement, inspection);
      break;
  }
}

function checkClass(node: ClassDefNode, declaration: Declaration, inspection: Inspection): void {
  const cls = classOfDeclaration(declaration);
  const statement = { cls, node, declaration };
  checkTypeParameters(declaration, inspection);
  for (const { value } of node.args) checkFactoryCall(value, null, inspection);
  checkGenericClass(statement, inspection);
  checkClassVariance(statement, inspection);
  checkAliasBases(statement, inspection);
  checkBases(statement, inspection);
  checkProtocol(statement, inspection);
  checkFinalClass(statement, inspection);
  if (cls.is(ClassFlag.TypedDict)) checkTypedDict(statement, inspection);
  else if (inspection.reporter.shows("typing", "likely", "suspicious")) checkOverrides(statement, inspection);
  if (cls.is(ClassFlag.NamedTuple)) checkNamedTuple(statement, inspection);
  if (cls.is(ClassFlag.Enum)) checkEnum(statement, inspection);
  if (cls.traits.dataclass && !cls.model) checkDataclass(statement, cls.traits.dataclass, inspection);
  if (cls.traits.hasTotalOrdering) checkTotalOrdering(statement, inspection);
}

function checkFunction(declaration: Declaration, inspection: Inspection): void {
  const definition = functionOf(declaration);
  if (definition.flags & FunctionFlag.NoTypeCheck) return;
  checkTypeParameters(declaration, inspection);
  checkSignature(definition, inspection);
  checkFunctionMarks(definition, inspection);
  checkMethodVariance(definition, inspection);
  checkOverloads(definition, inspection);
}

/** A call that defines a type starts with the type's name, which spares looking at most other calls. */
function checkFactoryCall(call: Expression, target: NameNode | null, inspection: Inspection): void {
  if (call.kind !== NodeKind.Call || call.args[0]?.value.kind !== NodeKind.String) return;
  const root = call.callee.kind === NodeKind.Attribute ? call.callee.value : call.callee;
  if (root.kind !== NodeKind.Name) return;
  const callee = inspection.valueOf(call.callee);
  const knownAs = knownNameOf(callee);
  const name = call.args[0].value;
  const requireName = (rule: "generic-definition" | "alias-definition" | "typed-dict-definition"): void => {
    if (target && target.name !== name.value)
      inspection.report(rule, name, `the name \`${name.value}\` differs from the variable \`${target.name}\``);
  };
  switch (knownAs) {
    case "typing.TypeVar":
    case "typing.ParamSpec":
    case "typing.TypeVarTuple":
      requireName("generic-definition");
      checkVariableCall(call, target, inspection);
      break;
    case "typing.NewType":
      requireName("alias-definition");
      checkNewType(call, inspection);
      break;
    case "typing.TypeAliasType":
      requireName("alias-definition");
      checkAliasCall(call, target, inspection);
      break;
    case "typing.NamedTuple":
      checkFieldsAreListed(call, inspection);
      checkNamedTupleCall(call, name, inspection);
      break;
    case "collections.namedtuple":
      checkNamedTupleCall(call, name, inspection);
      break;
    case "dataclasses.make_dataclass":
      checkDataclassCall(call, inspection);
      break;
    default:
      if (knownAs.startsWith("enum.")) checkEnumCall(call, inspection);
      else if (isTypedDictForm(callee)) {
        requireName("typed-dict-definition");
        checkTypedDictCall(call, inspection);
      }
  }
}

function isTypedDictForm(value: Type): boolean {
  return "payload" in value && value.payload?.is === "specialForm" && value.payload.name === "TypedDict";
}
