/** pydantic-settings: a model whose fields may also come from the environment. */

import { SourceKind } from "../../binding/scope.ts";
import type { InstanceType } from "../../types/type.ts";
import { ancestorNamed } from "../toolkit/classes.ts";
import { bodyOf, flagOf } from "../toolkit/reading.ts";
import { PydanticModel } from "./base-model.ts";
import { BASE_SETTINGS, configKeys } from "./config.ts";
import type { Construction } from "./construction.ts";

export class SettingsModel extends PydanticModel {
  override classKeywords(): readonly string[] | null {
    return configKeys(this.cls.module, "pydantic_settings.main.SettingsConfigDict");
  }

  override construction(made: InstanceType): Construction {
    const { inputs, ...rest } = super.construction(made);
    const base = ancestorNamed(this.cls, BASE_SETTINGS);
    const init = base && bodyOf(base).get("__init__")?.source;
    const controls = init?.kind === SourceKind.Function ? init.node.parameters.map(({ name }) => name.name) : [];
    const isKey = (keyword: string): boolean =>
      inputs.some(({ keys }) => keys.names.some((key) => key.toLowerCase() === keyword.toLowerCase()));
    return {
      ...rest,
      inputs: inputs.map((input) => ({ ...input, isRequired: false })),
      takes: (keyword) =>
        controls.includes(keyword) || (flagOf(this.config, "case_sensitive") !== true && isKey(keyword)),
    };
  }

  protected override onCall(): string[] {
    return [
      "a field that is not given is read from the environment, and from the files that the configuration names",
      ...super.onCall(),
    ];
  }
}
