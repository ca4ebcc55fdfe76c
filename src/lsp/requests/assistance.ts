/** The requests that help while typing: hover and signature help. */

import type { ServerCapabilities, SignatureInformation } from "vscode-languageserver/node";
import { presentExplanation } from "../../explain/line.ts";
import { hoverAt } from "../../ide/descriptions/hover.ts";
import { type SignatureChoice, signatureHelpAt } from "../../ide/descriptions/signature-help.ts";
import { formatExplanation } from "../../report/explanation.ts";
import { markup } from "../markup.ts";
import type { Session } from "../session.ts";

export function serveAssistance(session: Session): ServerCapabilities {
  const { connection, documents, addresses, client } = session;
  connection.onHover((params, token) =>
    session.atPosition(params, token, (view, offset) => {
      const hover = hoverAt(view, offset);
      if (!hover) return undefined;
      const { span, code, texts, explanation } = hover;
      const plain = explanation && presentExplanation(addresses.folderFor(view.module.path), explanation);
      const chain = plain ? [formatExplanation(plain).trimEnd()] : [];
      const contents = markup(client.textDocument?.hover?.contentFormat, code, [...texts, ...chain]);
      return { contents, range: documents.range(view.module, span) };
    }),
  );
  connection.onSignatureHelp((params, token) =>
    session.atPosition(params, token, (view, offset) => {
      const help = signatureHelpAt(view, offset);
      const signatures = help?.signatures.map((choice) => signatureInformation(session, choice)) ?? [];
      return help && { ...help, signatures, activeParameter: signatures[help.activeSignature].activeParameter };
    }),
  );
  return {
    hoverProvider: true,
    signatureHelpProvider: { triggerCharacters: ["(", ","], retriggerCharacters: ["=", ")"] },
  };
}

function signatureInformation({ client }: Session, choice: SignatureChoice): SignatureInformation {
  const { label, parameters, documentation, activeParameter } = choice;
  const support = client.textDocument?.signatureHelp?.signatureInformation;
  const takesOffsets = support?.parameterInformation?.labelOffsetSupport;
  return {
    label,
    parameters: parameters.map(({ start, end }) => ({ label: takesOffsets ? [start, end] : label.slice(start, end) })),
    // Only some editors can be told that no parameter is active. The others mark the first unless they are given one.
    ...(activeParameter !== null || support?.noActiveParameterSupport ? { activeParameter } : lastOf(parameters)),
    ...(documentation !== null && { documentation: markup(support?.documentationFormat, null, [documentation]) }),
  };
}

function lastOf(parameters: readonly unknown[]): { activeParameter?: number } {
  return parameters.length > 0 ? { activeParameter: parameters.length - 1 } : {};
}
