/** An INI file, as Python's `configparser` reads one. */

import { UsageError } from "../usage-error.ts";

const HEADER = /^\[(.+)\]/;
const OPTION = /^([^=:]+?)\s*[=:]\s*(.*)$/;

/** The options of each section. Only in a section that `isWanted` is a line that cannot be read an error. */
export function parseIni(text: string, name: string, isWanted: (section: string) => boolean) {
  const sections = new Map<string, Record<string, string>>();
  let section = "";
  let last: { readonly key: string; readonly indent: number } | undefined;
  for (const [index, line] of text.split("\n").entries()) {
    const content = line.trim();
    if (content === "" || /^[#;]/.test(content)) continue;
    const options = sections.get(section);
    const indent = line.search(/\S/);
    const [header, option] = [HEADER.exec(content), OPTION.exec(content)];
    if (options && last && indent > last.indent) options[last.key] += `\n${content}`;
    else if (header) {
      section = header[1].trim();
      sections.set(section, sections.get(section) ?? {});
      last = undefined;
    } else if (options && option) {
      last = { key: option[1].toLowerCase(), indent };
      options[last.key] = option[2];
    } else if (!options) throw new UsageError(`${name}:${index + 1}: not valid INI: a \`[section]\` must come first`);
    else if (isWanted(section))
      throw new UsageError(`${name}:${index + 1}: not valid INI: expected \`name = value\`, found \`${content}\``);
  }
  return [...sections].filter(([title]) => isWanted(title));
}
