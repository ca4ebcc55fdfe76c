/** Where a new name would hide another, or be hidden by one. */

import type { Binding, Scope } from "../../binding/scope.ts";
import { linesOf } from "../../project/locator.ts";
import type { Entity } from "../names/entities.ts";
import { bindingEntities, entitiesOf } from "../names/entities.ts";
import type { Mention } from "../names/mentions.ts";
import { declarationAt, mentionsOf } from "../names/mentions.ts";
import type { View } from "../workspace/view.ts";

export interface Clash {
  /** It matters only if one of these is renamed. */
  readonly entities: readonly Entity[];
  readonly where: string;
}

export function scopeClashes(view: View, name: string, newName: string): Clash[] {
  const { module } = view;
  if (!module.text.includes(name) || !module.text.includes(newName)) return [];
  const mentions = mentionsOf(module, (one) => (one.name === name || one.name === newName) && isVariable(one));
  return mentions.flatMap((mention) => {
    const { scope } = mention.spot;
    const [old, other] = [name, newName].map((one) => scope.lookUp(scope.mangle(one)));
    const where = `\`${module.name}\`, on line ${linesOf(module).line(mention.start)}`;
    if (mention.name === name)
      return other && isFoundFirst(other, old) ? { entities: entitiesOf(view, mention, "separate"), where } : [];
    return old && isFoundFirst(old, other) ? { entities: bindingEntities(old), where } : [];
  });
}

function isVariable(mention: Mention): boolean {
  return mention.is === "name" || (mention.is === "imported" && declarationAt(mention) !== undefined);
}

/** From a place that sees both. No binding stands for a builtin or a star import. */
function isFoundFirst(binding: Binding, other: Binding | undefined): boolean {
  for (let scope: Scope | null = binding.scope; scope; scope = scope.parent) if (scope === other?.scope) return true;
  return other === undefined;
}
