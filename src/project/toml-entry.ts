/** Reads the values of a TOML file, and refuses one of the wrong kind with its line. */

import { isTable, type KeyPath, type Table, type TomlFile } from "./toml-file.ts";
import { suggestion } from "./usage-error.ts";

/** A value in the file, with where it stands. */
export class Entry {
  constructor(
    private readonly toml: TomlFile,
    private readonly path: KeyPath,
    readonly value: unknown,
  ) {}

  fail(message: string): never {
    throw this.toml.error(this.path, message);
  }

  mustBe(expected: string): never {
    this.fail(`\`${this.path.findLast((key) => typeof key === "string")}\` must be ${expected}`);
  }

  string(): string {
    return typeof this.value === "string" ? this.value : this.mustBe("a string in quotes");
  }

  oneOf<Choice extends string>(choices: readonly Choice[]): Choice {
    const hint = typeof this.value === "string" ? `, not "${this.value}"${suggestion(this.value, choices)}` : "";
    const listed = choices.map((choice) => `"${choice}"`).join(", ");
    return choices.find((choice) => choice === this.value) ?? this.mustBe(`one of ${listed}${hint}`);
  }

  boolean(): boolean {
    return typeof this.value === "boolean" ? this.value : this.mustBe("`true` or `false`, without quotes");
  }

  strings(expected = 'a list of paths, such as ["src"]'): string[] {
    const { value } = this;
    const isValid = Array.isArray(value) && value.every((item) => typeof item === "string" && item.trim() !== "");
    return isValid ? value : this.mustBe(expected);
  }

  tables(): Entry[] {
    if (!Array.isArray(this.value) || !this.value.every(isTable))
      this.mustBe("a list of tables; write its header in double brackets");
    return this.value.map((item, index) => new Entry(this.toml, [...this.path, index], item));
  }

  /** Fails at the first key for which `problemWith` has a message. */
  table(problemWith?: (key: string) => string | undefined): ReadonlyMap<string, Entry> {
    const table: Table = isTable(this.value) ? this.value : this.mustBe("a table");
    const entries = new Map<string, Entry>();
    for (const [key, value] of Object.entries(table)) {
      const entry = new Entry(this.toml, [...this.path, key], value);
      const problem = problemWith?.(key);
      if (problem) entry.fail(problem);
      entries.set(key, entry);
    }
    return entries;
  }
}
