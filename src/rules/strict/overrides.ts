/** Methods that override another without saying so. */

import { type Scope, SourceKind } from "../../binding/scope.ts";
import { functionOf } from "../../inference/functions/functions.ts";
import type { ClassInfo } from "../../types/class-info.ts";
import { FunctionFlag } from "../../types/definitions.ts";
import { placeOf, type Reporter } from "../reporter.ts";

/** Every class has these for itself, so they take the place of nothing. */
const CONSTRUCTORS = ["__init__", "__new__"];

export function checkOverrideMarks(cls: ClassInfo, body: Scope, reporter: Reporter): void {
  for (const [name, { declarations }] of body.bindings) {
    const definitions = declarations.filter(({ source }) => source.kind === SourceKind.Function).map(functionOf);
    // A private name is mangled, so it can meet a base's only by accident.
    if (definitions.length === 0 || CONSTRUCTORS.includes(name) || name !== definitions[0].name) continue;
    for (const definition of definitions) definition.type();
    if (definitions.some(({ flags }) => flags & FunctionFlag.Override)) continue;
    const inherited = cls.mro.slice(1).flatMap((base) => base.cls.ownMember(name) ?? [])[0];
    if (!inherited) continue;
    const label = `\`${inherited.owner.name}.${name}\``;
    const { node } = definitions.find(({ flags }) => !(flags & FunctionFlag.Overload)) ?? definitions[0];
    const home = body.file.target.minor >= 12 ? "typing" : "typing_extensions";
    reporter.report("missing-override", node.name, `\`${name}\` overrides ${label}, and is not marked \`@override\``, {
      notes: inherited.declarations.slice(0, 1).map((one) => [`${label} is defined at `, placeOf(one)]),
      help: `\`override\` is in \`${home}\``,
    });
  }
}
