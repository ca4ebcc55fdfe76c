/** `classwise rule [NAME]`. */

import { isRuleName, validateSelection } from "../../project/rule-policy.ts";
import { describeRule, listRules } from "../../report/rule-docs.ts";
import { Status } from "../status.ts";
import { writeOut } from "../terminal.ts";

export function runRule(name: string | undefined): Status {
  if (name !== undefined) validateSelection([name]);
  writeOut(name !== undefined && isRuleName(name) ? describeRule(name) : listRules(name));
  return Status.Clean;
}
