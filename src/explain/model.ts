/** What is said of a class that a modelled library builds: its fields, its real constructor, and what the library does. */

import { constructorAsCallable } from "../datamodel/construction.ts";
import { findInClass, specialise } from "../datamodel/lookup.ts";
import { Origin } from "../modules/source-module.ts";
import type { Place } from "../rules/diagnostic.ts";
import { placeOf } from "../rules/reporter.ts";
import { ParameterKind } from "../syntax/nodes.ts";
import type { ClassInfo } from "../types/class-info.ts";
import { printSignature, printType } from "../types/print.ts";
import { classValue } from "../types/substitute.ts";
import { isFunction, signaturesOf } from "../types/type.ts";

export interface ExplainedField {
  readonly name: string;
  readonly type: string;
  /** The class that declares it. */
  readonly owner: string;
  /** Null for one that the library adds. */
  readonly place: Place | null;
  readonly remarks: readonly string[];
}

export interface ExplainedModel {
  readonly library: string;
  readonly fields: readonly ExplainedField[];
  /** As `Name(parameters)`. */
  readonly signature: string;
  /** A sentence each: what the library does when the class is defined, and when it is called. */
  readonly onDefinition: readonly string[];
  readonly onCall: readonly string[];
}

export function explainModel(cls: ClassInfo): ExplainedModel | null {
  const description = cls.model?.describe();
  if (!cls.model || !description) return null;
  const { fields, onDefinition, onCall } = description;
  const isOwnInit =
    cls.model.initialiser(cls.mro[0]) === undefined &&
    findInClass(cls, "__init__")?.owner.module.origin === Origin.Project;
  return {
    library: cls.model.library,
    fields: fields.map(({ name, type, owner, declaration, remarks }) => ({
      name,
      type: printType(specialise(type, owner, cls.mro[0], cls.mro[0])),
      owner: owner.name,
      place: declaration && placeOf(declaration),
      remarks,
    })),
    signature: constructorText(cls),
    onDefinition,
    onCall: isOwnInit
      ? ["the `__init__` in source runs first, and decides what the library is given", ...onCall]
      : onCall,
  };
}

function constructorText(cls: ClassInfo): string {
  const callee = constructorAsCallable(classValue(cls));
  if (!isFunction(callee)) return `${cls.name}(...)`;
  const [signature] = signaturesOf(callee);
  // Where the model judges the other keywords itself, its description says what becomes of them.
  const judgesOthers = cls.model?.initialiser(cls.mro[0])?.check !== undefined;
  const parameters = signature.parameters.filter(({ kind }) => !judgesOthers || kind !== ParameterKind.VarKeyword);
  const text = printSignature(signature.with({ parameters, typeParameters: [] }), cls.name);
  return text.slice(0, text.lastIndexOf(") -> ") + 1);
}
