/** The rules' documentation, from the registry: for `classwise rule` and for `docs/rules.md`. */

import { formerNames, GROUPS, ruleNames } from "../project/rule-policy.ts";
import { RULES, type Rule, type RuleName } from "../rules/registry.ts";

function groups() {
  return Object.entries(GROUPS).map(([name, { meaning, isDefault }]) => ({
    name,
    meaning,
    state: isDefault ? "on" : "off",
    rules: ruleNames().filter((rule) => RULES[rule].group === name),
  }));
}

function formerly(name: RuleName): string {
  const names = formerNames(name).map((former) => `\`${former}\``);
  return names.length > 0 ? ` What silences ${names.join(" or ")} silences it too.` : "";
}

/** All groups, or only the one named. */
export function listRules(only?: string): string {
  const width = Math.max(...ruleNames().map((name) => name.length));
  return groups()
    .filter(({ name }) => only === undefined || name === only)
    .map(({ name, meaning, state, rules }) => {
      const rows = rules.map((rule) => `  ${rule.padEnd(width)}  ${RULES[rule].summary}\n`);
      return `${name}: ${meaning} (${state} by default)\n${rows.join("")}`;
    })
    .join("\n");
}

export function describeRule(name: RuleName): string {
  const { group, severity, summary, example }: Rule = RULES[name];
  const state = GROUPS[group].isDefault ? "on" : "off";
  const indented = example.trimEnd().replace(/^(?=.)/gm, "    ");
  return `${name} (${group}, ${severity}, ${state} by default)\n\n${summary}${formerly(name)}\n\nExample:\n\n${indented}\n`;
}

export function ruleInMarkdown(name: RuleName): string {
  const { severity, summary, example }: Rule = RULES[name];
  const text = severity === "error" ? summary : `${summary} Its severity is \`${severity}\`.`;
  return `${text}${formerly(name)}\n\n\`\`\`python\n${example.trimEnd()}\n\`\`\``;
}

export function rulesPage(): string {
  const blocks = [
    "# Rules",
    "<!-- Made from src/rules/registry.ts by `npm run docs`. -->",
    "`classwise rule NAME` prints one rule. [Settings](settings.md) says how to turn rules on and off.",
    [
      "| group | means | default |",
      "| --- | --- | --- |",
      ...groups().map(({ name, meaning, state }) => `| [\`${name}\`](#${name}) | ${meaning} | ${state} |`),
    ].join("\n"),
  ];
  for (const group of groups()) {
    blocks.push(`## ${group.name}`);
    for (const name of group.rules) blocks.push(`### ${name}`, ruleInMarkdown(name));
  }
  return `${blocks.join("\n\n")}\n`;
}
